"""The best point of a calibration: how well each input is determined, and what to beware of."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.stats import t as student

from engines.analysis.objective import Objective
from engines.analysis.search import slopes
from engines.analysis.standard_errors import Errors, standard_errors
from engines.core.arrays import Flags, Floats
from engines.core.process import Json, Run


class Estimates:
    """Whole numbers, choices and inputs on a bound are held fixed when the others' errors are worked out."""

    def __init__(self, objective: Objective, point: Floats, misfit: Floats) -> None:
        self.point, self.varied = point, objective.study.varied
        self.pointers = np.array([each.pointer for each in self.varied])
        self.names = objective.study.names
        low, high = np.array([(each.low, each.high) for each in self.varied], dtype=float).T
        # Near a bound means near beside the value too: 0.003 is well inside a range from 0 to a million.
        near = 1e-6 * np.minimum(high - low, np.maximum(np.abs(point), 1e-3 * (high - low)))
        is_range = np.array([each.choices is None for each in self.varied])
        self.on_bound: Flags = is_range & (np.minimum(point - low, high - point) <= near)
        self.fitted = [i for i, each in enumerate(self.varied) if not (each.is_discrete or self.on_bound[i])]
        # Solving for single values is not fitting to data, so nobody looks for a standard error.
        has_data = any(target.is_column for target in objective.study.targets)
        self.is_solved = objective.by_squares and not has_data and len(misfit) <= len(point)
        self.errors: Errors | None = None
        self.standard, self.robust, self.reach = np.full((3, len(point)), np.nan)
        if objective.by_squares and self.fitted:
            columns = [slopes(objective, point, misfit, i, self.varied[i], central=True) for i in self.fitted]
            self.errors = standard_errors(np.column_stack(columns), misfit)
            self.standard[self.fitted], self.robust[self.fitted] = self.errors.standard, self.errors.robust
            multiple = student.ppf(0.975, max(self.errors.degrees_of_freedom, 1))
            self.reach = multiple * np.fmax(self.standard, self.robust)

    def rows(self) -> Iterator[Json]:
        for place, (each, level) in enumerate(zip(self.varied, self.point, strict=True)):
            yield {
                "input": each.pointer,
                "unit": each.unit,
                "base_value": None if isinstance(each.base, dict | list) else each.base,
                "estimate": each.value(level),
                "standard_error": self.standard[place],
                "robust_standard_error": self.robust[place],
                "estimate_low": level - self.reach[place],
                "estimate_high": level + self.reach[place],
                "on_bound": self.on_bound[place],
            }

    def correlations(self) -> Iterator[Json]:
        for (row, one), (column, other) in combinations(enumerate(self.pointers[self.fitted].tolist()), 2):
            if self.errors and np.isfinite(correlation := self.errors.correlations[row, column]):
                yield {"input": one, "other_input": other, "correlation": correlation}

    def diagnose(self, run: Run) -> None:
        if self.on_bound.any():
            names, pointers = self.names.varied(self.pointers[self.on_bound])
            run.warn(
                "estimate_on_bound",
                f"The estimate of {names} is an end of its range, so the range decides it and it has no standard "
                "error. A better value may lie beyond.",
                pointers,
            )
        if self.errors and self.errors.undetermined.any():
            names, pointers = self.names.varied(self.pointers[self.fitted][self.errors.undetermined])
            run.warn(
                "not_determined",
                f"Other values of {names} fit as well, so these estimates are only one answer of many. Fix some of "
                "the inputs, or add targets.",
                pointers,
            )
        elif not self.is_solved and np.isnan(self.standard[~self.on_bound]).any():
            run.warn(
                "no_standard_errors",
                "Standard errors need continuous inputs, the goal match, and more residuals than inputs, as in a "
                "column of residuals. Elsewhere they have no value.",
            )
        if (uneven := self.robust > 1.5 * self.standard).any():
            names, pointers = self.names.varied(self.pointers[uneven])
            run.warn(
                "uneven_residuals",
                f"Some residuals scatter far more than others, so the standard error understates the doubt in "
                f"{names}. Go by the interval, which uses the robust standard error.",
                pointers,
            )
