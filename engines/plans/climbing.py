"""A tried plan, what it is judged by, and the climb from one to a better."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from engines.core.arrays import Floats
from engines.plans.goal import Margins

# A climb aims this far inside each limit, as it ends a little either side of where it aims.
INSIDE = 1e-4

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


def round_numbers(value: float, low: float, high: float, steps: int) -> list[float]:
    """The value rounded down and up, to the decimal place that gives its range at least so many steps."""
    if value in (low, high):
        return [value]
    digits = -math.floor(math.log10((high - low) / steps))
    wholes = (math.floor(value * 10.0**digits), math.ceil(value * 10.0**digits))
    return sorted({min(max(round(whole / 10.0**digits, digits), low), high) for whole in wholes})


def ascend(at: Callable[[Floats], Trial], shares: Floats, aim: Aim, value_scale: float) -> None:
    """First to where the goal is met, and then up the slope of value. Each lever is a share of its range."""

    def margins(shares: Floats) -> Floats:
        # The budget is already an end of the box.
        return np.array(aim.margins(at(shares))[:3]) - INSIDE

    def shortfall(shares: Floats) -> float:
        return -np.minimum(margins(shares), 0).sum()

    solve = partial(minimize, method="SLSQP", bounds=[(0, 1)] * len(shares), options={"eps": 1e-3, "ftol": INSIDE})
    if shortfall(shares) > 10 * INSIDE:
        shares = solve(shortfall, shares).x
    if shortfall(shares) <= 10 * INSIDE:
        solve(lambda shares: -at(shares).npv / value_scale, shares, constraints={"type": "ineq", "fun": margins})
