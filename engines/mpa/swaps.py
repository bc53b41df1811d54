"""From a good network to a better one: swaps that the slopes suggest, each checked by the model itself."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from engines.core.arrays import Flags, Floats, Integers
from engines.mpa.limits import Limits
from engines.mpa.objective import Objective

# The units on each side that may be swapped singly or in pairs.
SHORTLIST = 12
MAX_CANDIDATES, MIN_ROUNDS = 128, 8
PATIENCE = 3
GENERATIONS = 25


def improve(
    objective: Objective, limits: Limits, network: Flags, weight: float, tries: int, generator: np.random.Generator
) -> Flags:
    """The best network found near this one in about so many `tries`, or when several rounds have found no better."""
    slopes_at, score = objective.slopes(np.array([weight])), objective.scores([network], weight)[0]
    each_round = int(np.clip(tries // MIN_ROUNDS, 2, MAX_CANDIDATES))
    is_large, failures = limits.is_free.sum() > 4 * SHORTLIST, 0
    # How many units a block may swap. It grows while blocks succeed.
    reach = max(limits.is_free.sum() / 100, 4)
    for _ in range(max(tries // each_round, 1)):
        if not failures:
            closed = network[:, None].astype(float)
            gains = (slopes_at(closed, GENERATIONS) - objective.boundary.slopes(closed))[:, 0]
            to_close, to_open = _ranked(limits, network, gains)
            pairs = _pair_swaps(limits, network, gains, to_close[:SHORTLIST], to_open[:SHORTLIST])
        sizes = reach * 2 ** generator.uniform(-1, 1, each_round // 2 if is_large else 0)
        blocks = [_block_swap(limits, network, gains, to_close, to_open, size, generator) for size in sizes]
        candidates = [*blocks, *islice(pairs, each_round - len(blocks))]
        scores = objective.scores([network, *candidates], weight)
        reach = max(reach * (1.5 if scores[1 : len(blocks) + 1].max(initial=-np.inf) > score else 0.5), 4)
        if scores.max() > score + 1e-9:
            network, score, failures = candidates[scores.argmax() - 1], scores.max(), 0
        elif (failures := failures + 1) >= PATIENCE * (1 + is_large):
            break
    return network


def _ranked(limits: Limits, network: Flags, gains: Floats) -> tuple[Integers, Integers]:
    """The open units from the most gain for their size, and the closed ones from the least."""
    order = np.argsort(-gains / np.mean(limits.prices, axis=0))
    order = order[limits.is_free[order]]
    return order[~network[order]], order[network[order]][::-1]


def _pair_swaps(
    limits: Limits, network: Flags, gains: Floats, to_close: Integers, to_open: Integers
) -> Iterator[Flags]:
    """Every way to close up to two and open up to two that keeps within the limits, the most promising first."""
    values = np.vstack([gains, limits.sizes])
    closing, opening = (
        [[], *([unit] for unit in side), *map(list, combinations(side, 2))] for side in (to_close, to_open)
    )
    added, removed = (np.array([values[:, own].sum(axis=1) for own in side]) for side in (closing, opening))
    changes = (added[:, None] - removed).reshape(-1, 3)
    fitting = np.flatnonzero((changes[:, 1:] <= limits.room(network)).all(axis=1))[1:]
    for swap in fitting[np.argsort(-changes[fitting, 0])]:
        swapped = network.copy()
        swapped[closing[swap // len(opening)]], swapped[opening[swap % len(opening)]] = True, False
        yield swapped


def _block_swap(
    limits: Limits,
    network: Flags,
    gains: Floats,
    to_close: Integers,
    to_open: Integers,
    size: float,
    generator: np.random.Generator,
) -> Flags:
    """Choose afresh among about `size` units from each side, drawn from the most promising."""
    likely = np.concatenate([to_close[: round(2 * size)], to_open[: round(2 * size)]])
    among = likely[generator.random(len(likely)) < 0.5]
    kept = network.copy()
    kept[among] = False
    return limits.best_fill(kept, among[gains[among] > 0], gains)
