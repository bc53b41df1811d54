"""The search for the best network: several starts, each relaxed and then improved by swaps."""

from collections.abc import Callable

import numpy as np

from engines.core.arrays import Flags, Floats
from engines.mpa.limits import Limits
from engines.mpa.objective import Objective, score_of
from engines.mpa.relaxation import relax
from engines.mpa.swaps import improve

TRADE_OFF_WEIGHTS = (0.0, 0.25, 0.5, 0.75, 1.0)
# Effort is counted in links, never in seconds, so that a seed gives the same network on any machine.
SWAP_WORK_PER_START = 2_000_000
MIN_TRIES, MAX_TRIES = 4, 2000
# A network is good if its score is this near the best.
GOOD = 0.02


def search(
    objective: Objective,
    limits: Limits,
    weight: float,
    starts: int,
    generator: np.random.Generator,
    progress: Callable[[float], None],
) -> Floats:
    """Try networks at `weight` and at those of the trade-off, which `objective` records.

    It gives how often the good networks close each unit, with every start that found any counting equally.
    """
    objective.scores([limits.is_locked], weight)
    if not limits.is_free.any():
        return limits.is_locked.astype(float)
    weights = np.array([weight] * starts + [other for other in TRADE_OFF_WEIGHTS if other != weight])
    done, total = 0.0, 2 * len(weights) + starts

    def advance(stages: float) -> None:
        nonlocal done
        done += stages
        progress(min(done / total, 1))

    shares = np.tile(limits.even[:, None], len(weights))
    for start in range(1, starts):
        shares[:, start] = (limits.even + limits.random(generator)) / 2
    batches = (slice(first, first + objective.batch) for first in range(0, len(weights), objective.batch))
    relaxed = [
        network
        for batch in batches
        for network in relax(objective, limits, shares[:, batch], weights[batch], batch.start, advance)
    ]
    tries, ends = int(np.clip(SWAP_WORK_PER_START // objective.work, MIN_TRIES, MAX_TRIES)), []
    for start, (network, own_weight) in enumerate(zip(relaxed, weights, strict=True)):
        is_main = start < starts
        improve(objective, limits, network, own_weight, tries if is_main else tries // 4, generator)
        if is_main and tries >= 10 * len(network):
            # Among few units one swap changes much, so slopes lead every start the same way. Chance does not.
            improve(objective, limits, limits.random(generator), weight, tries, generator)
        ends.append(len(objective.tried))
        advance(1)
    improve(objective, limits, objective.best(weight), weight, tries * starts, generator)
    advance(starts)
    return _frequency(objective, weight, [*ends[:starts], len(objective.tried)])


def _frequency(objective: Objective, weight: float, ends: list[int]) -> Floats:
    """`ends` says how many networks had been tried when each start ended."""
    keys, scores = list(objective.tried), score_of(np.array(list(objective.tried.values())), weight)
    good = np.flatnonzero(scores >= scores.max() - GOOD * abs(scores.max()))
    groups: list[list[Flags]] = [
        [objective.network_of(keys[index]) for index in own] for own in np.split(good, np.searchsorted(good, ends))
    ]
    return np.mean([np.mean(group, axis=0) for group in groups if group], axis=0)
