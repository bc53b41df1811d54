"""Made-up catches, followed by age with none of the engines' code."""

import numpy as np
from scipy.stats import truncnorm

FISH = {"linf": 600, "k": 0.2, "t0": 0, "weight_a": 1.5e-8, "weight_b": 3, "max_age": 15, "natural_mortality": 0.25}
FISH |= {"maturity_length": 360, "length_unit": "mm", "weight_unit": "kg"}
YEARS_A_STEP = 0.02


def logistic(lengths, half, most):
    return 1 / (1 + np.exp(np.clip(-np.log(19) * (lengths - half) / (most - half), -500, 500)))


class Fishery:
    """Arrays are fishes' own asymptotic lengths, by ages. `escape` has the lengths at which 50% and 95% elude it."""

    def __init__(self, f_over_m=1.5, half=300, most=380, fish=FISH, length_cv=0.1, escape=None):
        self.ages = np.arange(YEARS_A_STEP / 2, 12 / fish["natural_mortality"], YEARS_A_STEP)
        sizes = 1 + length_cv * truncnorm.ppf((np.arange(100) + 0.5) / 100, -2, 2)[:, None]
        self.lengths = sizes * fish["linf"] * (1 - np.exp(-fish["k"] * self.ages))
        selected = logistic(self.lengths, half, most) * (1 - logistic(self.lengths, *escape) if escape else 1)
        hazards = fish["natural_mortality"] * (1 + f_over_m * selected) * YEARS_A_STEP
        alive = np.exp(hazards / 2 - hazards.cumsum(axis=1))
        mature = logistic(self.lengths / sizes, fish["maturity_length"], 1.1 * fish["maturity_length"])
        eggs = mature * self.lengths ** fish["weight_b"]
        self.spr = (eggs * alive).sum() / (eggs * np.exp(-fish["natural_mortality"] * self.ages)).sum()
        self.caught = selected * alive
        self.catch_weight = f_over_m * (self.caught * self.lengths ** fish["weight_b"]).sum()

    def expected(self, width, fish=5000, year=2020):
        """The catch in classes, with no sampling error."""
        counts = np.bincount((self.lengths // width).astype(int).ravel(), self.caught.ravel())
        return [
            {"year": year, "length_mm": (index + 0.5) * width, "count": count}
            for index, count in enumerate((fish * counts / counts.sum()).tolist())
        ]

    def drawn(self, random, fish):
        return random.choice(self.lengths.ravel(), fish, p=self.caught.ravel() / self.caught.sum())
