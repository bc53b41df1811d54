"""The projection of one stock under one plan, compiled with Numba.

Runs are the last axis of every array, so the innermost loops work on many runs in one instruction. Numbers are
per unit of habitat and over unfished recruitment. A cohort keeps its row for life, so ageing moves nothing.
Compiled code cannot call engines.biology, so Baranov's equation and Beverton and Holt's curve are repeated here.
"""

import math
from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.compiling import compiled

# What the projection records for each year and run.
DEPLETION, CATCH, DISCARDS, EFFORT = range(4)


class Cohorts(NamedTuple):
    """By age: numbers today, eggs next year, the share that fishing kills, and kg landed and discarded dead per F."""

    numbers: Floats
    next_eggs: Floats
    dying: Floats
    landed_kg: Floats
    discarded_kg: Floats
    natural_mortality: float
    crt: float
    depletion: float


class Links(NamedTuple):
    """Each site's share of the habitat, the F that its fish feel over that with nothing closed, and P by rows."""

    habitat: Floats
    exposure: Floats
    row_starts: Integers
    sources: Integers
    shares: Floats


class Drivers(NamedTuple):
    """F by year before any control rule; by year and run, the factors on recruits and on the stock that is seen."""

    fishing: Floats
    recruitment: Floats
    assessment: Floats
    has_rule: bool
    trigger: float
    cutoff: float


@compiled
def rule_share(seen: float, trigger: float, cutoff: float) -> float:
    """The share of effort that a control rule allows: (seen - cutoff) / (trigger - cutoff), within 0 to 1. Ours."""
    if seen >= trigger:
        return 1.0
    return (seen - cutoff) / (trigger - cutoff) if seen > cutoff else 0.0


@compiled
def quick_survival(total_mortality: float) -> float:
    """exp(-Z), to 1e-12, as the 256th power of a series. Unlike a call of exp, it can work on many runs at once."""
    x = -min(total_mortality, 40.0) / 256
    survival = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720))))))
    for _ in range(8):
        survival *= survival
    return survival


@compiled
def _recruit(numbers: Floats, row: int, eggs: Floats, links: Links, crt: float, factors: Floats) -> None:
    """Settlers are s = P e, and recruits s / (CRT + (1 - CRT) s) times the year's factor."""
    sites, runs = eggs.shape
    settlers = np.empty(runs)
    for site in range(sites):
        settlers[:] = 0
        for link in range(links.row_starts[site], links.row_starts[site + 1]):
            source, share = links.sources[link], links.shares[link]
            for run in range(runs):
                settlers[run] += share * eggs[source, run]
        for run in range(runs):
            numbers[site, row, run] = factors[run] * settlers[run] / max(crt + (1 - crt) * settlers[run], 1e-300)


@compiled
def _fish_alike(numbers: Floats, year: int, cohorts: Cohorts, fishing: float, sums: Floats) -> None:
    """A year at one site where all runs feel the same F. Catch is F / Z (1 - exp(-Z)) N; Baranov 1918."""
    ages, runs = numbers.shape
    eggs, catch, discards = sums[DEPLETION], sums[CATCH], sums[DISCARDS]
    for age in range(ages):
        total = cohorts.natural_mortality + fishing * cohorts.dying[age]
        survival = math.exp(-total)
        caught = fishing * (1 - survival) / total
        landed, discarded = caught * cohorts.landed_kg[age], caught * cohorts.discarded_kg[age]
        row, spawned = (age - year) % ages, survival * cohorts.next_eggs[age]
        for run in range(runs):
            alive = numbers[row, run]
            catch[run] += alive * landed
            discards[run] += alive * discarded
            eggs[run] += alive * spawned
            numbers[row, run] = alive * survival


@compiled
def _fish_by_rule(numbers: Floats, year: int, cohorts: Cohorts, fishing: float, allowed: Floats, sums: Floats) -> None:
    """The same, where a control rule allows each run its own share of that F."""
    ages, runs = numbers.shape
    eggs, catch, discards = sums[DEPLETION], sums[CATCH], sums[DISCARDS]
    for age in range(ages):
        dying, landed, discarded = cohorts.dying[age], cohorts.landed_kg[age], cohorts.discarded_kg[age]
        row, next_eggs = (age - year) % ages, cohorts.next_eggs[age]
        for run in range(runs):
            alive, own_fishing = numbers[row, run], fishing * allowed[run]
            total = cohorts.natural_mortality + own_fishing * dying
            survival = quick_survival(total)
            caught = alive * own_fishing * (1 - survival) / total
            catch[run] += caught * landed
            discards[run] += caught * discarded
            eggs[run] += alive * survival * next_eggs
            numbers[row, run] = alive * survival


@compiled
def project(cohorts: Cohorts, links: Links, drivers: Drivers) -> tuple[Floats, Floats]:
    """The four records by year and run, and the first two for each site's last year, summed over the runs."""
    years, runs = drivers.recruitment.shape
    sites, ages = len(links.habitat), len(cohorts.numbers)
    records, last_year = np.zeros((4, years, runs)), np.zeros((2, sites))
    numbers, eggs = np.empty((sites, ages, runs)), np.full((sites, runs), cohorts.depletion)
    for site in range(sites):
        for age in range(ages):
            numbers[site, age, :] = cohorts.numbers[age]
    sums = np.empty((3, runs))
    for year in range(years):
        allowed = records[EFFORT, year]
        for run in range(runs):
            stock = records[DEPLETION, year - 1, run] if year else cohorts.depletion
            allowed[run] = rule_share(stock * drivers.assessment[year, run], drivers.trigger, drivers.cutoff)
        _recruit(numbers, -year % ages, eggs, links, cohorts.crt, drivers.recruitment[year])
        for site in range(sites):
            sums[:] = 0
            fishing, habitat = drivers.fishing[year] * links.exposure[site], links.habitat[site]
            if drivers.has_rule:
                _fish_by_rule(numbers[site], year, cohorts, fishing, allowed, sums)
            else:
                _fish_alike(numbers[site], year, cohorts, fishing, sums)
            for run in range(runs):
                eggs[site, run] = sums[DEPLETION, run]
            for record in range(3):
                for run in range(runs):
                    records[record, year, run] += habitat * sums[record, run]
            if year == years - 1:
                for run in range(runs):
                    last_year[DEPLETION, site] += sums[DEPLETION, run]
                    last_year[CATCH, site] += sums[CATCH, run]
    return records, last_year
