"""What a network may close: the units that are free, within the caps on habitat and cost.

A network is a flag for each unit. Several are the columns of one array.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engines.core.arrays import Flags, Floats, Integers
from engines.space.units import Units

# Ten units of a tenth each must fit under a cap of 1.
ROUNDING = 1e-9
MAX_REFILLS = 8


@dataclass(frozen=True)
class Limits:
    sizes: Floats  # Share of the habitat, and cost; by unit.
    caps: Floats
    is_locked: Flags
    is_free: Flags

    @classmethod
    def of(cls, units: Units, max_closed_share: float, max_cost: float | None) -> "Limits":
        sizes = np.array([units.habitat / units.habitat.sum(), units.cost])
        caps = np.array([max_closed_share, np.inf if max_cost is None else max_cost]) * (1 + ROUNDING)
        is_locked = units.status == "closed"
        can_fit = (caps - sizes @ is_locked >= sizes.T).all(axis=1)
        return cls(sizes, caps, is_locked, (units.status == "free") & can_fit)

    def room(self, networks: Flags) -> Floats:
        """What is left under each cap, along the last axis."""
        return self.caps - (self.sizes @ networks).T

    @cached_property
    def prices(self) -> list[Floats]:
        """Ways to count a unit's size as one number: by the caps that can bind, in several mixes if both can."""
        room = np.maximum(self.room(self.is_locked), 1e-300)
        habitat, cost = (self.sizes * self.is_free) / room[:, None] + 1e-12
        if cost.sum() <= 1:
            return [habitat]
        return [(1 - mix) * habitat + mix * cost for mix in (0, 0.25, 0.5, 0.75, 1)]

    def filled(self, network: Flags, order: Integers) -> Flags:
        """The network with as many of these open units closed as fit, in this order."""
        network = network.copy()
        for _ in range(MAX_REFILLS):
            room = self.room(network)[:, None]
            order = order[(self.sizes[:, order] <= room).all(axis=0)]
            if not len(order):
                break
            count = (self.sizes[:, order].cumsum(axis=1) <= room).all(axis=0).sum()
            network[order[:count]], order = True, order[count:]
        return network

    def best_fill(self, network: Flags, among: Integers, gains: Floats) -> Flags:
        """The network with those of these open units closed that gain most for their size: a greedy knapsack."""
        fills = [self.filled(network, among[np.argsort(-gains[among] / price[among])]) for price in self.prices]
        return max(fills, key=lambda fill: float(gains @ fill))

    @cached_property
    def _is_drawn(self) -> Flags:
        """Random networks leave out empty sea, or their boundary would grow with the margins of the map."""
        return self.is_free & (self.sizes[0] > 0)

    def random(self, generator: np.random.Generator) -> Flags:
        return self.filled(self.is_locked, generator.permutation(np.flatnonzero(self._is_drawn)))

    @cached_property
    def even(self) -> Floats:
        """The chance that a random network of the size allowed closes each unit."""
        share = np.min(self.room(self.is_locked) / np.maximum(self.sizes @ self._is_drawn, 1e-100))
        return self.is_locked + self._is_drawn * min(share, 1.0)
