"""Ordinary least squares. statsmodels gives the same figures, but loading it and pandas would slow every start."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, stdtr

from engines.core.arrays import Floats


class Regression(NamedTuple):
    """The intercept comes first among the coefficients, their standard errors and their two-sided p-values."""

    coefficients: Floats
    errors: Floats
    p_values: Floats
    fitted: Floats
    residuals: Floats
    squared_error: float
    r_squared: float
    freedom: int


def least_squares(response: Floats, variables: list[Floats]) -> Regression:
    """A fit with an intercept: b = X+ y and var(b) = s2 X+ X+', with X+ the pseudoinverse of the design.

    s2 = RSS / (n - rank), and b / se(b) follows Student's t with n - rank degrees of freedom. Incomes and dummies
    differ by many powers of ten, so each variable is fitted at a size of about 1. Source: Draper and Smith 1998.
    """
    design = np.column_stack([np.ones(len(response)), *variables])
    scales = np.abs(design).max(axis=0)
    design /= scales
    inverse = np.linalg.pinv(design, 1e-15)
    coefficients = inverse @ response
    fitted = design @ coefficients
    residuals, deviations = response - fitted, response - response.mean()
    squared_error = np.sum(residuals**2)
    freedom = len(response) - np.linalg.matrix_rank(design)
    errors = np.sqrt(squared_error / freedom * (inverse**2).sum(axis=1))
    p_values = 2 * stdtr(freedom, -np.abs(coefficients / errors))
    r_squared = 1 - squared_error / (deviations @ deviations)
    coefficients, errors = coefficients / scales, errors / scales
    return Regression(coefficients, errors, p_values, fitted, residuals, squared_error, r_squared, freedom)


def nested_p_value(full: Regression, reduced: Regression) -> float:
    """Of the F test that `full` fits no better: F = ((RSS0 - RSS) / (df0 - df)) / (RSS / df).

    Source: Draper and Smith 1998, the extra sum of squares.
    """
    added = reduced.freedom - full.freedom
    ratio = (reduced.squared_error - full.squared_error) / added / full.squared_error * full.freedom
    return float(fdtrc(added, full.freedom, np.maximum(ratio, 0)))


def durbin_watson(residuals: Floats) -> float:
    """d = sum (e(t) - e(t-1))^2 / sum e(t)^2, near 2 for independent errors. Source: Durbin and Watson 1950."""
    return float(np.sum(np.diff(residuals) ** 2) / np.sum(residuals**2))
