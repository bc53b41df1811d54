"""The catch that restoration, a cut in fishing and inaction each give, and what it is worth."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats
from engines.core.discounting import discount_factors
from engines.leslie.fishery import Fishery, share_caught
from schemas.leslie.appraisal import MAIN_STOCK, AppraisalInputs, FishedSpecies

# From the least done to the most, which is the order that settles a tie.
STRATEGIES = ("inaction", "fishing_cut", "restoration")


class Trajectory(NamedTuple):
    population: Floats
    catch: Floats


class Benefit(NamedTuple):
    commercial: float
    recreational: float


class Strategies:
    """Each figure is worked out when it is first needed. One that does not exist is None."""

    def __init__(self, fishery: Fishery, inputs: AppraisalInputs) -> None:
        self.fishery, self.inputs = fishery, inputs
        self.years = np.arange(1, inputs.horizon_years + 1)
        self.discount = discount_factors(inputs.discount_rate, self.years)
        self.baseline_catch = fishery.baseline_catch(inputs.catch_baseline)
        self.declines = fishery.surplus_under(fishery.fishing) < -1e-12

    @cached_property
    def growth_rate(self) -> float:
        return self.fishery.growth_under(self.fishery.fishing)

    @cached_property
    def cut(self) -> float | None:
        return self.fishery.stabilising_cut()

    @cached_property
    def required_area(self) -> float | None:
        return self.area_to_hold(self.baseline_catch)

    @property
    def area(self) -> float | None:
        return self.required_area if self.inputs.area_km2 is None else self.inputs.area_km2

    def area_to_hold(self, catch: Floats) -> float | None:
        recruits = self.fishery.stabilising_recruits(catch) if self.declines else 0.0
        density = self.inputs.stock.recruits_per_km2
        return recruits and (recruits / density if density else None)

    def fishing_with_reef(self, area: float) -> Floats:
        return self.fishery.fishing_with_reef(self.baseline_catch, area * self.inputs.stock.recruits_per_km2)

    @cached_property
    def gap_closed(self) -> float:
        """Share of the way from today's growth rate to 1 that the reef goes."""
        if not (self.declines and self.area and self.inputs.stock.recruits_per_km2):
            return 0.0
        if self.inputs.area_km2 is None:
            return 1.0
        gain = self.fishery.growth_under(self.fishing_with_reef(self.area)) - self.growth_rate
        return min(max(gain / (1 - self.growth_rate), 0.0), 1.0)

    @cached_property
    def inaction(self) -> Trajectory:
        return self._with_cuts(np.zeros(len(self.years)))

    @cached_property
    def fishing_cut(self) -> Trajectory | None:
        phase = np.minimum(self.years / max(self.inputs.phase_in_years, 1), 1)
        return None if self.cut is None else self._with_cuts(self.cut * phase)

    @cached_property
    def restoration(self) -> Trajectory | None:
        if self.area is None:
            return None
        if not self.gap_closed:
            return self.inaction
        years_open = self.years - self.inputs.build_years
        # Only fish that settled on the reef have its survival, so it reaches one more age each year.
        reached = np.arange(len(self.fishery.fishing)) < years_open[:, None]
        fishing = np.where(reached, self.fishing_with_reef(self.area), self.fishery.fishing)
        held = self.gap_closed * (years_open > 0)
        catch = (1 - held) * self.inaction.catch + held * self.baseline_catch.sum()
        return Trajectory(self.fishery.project(fishing).sum(axis=1), catch)

    @cached_property
    def cost(self) -> float | None:
        if self.area is None:
            return None
        paid = self.discount[: self.inputs.build_years].mean() if self.inputs.build_years else 1.0
        return float(self.area * self.inputs.cost_per_km2 * paid)

    def trajectory(self, strategy: str) -> Trajectory | None:
        return getattr(self, strategy)

    def benefits(self, strategy: str) -> dict[str, Benefit]:
        """Present values by species; empty if the strategy does not exist."""
        if (trajectory := self.trajectory(strategy)) is None:
            return {}
        benefits = {MAIN_STOCK: self._value(self.inputs.stock, float(trajectory.catch @ self.discount))}
        if strategy == "restoration":
            for name, species in self.inputs.other_species.items():
                wait = max(species.recruitment_age, 1) if self.inputs.wait_for_recruitment else 1
                survivors = np.exp(-species.natural_mortality * species.recruitment_age)
                yearly = self.area * survivors * species.recruits_per_km2 * species.exploitation_rate
                counted = self.discount[self.inputs.build_years + wait - 1 :].sum()
                benefits[name] = self._value(species, yearly * counted)
        return benefits

    def npv(self, strategy: str) -> float | None:
        if not (benefits := self.benefits(strategy)):
            return None
        cost = self.cost if strategy == "restoration" else None
        return sum(map(sum, benefits.values())) - (cost or 0.0)

    def best(self, restoration_loses: float = 0.0) -> str:
        npvs = {strategy: npv for strategy in STRATEGIES if (npv := self.npv(strategy)) is not None}
        if "restoration" in npvs:
            npvs["restoration"] -= restoration_loses
        top = max(npvs.values())
        return next((name for name, npv in npvs.items() if npv >= top - 1e-9 * abs(top)), STRATEGIES[0])

    def _with_cuts(self, cuts: Floats) -> Trajectory:
        fishing = np.outer(1 - cuts, self.fishery.fishing)
        numbers = self.fishery.project(fishing)
        catch = numbers * share_caught(fishing, self.fishery.natural)
        return Trajectory(numbers.sum(axis=1), catch.sum(axis=1))

    def _value(self, species: FishedSpecies, discounted_fish: float) -> Benefit:
        angling = self.inputs.angler_value_per_fish * (1 + species.released_per_kept)
        return Benefit(
            float(discounted_fish * species.commercial_share * species.price_per_fish),
            float(discounted_fish * (1 - species.commercial_share) * (species.price_per_fish + angling)),
        )
