"""What a calibration makes small."""

import numpy as np

from engines.analysis.failures import Tally
from engines.analysis.study import Reading, Study
from engines.core.arrays import Floats
from schemas.analysis.inputs import CalibrationInputs
from schemas.core.errors import NoSolutionError


class Objective:
    def __init__(self, inputs: CalibrationInputs) -> None:
        self.study = Study(inputs)
        self.by_squares = inputs.goal == "match"
        self.sign = -1.0 if inputs.goal == "maximise" else 1.0
        self.wanted = [inputs.target_values.get(pointer, 0.0) for pointer in inputs.targets]
        # Single targets differ in unit, so each misses by a share of its wanted value, or of its base value for 0.
        self.scales = [
            1.0 if target.is_column else abs(wanted or base or 1.0)
            for target, wanted, base in zip(self.study.targets, self.wanted, self.study.base.values, strict=True)
        ]
        self.tally = Tally()
        self.residual_count: int | None = None

    def __call__(self, point: Floats) -> Floats | None:
        reading = self.study.read(point.tolist())
        self.tally.add(reading.failures)
        if (misfit := self.misfit(reading)) is not None:
            self.require_count(len(misfit))
        return misfit

    def misfit(self, reading: Reading) -> Floats | None:
        """The residuals, or the one number to make small."""
        if any(reading.failures):
            return None
        if not self.by_squares:
            return self.sign * np.array(reading.values, dtype=float)
        parts = zip(reading.values, self.wanted, self.scales, strict=True)
        return np.concatenate([(np.atleast_1d(value) - wanted) / scale for value, wanted, scale in parts])

    def reported(self, misfit: Floats | None) -> float | None:
        if misfit is None:
            return None
        return float(misfit @ misfit if self.by_squares else self.sign * misfit[0])

    def require_count(self, count: int) -> None:
        if self.residual_count not in (None, count):
            raise NoSolutionError(
                f"The column has {self.residual_count} rows for some inputs and {count} for others, so their sums of "
                "squares cannot be compared. Do not vary an input that adds or removes rows."
            )
        self.residual_count = count
