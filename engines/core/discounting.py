"""Bringing future values to the present."""

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats


def discount_factors(rate: float, years: ArrayLike) -> Floats:
    """(1 + rate)^-years; years before the present are negative."""
    return (1 + rate) ** -np.asarray(years, dtype=float)
