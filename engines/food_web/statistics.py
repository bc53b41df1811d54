"""Summaries of daily biomass, which has a row for each day and a column for each group."""

from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats
from schemas.food_web.water_temperature import YEAR_DAYS

MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
# A group that is dying out never nears its last mean, so it is measured against this share of its best year.
DWINDLED_SHARE = 0.01


def last_year_mean(daily: Floats) -> Floats:
    return daily[-YEAR_DAYS:].mean(axis=0)


def monthly_means(daily: Floats) -> Floats:
    """A row for each month, taking day 1 as 1 January; the last month may be cut short."""
    starts = np.cumsum([0, *MONTH_DAYS * (len(daily) // YEAR_DAYS + 1)])
    starts = starts[starts < len(daily)]
    return np.add.reduceat(daily, starts) / np.diff(starts, append=len(daily))[:, None]


def settling_days(daily: Floats, year_days: int, tolerance: float) -> Floats:
    """For each group, the day from which the mean of the year centred on it stays near the last year's mean.

    NaN unless that holds for at least a year, since every run ends near its own end. Source: ours.
    """
    if len(daily) < 2 * year_days:
        return np.full(daily.shape[1], np.nan)
    totals = np.cumsum(np.vstack([np.zeros(daily.shape[1]), daily]), axis=0)
    means = (totals[year_days:] - totals[:-year_days]) / year_days
    scale = np.maximum(means[-1], DWINDLED_SHARE * means.max(axis=0))
    astray = np.abs(means - means[-1]) > tolerance * scale
    days_held = astray[::-1].argmax(axis=0)
    first_held = len(means) - days_held + 1
    day = np.where(days_held > year_days, first_held + year_days // 2, np.nan)
    return np.where(astray.any(axis=0), day, 1)


class ErrorSplit(NamedTuple):
    mse: float
    mean_share: float
    slope_share: float
    random_share: float


def split_error(predicted: Floats, observed: Floats) -> ErrorSplit:
    """Theil's split of the mean squared error into a wrong mean, a wrong slope and scatter.

    MSE = (mean P - mean O)^2 + (sd P - r sd O)^2 + (1 - r^2) var O, in the square of the biomass's unit.
    Source: Gomez 2015, equations 9 to 12, which misprint the last sign.
    """
    mse = float(np.mean((predicted - observed) ** 2))
    if mse <= (1e-12 * observed.mean()) ** 2:
        return ErrorSplit(mse, np.nan, np.nan, np.nan)
    swings, departures = predicted - predicted.mean(), observed - observed.mean()
    # Predictions that are steady to the solver's accuracy explain nothing: their correlation is taken as 0.
    steady = swings.std() <= 1e-6 * predicted.mean()
    slope = 0.0 if steady else swings @ departures / (swings @ swings)
    bias = (predicted.mean() - observed.mean()) ** 2
    tilt = (1 - slope) ** 2 * swings.var()
    scatter = np.var(departures - slope * swings)
    return ErrorSplit(mse, *(float(part / (bias + tilt + scatter)) for part in (bias, tilt, scatter)))
