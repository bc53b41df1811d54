"""The fleet-fit process."""

from functools import cache

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import figure, listing
from engines.core.process import Json, Outcome, Run, Table
from engines.fleets.curves import FittedCurve, compare_lines, fit_curve
from engines.fleets.demand import varies
from engines.fleets.economics import curve_value
from engines.fleets.effort import effort_shares, mortality_and_trips
from engines.fleets.logbook import Logbook, monday
from engines.fleets.regression import least_squares
from schemas.core.errors import InvalidInputsError, NoSolutionError
from schemas.core.labels import spoken
from schemas.core.validation import validate
from schemas.fleets.economics import Fleet
from schemas.fleets.fleet_fit import COST_ITEMS, FleetFitInputs

# Vessel length is tried as a variable if at least this share of the costed trips record it.
ENOUGH_VESSEL_LENGTHS = 0.8
FEW_TRIPS, FEW_MONTHS, FEWEST_WEEKS = 30, 12, 4
COST_BIAS = 0.05


class FittedFleet:
    def __init__(self, book: Logbook, match_mean_cost: bool) -> None:
        self.book = book
        measured = ~np.isnan(book.vessel_lengths)
        self.average = {"days_per_trip": float(book.days.mean())}
        if measured.any():
            self.average["vessel_length_ft"] = float(book.vessel_lengths[measured].mean())
        self.uses_lengths = measured[book.costed].mean() >= ENOUGH_VESSEL_LENGTHS
        fitted = book.costed & measured if self.uses_lengths else book.costed
        variables = {"days_per_trip": book.days[fitted]}
        if self.uses_lengths:
            variables["vessel_length_ft"] = book.vessel_lengths[fitted]
        self.cost = fit_curve(book.costs[fitted], variables)
        self.mean_cost = book.costs[book.costed].mean()
        if match_mean_cost and self.fitted_cost() > 0:
            self.cost = self.cost.scaled(self.mean_cost / self.fitted_cost())
        days = {"days_fished": book.days_fished()}
        self.joint = {group: fit_curve(revenue, days) for group, revenue in book.joint_revenues().items()}

    def fitted_cost(self) -> float:
        return float(curve_value(self.cost.curve(), self.average))

    def curves(self) -> dict[str, FittedCurve]:
        return {"trip_cost": self.cost} | {f"joint_revenue/{group}": fit for group, fit in self.joint.items()}

    def index_line(self) -> tuple[Floats, Floats] | None:
        """Logs of the weekly index and of cost per trip, if a line can be fitted to them."""
        _, index, cost = self.book.weekly_index
        index, cost = index[index > 0], cost[index > 0]
        return (np.log(index), np.log(cost)) if len(index) >= FEWEST_WEEKS and varies(index) and varies(cost) else None


def _as_fleet(name: str, fit: FittedFleet, share: float, catchability: float) -> Json:
    fields = {"effort_share": share, "catchability": catchability, **fit.average}
    curves = {group: curve.curve().model_dump() for group, curve in fit.joint.items()}
    try:
        fleet = validate(Fleet, {**fields, "trip_cost": fit.cost.curve().model_dump(), "joint_revenue": curves})
    except InvalidInputsError as error:
        raise NoSolutionError(f"The records of {name} give an impossible fleet. {error}") from None
    return fleet.model_dump(exclude_none=True)


def fit_fleets(inputs: FleetFitInputs, run: Run) -> Outcome:
    books = {
        name: Logbook([t for t in inputs.trips if t.fleet == name], [s for s in inputs.joint_sales if s.fleet == name])
        for name in dict.fromkeys(trip.fleet for trip in inputs.trips)
    }
    fits: dict[str, FittedFleet] = {}
    for name, book in books.items():
        run.progress(len(fits) / len(books))
        fits[name] = FittedFleet(book, inputs.match_mean_costs)
    shares = effort_shares(books, run)
    mortality, trips = mortality_and_trips(inputs, books, run)
    parts = zip(fits.items(), shares.tolist(), (mortality * shares / trips).tolist(), strict=True)
    fleets = {name: _as_fleet(name, fit, share, catchability) for (name, fit), share, catchability in parts}
    comparison = cache(lambda: compare_lines([line for fit in fits.values() if (line := fit.index_line())]))
    return Outcome(
        summary={
            "fleets": fleets,
            "trip_count": len(inputs.trips),
            "costed_trip_count": sum(book.costed.sum() for book in books.values()),
            "index_slopes_p_value": lambda: comparison()[0],
            "index_intercepts_p_value": lambda: comparison()[1],
        },
        tables={
            "costs": lambda: [_costs(name, fit) for name, fit in fits.items()],
            "coefficients": lambda: _coefficients(fits),
            "weeks": lambda: [
                {"fleet": name, "week": monday(int(week)), "index": index, "mean_trip_cost": cost}
                for name, book in books.items()
                for week, index, cost in zip(*book.weekly_index, strict=True)
            ],
        },
        diagnose=lambda: _diagnose(fits, run),
    )


def _costs(name: str, fit: FittedFleet) -> Json:
    book, index, slope = fit.book, fit.book.weekly_index.revenue_to_cost, None
    if line := fit.index_line():
        slope = least_squares(line[1], [line[0]]).coefficients[1]
    return {
        "fleet": name,
        "trip_count": len(book.days),
        "costed_trip_count": book.costed.sum(),
        **dict(zip(COST_ITEMS, book.items[:, book.costed].mean(axis=1), strict=True)),
        "mean_trip_cost": fit.mean_cost,
        "fitted_trip_cost": fit.fitted_cost(),
        "mean_index": index.mean() if len(index) else None,
        "index_slope": slope,
    }


def _coefficients(fits: dict[str, FittedFleet]) -> Table:
    return [
        {
            "fleet": name,
            "curve": curve,
            "response": fit.response,
            "variable": variable,
            "transform": transform,
            "coefficient": fit.coefficients[at],
            "standard_error": fit.errors[at],
            "p_value": fit.p_values[at],
            "r_squared": fit.r_squared,
            "record_count": fit.records,
        }
        for name, fleet in fits.items()
        for curve, fit in fleet.curves().items()
        for at, (variable, transform) in enumerate({"intercept": "none", **fit.transforms}.items())
    ]


def _diagnose(fits: dict[str, FittedFleet], run: Run) -> None:
    if dropped := sum((~fit.book.costed).sum() for fit in fits.values()):
        run.warn("trips_without_fuel", f"Trips with no fuel cost ({dropped:,}) count as effort but not in the costs.")
    for name, fit in fits.items():
        _diagnose_fleet(spoken(name), fit, run)
    if unlined := [spoken(name) for name, fit in fits.items() if fit.index_line() is None]:
        run.warn(
            "no_index", f"Too few weeks of {listing(unlined)} have varying revenue and costs to compare its index."
        )
    elif len(fits) == 1:
        run.warn("no_index", "With one fleet there is no other to compare its index with.")


def _diagnose_fleet(name: str, fit: FittedFleet, run: Run) -> None:
    book = fit.book
    if fit.cost.records < FEW_TRIPS:
        run.warn("few_records", f"The cost curve of {name} rests on only {fit.cost.records} of its trips.")
    if fit.joint and len(book.fished_months) < FEW_MONTHS:
        run.warn("few_records", f"The joint revenue of {name} rests on under {FEW_MONTHS} months.")
    if "vessel_length_ft" in fit.average and (lacking := np.isnan(book.vessel_lengths[book.costed]).sum()):
        fate = "they are left out of its cost curve" if fit.uses_lengths else "its cost curve does without"
        run.warn("vessel_lengths_missing", f"Costed trips of {name} lack a vessel length ({lacking:,}), so {fate}.")
    if abs(fit.fitted_cost() / fit.mean_cost - 1) > COST_BIAS:
        run.warn(
            "cost_curve_misses_mean",
            f"The curve puts the average trip of {name} at {figure(fit.fitted_cost())}, but its costed trips average "
            f"{figure(fit.mean_cost)}. A curved fit need not keep the mean; matching mean costs scales it to do so.",
            ["/match_mean_costs"],
        )
    if strays := (~np.isin(book.sale_months, book.fished_months)).sum():
        run.warn("sales_without_trips", f"Joint sales of {name} in months with no trip ({strays:,}) are left out.")
