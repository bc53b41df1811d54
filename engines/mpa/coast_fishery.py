"""One species on a coast."""

from collections.abc import Callable

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.process import Run
from engines.mpa.fishery import Fishery
from engines.mpa.population import CoastalPopulation
from engines.space.dispersal import Connectivity, Kernel
from engines.space.grid import Grid, HomeRange
from engines.space.links import diagnose_links, from_column_to_row
from schemas.core.errors import NoSolutionError
from schemas.core.pointers import Path
from schemas.mpa.species import LocalSpecies, Species

MIN_RETENTION = 1e-30


def kernel_of(species: Species, cell_count: int, cell_km: float, circular: bool) -> Kernel:
    return Kernel.on(cell_count, circular, (species.dispersal_km or 0) / cell_km, species.advection_km / cell_km)


def _larvae(grid: Grid, species: Species) -> Kernel | Connectivity:
    if not isinstance(species, LocalSpecies) or species.connectivity is None:
        return kernel_of(species, len(grid.habitat), grid.cell_km, grid.circular).bridging(grid.cells)
    matrix = from_column_to_row(species)
    return Connectivity(matrix / matrix.max(), grid.cells if len(matrix) == len(grid.cells) else np.arange(len(matrix)))


class CoastFishery(Fishery):
    population: CoastalPopulation

    def __init__(
        self, grid: Grid, species: Species, name: str, path: Path, tick: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__(species, name, path)
        self.grid, self.places, self.habitat = grid, grid.cells, np.full(len(grid.cells), 1 / len(grid.cells))
        self._home_range, self._larvae = HomeRange(grid, species.home_range_km), _larvae(grid, species)
        self.population = CoastalPopulation(self._larvae.among(grid.cells), len(grid.cells), tick)
        if self.population.retention < MIN_RETENTION:
            raise NoSolutionError(
                f"No larvae of {self.name} ever return to habitat that their parents came from, so even unfished it "
                "cannot replace itself. Check the connectivity matrix, or advection_km against dispersal_km."
            )

    def felt(self, effort: Floats) -> Floats:
        return self._home_range.mean(effort)

    def self_persistence(self, chosen: Integers, replacement: Floats) -> float:
        return self._larvae.among(self.places[chosen]).leading_eigenvalue(replacement / self.population.retention)

    def diagnose(self, fleps: list[float], run: Run, recruits: Floats | None = None) -> None:
        super().diagnose(fleps, run)
        settlers = self.population.settlers(np.ones(len(self.places)))
        if isinstance(self.species, LocalSpecies):
            self._diagnose_matrix(self.species, run)
        if isinstance(self._larvae, Kernel) and self._larvae.drift:
            self._diagnose_current(self._larvae, settlers, run)
        if unreached := int((settlers == 0).sum()):
            run.warn("habitat_unreached", f"No larva of {self.name} reaches {unreached:,} of the habitat cells.")

    def _diagnose_current(self, kernel: Kernel, settlers: Floats, run: Run) -> None:
        if settlers.mean() > 2:
            run.warn(
                "swept_downstream",
                f"The current lets few larvae of {self.name} stay near their parents. The model raises larval "
                "survival until the coast collapses at its threshold, which crowds cells downstream and hangs "
                "persistence on the habitat upstream.",
                [self.pointer("advection_km")],
            )
        if kernel.widest_gap > kernel.reach - 1:
            run.warn(
                "gaps_impassable",
                f"On so many cells, no larva of {self.name} is followed for more than {kernel.reach:.0f} times its "
                "dispersal past its drift, so wider gaps in the habitat part the stock.",
            )

    def _diagnose_matrix(self, species: LocalSpecies, run: Run) -> None:
        has_matrix = species.connectivity is not None
        diagnose_links(from_column_to_row(species) if has_matrix else None, species, self.path, run, self.name)
        if has_matrix and species.advection_km:
            message = f"The connectivity of {self.name} is used, not its larval drift."
            run.warn("kernel_unused", message, [self.pointer("advection_km")])
        if has_matrix and species.connectivity_values == "flows":
            message = f"A coast's cells have equal habitat, so the flows of {self.name} are read as shares are."
            run.warn("input_unused", message, [self.pointer("connectivity_values")])
        if species.connectivity_ids is not None:
            message = (
                f"A coast's cells have no ids, so the labels of the matrix of {self.name} are not used. Its rows are "
                "taken to follow the coast in order."
            )
            run.warn("input_unused", message, [self.pointer("connectivity_ids")])
