"""Gravity effort: each open place draws effort in proportion to its yield.

Effort is a place's fishing mortality, averaged over its open and closed parts.
"""

import numpy as np

from engines.core.arrays import Floats
from engines.mpa.fishery import Fishery

MAX_SEASONS = 3000
SETTLED = 1e-6
# Share of the fleet that chooses afresh each season.
MOBILITY = 0.5
RARE = 1e-12


def gravity_effort(fishery: Fishery, uniform: Floats, crt: float) -> tuple[Floats, bool]:
    """E_i = total x Y_i / sum_j h_j Y_j, per year, with h the habitat and Y the yield that is open to the fleet.

    It gives the effort once it and the stock stop answering each other, or else its average; and which.
    Source: ours, after the gravity model that White et al. 2010 describe in words.
    """
    population, habitat = fishery.population, fishery.habitat
    effort, recruits, total = uniform, population.uniform(1 / crt), habitat @ uniform
    # A cell that is more closed than its neighbours draws less than its yield, down to none if it is shut.
    access = np.divide(uniform, np.maximum(fishery.felt(uniform), uniform), out=uniform * 0, where=uniform > 0)
    late_effort, late_unrest = np.zeros_like(effort), 0.0
    for season in range(MAX_SEASONS):
        population.tick()
        flep, catch = fishery.per_recruit.interpolated(fishery.felt(effort))
        parents, recruits = recruits, population.next_generation(flep / crt, recruits)
        pull = access * recruits * catch
        if not pull.any():
            return effort, True
        # A few boats keep trying every open cell, or none could ever return to one that has recovered.
        wanted = np.maximum(total * (pull / (habitat @ pull)), RARE * uniform)
        # A dying stock keeps its shape, which is all that the fleet follows.
        recruits = recruits * max(RARE / recruits.max(), 1)
        if _is_steady(effort, wanted) and _is_steady(parents, recruits):
            return wanted, True
        if season >= MAX_SEASONS / 2:
            late_effort += effort
            late_unrest = max(late_unrest, habitat @ np.abs(wanted - effort) / total)
        effort = effort + MOBILITY * (wanted - effort)
    return late_effort * (total / (habitat @ late_effort)), late_unrest < 1e-3


def _is_steady(before: Floats, after: Floats) -> bool:
    """A cell that is filling up counts however little it holds yet."""
    is_filling = after > before * (1 + 100 * SETTLED)
    return np.abs(after - before).sum() <= SETTLED * after.sum() and not is_filling.any()
