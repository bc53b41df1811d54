"""Find the plan of greatest value that meets a goal, on one set of draws.

Every plan meets the same draws, so value and the margins are continuous in the levers. A grid finds the promising
regions, and sequential quadratic programming (Kraft 1988) climbs within each. Every plan tried is remembered, and
the answer is the best of them, so a climb that strays costs only time.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import product

import numpy as np

from engines.core.arrays import Floats
from engines.plans.climbing import Aim, Box, Point, Trial, ascend, is_inside, round_numbers
from engines.plans.draws import Draws
from engines.plans.goal import margins_by_deadline
from engines.plans.projection import Fishery
from schemas.plans.plan import Plan

# Points along each lever, by the number of levers.
GRID_POINTS = {0: 1, 1: 13, 2: 7, 3: 5, 4: 4}
# Climbs start at least this share of some lever's range apart.
START_SPACING = 0.45
# Where two ages' lengths are this many standard deviations apart, value takes a step as the size limit passes each.
STEP_SDS = 2.5
MAX_STEPS_TRIED = 24
TRIALS_PER_LEVER = 20
# Making a plan plainer may cost this share of its value, or add it to its shortfall.
TIDYING_LOSS = 1e-3
# A lever moved by less than this share of its range is tried at rest, with the others making up for it.
TOKEN_MOVE = 0.05


class _StalledError(Exception):
    """A climb has spent its trials, which it does by circling a kink in the margins at the top."""


class Optimiser:
    """`today` has each lever at its present setting. `on_trial` is called for each plan that is projected."""

    def __init__(
        self,
        fishery: Fishery,
        fixed: Plan,
        today: Mapping[str, float],
        draws: Draws,
        deadlines: list[int],
        on_trial: Callable[[], None],
    ) -> None:
        self._fishery, self._fixed, self._draws, self._deadlines = fishery, fixed, draws, deadlines
        self._levers, self._today, self._on_trial = list(today), tuple(today.values()), on_trial
        self._trials: dict[Point, Trial] = {}

    def plan(self, point: Point) -> Plan:
        return self._fixed.model_copy(update=dict(zip(self._levers, point, strict=True)))

    def trial(self, point: Point) -> Trial:
        if point not in self._trials:
            future = self._fishery.project(self.plan(point), self._draws)
            margins = margins_by_deadline(future, self._deadlines)
            self._trials[point] = Trial(point, float(future.mean(future.npv)), margins)
            self._on_trial()
        return self._trials[point]

    def explore(self, box: Box, aim: Aim, climbs: int) -> None:
        """Try a grid over the box, and climb from its best points."""
        count = GRID_POINTS[sum(low < high for low, high in box)]
        for point in product(*(np.unique(np.linspace(low, high, count)).tolist() for low, high in box)):
            self.trial(point)
        starts: list[Point] = []
        for trial in self._ranked(box, aim):
            if len(starts) < climbs and all(
                self._distance(trial.point, start, box) > START_SPACING for start in starts
            ):
                starts.append(trial.point)
        for start in starts:
            self._climb(start, box, aim)
        self._try_each_step(box, aim)

    def best(self, box: Box, aim: Aim) -> Trial:
        """The best plan so far, after a last climb, in round numbers and with no lever moved for nothing."""
        best = self._top(box, aim)
        shortfall, _ = aim.rank(best)
        tolerable = ((1 + TIDYING_LOSS) * shortfall, -best.npv + TIDYING_LOSS * abs(best.npv))
        for index, (today, (low, high)) in enumerate(zip(self._today, box, strict=True)):
            rest = min(max(today, low), high)
            plainer = self.trial((*best.point[:index], rest, *best.point[index + 1 :]))
            pinned = (*box[:index], (rest, rest), *box[index + 1 :])
            if 0 < abs(best.point[index] - rest) < TOKEN_MOVE * (high - low):
                plainer = self._top(pinned, aim)
            if aim.rank(plainer) <= tolerable:
                best, box = plainer, pinned
        for steps in (200, 2000):
            choices = (round_numbers(value, *ends, steps) for value, ends in zip(best.point, box, strict=True))
            rounded = min(map(self.trial, product(*choices)), key=aim.rank)
            if aim.rank(rounded) <= tolerable:
                return rounded
        return best

    def _top(self, box: Box, aim: Aim) -> Trial:
        self._climb(self._ranked(box, aim)[0].point, box, aim)
        return self._ranked(box, aim)[0]

    def _ranked(self, box: Box, aim: Aim) -> list[Trial]:
        return sorted((trial for trial in self._trials.values() if is_inside(trial.point, box)), key=aim.rank)

    @staticmethod
    def _distance(one: Point, other: Point, box: Box) -> float:
        gaps = (abs(a - b) / (high - low) for a, b, (low, high) in zip(one, other, box, strict=True) if low < high)
        return max(gaps, default=0)

    def _try_each_step(self, box: Box, aim: Aim) -> None:
        """Slopes cannot see past a step, so put the size limit between each pair of ages and climb from there."""
        if "first_capture_length_mm" not in self._levers:
            return
        index, lengths = self._levers.index("first_capture_length_mm"), self._fishery.ages.lengths_mm
        low, high = box[index]
        between = (lengths[:-1] + lengths[1:]) / 2
        is_step = np.diff(lengths) > STEP_SDS * self._fishery.inputs.length_cv * between
        limits = np.clip(between[is_step & (lengths[1:] >= low) & (lengths[:-1] < high)], low, high)
        start = self._ranked(box, aim)[0].point
        for limit in limits[:: 1 + len(limits) // MAX_STEPS_TRIED].tolist():
            self._climb((*start[:index], limit, *start[index + 1 :]), box, aim)

    def _climb(self, start: Point, box: Box, aim: Aim) -> None:
        lows, highs = np.array(box).T
        free = lows < highs
        spans, last_trial = (highs - lows)[free], len(self._trials) + TRIALS_PER_LEVER * (free.sum() + 1)

        def at(shares: Floats) -> Trial:
            if len(self._trials) > last_trial:
                raise _StalledError
            point = lows.copy()
            point[free] += shares * spans
            return self.trial(tuple(np.clip(point, lows, highs).tolist()))

        if free.any():
            with suppress(_StalledError):
                ascend(at, (np.array(start) - lows)[free] / spans, aim, self._spread_of_values())

    def _spread_of_values(self) -> float:
        return float(np.std([trial.npv for trial in self._trials.values()])) or 1
