"""Survival and fertility by least squares on the one-year-ahead error."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import lsq_linear, nnls

from engines.arrays import Floats

Solver = Callable[[Floats, Floats, Floats], Floats]

# How hard `_bounded_by_penalty` holds a bound; it gives way by about the inverse square of this.
_BOUND_WEIGHT = 1e4


def _bounded_exactly(design: Floats, target: Floats, upper: Floats) -> Floats:
    return lsq_linear(design, target, (0, upper), method="bvls", tol=1e-14, max_iter=50 * len(upper)).x


def _bounded_by_penalty(design: Floats, target: Floats, upper: Floats) -> Floats:
    """The same fit as non-negative least squares with a slack for each bound, which is far quicker."""
    rows, size = design.shape
    # Columns and target have unit length, so no useful coefficient comes near a bound above 2.
    capped = np.flatnonzero(upper < 2)
    slack = np.arange(len(capped))
    system = np.zeros((rows + len(capped), size + len(capped)))
    system[:rows, :size] = design
    system[rows + slack, capped] = system[rows + slack, size + slack] = _BOUND_WEIGHT
    wanted = np.concatenate([target, _BOUND_WEIGHT * upper[capped]])
    return nnls(system, wanted, maxiter=50 * system.shape[1])[0][:size]


def fit_vital_rates(
    numbers: Floats, max_fertility: Floats, plus_group: bool, solver: Solver = _bounded_exactly
) -> tuple[Floats, Floats]:
    """Survival and fertility by age from numbers by year and age; NaN for an age that has no fish."""
    before, after = numbers[:-1], numbers[1:]
    squares = np.einsum("ij,ij->j", before, before)
    survival = np.zeros(numbers.shape[1])
    carried = np.einsum("ij,ij->j", before[:, :-1], after[:, 1:])
    survival[:-1] = np.minimum(carried / np.where(squares[:-1] > 0, squares[:-1], np.nan), 1)
    if plus_group:
        survival[-2:] = _fit_row(before[:, -2:], after[:, -1], np.ones(2), solver)
    return survival, _fit_row(before, after[:, 0], max_fertility, solver)


def windows(years: int, shortest: int) -> list[slice]:
    """Every run of at least `shortest` consecutive years."""
    return [slice(start, end) for start in range(years) for end in range(start + shortest, years + 1)]


def rate_ranges(
    numbers: Floats, max_fertility: Floats, plus_group: bool, shortest: int, progress: Callable[[float], None]
) -> tuple[Floats, Floats]:
    """Least and greatest rates over all runs of years, each with survival in row 0 and fertility in row 1."""
    low = high = np.full((2, numbers.shape[1]), np.nan)
    runs = windows(len(numbers), shortest)
    for done, years in enumerate(runs):
        rates = np.array(fit_vital_rates(numbers[years], max_fertility, plus_group, _bounded_by_penalty))
        low, high = np.fmin(low, rates), np.fmax(high, rates)
        progress(done / len(runs))
    return low, high


def _fit_row(before: Floats, after: Floats, upper: Floats, solver: Solver) -> Floats:
    """One row of the matrix. Ages differ by orders of magnitude, so each column is scaled to unit length."""
    lengths, size = np.sqrt(np.einsum("ij,ij->j", before, before)), np.sqrt(after @ after)
    rates = np.where((lengths == 0) & (upper > 0), np.nan, 0.0)
    free = (lengths > 0) & (upper > 0)
    if size > 0 and free.any():
        scale, bounds = lengths[free] / size, upper[free]
        scaled = solver(before[:, free] / lengths[free], after / size, np.maximum(bounds * scale, 1e-300))
        rates[free] = np.minimum(np.maximum(scaled / scale, 0), bounds)
    return rates
