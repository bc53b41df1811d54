"""A fishing history as arrays, with F found from mean length where it was not given by hand."""

from functools import cached_property

import numpy as np
from scipy.special import stdtridf, stdtrit

from engines.biology.life_history import age_at_length, natural_mortality
from engines.biology.warnings import diagnose_life_history
from engines.core.arrays import Flags, Floats
from engines.core.phrases import figure, listing
from engines.core.process import Run
from engines.stock.mean_length import FishedPhase, why_no_mortality
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import LengthType
from schemas.core.errors import NoSolutionError
from schemas.stock.history import MAX_FISHING, RATE_ROUNDING, HistoryYear

# Student's t has a 97.5th percentile under this from about 240 degrees of freedom on.
NEARLY_NORMAL = 1.97
# The share by which a length that has been through a file may be rounded.
LENGTH_ROUNDING = 0.002


class FishingHistory:
    def __init__(
        self, species: LifeHistory, rows: list[HistoryYear], length_type: LengthType, max_length: float | None
    ) -> None:
        self.species, self.length_type, self.max_length = species, length_type, max_length
        self.rows = sorted(rows, key=lambda row: row.year)
        self.years = np.array([row.year for row in self.rows])
        conversions = [species.conversion(row.length_type or length_type, length_type) or (0, 1) for row in self.rows]
        intercepts, slopes = np.array(conversions).T
        limits = self.column("first_capture_length_mm")
        self.limits = np.where(limits > 0, np.maximum(intercepts + slopes * limits, 0), 0)
        self.means = intercepts + slopes * self.column("mean_length_mm")
        self.errors = slopes * np.nan_to_num(self.column("standard_error_mm"))
        self.first_capture_ages = age_at_length(species, self.limits, length_type)
        self.phase = FishedPhase.of(species, self.limits, max_length, length_type)
        self.from_length = np.array([row.is_from_length for row in self.rows])
        self.estimates = self.column("fishing_mortality")
        if self.from_length.any():
            self.estimates[self.from_length] = self._total_from_means[self.from_length] - natural_mortality(species)
        if len(unsolved := np.flatnonzero(np.isnan(self.estimates))):
            why = why_no_mortality(self.years, self.means, self.phase, unsolved)
            raise NoSolutionError(f"{why} Check the unit of length and Linf, or give those years an F and no length.")
        self.fishing = np.maximum(self.estimates, 0)

    def column(self, name: str) -> Floats:
        """NaN where a row has no value."""
        return np.array([getattr(row, name) for row in self.rows], dtype=float)

    @cached_property
    def _total_from_means(self) -> Floats:
        return self.phase.total_mortality(self.means)

    @cached_property
    def has_error(self) -> Flags:
        return (self.errors > 0) & ~np.isnan(self._total_from_means) if self.errors.any() else self.errors > 0

    @cached_property
    def degrees_of_freedom(self) -> Floats:
        """Of each standard error, and infinite for a normal one. A row without them may show them in its interval."""
        ends = np.array([self.column("total_mortality_low"), self.column("total_mortality_high")])
        with np.errstate(all="ignore"):
            margins = np.fmax(*np.abs(self.phase.mean_length(ends) - self.means)) / self.errors
        is_same_fish = np.abs(self.column("total_mortality") - self._total_from_means) < RATE_ROUNDING
        shown = np.where(is_same_fish & self.has_error & (margins > NEARLY_NORMAL), stdtridf(0.975, margins), np.inf)
        given = self.column("degrees_of_freedom")
        return np.where(np.isnan(given), shown, given)

    @property
    def open_ended(self) -> Flags:
        """Years whose mean length's 95% interval reaches the first-capture length, where F is infinite."""
        return self.has_error & (self.means - stdtrit(self.degrees_of_freedom, 0.975) * self.errors <= self.limits)

    def draw_fishing(self, draws: int, seed: int) -> Floats:
        """Years by draws. Each mean length is drawn about its estimate, and F moves as far as Z does."""
        means = self.means + self.errors * self._deviates(draws, seed)
        shifts = self.phase.total_mortality(means) - self._total_from_means
        too_small = self.has_error & (means <= self.limits)
        beyond = np.where(too_small, np.maximum(MAX_FISHING, self.fishing), 0)
        drawn = np.where(np.isnan(shifts), beyond, np.maximum(self.estimates + shifts, 0))
        return np.where(self.has_error, drawn, self.fishing).T

    def _deviates(self, draws: int, seed: int) -> Floats:
        """Draws by years. Those of Student's t are even quantiles, shuffled, as chance would miss its long tails."""
        deviates = np.random.default_rng(seed).standard_normal((draws, len(self.years)))
        is_t = np.isfinite(self.degrees_of_freedom)
        ranks = deviates[:, is_t].argsort(axis=0).argsort(axis=0)
        shares = np.clip(ranks, 0.5, draws - 1.5) / (draws - 1)
        deviates[:, is_t] = stdtrit(self.degrees_of_freedom[is_t], shares)
        return deviates

    def diagnose(self, run: Run) -> None:
        diagnose_life_history(self.species, run, length_type=self.length_type)
        for own_type in sorted({row.length_type or self.length_type for row in self.rows}):
            if self.species.conversion(own_type, self.length_type) is None:
                run.warn(
                    "no_length_conversion",
                    f"The history has {own_type} lengths and the run {self.length_type} lengths. No conversion "
                    "between them is known, so they are treated as equal.",
                    ["/history", "/length_type"],
                )
        if (negative := self.estimates < 0).any():
            run.warn(
                "negative_fishing_mortality",
                f"Mean length gives a negative F in {listing(self.years[negative])}; it is taken as 0.",
            )
        self._diagnose_sources(run)
        self._diagnose_assumptions(run)

    def _diagnose_assumptions(self, run: Run) -> None:
        """Of the rows that say which life history their F was estimated with, but lack the lengths to do it again."""
        linfs = [self.species.linf_mm(row.length_type or self.length_type) for row in self.rows]
        differs = {
            "Linf": np.abs(self.column("assumed_linf_mm") / linfs - 1) > LENGTH_ROUNDING,
            "k": np.abs(self.column("assumed_k") - self.species.k) > RATE_ROUNDING,
            "M": np.abs(self.column("assumed_natural_mortality") - natural_mortality(self.species)) > RATE_ROUNDING,
        }
        has_no_lengths = np.isnan(self.means)
        if names := [name for name, flags in differs.items() if flags[has_no_lengths].any()]:
            years = self.years[has_no_lengths & np.any(list(differs.values()), axis=0)]
            run.warn(
                "mortality_is_stale",
                f"The F of {listing(years)} was estimated from lengths with another {listing(names)}. The rows hold "
                "no lengths to estimate it again from, so it does not suit this life history. Fit the lengths again "
                "with this one.",
                ["/history", "/life_history"],
            )

    def _diagnose_sources(self, run: Run) -> None:
        given = self.column("fishing_mortality")
        if (moved := np.abs(given - self.estimates) > RATE_ROUNDING).any():
            last = np.flatnonzero(moved)[-1]
            run.warn(
                "mortality_estimated_again",
                f"The F of {listing(self.years[moved])} came from mean length under another life history or greatest "
                f"length, so it is estimated again: {figure(self.estimates[last])} in {self.years[last]}, not "
                f"{figure(given[last])}. To keep an F as it is, remove its row's total mortality.",
                ["/history"],
            )
        if (by_hand := ~self.from_length & ~np.isnan(self.means)).any():
            run.warn(
                "mortality_as_given",
                f"In {listing(self.years[by_hand])} F is used as given, not estimated from the row's mean length, so "
                "it will not follow a change in the life history. Leave F out to have it estimated.",
                ["/history"],
            )
        if self.max_length is not None and not (self.from_length | self.has_error).any():
            message = "The length of the oldest fish is not used, as no F comes from a mean length."
            run.warn("input_unused", message, ["/max_length_mm"])
