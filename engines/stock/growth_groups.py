"""A settled stock by length, in groups of fish that share an asymptotic length (Hordyk et al. 2016)."""

import math

import numpy as np

from engines.biology.life_history import convert_length, length_mm, natural_mortality
from engines.biology.selectivity import logistic
from engines.core.arrays import Floats
from schemas.biology.life_history import MM_PER, LifeHistory
from schemas.biology.species import LengthType

CELLS = 180
MAX_DEVIATIONS = 2


def maturity_length_mm(life_history: LifeHistory, length_type: LengthType) -> float:
    """The length at which half are mature: as given, or else the length at maturity_age."""
    if life_history.maturity_length is None:
        return float(length_mm(life_history, life_history.maturity_age or 0, length_type))
    fork_mm = life_history.maturity_length * MM_PER[life_history.length_unit]
    return float(convert_length(life_history, fork_mm, "fork", length_type))


class GrowthGroups:
    """Arrays are groups by cells of a fine grid of lengths, in mm. Every amount is for one recruit.

    A group's asymptotic length is Linf (1 + cv z), with z standard normal and cut at 2 either side.
    """

    def __init__(
        self, life_history: LifeHistory, length_type: LengthType, length_cv: float, maturity_spread: float
    ) -> None:
        self.linf = life_history.linf_mm(length_type)
        self.m_over_k = natural_mortality(life_history) / life_history.k
        self.longest = self.linf * (1 + MAX_DEVIATIONS * length_cv)
        self.edges = np.linspace(0, self.longest, CELLS + 1)
        # A group to each cell, or slow growers would pile up in spikes at the groups' asymptotes.
        count = max(math.ceil(2 * MAX_DEVIATIONS * length_cv * self.linf / self.edges[1] - 1e-6), 9)
        deviations = MAX_DEVIATIONS * ((2 * np.arange(count) + 1) / count - 1)
        densities = np.exp(-(deviations**2) / 2)
        self.shares = densities / densities.sum()
        asymptotes = self.linf * (1 + length_cv * deviations[:, np.newaxis])
        # k times the years spent in each cell. No fish leaves its last cell alive.
        to_grow = np.maximum(asymptotes - self.edges, 1e-300)
        self.durations = np.where(to_grow[:, 1:] > 1e-300, -np.diff(np.log(to_grow)), 1e9)
        lengths = np.minimum((self.edges[:-1] + self.edges[1:]) / 2, asymptotes)
        self.weights = (lengths / self.linf) ** life_history.weight_b
        half_mature = maturity_length_mm(life_history, length_type)
        mature = logistic(lengths * self.linf / asymptotes, half_mature, maturity_spread * half_mature)
        self.eggs = self.weights * mature
        self.unfished_eggs = self._total(self.eggs, np.zeros(CELLS))

    def _alive(self, fishing: Floats) -> Floats:
        """Years lived in each cell, times M, where `fishing` is each cell's F / M.

        Survival from L1 to L2 is ((Linf - L2) / (Linf - L1))^(Z / k), and the years lived are the deaths over Z.
        Source: Hordyk et al. 2016.
        """
        z_over_m = 1 + fishing
        hazards = (self.durations * (self.m_over_k * z_over_m)).cumsum(axis=1)
        # The cap spares exp its slow path, for numbers too small to matter.
        survivors = np.exp(-np.minimum(hazards, 300))
        return -np.diff(survivors, prepend=1) / z_over_m

    def _total(self, amounts: Floats, fishing: Floats) -> float:
        return float(self.shares @ (amounts * self._alive(fishing)).sum(axis=1))

    def catch_shares(self, f_over_m: float, selected: Floats, class_edges: Floats) -> Floats:
        """The share of the catch under the first edge, between each edge and the next, and over the last."""
        caught = np.append(0, selected * (self.shares @ self._alive(f_over_m * selected))).cumsum()
        below = np.interp(class_edges, self.edges, caught / caught[-1])
        return np.diff(below, prepend=0, append=1)

    def spr(self, f_over_m: float, selected: Floats) -> float:
        """Lifetime eggs over those with no fishing, with eggs in proportion to maturity times length^b."""
        return self._total(self.eggs, f_over_m * selected) / self.unfished_eggs

    def catch(self, f_over_m: float, selected: Floats) -> float:
        """Weight caught from a recruit, in weights of a fish of Linf: the sum of F S W times the years lived."""
        return f_over_m * self._total(self.weights * selected, f_over_m * selected)
