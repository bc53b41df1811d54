"""Eggs, yield and biomass over the life of one recruit, at any fishing mortality."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from engines.biology.life_history import length_mm, natural_mortality, weight_kg
from engines.core.arrays import Floats
from schemas.biology.life_history import LifeHistory

MAX_FISHING = 10.0


class Lifetime(NamedTuple):
    """Yield and biomass are on one arbitrary scale, since results hold only their ratios."""

    flep: Floats
    catch: Floats
    biomass: Floats


class PerRecruit:
    def __init__(self, life: LifeHistory, first_capture_age: int, fecundity_exponent: float | None = None) -> None:
        ages = np.arange(int(life.max_age) + 1)
        exponent = life.weight_b if fecundity_exponent is None else fecundity_exponent
        self.natural_mortality = natural_mortality(life)
        lengths = length_mm(life, ages, life.weight_length_type or life.linf_type)
        is_fished = ages >= first_capture_age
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
        total = rates + self.natural_mortality
        catch = fishable * rates / total * -np.expm1(-total)
        return Lifetime(np.minimum(flep, 1)[places], catch[places], biomass[places])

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
