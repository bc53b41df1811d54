"""One species on one coast, brought to equilibrium under any closures and any status."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engines.biology.per_recruit import MAX_FISHING, Lifetime, PerRecruit
from engines.biology.warnings import diagnose_life_history
from engines.core.arrays import Floats, Integers
from engines.core.process import Run
from engines.mpa.gravity import gravity_effort
from engines.mpa.recruitment import THRESHOLD, Baseline, Population
from engines.space.dispersal import Connectivity, Kernel
from engines.space.grid import Grid, HomeRange
from schemas.core.errors import NoSolutionError
from schemas.mpa.species import LocalSpecies, Species

MIN_RETENTION = 1e-30


def ratio(part: Floats, whole: Floats) -> Floats:
    """0 where the whole is, as in a cell that no larva reaches."""
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


class Fishery:
    def __init__(self, grid: Grid, species: Species, name: str, tick: Callable[[], None] = lambda: None) -> None:
        self.grid, self.species, self.name = grid, species, name
        self.per_recruit = PerRecruit(species.life_history, species.first_capture_age, species.fecundity_exponent)
        self.home_range = HomeRange(grid, species.home_range_km)
        self.larvae = _larvae(grid, species)
        self.population = Population(self.larvae.among(grid.cells), len(grid.cells), tick)
        self._baselines: dict[float, Baseline] = {}
        if self.population.retention < MIN_RETENTION:
            raise NoSolutionError(
                f"No larvae of {name} ever return to habitat that their parents came from, so even unfished it "
                "cannot replace itself. Check the connectivity matrix, or advection_km against dispersal_km."
            )

    def baseline(self, crt: float) -> Baseline:
        if crt not in self._baselines:
            self._baselines[crt] = Baseline(self.population, self.per_recruit, crt)
        return self._baselines[crt]

    def fished(self, closed_share: Floats, fishing_mortality: float, crt: float, effort: str) -> "Stock":
        """The stock when these shares of the habitat cells are closed."""
        uniform = fishing_mortality * (1 - closed_share)
        if effort == "uniform":
            return Stock(self, crt, uniform)
        return Stock(self, crt, *gravity_effort(uniform, self.population, self.per_recruit, self.home_range, crt))

    def diagnose(self, fleps: list[float], run: Run) -> None:
        life = self.species.life_history
        diagnose_life_history(life, run, self.name, life.linf_type, pointer=None)
        if min(fleps) < (least := self.per_recruit.least_flep):
            run.warn(
                "flep_unreachable",
                f"A FLEP of {min(fleps):g} is out of reach for {self.name}. Fishing mortality is held at its cap of "
                f"{MAX_FISHING:g} a year, which leaves {least:.3g}.",
            )
        if isinstance(self.larvae, Connectivity):
            self._diagnose_matrix(run)
        elif self.larvae.drift:
            self._diagnose_current(self.larvae, run)
        if unreached := int((self.population.next_generation(*np.ones((2, self.population.size))) == 0).sum()):
            run.warn("habitat_unreached", f"No larva of {self.name} reaches {unreached:,} of the habitat cells.")

    def _diagnose_current(self, kernel: Kernel, run: Run) -> None:
        dispersal = self.population.dispersal
        if self.population.retention < 0.5 * dispersal.settle(dispersal.release(np.ones(self.population.size))).mean():
            run.warn(
                "swept_downstream",
                f"The current lets few larvae of {self.name} stay near their parents. The model raises larval "
                "survival until the coast collapses at the CRT, which crowds cells downstream and hangs "
                "persistence on the habitat upstream.",
            )
        if kernel.widest_gap > kernel.reach - 1:
            run.warn(
                "gaps_impassable",
                f"On so many cells, no larva of {self.name} is followed for more than {kernel.reach:.0f} times "
                "dispersal_km past its drift, so wider gaps in the habitat part the stock.",
            )

    def _diagnose_matrix(self, run: Run) -> None:
        if self.species.dispersal_km is not None or self.species.advection_km:
            run.warn("kernel_unused", f"The matrix of {self.name} is used, not its dispersal_km or advection_km.")
        matrix = _from_column_to_row(self.species)
        if matrix is not None and matrix.sum(axis=0).max() > 1.001 >= matrix.sum(axis=1).max():
            run.warn(
                "connectivity_direction_doubtful",
                f"As read, the matrix of {self.name} has a source that sends out more than all its larvae; read the "
                "other way, it has none. Check connectivity_direction.",
            )


def _from_column_to_row(species: Species) -> Floats | None:
    if not isinstance(species, LocalSpecies) or species.connectivity is None:
        return None
    matrix = np.array(species.connectivity, dtype=float)
    return matrix.T if species.connectivity_direction == "rows_are_sources" else matrix


def kernel_of(species: Species, cell_count: int, cell_km: float, circular: bool) -> Kernel:
    return Kernel.on(cell_count, circular, (species.dispersal_km or 0) / cell_km, species.advection_km / cell_km)


def _larvae(grid: Grid, species: Species) -> Kernel | Connectivity:
    matrix = _from_column_to_row(species)
    if matrix is None:
        return kernel_of(species, len(grid.habitat), grid.cell_km, grid.circular).bridging(grid.cells)
    return Connectivity(matrix / matrix.max(), grid.cells if len(matrix) == len(grid.cells) else np.arange(len(matrix)))


@dataclass(frozen=True)
class Stock:
    """An equilibrium, whose parts are found as they are asked for. Arrays have an entry for each habitat cell."""

    fishery: Fishery
    crt: float
    effort: Floats
    is_settled: bool = True

    @cached_property
    def fishing_mortality(self) -> Floats:
        return self.fishery.home_range.mean(self.effort)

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
    def biomass(self) -> Floats:
        """On the scale of `unfished`."""
        return self.recruits * self.lifetime.biomass

    @cached_property
    def relative_yields(self) -> Floats:
        catch = self.recruits * self.lifetime.catch
        return catch / self.fishery.baseline(self.crt).best_yield if catch.any() else catch

    def measures(self) -> dict[str, Callable[[], float]]:
        return {
            "relative_recruitment": lambda: float(self.recruits.sum() / self.unfished.sum()),
            "relative_yield": lambda: float(self.relative_yields.mean()),
            "persistence": lambda: self.persistence,
            "relative_biomass": lambda: float(self.biomass.sum() / self.unfished.sum()),
        }

    def self_persistence(self, chosen: Integers, shares: Floats) -> float:
        """Persistence if only these shares of these habitat cells spawned."""
        dispersal = self.fishery.larvae.among(self.fishery.grid.cells[chosen])
        replacement = shares * self.lifetime.flep[chosen] / self.crt
        return dispersal.leading_eigenvalue(replacement / self.fishery.population.retention)

    def diagnose(self, run: Run) -> None:
        if not self.is_settled:
            run.warn(
                "effort_unsettled",
                f"Effort keeps chasing {self.fishery.name} from place to place and does not settle. The figures are "
                "the equilibrium under its average spread, and are rough.",
            )
