"""Run a plan in every state and through every draw."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engines.core.arrays import Floats
from engines.core.discounting import discount_factors
from engines.core.process import Run
from engines.plans import compiled, schedules
from engines.plans.draws import Draws
from engines.plans.mapped import MappedWaters
from engines.plans.sites import ONE_SITE, Sites, two_sites
from engines.plans.stock import Ages, Selection, Stock, stocks_of
from schemas.plans.fishery import FisheryInputs
from schemas.plans.groups import Reef
from schemas.plans.plan import Plan

# Runs go through the projection in blocks: enough to fill its inner loops, and few enough to stay in the cache.
BLOCK_RUNS = (8, 256)
BLOCK_NUMBERS = 2_000_000

_NO_REEF = Reef(recruits_per_km2=0, cost_per_km2=0)


@dataclass(frozen=True)
class Future:
    """One plan's outcomes, by year, state and run. `by_site` holds each site's mean depletion and catch at the end."""

    fishery: "Fishery"
    plan: Plan
    sites: Sites
    depletion: Floats
    catch_kg: Floats
    discards_kg: Floats
    effort: Floats
    by_site: Floats

    @cached_property
    def net_value(self) -> Floats:
        """Of fishing alone, undiscounted."""
        inputs = self.fishery.inputs
        return schedules.catch_value(inputs, self.catch_kg) - inputs.fishing_cost * self.effort

    @cached_property
    def npv(self) -> Floats:
        """By state and run."""
        discounts = self.fishery.discounts
        of_reef = self.plan.reef_km2 * (discounts @ self.fishery.reef_value_per_km2)
        return np.tensordot(discounts[1:], self.net_value, 1) + of_reef

    def mean(self, values: Floats) -> Floats:
        """Over the runs and the weighted states, which are the last two axes."""
        return values.mean(axis=-1) @ self.fishery.weights


class Fishery:
    """All that the plans of one request share."""

    def __init__(self, inputs: FisheryInputs, run: Run) -> None:
        self.inputs, self.reef = inputs, inputs.reef or _NO_REEF
        self.ages = Ages(inputs)
        self.map = MappedWaters(inputs.map, inputs, run) if inputs.map else None
        self.stocks = stocks_of(inputs, self.ages)
        weights = np.array([state.weight for state in inputs.states] or [1.0])
        self.weights = weights / weights.sum()
        from_now = np.arange(inputs.horizon_years + 1.0)
        self.years, self.discounts = from_now[1:], discount_factors(inputs.discount_rate, from_now)
        self.standing_share = schedules.standing_share(self.reef, self.years)
        # By year from 0, when a reef that is built at once is paid for.
        self.reef_value_per_km2 = -self.reef.cost_per_km2 * schedules.paid_share(self.reef, from_now)
        self.reef_value_per_km2[1:] += self.reef.other_value_per_km2 * self.standing_share

    def sites(self, plan: Plan) -> Sites:
        if self.map:
            return self.map.sites(plan)
        return two_sites(plan.closed_share, self.inputs) if plan.closed_share else ONE_SITE

    def limit_mm(self, plan: Plan) -> float:
        limit = plan.first_capture_length_mm
        return self.inputs.first_capture_length_mm if limit is None else limit

    def reef_cost(self, plan: Plan) -> float:
        return plan.reef_km2 * self.reef.cost_per_km2

    def reef_boost(self, plan: Plan, stock: Stock) -> Floats:
        """Recruits that the standing reef adds in each year, over those that today's stock produces. Ours."""
        return plan.reef_km2 * self.standing_share * self.reef.recruits_per_km2 / stock.recruits

    def project(self, plan: Plan, draws: Draws, progress: Callable[[float], None] = lambda share: None) -> Future:
        sites, selection = self.sites(plan), self.ages.selection(self.limit_mm(plan))
        effort, site_count = schedules.planned_effort(plan, self.years), len(sites.closed)
        rule = plan.control_rule
        terms = (True, float(rule.trigger), float(rule.cutoff)) if rule else (False, 0.0, 0.0)
        records = np.empty((4, len(self.years), len(self.stocks), draws.runs))
        by_site = np.zeros((2, site_count))
        size = min(max(BLOCK_NUMBERS // (site_count * len(self.ages.eggs)), BLOCK_RUNS[0]), BLOCK_RUNS[1])
        for state, stock in enumerate(self.stocks):
            cohorts, fishing = self._cohorts(stock, selection), stock.fishing_mortality * effort
            with_reef = 1 + self.reef_boost(plan, stock)[:, np.newaxis]
            for start in range(0, draws.runs, size):
                block = slice(start, start + size)
                errors = np.ascontiguousarray(draws.assessment[:, block])
                drivers = compiled.Drivers(fishing, with_reef * draws.recruitment[:, block], errors, *terms)
                records[:, :, state, block], last_year = compiled.project(cohorts, sites.links, drivers)
                by_site += self.weights[state] / draws.runs * last_year
                progress((state + start / draws.runs) / len(self.stocks))
        depletion, catch_kg, discards_kg, allowed = records
        allowed *= sites.total_effort * effort[:, np.newaxis, np.newaxis]
        return Future(self, plan, sites, depletion, catch_kg, discards_kg, allowed, by_site)

    def _cohorts(self, stock: Stock, selection: Selection) -> compiled.Cohorts:
        weights_kg = stock.unfished_recruits * self.ages.weights_kg
        return compiled.Cohorts(
            numbers=stock.numbers,
            next_eggs=np.append(self.ages.eggs[1:], 0),
            dying=selection.kept + selection.discarded,
            landed_kg=selection.kept * weights_kg,
            discarded_kg=selection.discarded * weights_kg,
            natural_mortality=float(self.ages.natural_mortality),
            crt=stock.crt,
            depletion=float(stock.depletion),
        )
