"""Linear algebra for a sparse matrix M with no negative entry, whose pattern is fixed while its values change.

A current makes M so lopsided that rounding errors grow exponentially along the coast, and ordinary eigenvalue
and linear solvers return noise. Eliminating (shift I - M) without swapping rows never subtracts off the
diagonal, so even tiny entries stay accurate; and its pivots are all positive exactly when the shift is above
M's leading eigenvalue.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_array, csr_array, eye_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from engines.core.arrays import Floats, Integers
from schemas.core.errors import NoSolutionError

Solver = Callable[[Floats], Floats]

TOLERANCE = 1e-12
NEGLIGIBLE = 1e-100
SMALL = 64


class BandedMatrix:
    """Where M's entries lie, each once, with its rows renumbered to keep them near the diagonal."""

    def __init__(self, rows: Integers, columns: Integers, size: int) -> None:
        self.size, self._given_rows, self._given_columns = size, rows, columns
        self._order = _narrowest_order(rows, columns, size)
        self._rank = np.argsort(self._order)
        # LAPACK is handed the transpose, which it seldom wants to pivot when the shift bounds M's row sums.
        self._rows, self._columns = self._rank[columns], self._rank[rows]
        offsets = self._rows - self._columns
        self._below, self._above = int(offsets.max(initial=0)), int(-offsets.min(initial=0))
        self._diagonal = self._below + self._above
        self._height = self._diagonal + self._below + 1
        self._is_dense = self._height > size
        in_column = self._rows if self._is_dense else self._diagonal + offsets
        self._places = self._columns * min(self._height, size) + in_column

    def solver(self, values: Floats, shift: float) -> Solver | None:
        """A function that solves (shift I - M) x = b, or None if the shift is not above the leading eigenvalue."""
        pivots, swaps, solve = (self._dense if self._is_dense else self._banded)(values, shift)
        is_sound = (swaps == np.arange(self.size)) & (pivots > 0)
        if is_sound.all():
            return lambda b: solve(b[self._order])[self._rank]
        first = is_sound.argmin()
        return None if swaps[first] == first else self._solver_without_swaps(values, shift)

    def _banded(self, values: Floats, shift: float) -> tuple[Floats, Integers, Solver]:
        band = np.zeros((self.size, self._height))
        band.ravel()[self._places] = -values
        band[:, self._diagonal] += shift
        factors, swaps, _ = lapack.dgbtrf(band.T, self._below, self._above, overwrite_ab=True)
        return (
            factors[self._diagonal],
            swaps,
            lambda b: lapack.dgbtrs(factors, self._below, self._above, b, swaps, 1)[0],
        )

    def _dense(self, values: Floats, shift: float) -> tuple[Floats, Integers, Solver]:
        """For a matrix so small or so full that its band would take more room."""
        matrix = np.zeros(self.size * self.size)
        matrix[self._places] = -values
        matrix[:: self.size + 1] += shift
        factors, swaps, _ = lapack.dgetrf(matrix.reshape(self.size, -1).T, overwrite_a=True)
        return factors.diagonal(), swaps, lambda b: lapack.dgetrs(factors, swaps, b, 1)[0]

    def _solver_without_swaps(self, values: Floats, shift: float) -> Solver | None:
        matrix = csc_array((-values, (self._rows, self._columns)), shape=(self.size, self.size))
        try:
            factors = splu(
                matrix + shift * eye_array(self.size, format="csc"),
                permc_spec="NATURAL",
                diag_pivot_thresh=0,
                options={"SymmetricMode": True, "Equil": False},
            )
        except RuntimeError:  # Exactly singular.
            return None
        pivots = factors.U.diagonal()
        if np.isnan(pivots[(pivots > 0).argmin()]):
            raise NoSolutionError("The current is too strong for so long a coast. Model a shorter stretch.")
        if not (pivots > 0).all() or (factors.perm_r != factors.perm_c).any():
            return None
        return lambda b: factors.solve(b[self._order], "T")[self._rank]

    def leading_eigenvalue(self, values: Floats) -> float:
        """Noda's inverse iteration, between bounds that always hold, with bisection when it is slow."""
        low, high, vector = self._power_bounds(values)
        step = 0
        while high - low > 2 * TOLERANCE * high:
            if high < NEGLIGIBLE:
                return 0.0
            step += 1
            halfway = np.sqrt(max(low, 1e-6 * high)) * np.sqrt(high)
            shift = halfway if step > 5 and step % 2 else high * (1 - TOLERANCE)
            solve = self.solver(values, shift)
            if solve is None:
                low = shift
                continue
            high = shift
            for _ in range(3):
                following = solve(vector)
                if not 0 < following.min() <= following.max() < np.inf:
                    break
                gaps = vector / following
                low, high = max(low, shift - gaps.max()), min(high, shift - gaps.min() * (1 - TOLERANCE))
                vector = np.maximum(following / following.max(), NEGLIGIBLE)
        return float(high)

    def _power_bounds(self, values: Floats) -> tuple[float, float, Floats]:
        """Bounds from a few multiplications, which are enough where larvae mix well, and a vector to go on from."""
        low, high, vector = 0.0, np.inf, np.ones(self.size)
        for _ in range(3):
            following = np.bincount(self._given_rows, values * vector[self._given_columns], self.size)
            growth = following / vector
            low, high = max(low, growth.min()), min(high, growth.max())
            if high - low <= TOLERANCE * high:
                break
            vector = np.maximum(following / following.max(), NEGLIGIBLE)
        return low, high, vector


def _narrowest_order(rows: Integers, columns: Integers, size: int) -> Integers:
    """The order along the coast, unless entries join its two ends."""
    width = np.abs(rows - columns).max(initial=0)
    if size <= SMALL or width < size / 4 or len(rows) > size * size / 4:
        return np.arange(size)
    links = csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(size, size))
    return reverse_cuthill_mckee(links)
