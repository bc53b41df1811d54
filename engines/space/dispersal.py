"""Where larvae settle: the matrix D between habitat cells, applied without ever being written out in full."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from engines.core.arrays import Floats, Integers
from engines.space.banded import BandedMatrix

# The kernel is cut this many standard deviations out, where about one larva in 10^12 is left.
REACH = 7.0
# Past this many, a share is too small for a floating-point number.
FARTHEST_REACH = 37.0
AFFORDABLE_POOLS = 3000
# The trapezoid rule over nodes this close is exact to 3 parts in 10^11.
NODES_PER_SD = 2.25
NODES_PER_BLOCK = 12
FEW_CELLS = 40
MAX_DRIFT_SDS = 12


def _totals(groups: Integers, values: Floats, size: int = 0) -> Floats:
    return np.asarray(np.bincount(groups, values, size), dtype=float)


class Dispersal(ABC):
    """D as two steps: eggs are released into pools of larvae, and the pools settle on cells."""

    matrix: BandedMatrix

    @abstractmethod
    def release(self, eggs: Floats) -> Floats: ...

    @abstractmethod
    def settle(self, larvae: Floats) -> Floats: ...

    @abstractmethod
    def generation(self, eggs_per_settler: Floats) -> Floats:
        """The entries, on `matrix`, of the matrix from one generation's pools to the next's."""

    def leading_eigenvalue(self, eggs_per_settler: Floats) -> float:
        """That of D diag(eggs_per_settler)."""
        return self.matrix.leading_eigenvalue(self.generation(eggs_per_settler))


class Direct(Dispersal):
    """Each cell is its own pool. For a narrow kernel, and for a user's matrix."""

    def __init__(self, destinations: Integers, sources: Integers, shares: Floats, size: int) -> None:
        self._destinations, self._sources, self._shares = destinations, sources, shares
        self.matrix = BandedMatrix(destinations, sources, size)

    def release(self, eggs: Floats) -> Floats:
        return _totals(self._destinations, self.generation(eggs), self.matrix.size)

    def settle(self, larvae: Floats) -> Floats:
        return larvae

    def generation(self, eggs_per_settler: Floats) -> Floats:
        return self._shares * eggs_per_settler[self._sources]

    @classmethod
    def of(cls, matrix: Floats) -> "Direct":
        destinations, sources = np.nonzero(matrix)
        return cls(destinations, sources, matrix[destinations, sources], len(matrix))


class Relayed(Dispersal):
    """A wide normal kernel as two convolutions of half its variance, by way of a coarse row of nodes.

    The cost is then the same for each cell, however wide the kernel. Cells are handled in blocks that share a
    window of nodes, padded to one size with cells that release nothing.
    """

    def __init__(self, kernel: "Kernel", cells: Integers) -> None:
        ring = math.ceil(kernel.cell_count * NODES_PER_SD / kernel.spread) if kernel.circular else 0
        spacing = kernel.cell_count / ring if ring else kernel.spread / NODES_PER_SD
        spread, drift = kernel.spread / math.sqrt(2), kernel.drift / 2
        margin = math.ceil((kernel.reach * spread + abs(drift)) / spacing)

        blocks, firsts, block_of = np.unique(
            ((cells + 0.5) / spacing // NODES_PER_BLOCK).astype(int), return_index=True, return_inverse=True
        )
        slot_of = np.arange(len(cells)) - firsts[block_of]
        self._cells = np.zeros((len(blocks), slot_of.max() + 1), dtype=int)
        self._cells[block_of, slot_of] = np.arange(len(cells))
        self._slots = block_of * self._cells.shape[1] + slot_of

        windows = blocks[:, None] * NODES_PER_BLOCK + np.arange(-margin, NODES_PER_BLOCK + margin + 1)
        to_node = windows[block_of] * spacing - (cells[:, None] + 0.5)
        outward = np.exp(-0.5 * ((to_node - drift) / spread) ** 2) * spacing / (spread * math.sqrt(2 * math.pi))
        inward = share_in_cell(-to_node - drift, spread)
        nodes = windows % ring if ring else windows
        if 0 < ring < windows.shape[1]:
            is_node = (nodes[0, :, None] == nodes[0, :ring]).astype(float)
            outward, inward, nodes = outward @ is_node, inward @ is_node, nodes[:, :ring]
        self._outward, self._inward = np.zeros((2, *self._cells.shape, nodes.shape[1]))
        self._outward[block_of, slot_of], self._inward[block_of, slot_of] = outward, inward
        self._outward = np.ascontiguousarray(self._outward.transpose(0, 2, 1))

        in_use, self._pools = np.unique(nodes, return_inverse=True)
        steps = np.subtract.outer(*2 * [np.arange(nodes.shape[1])]) * spacing
        is_kept = (np.abs(steps) <= kernel.reach * kernel.spread + abs(kernel.drift)) | (nodes.shape[1] == ring)
        self._kept = np.flatnonzero(is_kept)
        to, of = np.nonzero(is_kept)
        entries, self._entry_of = np.unique(self._pools[:, to] * len(in_use) + self._pools[:, of], return_inverse=True)
        self.matrix = BandedMatrix(*np.divmod(entries, len(in_use)), len(in_use))

    def release(self, eggs: Floats) -> Floats:
        return _totals(self._pools.ravel(), (self._outward @ eggs[self._cells][:, :, None]).ravel())

    def settle(self, larvae: Floats) -> Floats:
        return (self._inward @ larvae[self._pools][:, :, None]).ravel()[self._slots]

    def generation(self, eggs_per_settler: Floats) -> Floats:
        blocks = self._outward @ (self._inward * eggs_per_settler[self._cells][:, :, None])
        return _totals(self._entry_of.ravel(), blocks.reshape(len(blocks), -1).take(self._kept, axis=1).ravel())


def share_in_cell(distance: Floats, spread: float) -> Floats:
    """Phi((d + 1/2) / s) - Phi((d - 1/2) / s): the share of larvae that land in a cell d cells from their mean.

    The standard deviation s is in cells too. Source: the normal kernel of White et al. 2010.
    """
    # The lower tail keeps its digits, where the upper one is a difference of numbers near 1.
    near = -np.abs(distance)
    return ndtr((near + 0.5) / spread) - ndtr((near - 0.5) / spread)


@dataclass(frozen=True)
class Kernel:
    """A normal distribution of larval travel, measured in cells."""

    cell_count: int
    circular: bool
    spread: float
    drift: float
    reach: float = REACH
    widest_gap: float = 0  # In standard deviations, of those that matter.

    @classmethod
    def on(cls, cell_count: int, circular: bool, spread: float, drift: float) -> "Kernel":
        if circular:
            # Wrapped round a circle, any kernel this wide is flat to 19 digits.
            spread, drift = min(spread, 1.5 * cell_count), math.remainder(drift, cell_count)
        return cls(cell_count, circular, max(spread, 1e-9), drift)

    def bridging(self, cells: Integers) -> "Kernel":
        """The kernel with tails that span the gaps between these cells, as far as is affordable.

        Without a current, the rare larva that crosses a wide gap changes nothing. With one, its line can multiply
        all the way downstream.
        """
        gaps = (np.diff(cells, append=cells[0] + self.cell_count if self.circular else cells[-1]) - 1) / self.spread
        widest = gaps[gaps < FARTHEST_REACH].max(initial=0) if self.drift else 0
        pools = self.cell_count * min(NODES_PER_SD / self.spread, 1)
        affordable = REACH * math.sqrt(max(AFFORDABLE_POOLS / pools, 1))
        return replace(self, reach=min(REACH + widest, FARTHEST_REACH, affordable), widest_gap=widest)

    def among(self, cells: Integers) -> Dispersal:
        """Dispersal between these cells, in rising order. Larvae that land elsewhere are lost."""
        is_wide = self.spread > max(NODES_PER_SD, abs(self.drift) / MAX_DRIFT_SDS)
        return Relayed(self, cells) if is_wide and len(cells) > FEW_CELLS else self._direct(cells)

    @cached_property
    def _shares(self) -> Floats:
        """By the number of cells moved, with negative moves counted from the end."""
        reach = math.ceil(self.reach * self.spread + 0.5)
        if self.circular:
            moves = np.arange(-reach, reach + 1) + round(self.drift)
            return _totals(moves % self.cell_count, share_in_cell(moves - self.drift, self.spread), self.cell_count)
        # Only larvae that hold their place against a current can replace their parents, so they are kept however few.
        first, last = math.floor(min(self.drift, 0)) - reach, math.ceil(max(self.drift, 0)) + reach
        moves = np.arange(max(first, 1 - self.cell_count), min(last + 1, self.cell_count))
        shares = np.zeros(2 * self.cell_count)
        shares[moves] = share_in_cell(moves - self.drift, self.spread)
        return shares

    def _direct(self, cells: Integers) -> Direct:
        if len(cells) <= FEW_CELLS:
            return Direct.of(self._shares[np.subtract.outer(cells, cells)])
        moves = np.flatnonzero(self._shares)
        index_of = np.full(len(self._shares), -1)
        index_of[cells] = np.arange(len(cells))
        reached = index_of[(cells[:, None] + moves) % len(self._shares)]
        sources, move = np.nonzero(reached >= 0)
        return Direct(reached[sources, move], sources, self._shares[moves[move]], len(cells))


@dataclass(frozen=True)
class Connectivity:
    """A user's matrix, from column to row, between the cells in `cells`."""

    matrix: Floats
    cells: Integers

    def among(self, cells: Integers) -> Dispersal:
        chosen = np.searchsorted(self.cells, cells)
        return Direct.of(self.matrix[np.ix_(chosen, chosen)])
