"""The leading eigenvalue of a map's sparse matrix, which has no negative entry and may be in many parts."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, eigs

from engines.core.arrays import Floats
from engines.space.banded import BandedMatrix
from schemas.core.errors import NoSolutionError

# Elimination costs rows times the square of the band's width, and holds three times rows times width numbers.
QUICK_ELIMINATION = 2e7
MAX_BAND_ENTRIES = 3e7
TOLERANCE = 1e-10
# Where a current makes the left and right eigenvectors overlap less than this, Arnoldi's value is noise.
MIN_OVERLAP = 1e-4


def leading_eigenvalue(matrix: csr_array) -> float:
    """The greatest over the parts whose units all reach each other. A part's row sums bound its own."""
    count, part_of = connected_components(matrix, connection="strong")
    rows = np.arange(matrix.shape[0]).repeat(np.diff(matrix.indptr))
    is_inside = part_of[rows] == part_of[matrix.indices]
    sums = np.bincount(rows, matrix.data * is_inside, len(part_of))
    lows, highs = np.full(count, np.inf), np.zeros(count)
    np.minimum.at(lows, part_of, sums)
    np.maximum.at(highs, part_of, sums)
    best = float(max(lows.max(), matrix.diagonal().max()))
    for part in np.argsort(-highs):
        if highs[part] <= best * (1 + TOLERANCE):
            break
        members = np.flatnonzero(part_of == part)
        best = max(best, _of_part(matrix if count == 1 else matrix[members][:, members]))
    return best


def _of_part(matrix: csr_array) -> float:
    size = matrix.shape[0]
    rank = np.argsort(reverse_cuthill_mckee(matrix))
    rows, columns = rank.repeat(np.diff(matrix.indptr)), rank[matrix.indices]
    width = int(np.abs(rows - columns).max())
    if size * width**2 > QUICK_ELIMINATION and (value := _by_arnoldi(matrix)) is not None:
        return value
    if size * width > MAX_BAND_ENTRIES:
        raise NoSolutionError(
            "The links carry larvae one way for so far that the stock's persistence cannot be found. "
            "Use larger units, or a smaller map."
        )
    return BandedMatrix(rows, columns, size).leading_eigenvalue(matrix.data)


def _by_arnoldi(matrix: csr_array) -> float | None:
    try:
        value, right = _rightmost(matrix, np.ones(matrix.shape[0]))
        _, left = _rightmost(matrix.T, right)
    except ArpackError:
        return None
    return value if left @ right > MIN_OVERLAP else None


def _rightmost(matrix: csr_array, start: Floats) -> tuple[float, Floats]:
    values, vectors = eigs(matrix, k=1, which="LR", v0=start, tol=TOLERANCE, maxiter=200)
    return float(values[0].real), np.abs(vectors[:, 0])
