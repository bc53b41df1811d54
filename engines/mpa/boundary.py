"""The length of a network's boundary, as a penalty on its score."""

import numpy as np
from scipy.sparse import csr_array

from engines.core.arrays import Floats
from engines.space.overlay import borders
from engines.space.units import Units


class Boundary:
    """weight x L(x) / L(even), with L(x) = sum_i p_i x_i - sum_ij s_ij x_i x_j in km. Source: ours.

    p is a unit's perimeter and s the border that two share. With x the chance that each unit is closed, L is the
    mean perimeter, so L(even) is that of a random network.
    """

    def __init__(self, units: Units, weight: float, even: Floats) -> None:
        self.weight, size = weight, len(units)
        self._perimeters: Floats = np.zeros(size)
        self._shared = csr_array((size, size))
        if weight:
            self._perimeters, self._shared = borders(units.polygons)
        length = self._length(even[:, None])[0]
        self._per_km = weight / length if length > 0 else 0.0

    def _length(self, closed: Floats) -> Floats:
        return self._perimeters @ closed - (closed * (self._shared @ closed)).sum(axis=0)

    def penalty(self, closed: Floats) -> Floats:
        return self._per_km * self._length(closed)

    def slopes(self, closed: Floats) -> Floats:
        """What closing each unit adds to the penalty, against leaving it open."""
        return self._per_km * (self._perimeters[:, None] - 2 * (self._shared @ closed))

    def blurred(self, values: Floats, times: int) -> Floats:
        """Each unit's value averaged with its neighbours', so many times."""
        totals = self._perimeters + self._shared.sum(axis=1)
        for _ in range(times):
            values = (self._perimeters * values + self._shared @ values) / totals
        return values
