"""A fishery brought to equilibrium under some closures, in one state."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from engines.biology.per_recruit import Lifetime
from engines.core.arrays import Floats
from engines.core.process import Run
from engines.mpa.fishery import Fishery
from engines.mpa.gravity import gravity_effort
from engines.mpa.population import THRESHOLD
from engines.space.sites import displaced

# A place counts as stocked while it keeps this share of its unfished recruits.
STOCKED = 0.1


def ratio(part: Floats, whole: Floats, otherwise: float = 0) -> Floats:
    """`otherwise` where the whole is 0, as in a cell that no larva reaches."""
    return np.divide(part, whole, out=np.full(np.shape(part), otherwise, dtype=float), where=whole > 0)


def fished(
    fishery: Fishery, closed: Floats, fishing_mortality: float, crt: float, effort: str, displaced_effort: float = 0
) -> "Stock":
    """The stock when these shares of all the cells or units are closed, and open water has F per year."""
    closed = closed[fishery.places]
    open_water = fishing_mortality * float(displaced(fishery.habitat @ closed, displaced_effort))
    uniform = open_water * (1 - closed)
    if effort == "uniform":
        return Stock(fishery, crt, open_water, uniform)
    return Stock(fishery, crt, open_water, *gravity_effort(fishery, uniform, crt))


def diagnose_displacement(displaced_effort: float, closed: Floats, run: Run) -> None:
    if displaced_effort and not closed.any():
        run.warn("input_unused", "Nothing is closed, so no effort is displaced.", ["/displaced_effort"])


@dataclass(frozen=True)
class Stock:
    """An equilibrium, whose parts are found as they are asked for. Arrays are by the fishery's places."""

    fishery: Fishery
    crt: float
    open_water_mortality: float
    effort: Floats
    is_settled: bool = True

    @cached_property
    def fishing_mortality(self) -> Floats:
        return self.fishery.felt(self.effort)

    @cached_property
    def lifetime(self) -> Lifetime:
        return self.fishery.per_recruit.at(self.fishing_mortality)

    @cached_property
    def persistence(self) -> float:
        return self.fishery.population.persistence(self.lifetime.flep / self.crt)

    @property
    def persists(self) -> bool:
        return self.persistence > THRESHOLD

    @property
    def unfished(self) -> Floats:
        return self.fishery.baseline(self.crt).recruits

    @cached_property
    def recruits(self) -> Floats:
        if not self.persists:
            return np.zeros_like(self.effort)
        if not self.effort.any():
            return self.unfished
        recruits = self.fishery.population.equilibrium(self.lifetime.flep / self.crt, self.unfished)
        return np.minimum(recruits, self.unfished)

    @property
    def relative_recruits(self) -> Floats:
        return ratio(self.recruits, self.unfished)

    @property
    def biomass(self) -> Floats:
        """On the scale of `unfished`."""
        return self.recruits * self.lifetime.biomass

    @cached_property
    def relative_yields(self) -> Floats:
        catch = self.recruits * self.lifetime.catch
        return catch / self.fishery.baseline(self.crt).best_yield if catch.any() else catch

    def measures(self) -> dict[str, Callable[[], float]]:
        """Means over the habitat, each against the baseline. Source: White et al. 2010; the stocked share is ours."""

        def mean(values: Floats) -> float:
            return float(np.average(values, weights=self.fishery.habitat))

        return {
            "relative_recruitment": lambda: mean(self.recruits) / mean(self.unfished),
            "relative_yield": lambda: mean(self.relative_yields),
            "persistence": lambda: self.persistence,
            "relative_biomass": lambda: mean(self.biomass) / mean(self.unfished),
            "habitat_stocked": lambda: mean((self.relative_recruits >= STOCKED).astype(float)),
        }

    def by_place(self, count: int) -> Floats:
        """Relative recruitment and yield in each of all the cells or units; NaN where the species cannot live."""
        found = np.full((2, count), np.nan)
        found[:, self.fishery.places] = self.relative_recruits, self.relative_yields
        return found

    def by_area(self, cover: csr_array) -> dict[str, Floats]:
        """The same means over the share of each cell or unit that each area covers; NaN if it holds none."""
        held = cover[:, self.fishery.places].multiply(self.fishery.habitat).tocsr()
        return {
            "relative_recruitment": ratio(held @ self.recruits, held @ self.unfished, np.nan),
            "relative_yield": ratio(held @ self.relative_yields, held.sum(axis=1), np.nan),
            "relative_biomass": ratio(held @ self.biomass, held @ self.unfished, np.nan),
        }

    def diagnose(self, run: Run) -> None:
        if not self.is_settled:
            run.warn(
                "effort_unsettled",
                f"Effort keeps chasing {self.fishery.name} from place to place and does not settle. The figures are "
                "the equilibrium under its average spread, and are rough.",
                ["/effort"],
            )
