"""A cohort's survival and growth at each whole age, from 1."""

import numpy as np

from engines.biology import life_history as growth
from engines.biology.warnings import diagnose_life_history
from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Run
from schemas.biology.life_history import LifeHistory


class Cohort:
    def __init__(self, life_history: LifeHistory, fishing_mortality: float, first_capture_age: float) -> None:
        self.ages = np.arange(1, int(life_history.max_age) + 1)
        years_fished = np.maximum(self.ages - first_capture_age, 0)
        self.log_survivorship = -growth.natural_mortality(life_history) * self.ages - fishing_mortality * years_fished
        self.weights = growth.weight_kg(life_history, self.ages)
        self.weight_gains = self.weights.copy()
        self.weight_gains[1:] -= self.weights[:-1]

    def survival_from(self, age: int) -> Floats:
        """Share of the fish of this age that reach it and each later one."""
        return np.exp(self.log_survivorship[age - 1 :] - self.log_survivorship[age - 1])

    def numbers(self, density: float, counted_ages: int) -> Floats:
        """The steady numbers at each age, given the density of the youngest `counted_ages` together."""
        survival = self.survival_from(1)
        return density * survival / survival[:counted_ages].sum()


def diagnose_life_histories(named: dict[str, LifeHistory], run: Run) -> None:
    for name, life_history in named.items():
        diagnose_life_history(life_history, run, name, life_history.linf_type, pointer=None)
    if assumed := [name for name, life_history in named.items() if life_history.natural_mortality is None]:
        run.warn(
            "mortality_assumed",
            f"No natural_mortality is given for {listing(assumed)}, so it is set to leave 5% alive at max_age. "
            "Production depends heavily on it.",
        )
