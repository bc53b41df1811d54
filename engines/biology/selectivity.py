"""The share of the fish of each age or length that fishing can take."""

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Flags, Floats, Integers

# An age found from a length may fall a rounding error past the whole age that it stands for.
AGE_SLACK = 1e-9
# A logistic curve as steep as this is a knife edge.
MIN_SPREAD = 1e-9


def first_selected(ages: Floats, first_capture_age: ArrayLike) -> Integers:
    """Where knife-edge selectivity starts among rising `ages`, in years; one past the end if it never does."""
    return np.searchsorted(ages, np.asarray(first_capture_age) - AGE_SLACK)


def knife_edge(ages: Floats, first_capture_age: float) -> Flags:
    """S(a) = 1 from the age of first capture on, and 0 before it. Ages are in years.

    Source: Beverton and Holt 1957.
    """
    return np.arange(len(ages)) >= first_selected(ages, first_capture_age)


def logistic(lengths: ArrayLike, length_50: float, length_95: float) -> Floats:
    """S(L) = 1 / (1 + exp(-ln 19 (L - L50) / (L95 - L50))), with the lengths in any one unit.

    It serves for maturity too. Source: Hordyk et al. 2016.
    """
    return (1 + np.tanh(_logits(lengths, length_50, length_95) / 2)) / 2


def mean_logistic(edges: Floats, length_50: float, length_95: float) -> Floats:
    """The mean of `logistic` between each edge and the next, which moves smoothly with L50 even for a knife edge.

    The integral of the logistic of x is ln(1 + exp(x)).
    """
    logits = _logits(edges, length_50, length_95)
    return np.diff(np.logaddexp(0, logits)) / np.diff(logits)


def _logits(lengths: ArrayLike, length_50: float, length_95: float) -> Floats:
    return np.log(19) * np.subtract(lengths, length_50) / max(length_95 - length_50, MIN_SPREAD)
