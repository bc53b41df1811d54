"""A cohort's survival and growth at each whole age, from 1."""

from collections.abc import Mapping

import numpy as np

from engines.biology import life_history as growth
from engines.biology.warnings import diagnose_growth
from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Run
from schemas.biology.life_history import LifeHistory
from schemas.core.labels import spoken
from schemas.core.pointers import Path, to_pointer
from schemas.reef_production.equivalency import Injury
from schemas.reef_production.production import Growth


class Cohort:
    """Survivorship S_i = exp(-M i - F max(i - first capture age, 0)), and weight gained P_i = W_i - W_(i-1) in kg.

    M and F are per year, and W_0 is 0. Source: Peterson, Grabowski and Powers 2003, equations 1 and 2.
    """

    def __init__(self, life_history: LifeHistory, fishing_mortality: float, first_capture_age: float) -> None:
        self.ages = np.arange(1, int(life_history.max_age) + 1)
        years_fished = np.maximum(self.ages - first_capture_age, 0)
        self.log_survivorship = -growth.natural_mortality(life_history) * self.ages - fishing_mortality * years_fished
        self.weights = growth.weight_kg(life_history, self.ages)
        self.weight_gains = self.weights.copy()
        self.weight_gains[1:] -= self.weights[:-1]

    def survival_from(self, age: int) -> Floats:
        """S_i / S_age, for this age and each later one. Source: Peterson, Grabowski and Powers 2003, equation 3."""
        return np.exp(self.log_survivorship[age - 1 :] - self.log_survivorship[age - 1])

    def numbers(self, density: float, counted_ages: int) -> Floats:
        """N_i = density S_i / (S_1 + ... + S_counted), in the density's unit."""
        survival = self.survival_from(1)
        return density * survival / survival[:counted_ages].sum()


def diagnose_growth_of(species: Mapping[str, Growth], run: Run) -> None:
    diagnose_cohorts({("species", name): (spoken(name), growth) for name, growth in species.items()}, run)


def diagnose_cohorts(cohorts: Mapping[Path, tuple[str, Growth | Injury]], run: Run) -> None:
    """`cohorts` has the name and the inputs of each, by its place in the inputs."""
    assumed: dict[str, str] = {}
    unfished: dict[str, str] = {}
    seen = set()
    for path, (name, cohort) in cohorts.items():
        if cohort.first_capture_age and not cohort.fishing_mortality:
            unfished[to_pointer((*path, "first_capture_age"))] = name
        life_history, pointer = cohort.life_history, to_pointer((*path, "life_history"))
        # Thousands of injuries may share a few life histories.
        if life_history is None or (isinstance(cohort, Injury) and life_history in seen):
            continue
        seen.add(life_history)
        diagnose_growth(life_history, run, name, life_history.linf_type, pointer)
        if life_history.natural_mortality is None:
            assumed[pointer] = name
    if assumed:
        run.warn(
            "mortality_assumed",
            f"No natural mortality is given for {listing(assumed.values())}, so it is set to leave 5% alive at the "
            "maximum age. Production depends heavily on it.",
            assumed,
        )
    if unfished:
        message = f"With no fishing mortality, the age at first capture of {listing(unfished.values())} has no effect."
        run.warn("input_unused", message, unfished)
