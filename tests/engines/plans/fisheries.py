"""A made-up fishery, and its future worked out one run at a time with none of the engines' code."""

import math
from statistics import NormalDist

import numpy as np

from tests.running import row, run

LINF, K, T0, MAX_AGE, NATURAL, MATURITY = 600, 0.25, -0.5, 12, 0.25, 3
SPECIES = {"linf": LINF, "k": K, "t0": T0, "weight_a": 1.5e-8, "weight_b": 3, "max_age": MAX_AGE}
SPECIES |= {"maturity_age": MATURITY, "natural_mortality": NATURAL, "length_unit": "mm", "weight_unit": "kg"}
FISHERY = {
    "life_history": SPECIES,
    "fishing_mortality": 0.5,
    "first_capture_length_mm": 300,
    "catch_kg": 1e5,
    "steepness": 0.7,
    "recruitment_sd": 0,
    "market": {"weight_unit": "kg", "intercept": 10},
    "horizon_years": 20,
}
REEF = {"recruits_per_km2": 20_000, "cost_per_km2": 1e5}
AGES = np.arange(MAX_AGE + 1)


def compare(**inputs):
    return run("plan-comparison", **{**FISHERY, **inputs})


def search(**inputs):
    return run("plan-search", **{**FISHERY, **inputs})


def measures(plan, **inputs):
    """The row of one plan."""
    return row(compare(plans={"plan": plan}, **inputs), "plans", plan="plan")


def length(age):
    return LINF * (1 - np.exp(-K * (age - T0)))


def at_least(limit, cv=0.1):
    if cv == 0:
        return 1.0 * (length(AGES + 0.5) >= limit)
    return np.array([1 - NormalDist(mean, cv * mean).cdf(limit) for mean in length(AGES + 0.5)])


def spawners(numbers):
    return numbers @ (length(AGES) ** 3 * (AGES >= MATURITY))


def survivors(fishing_at_age):
    return np.append(1, np.cumprod(np.exp(-NATURAL - fishing_at_age))[:-1])


def spr(fishing_at_age):
    return spawners(survivors(fishing_at_age)) / spawners(survivors(0 * AGES))


def held_depletion(fishing_at_age, steepness=0.7):
    crt = (1 / steepness - 1) / 4
    return max((spr(fishing_at_age) - crt) / (1 - crt), 0)


def catch(numbers, landing_at_age, killing_at_age):
    total = NATURAL + killing_at_age
    return numbers @ (landing_at_age / total * (1 - np.exp(-total)) * 1.5e-8 * length(AGES + 0.5) ** 3)


def future(today, planned, luck, steepness=0.7):
    """Depletion and catch over today's by year. `planned(year, depletion)` and `today` give F at age."""
    depletion, unfished = held_depletion(today, steepness), spawners(survivors(0 * AGES))
    numbers = survivors(today) * depletion / spr(today)
    todays_catch, years = catch(numbers, today, today), []
    for year, factor in enumerate(luck, 1):
        numbers[0] = factor * 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)
        fishing = planned(year, depletion)
        landed = catch(numbers, fishing, fishing) / todays_catch
        numbers = np.append(0, (numbers * np.exp(-NATURAL - fishing))[:-1])
        depletion = spawners(numbers) / unfished
        years.append((depletion, landed))
    return np.array(years).T


def annuity(years, rate=0.03):
    return math.fsum((1 + rate) ** -year for year in range(1, years + 1))
