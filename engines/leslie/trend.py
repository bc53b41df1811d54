"""The trend that a table of numbers at age shows by itself, and whether it bears out a fitted growth rate."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from engines.core.arrays import Floats
from engines.leslie.direction import direction
from schemas.leslie.fit import MIN_TREND_YEARS, TREND_CONFIDENCE

# Residuals that follow each other more closely than this are a random walk, which has a variance of its own.
MAX_AUTOCORRELATION = 0.99
# These three were set on simulated stocks, to call at most one steady stock in ten declining. A slight autocorrelation
# is taken as chance, and a marked one as the sign of a stronger one, since each year's own noise dilutes it.
STEP_AUTOCORRELATIONS = (-0.53, -0.2, 0.25, 0.7)
PERSISTENCES = (-1 / 3, 0, 0, 0.9)
SPENT_YEARS = 8


class Trend(NamedTuple):
    """A yearly multiplier of numbers, and its interval. What cannot be found is NaN."""

    rate: float
    low: float
    high: float

    def settles(self, growth_rate: float) -> bool:
        """Whether the whole interval points the way that the fitted growth rate does."""
        return not np.isnan(self.low) and direction(self.low) == direction(self.high) == direction(growth_rate)


def observed_trend(numbers: Floats, reproductive_values: Floats) -> Trend:
    """exp(b), where ln(total numbers) = a + b year by least squares, and exp(b ± t SE), per year.

    A steady stock may return to a level or wander with nothing to draw it back, and one table cannot tell which.
    So SE is the larger of the two that these give. A short table cannot show a long run of poor years for what it
    is, so t has few degrees of freedom. Source: ours.
    """
    totals = numbers.sum(axis=1)
    if not totals.all():
        return Trend(np.nan, np.nan, np.nan)
    logs = np.log(totals)
    years = np.arange(len(logs)) - (len(logs) - 1) / 2
    weights = years / (years @ years)
    slope = weights @ logs
    if len(logs) < MIN_TREND_YEARS:
        return Trend(np.exp(slope), np.nan, np.nan)
    valued = numbers @ reproductive_values
    variance = max(
        _variance_about_a_line(logs - logs.mean() - slope * years, weights),
        _variance_of_a_walk(np.log(valued) if (valued > 0).all() else logs, weights),
    )
    degrees_of_freedom = max(len(logs) - SPENT_YEARS, 2)
    margin = stdtrit(degrees_of_freedom, (1 + TREND_CONFIDENCE) / 2) * np.sqrt(variance)
    return Trend(*np.exp([slope, slope - margin, slope + margin]))


def _variance_about_a_line(residuals: Floats, weights: Floats) -> float:
    """Var(b) = s^2 / (1 - r^2) sum_ij w_i w_j r^|i - j|, for first-order autoregressive errors.

    The slope b is the sum of w ln(total), and s^2 is the variance of the yearly shocks. A fitted line hides some
    of the autocorrelation r of n years, which (n r + 2) / (n - 4) puts back.
    """
    count = len(residuals)
    correlation = np.clip((count * _autocorrelation(residuals) + 2) / (count - 4), 0, MAX_AUTOCORRELATION)
    shocks = residuals[1:] - correlation * residuals[:-1]
    variance = shocks @ shocks / (count - 3) / (1 - correlation**2)
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    return float(variance * weights @ correlation**lags @ weights)


def _variance_of_a_walk(log_values: Floats, weights: Floats) -> float:
    """Var(b) = s^2 sum_i (w_1 + ... + w_i)^2, for a random walk whose steps have the variance s^2.

    The steps are those of the total reproductive value, which a strong year class moves once, not at each age.
    Runs of good years add to s^2 and errors of counting cancel, so it is scaled by (1 + p) / (1 - p). The persistence
    p is read off the steps' autocorrelation r, to which (2 + 4 r) / steps is added for what a short series hides.
    """
    steps = np.diff(log_values)
    seen = _autocorrelation(steps - steps.mean())
    persistence = np.interp(seen + (2 + 4 * seen) / len(steps), STEP_AUTOCORRELATIONS, PERSISTENCES)
    lasting_share = (1 + persistence) / (1 - persistence)
    return float(steps.var(ddof=1) * lasting_share * (weights.cumsum() ** 2).sum())


def _autocorrelation(deviations: Floats) -> float:
    earlier, later = deviations[:-1], deviations[1:]
    return float(later @ earlier / (earlier @ earlier or 1))
