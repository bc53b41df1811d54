"""The coast as a row of equal cells, and stretches along it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engines.core.arrays import Flags, Floats, Integers

# Stretches are rows of start and end, in km along the coast.
NOWHERE: Floats = np.empty((0, 2))


def merged(stretches: Floats) -> Floats:
    """The same ground in order, with overlaps counted once and nothing of no length."""
    stretches = stretches[stretches[:, 1] > stretches[:, 0]]
    if len(stretches) < 2:
        return stretches
    starts, ends = stretches[np.argsort(stretches[:, 0])].T
    reached = np.maximum.accumulate(ends)
    is_first = np.append(True, starts[1:] > reached[:-1] + 1e-9)
    return np.column_stack([starts[is_first], reached[np.append(is_first[1:], True)]])


def on_coast(stretches: Floats, length_km: float, circular: bool) -> Floats:
    """Stretches wrapped round a circular coast, or cut at the ends of an open one, and merged."""
    if circular:
        turned = stretches - stretches[:, :1] // length_km * length_km
        stretches = np.concatenate([turned, turned - length_km])
    return merged(np.clip(stretches, 0, length_km))


@dataclass(frozen=True)
class Grid:
    cell_km: float
    habitat: Flags
    circular: bool

    @property
    def length_km(self) -> float:
        return self.cell_km * len(self.habitat)

    @cached_property
    def cells(self) -> Integers:
        """The cells with habitat. The model's arrays have one entry for each."""
        return np.flatnonzero(self.habitat)

    def cover(self, stretches: Floats) -> tuple[Integers, Floats]:
        """The cells from the first that merged stretches touch to the last, and the share of each that they cover."""
        if not len(stretches):
            return np.arange(0), np.zeros(0)
        bounds = stretches / self.cell_km
        edges = np.arange(int(bounds[0, 0]), min(int(bounds[-1, 1]) + 1, len(self.habitat)) + 1)
        covered = np.cumsum(np.diff(bounds, prepend=bounds[:, :1]).ravel())
        # Rounded, so that a cell that is wholly covered is exactly so.
        return edges[:-1], np.diff(np.interp(edges, bounds.ravel(), covered)).round(9)

    def shares(self, stretches: Floats) -> Floats:
        """The share of every cell that merged stretches cover."""
        shares = np.zeros(len(self.habitat))
        cells, covered = self.cover(stretches)
        shares[cells] = covered
        return shares

    def places(self, cells: Integers) -> dict[str, Integers | Floats]:
        """The columns that say where these cells are."""
        edges = (cells + np.array([[0.0], [1.0]])) * self.cell_km
        return {"cell": cells, "start_km": edges[0].round(9), "end_km": edges[1].round(9)}

    def on_all_cells(self, values: Floats) -> Floats:
        """Values for the habitat cells, with 0 for the others."""
        spread = np.zeros(len(self.habitat))
        spread[self.cells] = values
        return spread


class HomeRange:
    """The mean over habitat in a window `width_km` wide about each habitat cell, with cells weighted by their overlap.

    Source: White et al. 2010, equation 6.
    """

    def __init__(self, grid: Grid, width_km: float) -> None:
        self._grid, self._is_one_cell = grid, width_km <= grid.cell_km
        count = len(grid.habitat)
        ends = grid.cells + 0.5 + np.array([[-0.5], [0.5]]) * width_km / grid.cell_km
        turns, self._ends = np.divmod(ends, count) if grid.circular else (np.zeros((2, 1)), ends)
        self._turns = turns[1] - turns[0]
        self._habitat = self._total(np.ones(len(grid.cells)))

    def mean(self, values: Floats) -> Floats:
        if self._is_one_cell or np.ptp(values) == 0:
            return values
        return np.maximum(self._total(values) / self._habitat, 0)

    def _total(self, values: Floats) -> Floats:
        running = np.append(0, np.cumsum(self._grid.on_all_cells(values)))
        low, high = np.interp(self._ends, np.arange(len(running)), running)
        return high - low + self._turns * running[-1]
