"""Water temperature as a function of the day."""

import math
from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats
from schemas.food_web.water_temperature import YEAR_DAYS, Temperature

# Measured series follow the real year, leap days and all.
SOLAR_YEAR_DAYS = 365.25


class Cosine(NamedTuple):
    """T = mean + amplitude cos(2 pi (day - peak day) / period), in degrees Celsius."""

    mean: float
    amplitude: float
    peak_day: float
    period_days: float

    def at(self, days: Floats) -> Floats:
        return self.mean + self.amplitude * np.cos(2 * np.pi * (days - self.peak_day) / self.period_days)


class Forcing(NamedTuple):
    """A cosine plus straight lines between knots, which run from day 1 to the last day. One of the two is flat."""

    cosine: Cosine
    knot_days: Floats
    knot_celsius: Floats

    def at(self, days: Floats) -> Floats:
        return self.cosine.at(days) + np.interp(days, self.knot_days, self.knot_celsius)


def forcing_of(temperature: Temperature, days: int) -> Forcing:
    ends = np.array([1.0, days])
    if temperature.series is None:
        mean, amplitude, peak_day = temperature.mean or 0.0, temperature.amplitude or 0.0, temperature.peak_day or 0.0
        cosine = Cosine(mean, amplitude, peak_day, temperature.period_days or YEAR_DAYS)
    elif temperature.fit_cosine:
        cosine = fit_cosine(*readings(temperature))
    else:
        read_on, celsius = readings(temperature)
        if temperature.repeat_yearly:
            read_on, celsius = repeated(read_on, celsius, temperature.cycle_days, days)
        knots = np.concatenate([ends[:1], read_on[(read_on > 1 + 1e-7) & (read_on < days - 1e-7)], ends[1:]])
        flat = Cosine(0.0, 0.0, 0.0, YEAR_DAYS)
        return Forcing(flat, knots, np.interp(knots, read_on, celsius) + temperature.warming_celsius)
    return Forcing(cosine, ends, np.full(2, float(temperature.warming_celsius)))


def readings(temperature: Temperature) -> tuple[Floats, Floats]:
    """The series' days and temperatures, in order of day."""
    series = temperature.series or []
    days, celsius = np.array([r.day for r in series], float), np.array([r.celsius for r in series], float)
    order = days.argsort()
    return days[order], celsius[order]


def fit_cosine(days: Floats, celsius: Floats) -> Cosine:
    """T = mean + a cos(w t) + b sin(w t) in degrees Celsius, by least squares, with w a turn a year. Source: ours."""
    angles = 2 * np.pi * days / SOLAR_YEAR_DAYS
    terms = np.column_stack([np.ones_like(days), np.cos(angles), np.sin(angles)])
    mean, even, odd = np.linalg.lstsq(terms, celsius)[0].tolist()
    peak_day = math.atan2(odd, even) / (2 * math.pi) % 1 * SOLAR_YEAR_DAYS
    return Cosine(mean, math.hypot(even, odd), peak_day, SOLAR_YEAR_DAYS)


def repeated(days: Floats, celsius: Floats, cycle_days: int, last_day: int) -> tuple[Floats, Floats]:
    """The series, with its first `cycle_days` laid end to end wherever days 1 to `last_day` lie beyond it."""
    in_cycle = days < days[0] + cycle_days
    turns = np.arange((1 - days[0]) // cycle_days - 1, (last_day - days[0]) // cycle_days + 2)
    laid = (days[in_cycle] + cycle_days * turns[:, None]).ravel()
    values = np.tile(celsius[in_cycle], len(turns))
    before, after = laid < days[0] - 1e-7, laid > days[-1] + 1e-7
    return np.concatenate([laid[before], days, laid[after]]), np.concatenate([values[before], celsius, values[after]])
