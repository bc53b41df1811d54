"""A fished age-structured stock, and the reef or the cut in fishing that stops its decline."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq

from engines.biology.mortality import mean_survival, share_caught
from engines.core.arrays import Floats
from engines.leslie.demography import advance, cohort_vector, euler_lotka_rate

MAX_FISHING_MORTALITY = 100.0
# A stock that is steady on paper may miss an R0 of 1 in its last digits.
ROUNDING = 1e-12


def fishing_for_share(share: Floats, natural: Floats) -> Floats:
    """The F, per year and up to the cap, at which Baranov's F / Z (1 - exp(-Z)) is `share`. Source: ours."""
    most = share_caught(np.full_like(natural, MAX_FISHING_MORTALITY), natural)
    capped = share >= most
    wanted = np.where(capped, 0.0, share)
    # The catch is concave in F, so Newton's method climbs from below without overshooting.
    fishing = -np.log1p(-wanted)
    for _ in range(200):
        total = np.maximum(fishing + natural, 1e-300)
        alive, fished = mean_survival(total), fishing / total
        slope = (1 - fished) * alive + fished * np.exp(-total)
        step = (wanted - fishing * alive) / np.maximum(slope, 1e-300)
        fishing += step
        if step.max() < 1e-9:
            break
    return np.where(capped, MAX_FISHING_MORTALITY, fishing)


class Fishery:
    """Today's numbers and rates, with each age's mortality split into natural and fishing.

    Z = -ln(survival), M = min(natural mortality, Z) and F = Z - M, all per year. An age that nothing survives
    has no F. Source: Millstein 2009, equation 7.
    """

    def __init__(self, survival: Floats, fertility: Floats, numbers: Floats, natural_mortality: float) -> None:
        self.survival, self.fertility, self.numbers = survival, fertility, numbers
        total = -np.log(np.where(survival > 0, survival, np.exp(-natural_mortality)))
        self.natural = np.minimum(natural_mortality, total)
        self.fishing = total - self.natural
        self.cohort = cohort_vector(survival)

    def survival_under(self, fishing: Floats) -> Floats:
        """s' = s exp(F - F'), for a new fishing mortality F'. Source: Millstein 2009, equation 11."""
        return self.survival * np.exp(self.fishing - fishing)

    def growth_under(self, fishing: Floats) -> float:
        return euler_lotka_rate(self.survival_under(fishing), self.fertility)

    def growth_with_cut(self, cut: float) -> float:
        return self.growth_under(self.fishing * (1 - cut))

    def declines(self) -> bool:
        return self.surplus_under(self.fishing) < -ROUNDING

    def surplus_under(self, fishing: Floats) -> float:
        """R0 - 1, which is 0 just where the growth rate is 1 and needs no eigenvalues."""
        return float(self.fertility @ cohort_vector(self.survival_under(fishing))) - 1

    def baseline_catch(self, basis: str) -> Floats:
        """C = N F / Z (1 - exp(-Z)) fish a year, where N is today's numbers or today's recruits through life.

        Source: Millstein 2009, equation 8.
        """
        numbers = self.numbers if basis == "observed" else self.numbers[0] * self.cohort
        return numbers * share_caught(self.fishing, self.natural)

    def fishing_with_reef(self, catch: Floats, added_recruits: float) -> Floats:
        """Each age's fishing mortality when the same catch is taken from more fish.

        Source: Millstein 2009, equations 9 and 10.
        """
        numbers = (self.numbers[0] + added_recruits) * self.cohort
        return fishing_for_share(catch / np.maximum(numbers, 1e-300), self.natural)

    def stabilising_cut(self) -> float | None:
        """The fraction off every fishing mortality that stops the decline, if any does."""
        return _least_that_sustains(lambda cut: self.surplus_under(self.fishing * (1 - cut)), 1.0)

    def stabilising_recruits(self, catch: Floats) -> float | None:
        """The recruits that reef must add each year to stop the decline, if any number does."""
        today = float(self.numbers[0])

        def recruits(share: float) -> float:
            return today * share / (1 - share)

        def surplus(share: float) -> float:
            return self.surplus_under(self.fishing_with_reef(catch, recruits(share)))

        # Searching on the reef's share of all recruits gives a finite bracket.
        share = _least_that_sustains(surplus, 1 - ROUNDING)
        return None if share is None else recruits(share)

    def project(self, fishing_by_year: Floats) -> Floats:
        """Numbers at age in years 1, 2, ..., given each year's fishing mortality at age."""
        path = np.empty_like(fishing_by_year)
        numbers = self.numbers
        for year, survival in enumerate(self.survival_under(fishing_by_year)):
            numbers = advance(numbers, survival, self.fertility)
            path[year] = numbers
        return path


def _least_that_sustains(surplus: Callable[[float], float], most: float) -> float | None:
    # The root finder asks for both ends again.
    surplus = cache(surplus)
    if surplus(0.0) >= -ROUNDING:
        return 0.0
    if surplus(most) < 0:
        return None
    return brentq(surplus, 0.0, most, xtol=1e-13, rtol=1e-12, maxiter=500)
