"""One species in one place, a coast or a map: its life, its larvae and the range of its adults."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from engines.biology.per_recruit import MAX_FISHING, PerRecruit
from engines.biology.recruitment import crt_of_steepness
from engines.biology.warnings import diagnose_life_history
from engines.core.arrays import Floats, Integers
from engines.core.phrases import figure
from engines.core.process import Run
from engines.mpa.baseline import Baseline
from engines.mpa.metapopulation import Metapopulation
from engines.mpa.population import Population
from engines.space.sites import connect
from engines.space.spectrum import leading_eigenvalue
from engines.space.units import Units
from schemas.core.labels import spoken
from schemas.core.pointers import Path, to_pointer
from schemas.mpa.species import LocalSpecies, Resilience, Species

# A FLEP of 0 is met well enough by fishing that leaves this.
FLEP_SLACK = 1e-9


def crt_of(status: Resilience) -> float:
    return status.crt or float(crt_of_steepness(status.steepness or 1))


class Fishery(ABC):
    """Its arrays have an entry for each of `places`: the cells or units that hold the species."""

    places: Integers
    habitat: Floats  # Shares, which sum to 1.
    population: Population

    def __init__(self, species: Species, name: str, path: Path) -> None:
        self.species, self.name, self.path = species, spoken(name), path
        self.per_recruit = PerRecruit(species.life_history, species.first_capture_age, species.fecundity_exponent)
        self._baselines: dict[float, Baseline] = {}

    @abstractmethod
    def felt(self, effort: Floats) -> Floats:
        """The mean of `effort` over the home range of each place's fish."""

    @abstractmethod
    def self_persistence(self, chosen: Integers, replacement: Floats) -> float:
        """Persistence if only the chosen places spawned, with this replacement."""

    def baseline(self, crt: float) -> Baseline:
        if crt not in self._baselines:
            self._baselines[crt] = Baseline(self.population, self.per_recruit, crt)
        return self._baselines[crt]

    def pointer(self, field: str) -> str:
        return to_pointer((*self.path, field))

    def diagnose(self, fleps: list[float], run: Run, recruits: Floats | None = None) -> None:
        life = self.species.life_history
        diagnose_life_history(life, run, self.name, life.linf_type, self.pointer("life_history"))
        if min(fleps) + FLEP_SLACK < (least := self.per_recruit.least_flep):
            run.warn(
                "flep_unreachable",
                f"No fishing leaves {self.name} as little as {figure(min(fleps))} of its lifetime egg production "
                f"(FLEP). Fishing mortality is held at its cap of {MAX_FISHING:g} a year, which leaves "
                f"{figure(least)}.",
                [self.pointer("first_capture_age")],
            )


class MapFishery(Fishery):
    def __init__(
        self, units: Units, species: LocalSpecies, name: str, path: Path, run: Run, tick: Callable[[], None]
    ) -> None:
        super().__init__(species, name, path)
        self.sites = connect(units, species, path, run, self.name)
        self.places, self.habitat = self.sites.kept, self.sites.habitat
        self.population = Metapopulation(self.sites.origins, tick)

    def felt(self, effort: Floats) -> Floats:
        return effort if np.ptp(effort) == 0 else self.sites.ranges @ effort

    def self_persistence(self, chosen: Integers, replacement: Floats) -> float:
        return leading_eigenvalue(self.sites.origins[chosen][:, chosen].multiply(replacement).tocsr())

    def diagnose(self, fleps: list[float], run: Run, recruits: Floats | None = None) -> None:
        super().diagnose(fleps, run)
        self.sites.diagnose(run, self.name, recruits)
        if self.species.advection_km:
            message = f"A map has no one direction, so the larval drift of {self.name} is not used. Links can carry it."
            run.warn("input_unused", message, [self.pointer("advection_km")])
