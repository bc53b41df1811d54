"""Lags and stepwise regression for an inverse demand curve."""

from dataclasses import dataclass

import numpy as np

from engines.core.arrays import Floats
from engines.fleets.regression import least_squares

EXACT = 1e-10
# Differences under this are taken as none, which keeps every coefficient within what a market or curve accepts.
TINY = 1e-9


def lagged(series: Floats, months: int) -> Floats:
    """Each month gets the value from `months` before, or NaN."""
    return np.concatenate([np.full(months, np.nan), series])[: len(series)]


def varies(values: Floats) -> bool:
    return bool(len(values) and np.ptp(values) > max(EXACT * np.abs(values).max(), TINY))


def correlation(first: Floats, second: Floats) -> float:
    """Over the months that both have; 0 if either never changes."""
    both = ~np.isnan(first + second)
    return np.corrcoef(first[both], second[both])[0, 1] if varies(first[both]) and varies(second[both]) else 0.0


def cross_correlations(price: Floats, series: Floats, max_lag: int) -> Floats:
    """Of month-to-month changes: between levels, a shared trend makes every lag look alike.

    r(k) = corr(dp(t), dx(t - k)), with the lag k in months. Source: Stevens 2018, equation 3.3, which uses levels.
    """
    return np.array([correlation(np.diff(price), lagged(np.diff(series), lag)) for lag in range(max_lag + 1)])


def peak_lag(correlations: Floats, months: int) -> int:
    """The lag of the strongest correlation if that is significant at 5%, |r| > 1.96 / sqrt(n), or else 0."""
    peak = int(np.abs(correlations).round(9).argmax())
    return peak if abs(correlations[peak]) > 1.96 / np.sqrt(months) else 0


@dataclass(frozen=True)
class Regressor:
    name: str
    values: Floats
    residual_on: str | None = None


def _is_new(values: Floats, entered: list[Regressor]) -> bool:
    return varies(values) and least_squares(values, [other.values for other in entered]).r_squared < 1 - EXACT


def stepwise(
    price: Floats, first: Regressor, candidates: dict[str, Floats], significance: float, max_correlation: float
) -> list[Regressor]:
    """From `first`, add the most significant candidate until none is significant.

    A collinear one enters as its residual on the nearest already in. Source: Stevens 2018, equations 3.5 and 3.6.
    """
    entered, waiting = [first], dict(candidates)
    while len(price) > len(entered) + 3:
        columns = [regressor.values for regressor in entered]
        if least_squares(price, columns).r_squared > 1 - EXACT:
            break
        waiting = {name: values for name, values in waiting.items() if _is_new(values, entered)}
        trials = {name: least_squares(price, [*columns, values]) for name, values in waiting.items()}
        name = min(trials, key=lambda name: trials[name].squared_error, default=None)
        if name is None or not trials[name].p_values[-1] < significance:
            break
        values = waiting.pop(name)
        closeness = [abs(correlation(values, column)) for column in columns]
        nearest = entered[int(np.argmax(closeness))]
        if max(closeness) > max_correlation:
            entered.append(Regressor(name, least_squares(values, [nearest.values]).residuals, nearest.name))
        else:
            entered.append(Regressor(name, values))
    return entered
