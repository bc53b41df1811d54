"""The share of the fish of each age or length that fishing can take."""

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Flags, Floats, Integers

# An age found from a length may fall a rounding error past the whole age that it stands for.
AGE_SLACK = 1e-9


def first_selected(ages: Floats, first_capture_age: ArrayLike) -> Integers:
    """Where knife-edge selectivity starts among rising `ages`, in years; one past the end if it never does."""
    return np.searchsorted(ages, np.asarray(first_capture_age) - AGE_SLACK)


def knife_edge(ages: Floats, first_capture_age: float) -> Flags:
    """S(a) = 1 from the age of first capture on, and 0 before it. Ages are in years.

    Source: Beverton and Holt 1957.
    """
    return np.arange(len(ages)) >= first_selected(ages, first_capture_age)
