"""Prices, trips, costs and joint revenue. Amounts are for one month."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats
from engines.core.phrases import figure, spoken_list
from engines.core.process import Run
from schemas.biology.life_history import KG_PER
from schemas.core.labels import label, spoken
from schemas.core.pointers import to_pointer
from schemas.fleets.economics import Curve, Fleet, Market, Transform

# In order of simplicity, which settles ties in a fit.
TRANSFORMS: dict[Transform, Callable[[Floats], Floats]] = {"none": np.asarray, "sqrt": np.sqrt, "log": np.log}
FAR_PAST_FIT = 1.5


def from_response(response: Transform, values: Floats) -> Floats:
    if response == "log":
        return np.exp(values)
    return np.maximum(values, 0) ** (2 if response == "sqrt" else 1)


def curve_value(curve: Curve, variables: Mapping[str, ArrayLike | None]) -> Floats:
    """Money y, where response(y) = intercept + sum of b transform(x). Source: Stevens 2018, equations 3.19 and 3.24."""
    terms = [
        term.coefficient * TRANSFORMS[term.transform](np.asarray(variables[name])) for name, term in curve.terms.items()
    ]
    return from_response(curve.response, sum(terms, np.asarray(curve.intercept)))


def price_per_kg(market: Market, landings_kg: Floats) -> Floats:
    """p = max(intercept + terms + slope Q, 0) for a month's landings Q, turned into money per kg.

    Source: Stevens 2018, equation 3.1.
    """
    kg = KG_PER[market.weight_unit]
    held = sum(term.coefficient * term.value for term in market.terms.values())
    return np.maximum(market.intercept + held + market.slope * landings_kg / kg, 0) / kg


def _average_trip(fleet: Fleet) -> dict[str, float | None]:
    return {"days_per_trip": fleet.days_per_trip, "vessel_length_ft": fleet.vessel_length_ft}


def trip_cost(fleet: Fleet) -> float:
    return float(curve_value(fleet.trip_cost, _average_trip(fleet)))


def joint_revenue(fleet: Fleet, trips: Floats) -> Floats:
    """A month's income from other species, from its days fished. Source: Stevens 2018, equation 3.19."""
    revenue, at_sea = np.zeros_like(trips), trips > 0
    variables = {**_average_trip(fleet), "days_fished": trips[at_sea] * (fleet.days_per_trip or 0)}
    for curve in fleet.joint_revenue.values():
        revenue[at_sea] += curve_value(curve, variables)
    return revenue


class Industry:
    """All the fleets, as arrays in their order."""

    def __init__(self, fleets: dict[str, Fleet]) -> None:
        self.fleets = fleets
        shares = np.array([fleet.effort_share for fleet in fleets.values()])
        self.shares = shares / shares.sum()
        self.trip_costs = np.array([trip_cost(fleet) for fleet in fleets.values()])
        self._trips_per_mortality = self.shares / [fleet.catchability for fleet in fleets.values()]

    def trips(self, commercial_fishing: Floats) -> Floats:
        """A month's trips, (F / 12) share / catchability, at each yearly commercial F. The last axis is the fleets.

        Source: Stevens 2018, section 4.1.3.
        """
        return np.multiply.outer(commercial_fishing / 12, self._trips_per_mortality)

    def diagnose(self, run: Run) -> None:
        if free := [name for name, cost in zip(self.fleets, self.trip_costs, strict=True) if cost == 0]:
            run.warn(
                "free_trips",
                f"The cost curve of {spoken_list(free)} gives nothing or less, so its trips cost 0.",
                [to_pointer(("fleets", name, "trip_cost")) for name in free],
            )
        for name, fleet in self.fleets.items():
            for variable, term in fleet.trip_cost.terms.items():
                if term.fitted_max and (value := getattr(fleet, variable)) > FAR_PAST_FIT * term.fitted_max:
                    run.warn(
                        "past_fitted_range",
                        f"The {label(variable).lower()} of {spoken(name)} is {figure(value)}, but its cost curve "
                        f"was fitted only up to {figure(term.fitted_max)}.",
                        [to_pointer(("fleets", name, variable))],
                    )


def diagnose_market(market: Market, landings_kg: Floats, run: Run) -> None:
    if market.slope > 0:
        run.warn(
            "price_rises_with_landings",
            "The market's slope is positive, so landing more raises the price.",
            ["/market/slope"],
        )
    if (unpaid := (price_per_kg(market, landings_kg) == 0) & (landings_kg > 0)).any():
        run.warn(
            "price_falls_to_zero",
            f"Landings of {figure(landings_kg[unpaid].min())} kg a month fetch a price of 0 on the market's straight "
            "line. Check its unit of weight and its slope, and the size of the stock.",
            ["/market"],
        )
