"""Good and bad years, and errors of assessment. Every plan and state meets the same ones."""

import math
from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats
from schemas.plans.fishery import FisheryInputs


class Draws(NamedTuple):
    """Factors of mean 1 on recruits and on the stock that a control rule sees, by year and run."""

    recruitment: Floats
    assessment: Floats

    @property
    def runs(self) -> int:
        return self.recruitment.shape[1]


def autocorrelated(shocks: Floats, correlation: float) -> Floats:
    """x_t = rho x_(t-1) + sqrt(1 - rho^2) e_t, with x_1 = e_1: a stationary AR(1) of unit variance down the rows."""
    series = shocks.copy()
    for year in range(1, len(series)):
        series[year] = correlation * series[year - 1] + math.sqrt(1 - correlation**2) * shocks[year]
    return series


def mirrored_normals(seed: list[int], years: int, runs: int) -> Floats:
    """Standard normals, where the second half of the runs negates the first. Good and bad luck then balance."""
    half = np.random.default_rng(seed).standard_normal((years, (runs + 1) // 2))
    return np.hstack([half, -half])[:, :runs]


def lognormal(normals: Floats, sd: float) -> Floats:
    """exp(sd x - sd^2 / 2), whose mean is 1 for a standard normal x."""
    return np.exp(sd * normals - sd**2 / 2)


def is_random(inputs: FisheryInputs) -> bool:
    return inputs.recruitment_sd > 0 or (inputs.has_rule and inputs.assessment_cv > 0)


def draw(inputs: FisheryInputs, runs: int, stream: int = 0) -> Draws:
    """If nothing varies, one run stands for all. Another `stream` gives fresh draws from the same seed."""
    shape = (inputs.horizon_years, runs if is_random(inputs) else 1)
    shocks = mirrored_normals([inputs.seed, stream, 0], *shape)
    recruitment = lognormal(autocorrelated(shocks, inputs.recruitment_autocorrelation), inputs.recruitment_sd)
    if not inputs.has_rule:
        return Draws(recruitment, np.ones(shape))
    errors = mirrored_normals([inputs.seed, stream, 1], *shape)
    return Draws(recruitment, lognormal(errors, math.sqrt(math.log1p(inputs.assessment_cv**2))))
