"""What a plan does in each year, and what the years are worth."""

import numpy as np

from engines.core.arrays import Floats
from engines.fleets.economics import price_per_kg
from schemas.plans.fishery import FisheryInputs
from schemas.plans.groups import Reef
from schemas.plans.plan import Plan


def planned_effort(plan: Plan, years: Floats) -> Floats:
    """E_t = 1 + (effort - 1) min(t / max(phase-in, 1), 1), as a multiple of today's, in years t from 1. Ours."""
    return 1 + (plan.effort - 1) * np.minimum(years / max(plan.phase_in_years, 1), 1)


def standing_share(reef: Reef, years: Floats) -> Floats:
    """The share of a reef that is built and has not failed: min((t - 1) / build years, 1) (1 - p)^t. Ours."""
    built = np.minimum((years - 1) / reef.build_years, 1) if reef.build_years else 1
    return built * (1 - reef.annual_failure_probability) ** years


def paid_share(reef: Reef, years: Floats) -> Floats:
    """The share of a reef's cost that is paid in each year t from 0: all at once, or evenly while it is built."""
    if reef.build_years == 0:
        return (years == 0).astype(float)
    return ((years >= 1) & (years <= reef.build_years)) / reef.build_years


def catch_value(inputs: FisheryInputs, catch_kg: Floats) -> Floats:
    """A year's landings, at the price for a twelfth of them (Stevens 2018), and the anglers' catch at its value."""
    if not inputs.is_priced:
        return catch_kg
    value = (1 - inputs.commercial_share) * inputs.angler_value_per_kg * catch_kg
    if inputs.market is not None:
        landings = inputs.commercial_share * catch_kg
        value += landings * price_per_kg(inputs.market, landings / 12)
    return value
