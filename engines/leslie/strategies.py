"""The numbers and the catch that restoration, a cut in fishing and inaction each give."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engines.biology.mortality import share_caught
from engines.core.arrays import Floats
from engines.leslie.fishery import Fishery
from schemas.leslie.appraisal import AppraisalInputs

# From the least done to the most, which is the order that settles a tie.
STRATEGIES = ("inaction", "fishing_cut", "restoration")


class Trajectory(NamedTuple):
    """Fish of all ages, in years 1, 2, ..."""

    population: Floats
    catch: Floats


class Strategies:
    """Each figure is worked out when it is first needed. One that does not exist is None."""

    def __init__(self, fishery: Fishery, inputs: AppraisalInputs) -> None:
        self.fishery = fishery
        self.inputs = inputs
        self.years = np.arange(1, inputs.horizon_years + 1)
        self.baseline_catch = fishery.baseline_catch(inputs.catch_baseline)
        self.declines = fishery.declines()
        self.considers_reef = inputs.stock.recruits_per_km2 is not None
        self.recruits_per_km2 = inputs.stock.recruits_per_km2 or 0.0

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
        """The reef, in km2, with which the stock yields this catch at age and does not decline."""
        if not self.considers_reef:
            return None
        recruits = self.fishery.stabilising_recruits(catch) if self.declines else 0.0
        if recruits == 0:
            return 0.0
        if recruits is None or self.recruits_per_km2 == 0:
            return None
        return recruits / self.recruits_per_km2

    def fishing_with_reef(self, area: float) -> Floats:
        return self.fishery.fishing_with_reef(self.baseline_catch, area * self.recruits_per_km2)

    def growth_with_reef(self, area: float) -> float:
        return self.fishery.growth_under(self.fishing_with_reef(area))

    @cached_property
    def gap_closed(self) -> float:
        """g = (growth rate with the reef - today's) / (1 - today's), kept from 0 to 1. Source: ours."""
        if not (self.declines and self.area and self.recruits_per_km2):
            return 0.0
        if self.inputs.area_km2 is None:
            return 1.0
        gain = self.growth_with_reef(self.area) - self.growth_rate
        return float(np.clip(gain / (1 - self.growth_rate), 0, 1))

    def trajectory(self, strategy: str) -> Trajectory | None:
        return getattr(self, strategy)

    @cached_property
    def inaction(self) -> Trajectory:
        return self._with_cuts(np.zeros(len(self.years)))

    @cached_property
    def fishing_cut(self) -> Trajectory | None:
        """The cut in year t is the full cut times min(t / phase-in years, 1). Source: Millstein 2009."""
        if self.cut is None:
            return None
        phase = np.minimum(self.years / max(self.inputs.phase_in_years, 1), 1)
        return self._with_cuts(self.cut * phase)

    @cached_property
    def restoration(self) -> Trajectory | None:
        """Once the reef is built, catch = (1 - g) inaction's + g baseline, in fish a year, for the gap closed, g.

        Source: Millstein 2009 where g is 1, and otherwise ours.
        """
        if self.area is None:
            return None
        if self.gap_closed == 0:
            return self.inaction
        years_open = self.years - self.inputs.build_years
        # Only fish that settled on the reef have its survival, so it reaches one more age each year.
        ages = np.arange(len(self.fishery.fishing))
        is_reached = ages < years_open[:, None]
        fishing = np.where(is_reached, self.fishing_with_reef(self.area), self.fishery.fishing)
        held = np.where(years_open > 0, self.gap_closed, 0)
        catch = (1 - held) * self.inaction.catch + held * self.baseline_catch.sum()
        return Trajectory(self.fishery.project(fishing).sum(axis=1), catch)

    def _with_cuts(self, cuts: Floats) -> Trajectory:
        fishing = np.outer(1 - cuts, self.fishery.fishing)
        numbers = self.fishery.project(fishing)
        catch = numbers * share_caught(fishing, self.fishery.natural)
        return Trajectory(numbers.sum(axis=1), catch.sum(axis=1))
