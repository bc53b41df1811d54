"""Mean length from samples, and total mortality from mean length (Ehrhardt and Ault 1992)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root
from scipy.special import exprel

from engines.biology.life_history import age_at_length
from engines.core.arrays import Floats, Integers
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import LengthType

NO_TRIP = -1


class SampleMean(NamedTuple):
    mean: float
    standard_error: float
    fish: float
    units: float


def sample_mean(lengths: Floats, counts: Floats, trips: Integers) -> SampleMean:
    """The mean and its ratio-estimator error, with trips as the units. A fish with NO_TRIP is a unit itself."""
    fish = counts.sum()
    if fish == 0:
        return SampleMean(np.nan, np.nan, 0, 0)
    mean = counts @ lengths / fish
    deviations = lengths - mean
    alone = trips == NO_TRIP
    squares, units = counts[alone] @ deviations[alone] ** 2, counts[alone].sum()
    if not alone.all():
        numbered = trips[~alone] - trips[~alone].min()
        squares += (np.bincount(numbered, (counts * deviations)[~alone]) ** 2).sum()
        units += np.count_nonzero(np.bincount(numbered, counts[~alone]))
    error = np.sqrt(squares * units / (units - 1)) / fish if units > 1 else np.nan
    return SampleMean(mean, error, fish, units)


class FishedPhase(NamedTuple):
    """The part of life from first capture to the greatest length, for each of several years."""

    linf: float
    k: float
    first_capture_length: Floats
    years: Floats

    @classmethod
    def of(
        cls, life_history: LifeHistory, first_capture_mm: Floats, max_length_mm: float | None, length_type: LengthType
    ) -> "FishedPhase":
        oldest = (
            life_history.max_age if max_length_mm is None else age_at_length(life_history, max_length_mm, length_type)
        )
        years = oldest - age_at_length(life_history, first_capture_mm, length_type)
        return cls(life_history.linf_mm(length_type), life_history.k, first_capture_mm, years)

    def mean_length(self, total_mortality: ArrayLike) -> Floats:
        """At equilibrium; with no mortality, the greatest that a mean can be."""
        return self.linf - (self.linf - self.first_capture_length) * _ungrown(total_mortality, self.k, self.years)

    def total_mortality(self, mean_lengths: Floats) -> Floats:
        """NaN where no positive mortality gives the mean. Years are the last axis."""
        share, years = np.broadcast_arrays(
            (self.linf - mean_lengths) / (self.linf - self.first_capture_length), self.years
        )
        fits = (share < 1) & (share > _ungrown(0, self.k, years))
        share = share[fits]
        # Beverton and Holt's estimate, for fish that live for ever, is always above the root.
        bracket = (0.0, 2 * self.k * share / (1 - share))
        mortality = np.full(fits.shape, np.nan)
        mortality[fits] = find_root(
            lambda z, span, wanted: _ungrown(z, self.k, span) - wanted, bracket, args=(years[fits], share)
        ).x
        return mortality


def _ungrown(total_mortality: ArrayLike, k: float, years: Floats) -> Floats:
    """(Linf - mean) / (Linf - Lc)."""
    z = np.asarray(total_mortality)
    return exprel(-(z + k) * years) / exprel(-z * years)
