"""A fished age-structured stock, and the reef or the cut in fishing that stops its decline."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq

from engines.core.arrays import Floats
from engines.leslie.demography import advance, cohort_vector, euler_lotka_rate

MAX_FISHING_MORTALITY = 100.0


def share_caught(fishing: Floats, natural: Floats) -> Floats:
    """Baranov's catch equation, per fish."""
    total = np.maximum(fishing + natural, 1e-300)
    return fishing / total * -np.expm1(-total)


def fishing_for_share(share: Floats, natural: Floats) -> Floats:
    """The fishing mortality, up to the cap, that catches `share` of the fish."""
    most = share_caught(np.full_like(natural, MAX_FISHING_MORTALITY), natural)
    capped = share >= most
    wanted = np.where(capped, 0.0, share)
    # The catch is concave in F, so Newton's method climbs from below without overshooting.
    fishing = -np.log1p(-wanted)
    for _ in range(200):
        total = np.maximum(fishing + natural, 1e-300)
        dead, fished = -np.expm1(-total), fishing / total
        step = (wanted - fished * dead) / np.maximum((1 - fished) * dead / total + fished * (1 - dead), 1e-300)
        fishing += step
        if step.max() < 1e-9:
            break
    return np.where(capped, MAX_FISHING_MORTALITY, fishing)


class Fishery:
    """Today's numbers and rates, with each age's mortality split into natural and fishing."""

    def __init__(self, survival: Floats, fertility: Floats, numbers: Floats, natural_mortality: float) -> None:
        self.survival, self.fertility, self.numbers = survival, fertility, numbers
        total = -np.log(np.where(survival > 0, survival, np.exp(-natural_mortality)))
        self.natural = np.minimum(natural_mortality, total)
        self.fishing = total - self.natural
        self.cohort = cohort_vector(survival)

    def survival_under(self, fishing: Floats) -> Floats:
        return self.survival * np.exp(self.fishing - fishing)

    def growth_under(self, fishing: Floats) -> float:
        return euler_lotka_rate(self.survival_under(fishing), self.fertility)

    def surplus_under(self, fishing: Floats) -> float:
        """R0 - 1, which is 0 just where the growth rate is 1 and needs no eigenvalues."""
        return float(self.fertility @ cohort_vector(self.survival_under(fishing))) - 1

    def baseline_catch(self, basis: str) -> Floats:
        numbers = self.numbers if basis == "observed" else self.numbers[0] * self.cohort
        return numbers * share_caught(self.fishing, self.natural)

    def fishing_with_reef(self, catch: Floats, added_recruits: float) -> Floats:
        """Each age's fishing mortality when the same catch is taken from more fish."""
        numbers = (self.numbers[0] + added_recruits) * self.cohort
        return fishing_for_share(catch / np.maximum(numbers, 1e-300), self.natural)

    def stabilising_cut(self) -> float | None:
        """The fraction off every fishing mortality that stops the decline, if any does."""
        return _least_that_sustains(lambda cut: self.surplus_under(self.fishing * (1 - cut)), 1.0)

    def stabilising_recruits(self, catch: Floats) -> float | None:
        """The recruits that reef must add each year to stop the decline, if any number does."""
        today = float(self.numbers[0])
        # Searching on the reef's share of all recruits gives a finite bracket.
        share = _least_that_sustains(
            lambda share: self.surplus_under(self.fishing_with_reef(catch, today * share / (1 - share))),
            1 - 1e-12,
        )
        return None if share is None else today * share / (1 - share)

    def project(self, fishing_by_year: Floats) -> Floats:
        """Numbers at age in years 1, 2, ..., given each year's fishing mortality at age."""
        path = np.empty_like(fishing_by_year)
        numbers = self.numbers
        for year, survival in enumerate(self.survival_under(fishing_by_year)):
            numbers = path[year] = advance(numbers, survival, self.fertility)
        return path


def _least_that_sustains(surplus: Callable[[float], float], most: float) -> float | None:
    # The root finder asks for both ends again.
    surplus = cache(surplus)
    if surplus(0.0) >= -1e-12:
        return 0.0
    return brentq(surplus, 0.0, most, xtol=1e-13, rtol=1e-12, maxiter=500) if surplus(most) >= 0 else None
