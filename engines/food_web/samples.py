"""The baseline against field samples."""

from functools import cached_property

import numpy as np

from engines.core.arrays import Floats
from engines.core.process import Json, Table
from engines.food_web.simulation import Simulation
from engines.food_web.statistics import split_error
from schemas.food_web.inputs import FoodWebInputs, Observation


class Comparison:
    """One run that keeps only the sampled days and the last, which is all that a study's draw needs."""

    def __init__(self, inputs: FoodWebInputs, baseline: Simulation) -> None:
        self.inputs, self.baseline, self.samples = inputs, baseline, inputs.observations
        self.days = sorted({sample.day for sample in self.samples} | {inputs.days})
        index = {name: i for i, name in enumerate(baseline.names)}
        self.columns = np.array([index[sample.group] for sample in self.samples], int)

    @cached_property
    def biomass(self) -> Floats:
        return self.baseline.biomass_on(np.array(self.days, float))

    @cached_property
    def observed(self) -> Floats:
        return np.array([self._carbon(sample) for sample in self.samples], float)

    @cached_property
    def predicted(self) -> Floats:
        return self.biomass[np.searchsorted(self.days, [sample.day for sample in self.samples]), self.columns]

    def _carbon(self, sample: Observation) -> float:
        if sample.biomass is not None:
            return sample.biomass
        return (sample.wet_weight_g_per_m2 or 0) * (self.inputs.groups[sample.group].carbon_per_wet_weight or 0)

    def final_biomass(self) -> dict[str, float]:
        return dict(zip(self.baseline.names, self.biomass[-1].tolist(), strict=True))

    def residuals(self) -> Floats:
        return self.observed - self.predicted

    def relative_residuals(self) -> Floats:
        means = np.bincount(self.columns, self.observed)[self.columns] / np.bincount(self.columns)[self.columns]
        return self.residuals() / np.where(means > 0, means, 1)

    def mse(self) -> float | None:
        return float(np.mean(self.residuals() ** 2)) if self.samples else None

    def relative_mse(self) -> float | None:
        return float(np.mean(self.relative_residuals() ** 2)) if self.samples else None

    def predictions(self) -> Table:
        return {
            "day": [sample.day for sample in self.samples],
            "group": [sample.group for sample in self.samples],
            "observed": self.observed,
            "predicted": self.predicted,
            "residual": self.residuals(),
            "relative_residual": self.relative_residuals(),
        }

    def validation(self) -> list[Json]:
        rows = []
        for column in np.unique(self.columns):
            chosen = self.columns == column
            split = split_error(self.predicted[chosen], self.observed[chosen])
            rows.append({"group": self.baseline.names[column], "observation_count": chosen.sum(), **split._asdict()})
        return rows
