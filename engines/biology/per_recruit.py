"""Eggs, yield and biomass over the life of one recruit, at any fishing mortality."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from engines.biology.life_history import length_mm, natural_mortality, weight_kg
from engines.biology.mortality import share_caught
from engines.biology.selectivity import knife_edge
from engines.core.arrays import Floats
from schemas.biology.life_history import LifeHistory

MAX_FISHING = 10.0
# Straight lines between these are right to about 1 part in a million.
TABULATED_RATES = np.append(0, np.geomspace(1e-7, 1e6, 8000))


class Lifetime(NamedTuple):
    """Yield and biomass are on one arbitrary scale, since results hold only their ratios."""

    flep: Floats
    catch: Floats
    biomass: Floats


class PerRecruit:
    """Sums over whole ages t of N_t = exp(-M t - F max(t - first_capture_age, 0)), with M and F per year.

    FLEP sums N_t length^b from maturity on, biomass N_t W_t, and yield N_t W_t F / Z (1 - exp(-Z)) over the fished
    ages. Each is divided by its unfished sum. Source: White et al. 2010, equations 4 and 5, with one schedule for both.
    """

    def __init__(self, life: LifeHistory, first_capture_age: int, fecundity_exponent: float | None = None) -> None:
        ages = np.arange(int(life.max_age) + 1)
        exponent = life.weight_b if fecundity_exponent is None else fecundity_exponent
        self.natural_mortality = natural_mortality(life)
        lengths = length_mm(life, ages, life.weight_length_type or life.linf_type)
        is_fished = knife_edge(ages.astype(float), first_capture_age)
        eggs = self._surviving(np.where(ages >= (life.maturity_age or 0), lengths**exponent, 0))
        weights = weight_kg(life, ages)
        self._years_fished = np.maximum(ages - first_capture_age, 0)
        self._by_age = np.array([eggs, self._surviving(weights * is_fished), self._surviving(weights)])

    def _surviving(self, by_age: Floats) -> Floats:
        """Each age's share of an unfished lifetime's total; in logs, as few may live to the first age that counts."""
        with np.errstate(divide="ignore"):
            logs = np.log(by_age) - self.natural_mortality * np.arange(len(by_age))
        shares = np.exp(logs - logs.max())
        return shares / shares.sum()

    def at(self, fishing_mortality: ArrayLike) -> Lifetime:
        rates, places = np.unique(fishing_mortality, return_inverse=True)
        flep, fishable, biomass = self._by_age @ np.exp(-np.outer(self._years_fished, rates))
        catch = fishable * share_caught(rates, self.natural_mortality)
        return Lifetime(np.minimum(flep, 1)[places], catch[places], biomass[places])

    def interpolated(self, fishing_mortality: Floats) -> tuple[Floats, Floats]:
        """FLEP and yield from a table, for loops that would spend their time in `at`."""
        flep, catch, _ = self._table
        return np.interp(fishing_mortality, TABULATED_RATES, flep), np.interp(fishing_mortality, TABULATED_RATES, catch)

    @cached_property
    def _table(self) -> Lifetime:
        return self.at(TABULATED_RATES)

    def flep(self, fishing_mortality: float) -> float:
        return float(self._by_age[0] @ np.exp(-fishing_mortality * self._years_fished))

    @cached_property
    def least_flep(self) -> float:
        return min(self.flep(MAX_FISHING), 1)

    def fishing_mortality_at(self, flep: float) -> float:
        """The fishing mortality that leaves this share of eggs, or the cap if none up to it does."""
        if flep >= min(self.flep(0), 1):
            return 0.0
        if flep <= self.least_flep:
            return MAX_FISHING
        return brentq(lambda rate: self.flep(rate) - flep, 0, MAX_FISHING, xtol=1e-15)
