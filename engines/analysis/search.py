"""A local search within bounds, for a function that may have no value at some points."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from scipy.optimize import least_squares, minimize

from engines.analysis.varied import Varied
from engines.core.arrays import Floats

# Residuals, or one number to make small; None where there is no value.
Misfit = Callable[[Floats], Floats | None]

# The solver takes high powers of what it is given, which must stay finite.
_VAST = 1e40


class _ExhaustedError(Exception):
    """The search has used all its evaluations."""


def slopes(misfit: Misfit, point: Floats, here: Floats, column: int, varied: Varied, *, central: bool) -> Floats:
    """The misfit's derivative in one input, taken from whichever side has a value; 0 if neither has."""
    width = varied.high - varied.low
    # Steps well above the noise of an engine's own solvers, yet small beside the value and the range.
    step = (1e-4 if central else 1e-6) * min(max(abs(point[column]), 1e-3 * width), 100 * width)
    ends: list[tuple[float, Floats]] = []
    for level in (point[column] + step, point[column] - step):
        moved = point.copy()
        moved[column] = level
        is_wanted = (central or not ends) and level != point[column] and varied.low <= level <= varied.high
        if is_wanted and (there := misfit(moved)) is not None:
            ends.append((level, there))
    if not ends:
        return np.zeros_like(here)
    (one, at_one), (other, at_other) = [*ends, (point[column], here)][:2]
    return (at_one - at_other) / (one - other)


class Search:
    """Keeps the best point that it has seen, so a search that is cut short still has an answer."""

    def __init__(self, misfit: Misfit, varied: Sequence[Varied], by_squares: bool, budget: int) -> None:
        self._misfit, self.varied, self.by_squares, self.budget = misfit, varied, by_squares, budget
        self.free = [column for column, each in enumerate(varied) if not each.is_discrete]
        self.low, self.high = np.array([(each.low, each.high) for each in varied], dtype=float).T
        self.evaluations = 0
        self.best: Floats | None = None
        self.least = np.inf
        self.converged = False
        self._last: tuple[bytes, Floats | None] = (b"", None)

    def run(self, candidates: Floats) -> None:
        """Go downhill from the best of the candidates."""
        with suppress(_ExhaustedError):
            for point in candidates:
                self._cost(point)
            if self.best is not None:
                self._settle(self.best)
                while self._step_discrete():
                    pass
                self.converged = True

    def misfit(self, point: Floats) -> Floats | None:
        if point.tobytes() != self._last[0]:
            if self.evaluations >= self.budget:
                raise _ExhaustedError
            self.evaluations += 1
            found = self._misfit(point)
            if (cost := self._total(found)) < self.least:
                self.best, self.least = point.copy(), cost
            self._last = (point.tobytes(), found if np.isfinite(cost) else None)
        return self._last[1]

    def _total(self, misfit: Floats | None) -> float:
        return np.inf if misfit is None else float(misfit @ misfit if self.by_squares else misfit[0])

    def _cost(self, point: Floats) -> float:
        return self._total(self.misfit(point))

    def _step_discrete(self) -> bool:
        """Try other values of each whole number and choice, refitting the rest each time. True if one was better."""
        before = self.least
        for column, each in enumerate(self.varied):
            if not each.is_discrete:
                continue
            if each.choices is not None:
                for position in range(len(each.choices)):
                    self._try(column, position)
                continue
            step = max((each.high - each.low) // 4, 1)
            while step and self.best is not None:
                level = self.best[column]
                if not (self._try(column, level + step) or self._try(column, level - step)):
                    step //= 2
        return self.least < before - 1e-9 * abs(before)

    def _try(self, column: int, level: float) -> bool:
        if self.best is None or level == self.best[column] or not self.low[column] <= level <= self.high[column]:
            return False
        before, point = self.least, self.best.copy()
        point[column] = level
        self._settle(point)
        return self.least < before

    def _settle(self, start: Floats) -> None:
        """Fit the continuous inputs, each measured as a share of its range."""
        here = self.misfit(start)
        if here is None or not self.free:
            return
        low, high = self.low[self.free], self.high[self.free]

        def point_at(shares: Floats) -> Floats:
            point = start.copy()
            point[self.free] = np.clip(low + shares * (high - low), low, high)
            return point

        shares = np.clip((start[self.free] - low) / (high - low), 0, 1)
        if self.by_squares:
            self._by_least_squares(point_at, shares, here)
        else:
            self._by_simplex(point_at, shares, float(here[0]))

    def _by_least_squares(self, point_at: Callable[[Floats], Floats], shares: Floats, here: Floats) -> None:
        # The solver's test of the gradient is absolute, so residuals are measured against their starting size.
        size = max(np.abs(here).max(), 1 / _VAST)
        widths = (self.high - self.low)[self.free]

        def residuals(shifted: Floats) -> Floats:
            found = self.misfit(point_at(shifted - 1))
            # Far worse than the start, which makes the solver step back.
            return np.full(len(here), 1e3) if found is None else (found / size).clip(-_VAST, _VAST)

        def jacobian(shifted: Floats) -> Floats:
            point = point_at(shifted - 1)
            if (found := self.misfit(point)) is None:
                return np.zeros((len(here), len(self.free)))
            columns = [slopes(self.misfit, point, found, i, self.varied[i], central=False) for i in self.free]
            return (np.column_stack(columns) * widths / size).clip(-_VAST, _VAST)

        # From 1 to 2, as the first step is sized by the start's distance from 0.
        tolerances = {"ftol": 1e-10, "xtol": 1e-13, "gtol": 1e-15}
        least_squares(residuals, shares + 1, jacobian, bounds=(1, 2), max_nfev=10 * self.budget, **tolerances)

    def _by_simplex(self, point_at: Callable[[Floats], Floats], shares: Floats, cost: float) -> None:
        """Nelder and Mead's method, which needs no slopes. It can stall, so it restarts until that gains nothing."""
        # A sine keeps the simplex in range without flattening it against a bound.
        angles, start_cost = np.arcsin(2 * shares - 1), cost
        for _ in range(self.budget):
            simplex = np.vstack([angles, angles + 0.2 * np.eye(len(angles))])
            options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": np.inf, "adaptive": len(angles) > 2}
            found = minimize(
                lambda angles: self._cost(point_at((1 + np.sin(angles)) / 2)),
                angles,
                method="Nelder-Mead",
                options={**options, "maxfev": 10 * self.budget},
            )
            if not cost - found.fun > 1e-8 * (start_cost - found.fun):
                return
            angles, cost = found.x, found.fun
