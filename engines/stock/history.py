"""A fishing history as arrays, with F found from mean length where it is not given."""

from functools import cached_property

import numpy as np

from engines.biology import life_history
from engines.biology.warnings import diagnose_life_history
from engines.core.arrays import Flags, Floats
from engines.core.phrases import listing
from engines.core.process import Run
from engines.stock.mean_length import FishedPhase
from engines.stock.mortality import why_no_mortality
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import LengthType
from schemas.core.errors import NoSolutionError
from schemas.stock.assessment import MAX_FISHING, HistoryYear


class FishingHistory:
    def __init__(
        self, species: LifeHistory, rows: list[HistoryYear], length_type: LengthType, max_length: float | None
    ) -> None:
        self.species, self.length_type = species, length_type
        self.rows = sorted(rows, key=lambda row: row.year)
        self.years = np.array([row.year for row in self.rows])
        conversions = [species.conversion(row.length_type or length_type, length_type) or (0, 1) for row in self.rows]
        intercepts, slopes = np.array(conversions).T
        limits = self.column("first_capture_length_mm")
        self.limits = np.where(limits > 0, np.maximum(intercepts + slopes * limits, 0), 0)
        self.means = intercepts + slopes * self.column("mean_length_mm")
        self.errors = slopes * np.nan_to_num(self.column("standard_error_mm"))
        self.first_capture_ages = life_history.age_at_length(species, self.limits, length_type)
        self.phase = FishedPhase.of(species, self.limits, max_length, length_type)
        self.estimates = self.column("fishing_mortality")
        if (wanted := np.isnan(self.estimates)).any():
            self.estimates[wanted] = self._total_from_means[wanted] - life_history.natural_mortality(species)
        if len(unsolved := np.flatnonzero(np.isnan(self.estimates))):
            why = why_no_mortality(self.years, self.means, self.phase, unsolved)
            raise NoSolutionError(f"{why} Check the unit of length, or give those years a fishing_mortality.")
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

    @property
    def open_ended(self) -> Flags:
        """Years whose mean length's 95% interval reaches the first-capture length, where F is infinite."""
        return self.has_error & (self.means - 1.96 * self.errors <= self.limits)

    def draw_fishing(self, draws: int, seed: int) -> Floats:
        """Years by draws. Each mean length is drawn about its estimate, and F moves as far as Z does."""
        means = self.means + self.errors * np.random.default_rng(seed).standard_normal((draws, len(self.years)))
        shifts = self.phase.total_mortality(means) - self._total_from_means
        too_small = self.has_error & (means <= self.limits)
        beyond = np.where(too_small, np.maximum(MAX_FISHING, self.fishing), 0)
        drawn = np.where(np.isnan(shifts), beyond, np.maximum(self.estimates + shifts, 0))
        return np.where(self.has_error, drawn, self.fishing).T

    def diagnose(self, run: Run) -> None:
        diagnose_life_history(self.species, run, length_type=self.length_type)
        for own_type in sorted({row.length_type or self.length_type for row in self.rows}):
            if self.species.conversion(own_type, self.length_type) is None:
                run.warn(
                    "no_length_conversion",
                    f"The history has {own_type} lengths and the run {self.length_type} lengths. No conversion "
                    "between them is known, so they are treated as equal.",
                )
        if (negative := self.estimates < 0).any():
            run.warn(
                "negative_fishing_mortality",
                f"Mean length gives a negative F in {listing(self.years[negative])}; it is taken as 0.",
            )


def warn_of_constant_recruitment(run: Run) -> None:
    run.warn(
        "constant_recruitment",
        "Recruitment is constant, so no stock in this model can collapse. At a low SPR, real recruitment may "
        "fall, and biomass and catch with it.",
    )
