"""What each strategy's catch is worth today, and which strategy pays best."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engines.core.discounting import discount_factors
from engines.leslie.strategies import STRATEGIES, Strategies
from schemas.leslie.appraisal import MAIN_STOCK, OtherSpecies, Stock

# Values that are equal on paper may differ in their last digits.
TIE = 1e-9


class Benefit(NamedTuple):
    commercial: float
    recreational: float

    @property
    def total(self) -> float:
        return self.commercial + self.recreational


class Valuation:
    """Present values, in the inputs' currency. Without a price for the stock there are none."""

    def __init__(self, strategies: Strategies) -> None:
        self.strategies = strategies
        self.inputs = strategies.inputs
        self.discounts = discount_factors(self.inputs.discount_rate, strategies.years)

    @cached_property
    def cost(self) -> float | None:
        """Area times cost per km2, paid at once or in equal parts in each year of building. Source: Millstein 2009."""
        area, cost_per_km2, build_years = self.strategies.area, self.inputs.cost_per_km2, self.inputs.build_years
        if area is None or cost_per_km2 is None:
            return None
        discount = self.discounts[:build_years].mean() if build_years else 1.0
        return float(area * cost_per_km2 * discount)

    def benefits(self, strategy: str) -> dict[str, Benefit]:
        """By species; empty if the strategy does not exist or has no prices."""
        if self.inputs.stock.price_per_fish is None:
            return {}
        trajectory = self.strategies.trajectory(strategy)
        if trajectory is None:
            return {}
        benefits = {MAIN_STOCK: self._worth(self.inputs.stock, float(trajectory.catch @ self.discounts))}
        if strategy == "restoration":
            for name, species in self.inputs.other_species.items():
                benefits[name] = self._worth(species, self._discounted_catch(species))
        return benefits

    def npv(self, strategy: str) -> float | None:
        benefits = self.benefits(strategy)
        if not benefits:
            return None
        total = sum(benefit.total for benefit in benefits.values())
        return total - (self.cost or 0.0) if strategy == "restoration" else total

    def best(self, restoration_loses: float = 0.0) -> str | None:
        npvs = {strategy: npv for strategy in STRATEGIES if (npv := self.npv(strategy)) is not None}
        if not npvs:
            return None
        if "restoration" in npvs:
            npvs["restoration"] -= restoration_loses
        top = max(npvs.values())
        tied = [strategy for strategy, npv in npvs.items() if npv >= top - TIE * abs(top)]
        # Values that overflowed tie with nothing, and are refused when they reach the result.
        return tied[0] if tied else STRATEGIES[0]

    def _discounted_catch(self, species: OtherSpecies) -> float:
        """Each year's catch is A R exp(-M a) u fish. Source: Millstein 2009, equations 25 to 28.

        A is the area in km2, R the recruits per km2, a the age of recruitment and u the exploitation rate.
        """
        recruits = (self.strategies.area or 0.0) * species.recruits_per_km2
        survivors = recruits * np.exp(-species.natural_mortality * species.recruitment_age)
        wait = max(species.recruitment_age, 1) if self.inputs.wait_for_recruitment else 1
        first_year = self.inputs.build_years + wait
        return float(survivors * species.exploitation_rate * self.discounts[first_year - 1 :].sum())

    def _worth(self, species: Stock | OtherSpecies, fish: float) -> Benefit:
        """A commercial fish is worth its price p, and an angler's p + v (1 + released per kept).

        The angler's value v is per fish caught, whether it is kept or released.
        Source: Millstein 2009, equations 15, 19 and 21.
        """
        price, commercial_share = species.price_per_fish or 0.0, species.commercial_share or 0.0
        angling = (self.inputs.angler_value_per_fish or 0.0) * (1 + species.released_per_kept)
        return Benefit(fish * commercial_share * price, fish * (1 - commercial_share) * (price + angling))
