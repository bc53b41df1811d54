"""Standard errors of a least-squares fit, from the slopes of its residuals."""

from typing import NamedTuple

import numpy as np

from engines.core.arrays import Flags, Floats

# Slopes come from finite differences, so a direction this much flatter than the steepest is flat.
_FLAT = 1e-5


class Errors(NamedTuple):
    """NaN for an input that the residuals do not determine, and throughout if none are left over."""

    standard: Floats
    robust: Floats
    correlations: Floats
    undetermined: Flags
    degrees_of_freedom: int


def standard_errors(jacobian: Floats, residuals: Floats) -> Errors:
    """In each input's unit: the roots of the diagonal of s^2 (J'J)^-1, with s^2 = r'r / (n - p).

    The robust errors put r_i^2 / (1 - h_i)^2 in place of s^2, where h is leverage (MacKinnon and White 1985, HC3).
    """
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths == 0] = 1
    left, singular, right = np.linalg.svd(jacobian / lengths, full_matrices=False)
    kept = singular > _FLAT
    left, singular, right = left[:, kept], singular[kept], right[kept]
    undetermined = (right**2).sum(axis=0) < 1 - 1e-6
    # How each estimate answers to each residual.
    influence = (right.T / singular) @ left.T / lengths[:, None]
    influence[undetermined] = np.nan
    freedom = len(residuals) - len(singular)
    variance = residuals @ residuals / freedom if freedom else np.nan
    unscaled = influence @ influence.T
    spread = np.sqrt(np.diag(unscaled))
    # Each residual as it would be had the fit not seen it.
    slack = 1 - (left**2).sum(axis=1)
    left_out = residuals / np.where(slack > 1e-9, slack, np.nan)
    robust = np.linalg.norm(influence * left_out, axis=1)
    return Errors(spread * np.sqrt(variance), robust, unscaled / np.outer(spread, spread), undetermined, freedom)
