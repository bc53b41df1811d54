"""The plan-search process."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engines.core.process import Json, Outcome, Run
from engines.plans import goal
from engines.plans.appraisal import fastest_rebuild_years, settings
from engines.plans.checks import PLANS_PER_LEVER
from engines.plans.climbing import Aim, Box, Point, is_inside
from engines.plans.comparison import appraise_all, layers_of, summary_of, tables_of
from engines.plans.diagnostics import diagnose
from engines.plans.draws import draw, is_random
from engines.plans.limits import limit_rows, warn_of_edges
from engines.plans.optimiser import Optimiser
from engines.plans.projection import Fishery
from engines.plans.unused import warn_of_unused
from schemas.plans.inputs import SearchInputs
from schemas.plans.plan import ALONE, BEST, NEAREST, Plan

CLIMBS = 4
OTHER_DEADLINES = 5
# A plan must meet the goal on the fresh draws with this many standard errors to spare.
SPARE_ERRORS = 3
MAX_TIGHTENINGS = 5
# Each tightening overshoots by this much more, so that it does not creep up on the goal for ever.
OVERSHOOT = 5e-4


class Finding(NamedTuple):
    """A plan with its measures on the fresh draws, and the room that it had over the goal as tightened."""

    point: Point
    shortfall: float
    npv: float
    lowest_catch_share: float
    margins: goal.Margins

    @property
    def rank(self) -> tuple[float, float]:
        return round(self.shortfall, 9), -self.npv


class Search:
    def __init__(self, inputs: SearchInputs, run: Run) -> None:
        self.inputs, self.fishery, self._run = inputs, Fishery(inputs, run), run
        self.fresh = draw(inputs, inputs.check_runs, stream=1)
        self.fastest = fastest_rebuild_years(self.fishery, self.fresh)
        # Closer together at first, where a year is worth most.
        spaced = np.geomspace(self.fastest or inputs.horizon_years, inputs.horizon_years, OTHER_DEADLINES)
        self.deadlines = sorted({inputs.rebuild_years, *spaced.round().astype(int).tolist()})
        present = {**dict(Plan()), "first_capture_length_mm": inputs.first_capture_length_mm}
        self.today = {lever: float(present[lever]) for lever in inputs.ranges}
        self.box = tuple(self._worth_trying(lever, *ends) for lever, ends in inputs.ranges.items())
        self._trial_count = 0
        draws = draw(inputs, inputs.runs)
        self.optimiser = Optimiser(self.fishery, inputs.plan, self.today, draws, self.deadlines, self._count_trial)

    def _worth_trying(self, lever: str, low: float, high: float) -> tuple[float, float]:
        budget, cost = self.inputs.budget, self.fishery.reef.cost_per_km2
        if lever == "reef_km2" and budget is not None and cost:
            high = max(low, min(high, budget / cost))
        if lever == "first_capture_length_mm":
            # All limits under the smallest fish hooked are alike, and a climb that starts among them finds no slope.
            low = min(max(low, min(self.fishery.ages.gear_mm, self.today[lever])), high)
        return float(low), float(high)

    def _count_trial(self) -> None:
        # How many plans will be tried is not known, so progress nears its end without reaching it.
        self._trial_count += 1
        self._run.progress(0.9 * (1 - np.exp(-2 * self._trial_count / (PLANS_PER_LEVER * len(self.box)))))

    @cached_property
    def alone(self) -> dict[str, Finding]:
        """The best that each lever does with the others as they are today."""
        findings = {}
        for index, lever in enumerate(self.today if len(self.today) > 1 else ()):
            box = [(value, value) for value in self.today.values()]
            box[index] = self.box[index]
            self.optimiser.explore(tuple(box), Aim(self.inputs.rebuild_years), climbs=2)
            findings[lever] = self._confirmed(tuple(box), self.inputs.rebuild_years)
        return findings

    @cached_property
    def winner(self) -> Finding:
        rivals = [finding for finding in self.alone.values() if is_inside(finding.point, self.box)]
        self.optimiser.explore(self.box, Aim(self.inputs.rebuild_years), CLIMBS)
        return min([self._confirmed(self.box, self.inputs.rebuild_years), *rivals], key=lambda finding: finding.rank)

    def by_deadline(self, baseline_npv: float) -> list[Json]:
        rows = []
        for deadline in self.deadlines:
            is_asked = deadline == self.inputs.rebuild_years
            finding = self.winner if is_asked else self._confirmed(self.box, deadline)
            if finding.shortfall == 0:
                values = {"npv": finding.npv, "npv_gain": finding.npv - baseline_npv}
                row = {"rebuild_years": deadline, "lowest_catch_share": finding.lowest_catch_share, **values}
                rows.append(row | settings(self.fishery, self.optimiser.plan(finding.point)))
        return rows

    def _confirmed(self, box: Box, deadline: int) -> Finding:
        """A search fits the draws that it saw, so tighten the goal until its winner meets it on fresh ones."""
        aim, findings = Aim(deadline), []
        for attempt in range(1, MAX_TIGHTENINGS + 2):
            trial = self.optimiser.best(box, aim)
            future = self.fishery.project(self.optimiser.plan(trial.point), self.fresh)
            lowest = float(future.mean(future.catch_kg).min()) / self.inputs.catch_kg
            shortfall, npv = goal.margins_of(future, deadline).shortfall, float(future.mean(future.npv))
            findings.append(Finding(trial.point, shortfall, npv, lowest, aim.margins(trial)))
            assured = goal.assured_margins(future, deadline, SPARE_ERRORS)
            if assured.shortfall == 0:
                return findings[-1]
            if aim.margins(trial).shortfall:
                break
            parts = zip(aim.room, trial.margins[deadline], assured, strict=True)
            room = (seen - fresh + attempt * OVERSHOOT if fresh < -goal.SLACK else old for old, seen, fresh in parts)
            aim = Aim(deadline, goal.Margins(*room))
        # None has room to spare. The last is the safest of those that meet the goal at all.
        met = [finding for finding in findings if finding.shortfall == 0]
        return met[-1] if met else min(findings, key=lambda finding: finding.rank)


def search_plans(inputs: SearchInputs, run: Run) -> Outcome:
    search = Search(inputs, run)
    fishery, winner = search.fishery, search.winner
    plan, is_met = search.optimiser.plan(winner.point), winner.shortfall == 0
    plans = {BEST if is_met else NEAREST: plan}
    plans |= {ALONE[lever]: search.optimiser.plan(finding.point) for lever, finding in search.alone.items()}
    appraisals = appraise_all(fishery, plans, search.fresh, lambda share: None)
    baseline, leader = appraisals[:2]
    written = plan.model_dump(exclude_none=True)
    settings_found = dict(zip(search.today, winner.point, strict=True))

    def diagnose_all() -> None:
        diagnose(fishery, [baseline, leader], leader, search.fastest, run)
        warn_of_unused(fishery, inputs.ranges, run)
        warn_of_edges(fishery, inputs, settings_found, run)

    return Outcome(
        summary={
            "plan": written if is_met else None,
            "nearest": None if is_met else written,
            **summary_of(fishery, search.fresh, leader if is_met else None, search.fastest),
        },
        tables={
            **tables_of(fishery, appraisals),
            "deadlines": lambda: search.by_deadline(baseline.row["npv"]),
            "limits": lambda: limit_rows(inputs, settings_found, winner.margins) if is_met else [],
        },
        layers=layers_of(fishery, appraisals),
        diagnose=diagnose_all,
        seed=inputs.seed if is_random(inputs) else None,
    )
