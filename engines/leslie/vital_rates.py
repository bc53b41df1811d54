"""Survival and fertility by least squares on the one-year-ahead error."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls

from engines.core.arrays import Floats

# How hard `_bounded_fit` holds a bound; it gives way by about the inverse square of this.
_BOUND_WEIGHT = 1e6


def _bounded_fit(design: Floats, target: Floats, upper: Floats) -> Floats:
    """Least squares from 0 to `upper`, as a non-negative fit with a slack for each bound, which is quickest."""
    rows, size = design.shape
    # Columns and target have unit length, so no useful coefficient comes near a bound above 2.
    capped = np.flatnonzero(upper < 2)
    slack = np.arange(len(capped))
    system = np.zeros((rows + len(capped), size + len(capped)))
    system[:rows, :size] = design
    system[rows + slack, capped] = system[rows + slack, size + slack] = _BOUND_WEIGHT
    wanted = np.concatenate([target, _BOUND_WEIGHT * upper[capped]])
    return nnls(system, wanted, maxiter=50 * system.shape[1])[0][:size]


def fit_vital_rates(numbers: Floats, max_fertility: Floats, plus_group: bool) -> tuple[Floats, Floats]:
    """Survival and fertility by age that minimise sum_t |n(t + 1) - A n(t)|^2; NaN for an age that has no fish.

    Survival is a share a year, from 0 to 1. Fertility is in recruits per fish, from 0 to its bound.
    Source: Millstein 2009, equations 5 and 6.
    """
    before, after = numbers[:-1], numbers[1:]
    squares = np.einsum("ij,ij->j", before, before)
    survival = np.zeros(numbers.shape[1])
    carried = np.einsum("ij,ij->j", before[:, :-1], after[:, 1:])
    survival[:-1] = np.minimum(carried / np.where(squares[:-1] > 0, squares[:-1], np.nan), 1)
    if plus_group:
        survival[-2:] = _fit_row(before[:, -2:], after[:, -1], np.ones(2))
    return survival, _fit_row(before, after[:, 0], max_fertility)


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
        rates = np.array(fit_vital_rates(numbers[years], max_fertility, plus_group))
        low, high = np.fmin(low, rates), np.fmax(high, rates)
        progress(done / len(runs))
    return low, high


def _fit_row(before: Floats, after: Floats, upper: Floats) -> Floats:
    """One row of the matrix. Ages differ by orders of magnitude, so each column is scaled to unit length."""
    lengths, size = np.sqrt(np.einsum("ij,ij->j", before, before)), np.sqrt(after @ after)
    rates = np.where((lengths == 0) & (upper > 0), np.nan, 0.0)
    free = (lengths > 0) & (upper > 0)
    if size > 0 and free.any():
        scale, bounds = lengths[free] / size, upper[free]
        scaled = _bounded_fit(before[:, free] / lengths[free], after / size, bounds * scale)
        rates[free] = np.minimum(np.maximum(scaled / scale, 0), bounds)
    return rates
