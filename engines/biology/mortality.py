"""What instantaneous mortality does to a cohort over one step of time."""

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats


def mean_survival(total_mortality: ArrayLike) -> Floats:
    """Mean numbers over a step as a share of those at its start: (1 - exp(-Z)) / Z, and 1 where Z is 0.

    Z is instantaneous, per step. Source: Baranov 1918.
    """
    total = np.maximum(total_mortality, 1e-300)
    return -np.expm1(-total) / total


def share_caught(fishing_mortality: ArrayLike, other_mortality: ArrayLike) -> Floats:
    """Baranov's catch equation for each fish alive at a step's start: F / Z (1 - exp(-Z)), with Z = F + M.

    Both rates are instantaneous, per step. Source: Baranov 1918.
    """
    return np.multiply(fishing_mortality, mean_survival(np.add(fishing_mortality, other_mortality)))
