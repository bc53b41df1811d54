"""Whether the lengths look as if every fish from the first-capture length up is caught alike."""

import math

import numpy as np

from engines.core.arrays import Floats
from engines.stock.length_classes import recorded_step

CLASSES = 20
# The first class must fall this far short of the fullest, as a share and in standard deviations.
MAX_SHARE_OF_PEAK = 0.6
MIN_DEVIATIONS = 3


def late_peak(lengths: Floats, counts: Floats, limit: float, linf: float, m_over_k: float) -> float | None:
    """Where the fullest class starts, in mm, if the class at the limit has too few fish for a knife edge.

    In a settled stock, numbers at length go as (Linf - L)^(Z / k - 1). So they fall from the limit up, unless Z is
    under k, and they can rise no faster than with Z = M. Source: Beverton and Holt 1957; the test is ours.
    """
    kept = (lengths >= limit) & (lengths < linf) & (counts > 0)
    if not kept.any():
        return None
    step, span = recorded_step(lengths[counts > 0]), linf - limit
    width = step * math.ceil(span / CLASSES / step)
    # The slack keeps a length on an edge in the class above.
    numbers = np.bincount(((lengths[kept] - limit) / width + 1e-6).astype(int), counts[kept])
    ungrown = np.maximum(1 - width * (np.arange(len(numbers)) + 0.5) / span, 1 / CLASSES)
    levelled = numbers / np.maximum((ungrown / ungrown[0]) ** (m_over_k - 1), 1)
    peak = int(levelled.argmax())
    first, fullest = levelled[0], levelled[peak]
    is_short = first < MAX_SHARE_OF_PEAK * fullest and fullest - first > MIN_DEVIATIONS * math.sqrt(first + fullest)
    return limit + peak * width if is_short else None
