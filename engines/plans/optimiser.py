"""Find the plan of greatest value that meets a goal, on one set of draws.

Every plan meets the same draws, so value and the margins are continuous in the levers. A grid finds the promising
regions, and sequential quadratic programming (Kraft 1988) climbs within each. Every plan tried is remembered, and
the answer is the best of them, so a climb that strays costs only time.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from engines.core.arrays import Floats
from engines.plans.draws import Draws
from engines.plans.goal import Margins, margins_by_deadline
from engines.plans.projection import Fishery
from schemas.plans.plan import Plan

# Points along each lever, by the number of levers.
GRID_POINTS = {0: 1, 1: 13, 2: 7, 3: 5, 4: 4}
# Climbs start at least this share of some lever's range apart.
START_SPACING = 0.45
# With lengths less spread than this, value moves in steps as the size limit passes each age.
STEPPED_CV = 0.04
MAX_STEPS_TRIED = 24
# A climb aims this far inside each limit, as it ends a little either side of where it aims.
INSIDE = 1e-5

# A setting for every lever, in the order of the ranges; and for each, the ends between which it may move.
Point = tuple[float, ...]
Box = tuple[tuple[float, float], ...]


class Trial(NamedTuple):
    point: Point
    npv: float
    margins: dict[int, Margins]


class Aim(NamedTuple):
    """A deadline, and how much room to demand on each part of the goal."""

    deadline: int
    room: Margins = Margins(0, 0, 0, 0)

    def margins(self, trial: Trial) -> Margins:
        return Margins(*(has - needs for has, needs in zip(trial.margins[self.deadline], self.room, strict=True)))

    def rank(self, trial: Trial) -> tuple[float, float]:
        """Least for the best."""
        return round(self.margins(trial).shortfall, 9), -trial.npv


def is_inside(point: Point, box: Box) -> bool:
    return all(low <= value <= high for value, (low, high) in zip(point, box, strict=True))


def round_numbers(value: float, low: float, high: float) -> set[float]:
    """The value rounded down and up, in steps of at most a 200th of its range."""
    if low == high or value in (low, high):
        return {value}
    digits = -math.floor(math.log10((high - low) / 200))
    scaled = value * 10.0**digits
    return {
        min(max(round(whole / 10.0**digits, digits), low), high) for whole in (math.floor(scaled), math.ceil(scaled))
    }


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
        self._climb(self._ranked(box, aim)[0].point, box, aim)
        exact = self._ranked(box, aim)[0]
        nearby = product(*(sorted(round_numbers(value, *ends)) for value, ends in zip(exact.point, box, strict=True)))
        rounded = min(map(self.trial, nearby), key=aim.rank)
        best = rounded if aim.rank(rounded)[0] <= 1.001 * aim.rank(exact)[0] else exact
        for index, (today, (low, high)) in enumerate(zip(self._today, box, strict=True)):
            plainer = self.trial((*best.point[:index], min(max(today, low), high), *best.point[index + 1 :]))
            if aim.rank(plainer) <= (aim.rank(best)[0], -best.npv + 1e-9 * abs(best.npv)):
                best = plainer
        return best

    def _ranked(self, box: Box, aim: Aim) -> list[Trial]:
        return sorted((trial for trial in self._trials.values() if is_inside(trial.point, box)), key=aim.rank)

    @staticmethod
    def _distance(one: Point, other: Point, box: Box) -> float:
        gaps = (abs(a - b) / (high - low) for a, b, (low, high) in zip(one, other, box, strict=True) if low < high)
        return max(gaps, default=0)

    def _try_each_step(self, box: Box, aim: Aim) -> None:
        """Slopes cannot see past a step, so put the size limit between each pair of ages and climb from there."""
        if self._fishery.inputs.length_cv >= STEPPED_CV or "first_capture_length_mm" not in self._levers:
            return
        index, lengths = self._levers.index("first_capture_length_mm"), self._fishery.ages.lengths_mm
        low, high = box[index]
        between = np.unique(np.clip((lengths[:-1] + lengths[1:]) / 2, low, high))
        start = self._ranked(box, aim)[0].point
        for limit in between[:: -(-len(between) // MAX_STEPS_TRIED)].tolist():
            self._climb((*start[:index], limit, *start[index + 1 :]), box, aim)

    def _climb(self, start: Point, box: Box, aim: Aim) -> None:
        """First to where the goal is met, if it is not, and then up the slope of value."""
        lows, highs = np.array(box).T
        free = lows < highs
        if not free.any():
            return
        spans, bounds = (highs - lows)[free], [(0, 1)] * int(free.sum())

        def at(shares: Floats) -> Trial:
            point = lows.copy()
            point[free] += shares * spans
            return self.trial(tuple(np.clip(point, lows, highs).tolist()))

        def margins(shares: Floats) -> Iterable[float]:
            # The budget is already an end of the box.
            return np.array(aim.margins(at(shares))[:3]) - INSIDE

        def shortfall(shares: Floats) -> float:
            return -sum(min(margin, 0) for margin in margins(shares))

        shares, options = (np.array(start) - lows)[free] / spans, {"eps": 1e-4, "maxiter": 30, "ftol": 1e-6}
        if aim.margins(at(shares))._replace(budget=0).shortfall:
            shares = minimize(shortfall, shares, method="SLSQP", bounds=bounds, options=options).x
            if shortfall(shares) > 100 * INSIDE:
                return
        scale = self._spread_of_values()
        goal = {"type": "ineq", "fun": margins}
        minimize(lambda x: -at(x).npv / scale, shares, method="SLSQP", bounds=bounds, constraints=goal, options=options)

    def _spread_of_values(self) -> float:
        return float(np.std([trial.npv for trial in self._trials.values()])) or 1
