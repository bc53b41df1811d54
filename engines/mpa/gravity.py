"""Effort that follows the fish: each open cell draws effort in proportion to its yield."""

import numpy as np

from engines.arrays import Floats
from engines.mpa.grid import HomeRange
from engines.mpa.per_recruit import PerRecruit
from engines.mpa.recruitment import Population

MOST_SEASONS = 3000
SETTLED = 1e-6
# Share of the fleet that moves each season. More makes it overshoot.
MOBILITY = 0.5
RARE = 1e-12


class Fleet:
    """Effort is a cell's fishing mortality averaged over its open and closed parts."""

    def __init__(self, open_share: Floats, fishing_mortality: float, home_range: HomeRange) -> None:
        self.uniform = fishing_mortality * open_share
        self._home_range = home_range
        # A cell that is more closed than its neighbours draws less than its yield, down to none if it is shut.
        self._access = open_share / np.maximum(np.maximum(home_range.mean(open_share), open_share), RARE)

    def drawn_by(self, yields: Floats) -> Floats | None:
        """The same total effort, shared out by yield; None if no open cell yields anything."""
        pull = yields * self._access
        return self.uniform.sum() * (pull / pull.sum()) if pull.sum() > 0 else None

    def settled(self, population: Population, per_recruit: PerRecruit, crt: float, unfished: Floats) -> Floats:
        """Effort once the fleet and the fish, from an unfished stock, stop answering each other; else its average."""
        effort, recruits, total = self.uniform, unfished, self.uniform.sum()
        rates = np.append(0, np.geomspace(1e-9, 1, 6000) * max(total, 1))
        table = per_recruit.at(rates)
        late_effort = np.zeros_like(effort)
        for season in range(MOST_SEASONS):
            population.tick()
            felt, parents = self._home_range.mean(effort), recruits
            recruits = population.next_generation(np.interp(felt, rates, table.flep) / crt, parents)
            wanted = self.drawn_by(recruits * np.interp(felt, rates, table.catch))
            if wanted is None:
                return effort
            # A dying stock keeps its shape, which is all that the fleet follows.
            recruits = recruits * max(RARE / recruits.max(), 1)
            if np.abs(wanted - effort).sum() <= SETTLED * total and _is_steady(parents, recruits):
                return wanted
            effort = effort + MOBILITY * (wanted - effort)
            if season >= MOST_SEASONS / 2:
                late_effort += effort
        return late_effort * (total / late_effort.sum())


def _is_steady(parents: Floats, recruits: Floats) -> bool:
    """A patch that is recovering counts however few fish it has yet."""
    is_recovering = recruits > parents * (1 + 100 * SETTLED)
    return np.abs(recruits - parents).max() <= SETTLED * recruits.max() and not is_recovering.any()
