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
    """The mean and its ratio-estimator error, in mm, with trips as the units. A fish with NO_TRIP is a unit itself.

    With f trips of summed length y and count n, the variance is sum (y - mean n)^2 / ((f - 1) f (average n)^2).
    Source: Stevens 2018, equations 3.11 to 3.14, as they are described.
    """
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
        """At equilibrium, in mm, with Z per year. With no mortality it is the greatest that a mean can be.

        mean = Linf - (Linf - Lc) Z / (Z + k) (1 - exp(-(Z + k) T)) / (1 - exp(-Z T)), with T the years fished.
        Source: Ehrhardt and Ault 1992.
        """
        return self.linf - (self.linf - self.first_capture_length) * _ungrown(total_mortality, self.k, self.years)

    def total_mortality(self, mean_lengths: Floats) -> Floats:
        """The inverse of `mean_length`: NaN where no positive mortality gives the mean. Years are the last axis."""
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


def why_no_mortality(years: Integers, means: Floats, phase: FishedPhase, unsolved: Integers) -> str:
    """Why no mortality gives the mean lengths at the positions `unsolved`."""
    causes = []
    for index in unsolved[:8]:
        if means[index] >= phase.linf:
            cause = f"past Linf, {phase.linf:.1f} mm"
        elif means[index] <= phase.first_capture_length[index]:
            cause = f"not above the first-capture length, {phase.first_capture_length[index]:g} mm"
        else:
            cause = f"above the {phase.mean_length(0)[index]:.1f} mm that no mortality at all would give"
        causes.append(f"in {years[index]}, {means[index]:.1f} mm is {cause}")
    more = f"; and so in {len(unsolved) - 8} more years" if len(unsolved) > 8 else ""
    return f"No positive mortality gives the mean length: {'; '.join(causes)}{more}."
