"""Measured fish as arrays, pooled into yearly means."""

import math
from collections.abc import Sequence

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.phrases import figure, listing
from engines.core.process import Run, Table
from engines.stock.mean_length import NO_TRIP, SampleMean, sample_mean
from schemas.stock.life_history_review import LandedLength
from schemas.stock.mortality import LengthSample

# Fish scatter about the growth curve, so a few past Linf are normal.
FAR_PAST_LINF = 1.25
FEW_FISH = 30
MAX_BINS = 60


def lengths_and_counts(rows: Sequence[LengthSample | LandedLength]) -> tuple[Floats, Floats]:
    return (
        np.fromiter((row.length_mm for row in rows), float, len(rows)),
        np.fromiter((1 if row.count is None else row.count for row in rows), float, len(rows)),
    )


class Samples:
    """The rows in order of year, with each year's trips numbered apart from the others'."""

    def __init__(self, rows: list[LengthSample]) -> None:
        years = np.fromiter((row.year for row in rows), np.int16, len(rows))
        codes = {"": NO_TRIP}
        names = ("" if row.trip is None else str(row.trip).strip() for row in rows)
        trips = np.fromiter((codes.setdefault(name, len(codes)) for name in names), np.int32, len(rows))
        order = np.lexsort((trips, years))
        self.row_years, trips = years[order], trips[order]
        starts = np.r_[True, (np.diff(self.row_years) != 0) | (np.diff(trips) != 0)]
        self.trips = np.where(trips == NO_TRIP, NO_TRIP, np.cumsum(starts, dtype=np.int32))
        self.lengths, self.counts = (values[order] for values in lengths_and_counts(rows))
        self.years = np.unique(years).astype(int)

    def _window(self, year: int, window_years: int) -> slice:
        return slice(*np.searchsorted(self.row_years, np.array([year - window_years + 1, year + 1], np.int16)))

    def pooled(self, year: int, window_years: int) -> tuple[Floats, Floats, Integers]:
        """The lengths, counts and trips of the window that ends in `year`."""
        rows = self._window(year, window_years)
        return self.lengths[rows], self.counts[rows], self.trips[rows]

    def mean(self, year: int, window_years: int, first_capture_length: float) -> SampleMean:
        lengths, counts, trips = self.pooled(year, window_years)
        return sample_mean(lengths, counts * (lengths >= first_capture_length), trips)

    def fish(self, window_years: int) -> Floats:
        return np.array([self.counts[self._window(year, window_years)].sum() for year in self.years])

    def of_each_row(self, yearly: Floats) -> Floats:
        return yearly[np.searchsorted(self.years, self.row_years)]

    def frequency(self, limits: Floats) -> Table:
        """All years together, in bins of a round width."""
        # No narrower than the bins that the lengths came in.
        spacing = np.diff(np.unique(self.lengths))
        rough = max(spacing.sum() / MAX_BINS, round(spacing.min(), 6) if len(spacing) else 1, 1)
        power = 10 ** math.floor(math.log10(rough))
        width = next(step * power for step in (1, 2, 5, 10) if step * power >= rough)
        first = self.lengths.min() // width
        bins = (self.lengths // width - first).astype(int)
        kept = self.lengths >= self.of_each_row(limits)
        edges = (first + np.arange(bins.max() + 1)) * width
        return {
            "length_mm": edges,
            "upper_length_mm": edges + width,
            "fish_kept": np.bincount(bins, self.counts * kept),
            "fish_dropped": np.bincount(bins, self.counts * ~kept),
        }

    def diagnose(self, kept: Floats, linf: float, run: Run) -> None:
        if (giants := (self.lengths > FAR_PAST_LINF * linf) & (self.counts > 0)).any():
            run.warn(
                "lengths_past_linf",
                f"{figure(self.counts[giants].sum())} of {figure(self.counts.sum())} fish are more than "
                f"{FAR_PAST_LINF - 1:.0%} longer than Linf ({linf:.0f} mm), up to {self.lengths[giants].max():g} mm. "
                "They are kept, and lower the mortality. Check for slips, the unit of length, and the life history.",
            )
        if (kept == 0).any():
            run.warn(
                "no_fish_kept",
                f"No fish reaches the first-capture length in {listing(self.years[kept == 0])}, so there is no "
                f"estimate. The longest in any year is {self.lengths.max():g} mm: check the unit of length.",
            )
        if (few := (kept > 0) & (kept < FEW_FISH)).any():
            run.warn(
                "few_fish",
                f"Under {FEW_FISH} fish stand behind {listing(self.years[few])}. A wider window of years pools more.",
            )

    def diagnose_trips(self, run: Run) -> None:
        if (alone := self.trips == NO_TRIP).any():
            run.warn(
                "no_trips",
                f"{'The' if alone.all() else 'Some'} samples name no trip, so each such fish counts as drawn on its "
                "own. Fish from one trip are alike, so the true intervals are probably wider.",
            )
