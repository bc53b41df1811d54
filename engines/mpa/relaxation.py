"""A good network from the score's slopes alone: Frank-Wolfe steps on closed shares, and then rounding."""

from collections.abc import Callable

import numpy as np

from engines.core.arrays import Flags, Floats
from engines.mpa.limits import Limits
from engines.mpa.objective import Objective

STEPS = 40
GENERATIONS, FIRST_GENERATIONS = 4, 20
# A boundary holds each edge of a network where it is, so starts first see the map blurred to different sizes.
BLURS = (8, 2, 32, 0, 16, 64)


def relax(
    objective: Objective, limits: Limits, starts: Floats, weights: Floats, first: int, advance: Callable[[float], None]
) -> list[Flags]:
    """One network for each column of `starts`, which are numbered from `first`. Source: Frank and Wolfe 1956.

    Each step moves the shares x by 2 / (k + 4) of the way to the network that the slopes at x favour. In the
    second half, shares are also pushed ever harder towards 0 or 1, so that rounding loses little.
    """
    closed, slopes_at, free = starts.copy(), objective.slopes(weights), np.flatnonzero(limits.is_free)
    boundary, price = objective.boundary, np.mean(limits.prices, axis=0)
    for step in range(STEPS):
        advance(len(weights) / STEPS)
        late = max(2 * step / STEPS - 1, 0)
        all_gains = slopes_at(closed, GENERATIONS if step else FIRST_GENERATIONS) - boundary.slopes(closed)
        for column, gains in enumerate(all_gains.T):
            shares = closed[:, column]
            if boundary.weight and not late:
                # A thin spread costs the most boundary, so until it gathers the network is held at its full size.
                blur = BLURS[(first + column) % len(BLURS)]
                gains = gains + boundary.slopes(limits.even[:, None])[:, 0]
                gains = boundary.blurred(gains, round(blur * (1 - 2 * step / STEPS)))
            push = late * np.abs(gains[free]).sum() / price[free].sum()
            gains = gains + push * price * (2 * shares - 1)
            favoured = limits.best_fill(limits.is_locked, free[gains[free] > 0], gains)
            shares += (favoured - shares) * max(2 / (step + 4), 0.15 * late)
    return [_rounded(shares, limits) for shares in closed.T]


def _rounded(shares: Floats, limits: Limits) -> Flags:
    likely = np.flatnonzero(limits.is_free & (shares > 1 / 3))
    return limits.filled(limits.is_locked, likely[np.argsort(-shares[likely])])
