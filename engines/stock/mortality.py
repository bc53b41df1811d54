"""The mean-length-mortality process."""

from bisect import bisect_right
from functools import cache

import numpy as np
from scipy.special import stdtrit

from engines.biology import life_history
from engines.biology.warnings import diagnose_growth
from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import figure, listing
from engines.core.process import Outcome, Run, Table
from engines.stock.mean_length import FishedPhase, why_no_mortality
from engines.stock.peak import late_peak
from engines.stock.samples import Samples
from schemas.stock.mortality import MortalityInputs


class YearlyMeans:
    """Each year's mean length, as given or as found from the samples."""

    def __init__(self, inputs: MortalityInputs) -> None:
        self.samples = Samples(inputs.samples) if inputs.samples else None
        rows = sorted(inputs.mean_lengths or [], key=lambda row: row.year)
        self.years: Integers = self.samples.years if self.samples else np.array([row.year for row in rows])
        self.limits = np.array([inputs.size_limit_in(year) for year in self.years.tolist()])
        if self.samples:
            pooled = zip(self.years, self.limits, strict=True)
            means = [self.samples.mean(year, inputs.window_years, limit) for year, limit in pooled]
            self.means, self.errors, self.kept, self.units = np.array(means).T
        else:
            columns = [(row.mean_length_mm, row.standard_error_mm, row.first_capture_length_mm) for row in rows]
            self.means, self.errors, own_limits = np.array(columns, dtype=float).T
            self.limits = np.where(np.isnan(own_limits), self.limits, own_limits)
            self.units = 1 + np.array([row.degrees_of_freedom or np.inf for row in rows])

    def margins(self) -> Floats:
        """Half the width of each mean's 95% interval."""
        return stdtrit(self.units - 1, 0.975) * self.errors


def estimate(inputs: MortalityInputs, run: Run) -> Outcome:
    yearly, natural = YearlyMeans(inputs), life_history.natural_mortality(inputs.life_history)
    samples = yearly.samples
    phase = FishedPhase.of(inputs.life_history, yearly.limits, inputs.max_length_mm, inputs.length_type)
    total = phase.total_mortality(yearly.means)
    latest = np.argmax(np.where(np.isnan(total), -1, yearly.years))

    @cache
    def interval() -> Floats:
        # Longer fish mean lower mortality.
        ends = phase.total_mortality(yearly.means + np.outer([1, -1], yearly.margins()))
        return np.where(np.isnan(total), np.nan, ends)

    def mortality() -> Table:
        rates = dict(zip(("", "_low", "_high"), (total, *interval()), strict=True))
        return {
            "year": yearly.years,
            "mean_length_mm": yearly.means,
            "standard_error_mm": yearly.errors,
            "first_capture_length_mm": yearly.limits,
            **{f"total_mortality{end}": rate for end, rate in rates.items()},
            **{f"fishing_mortality{end}": rate - natural for end, rate in rates.items()},
            "length_type": [inputs.length_type] * len(total),
            "degrees_of_freedom": np.where((yearly.units > 1) & np.isfinite(yearly.units), yearly.units - 1, np.nan),
            "assumed_natural_mortality": np.where(np.isnan(total), np.nan, natural),
        }

    def sampling() -> Table:
        if samples is None:
            return []
        dropped = samples.fish(inputs.window_years) - yearly.kept
        return {"year": yearly.years, "fish_kept": yearly.kept, "fish_dropped": dropped, "sampling_units": yearly.units}

    def diagnose() -> None:
        diagnose_growth(inputs.life_history, run, length_type=inputs.length_type)
        _diagnose_unused(inputs, yearly, run)
        _diagnose_estimates(yearly, phase, total - natural, run)
        if samples:
            samples.diagnose(yearly.kept, phase.linf, run)
            samples.diagnose_trips(run)
            _diagnose_peaks(samples, yearly.limits, phase, natural, run)
        _diagnose_years(yearly, ~np.isnan(total), interval(), run)

    return Outcome(
        summary={
            "year": None if np.isnan(total[latest]) else yearly.years[latest],
            "total_mortality": total[latest],
            "fishing_mortality": total[latest] - natural,
            "natural_mortality": natural,
            "first_capture_length_mm": None if np.isnan(total[latest]) else yearly.limits[latest],
        },
        tables={
            "mortality": mortality,
            "sampling": sampling,
            "length_frequency": lambda: samples.frequency(yearly.limits) if samples else [],
        },
        diagnose=diagnose,
    )


def _diagnose_unused(inputs: MortalityInputs, yearly: YearlyMeans, run: Run) -> None:
    with_own = {row.year for row in inputs.mean_lengths or [] if row.first_capture_length_mm is not None}
    changes = sorted(change.year for change in inputs.size_limit_changes)
    # How many changes have come by each year that takes its limit from them.
    in_force = {bisect_right(changes, year) for year in yearly.years.tolist() if year not in with_own}
    if inputs.first_capture_length_mm is not None and 0 not in in_force:
        run.warn(
            "input_unused",
            "The first-capture length for all years is not used, as every year has its own.",
            ["/first_capture_length_mm"],
        )
    for index, change in enumerate(inputs.size_limit_changes):
        if bisect_right(changes, change.year) not in in_force:
            message = f"The change of size limit in {change.year} is not used, as no year takes its limit from it."
            run.warn("input_unused", message, [f"/size_limit_changes/{index}"])


def _diagnose_peaks(samples: Samples, limits: Floats, phase: FishedPhase, natural: float, run: Run) -> None:
    row_limits = samples.of_each_row(limits)
    for limit in np.unique(limits).tolist():
        rows = row_limits == limit
        if peak := late_peak(samples.lengths[rows], samples.counts[rows], limit, phase.linf, natural / phase.k):
            run.warn(
                "lengths_peak_above_limit",
                f"The lengths peak at about {figure(peak)} mm, well above the first-capture length of {figure(limit)} "
                "mm. The gear seems to take fish gradually, so F reads too low. Fit the selectivity "
                "with length-spr, or raise the first-capture length to the peak.",
                ["/first_capture_length_mm"],
            )


def _diagnose_estimates(yearly: YearlyMeans, phase: FishedPhase, fishing: Floats, run: Run) -> None:
    unsolved = np.flatnonzero(np.isnan(fishing) & ~np.isnan(yearly.means))
    if len(unsolved):
        why = why_no_mortality(yearly.years, yearly.means, phase, unsolved)
        run.warn("mean_length_out_of_range", f"{why} Check the unit of length and the life history.")
    if (fishing < 0).any():
        run.warn(
            "negative_fishing_mortality",
            f"Total mortality is under natural mortality in {listing(yearly.years[fishing < 0])}, so F is negative. "
            "Fishing may be light, M too high, Linf too low, or the gear may favour large fish.",
        )


def _diagnose_years(yearly: YearlyMeans, solved: Flags, interval: Floats, run: Run) -> None:
    if len(missing := np.setdiff1d(np.arange(yearly.years[0], yearly.years[-1]), yearly.years)):
        run.warn(
            "gap_in_years",
            f"There are no lengths for {listing(missing)}. A history for the stock's status needs every year.",
        )
    if (unknown := solved & np.isnan(yearly.errors)).any():
        cause = "only one trip or fish" if yearly.samples else "no standard error"
        run.warn("no_intervals", f"There is no interval for {listing(yearly.years[unknown])}, with {cause}.")
    if (unbounded := solved & ~unknown & np.isnan(interval).any(axis=0)).any():
        run.warn(
            "open_interval",
            f"In {listing(yearly.years[unbounded])} the mean length's interval reaches lengths that no mortality "
            "gives, so that end of mortality's interval is null.",
        )
    if len(changed := yearly.years[1:][np.diff(yearly.limits) != 0]):
        run.warn(
            "size_limit_changed",
            f"The first-capture length changes in {listing(changed)}. The method assumes a settled stock, so "
            "estimates for some years after a change are less sure than their intervals show.",
        )
