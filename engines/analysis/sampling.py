"""Any stretch of a study's sample, made without the rest of it."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import qmc, triang, truncnorm

from engines.analysis.varied import Varied
from engines.core.arrays import Floats
from schemas.analysis.distributions import Choice, Lognormal, Normal, Triangular

# Shares stay this far inside 0 and 1, where an unbounded distribution is infinite.
_EDGE = 2.0**-53


def random_shares(seed: int, width: int, start: int, stop: int) -> Floats:
    """Rows `start` to `stop` of an endless table of independent numbers between 0 and 1."""
    bits = np.random.PCG64(seed)
    bits.advance(start * width)
    return np.random.Generator(bits).random((stop - start, width)).clip(_EDGE, 1 - _EDGE)


def sobol_shares(seed: int, width: int, start: int, stop: int, stream: int = 0) -> Floats:
    """The same of a scrambled Sobol' sequence. Each stream is scrambled apart from the others."""
    sequence = qmc.Sobol(width, rng=np.random.default_rng([seed, stream]))
    if start:
        sequence.fast_forward(start)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        return sequence.random(stop - start).clip(_EDGE, 1 - _EDGE)


def levels_at(varied: Sequence[Varied], shares: Floats) -> Floats:
    return np.column_stack([quantiles(each, column) for each, column in zip(varied, shares.T, strict=True)])


def quantiles(varied: Varied, shares: Floats) -> Floats:
    """The levels below which these shares of an input's distribution lie."""
    law: Any = varied.distribution
    if isinstance(law, Choice):
        edges = np.cumsum(law.weights or np.ones(len(law.values)))
        levels = np.searchsorted(edges / edges[-1], shares, side="right").astype(float)
    elif isinstance(law, Normal):
        levels = _cut_normal(shares, law.mean, law.sd, law.low, law.high)
    elif isinstance(law, Lognormal):
        low, high = (np.log(bound) if bound and bound > 0 else None for bound in (law.low, law.high))
        levels = np.exp(_cut_normal(shares, np.log(law.median or 1), law.log_sd, low, high))
    elif isinstance(law, Triangular):
        width = law.high - law.low
        levels = triang.ppf(shares, (law.mode - law.low) / width, law.low, width)
    else:
        return spread_evenly(varied, shares)
    return np.clip(np.round(levels) if varied.is_whole else levels, varied.low, varied.high)


def spread_evenly(varied: Varied, shares: Floats) -> Floats:
    """Uniform over the input's range; the whole numbers at its ends are as likely as the rest."""
    width = varied.high - varied.low
    steps = np.floor(shares * (width + 1)) if varied.is_discrete else shares * width
    return np.minimum(varied.low + steps, varied.high)


def _cut_normal(shares: Floats, mean: Any, sd: float, low: float | None, high: float | None) -> Floats:
    low, high = -np.inf if low is None else low, np.inf if high is None else high
    with np.errstate(all="ignore"):
        levels = mean + sd * truncnorm.ppf(shares, (low - mean) / sd, (high - mean) / sd)
    # Bounds too far out in a tail to compute with: all the chance is at the nearer one.
    return np.where(np.isfinite(levels), levels, np.clip(mean, low, high))
