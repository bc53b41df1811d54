"""Classes of length whose edges lie midway between the lengths that could have been recorded."""

import math
from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats, Integers

# Lengths that were converted from inches and rounded stray from their steps by up to this share of a step.
STEP_SLACK = 0.1
# Fewer lengths than this could lie near whole steps by chance.
MIN_VALUES_FOR_SLACK = 5
# Classes finer than this share of the median length would each hold too little of the catch to fit.
FINEST_CLASS = 0.002
_PER_MM = 10_000


def recorded_step(lengths: Floats) -> float:
    """The step that the lengths were recorded in, in mm: the greatest that divides all their differences."""
    values = np.unique(np.round(lengths * _PER_MM)).astype(np.int64)
    if len(values) == 1:
        return 1.0
    gaps = np.diff(values)
    step = gaps.sum() / np.round(gaps / gaps.min()).sum()
    steps = (values - values[0]) / step
    if len(values) < MIN_VALUES_FOR_SLACK or np.abs(steps - steps.round()).max() > STEP_SLACK:
        step = np.gcd.reduce(gaps)
    return float(step / _PER_MM)


class LengthClasses(NamedTuple):
    """Class 0 holds what is under the first edge, and the last what is over the last edge."""

    edges: Floats
    width: float
    step: float

    @classmethod
    def of(cls, lengths: Floats, wanted_width: float | None, longest: float) -> "LengthClasses":
        """A whole number of steps wide, from the shortest fish to the longest, or to `longest` if that is less."""
        step, middle = recorded_step(lengths), float(np.quantile(lengths, 0.5, method="lower"))
        fewest_steps = math.ceil(FINEST_CLASS * min(middle, longest) / step)
        steps = max(round((wanted_width or 0) / step), fewest_steps, math.ceil(longest / 5000 / step))
        width = steps * step
        origin = middle - (steps // 2 + 0.5) * step
        first, last = (math.floor((min(end, longest) - origin) / width) for end in (lengths.min(), lengths.max()))
        return cls(origin + width * np.arange(first, last + 2), width, step)

    def of_each(self, lengths: Floats) -> Integers:
        return np.searchsorted(self.edges, lengths)

    def counts(self, lengths: Floats, counts: Floats) -> Floats:
        return np.bincount(self.of_each(lengths), counts, len(self.edges) + 1).astype(float)
