"""Effort that follows the fish: each open cell draws effort in proportion to its yield.

Effort is a cell's fishing mortality, averaged over its open and closed parts.
"""

import numpy as np

from engines.biology.per_recruit import PerRecruit
from engines.core.arrays import Floats
from engines.mpa.recruitment import Population
from engines.space.grid import HomeRange

MAX_SEASONS = 3000
SETTLED = 1e-6
# Share of the fleet that chooses afresh each season.
MOBILITY = 0.5
RARE = 1e-12


def gravity_effort(
    uniform: Floats, population: Population, per_recruit: PerRecruit, home_range: HomeRange, crt: float
) -> tuple[Floats, bool]:
    """The same total effort once it and the stock stop answering each other, or else its average; and which."""
    effort, recruits, total = uniform, population.uniform(1 / crt), uniform.sum()
    # A cell that is more closed than its neighbours draws less than its yield, down to none if it is shut.
    access = np.divide(uniform, np.maximum(home_range.mean(uniform), uniform), out=uniform * 0, where=uniform > 0)
    rates = np.append(0, np.geomspace(1e-9, 1, 6000) * max(total, 1))
    table = per_recruit.at(rates)
    late_effort, late_unrest = np.zeros_like(effort), 0.0
    for season in range(MAX_SEASONS):
        population.tick()
        felt, parents = home_range.mean(effort), recruits
        recruits = population.next_generation(np.interp(felt, rates, table.flep) / crt, parents)
        pull = access * recruits * np.interp(felt, rates, table.catch)
        if not pull.any():
            return effort, True
        # A few boats keep trying every open cell, or none could ever return to one that has recovered.
        wanted = np.maximum(total * (pull / pull.sum()), RARE * uniform)
        # A dying stock keeps its shape, which is all that the fleet follows.
        recruits = recruits * max(RARE / recruits.max(), 1)
        if _is_steady(effort, wanted) and _is_steady(parents, recruits):
            return wanted, True
        if season >= MAX_SEASONS / 2:
            late_effort += effort
            late_unrest = max(late_unrest, np.abs(wanted - effort).sum() / total)
        effort = effort + MOBILITY * (wanted - effort)
    return late_effort * (total / late_effort.sum()), late_unrest < 1e-3


def _is_steady(before: Floats, after: Floats) -> bool:
    """A cell that is filling up counts however little it holds yet."""
    is_filling = after > before * (1 + 100 * SETTLED)
    return np.abs(after - before).sum() <= SETTLED * after.sum() and not is_filling.any()
