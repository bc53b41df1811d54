"""Sobol' indices by the estimators of Saltelli et al. (2010), as in scipy.stats.sobol_indices.

SciPy's function takes only whole samples whose size is a power of 2, so it cannot leave out failed draws.
"""

from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from engines.core.arrays import Floats


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float


def crossed(a: Floats, b: Floats) -> Floats:
    """For each row of A and B: A, B, then A with each column in turn taken from B."""
    width = a.shape[1]
    from_b = np.vstack([np.zeros(width), np.ones(width), np.eye(width)]).astype(bool)
    return np.where(from_b, b[:, None], a[:, None]).reshape(-1, width)


def sobol_indices(at_a: Floats, at_b: Floats, at_crossed: Floats) -> tuple[Interval, Interval]:
    """One input's first-order and total index, from the target at A, at B, and at A with B's value of the input.

    S = mean(f(B) (f(AB) - f(A))) / V and T = mean((f(AB) - f(A))^2) / 2V, as fractions of the variance V.
    Saltelli et al. (2010), Table 2, estimators (b) and (f).
    """
    centre = (at_a.mean() + at_b.mean()) / 2
    variance = ((at_a - centre) ** 2 + (at_b - centre) ** 2) / 2
    change = at_crossed - at_a
    return _ratio((at_b - centre) * change, variance), _ratio(change**2 / 2, variance)


def _ratio(above: Floats, below: Floats) -> Interval:
    """A ratio of means with its 95% interval by the delta method: what a bootstrap tends to, in one pass."""
    ratio = above.mean() / below.mean()
    reach = norm.ppf(0.975) * (above - ratio * below).std(ddof=1) / below.mean() / np.sqrt(len(above))
    return Interval(float(ratio), float(ratio - reach), float(ratio + reach))
