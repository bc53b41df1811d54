"""An assessment's numbers at age, the rates that fit them, and what is doubtful in those."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Run
from engines.leslie.demography import growth_rate, leslie_matrix, spectrum
from engines.leslie.direction import STEADY_WITHIN, yearly_change
from engines.leslie.report import trend_sentence
from engines.leslie.trend import Trend, observed_trend
from engines.leslie.vital_rates import fit_vital_rates
from schemas.leslie.fit import MIN_TREND_YEARS, LeslieFitInputs

TREND_FIELDS = ("observed_growth_rate", "observed_growth_low", "observed_growth_high")


class FittedStock:
    """An assessment table with the rates that fit it best."""

    def __init__(self, inputs: LeslieFitInputs) -> None:
        self.inputs = inputs
        self.numbers = np.array(inputs.numbers_at_age)
        self.ages = inputs.first_age + np.arange(self.numbers.shape[1])
        bounds = inputs.max_fertility or [0.0, *[None] * (len(self.ages) - 1)]
        self.max_fertility = np.array([np.inf if bound is None else bound for bound in bounds])
        rates = np.array(fit_vital_rates(self.numbers, self.max_fertility, inputs.plus_group))
        self.unseen = np.isnan(rates).any(axis=0)
        self.survival: Floats = np.nan_to_num(rates[0])
        self.fertility: Floats = np.nan_to_num(rates[1])
        self.matrix = leslie_matrix(self.survival, self.fertility)

    @cached_property
    def growth_rate(self) -> float:
        return growth_rate(self.matrix)

    @cached_property
    def trend(self) -> Trend:
        return observed_trend(self.numbers, spectrum(self.matrix).reproductive_values)

    def trend_summary(self) -> dict[str, Callable[[], float]]:
        values = (lambda: self.trend.rate, lambda: self.trend.low, lambda: self.trend.high)
        return dict(zip(TREND_FIELDS, values, strict=True))

    def diagnose(self, run: Run, pointer: str = "") -> None:
        """`pointer` is the assessment's place in the inputs."""
        table, bounds = f"{pointer}/numbers_at_age", f"{pointer}/max_fertility"
        self._diagnose_growth(run, table)
        self._diagnose_cohorts(run, table)
        free = self.max_fertility > 0
        at_top = np.isclose(self.fertility, self.max_fertility, rtol=1e-9, atol=0)
        at_zero = self.fertility < 1e-12
        bounded = free & ~self.unseen & (at_top | at_zero)
        if bounded.any():
            otherwise = self._growth_without_bounds() if (at_top & free).any() else ""
            run.warn(
                "rates_on_bounds",
                f"Fertility sits at 0 or on its upper bound at age {listing(self.ages[bounded])}, so the data "
                f"do not determine it.{otherwise}",
                [bounds],
            )
        if self.unseen.any():
            run.warn(
                "age_has_no_fish",
                f"The table has no fish at age {listing(self.ages[self.unseen])}; their rates are set to 0.",
                [table],
            )
        if len(self.numbers) - 1 < free.sum():
            run.warn(
                "too_few_years",
                f"{len(self.numbers)} years cannot determine {free.sum()} fertilities: other rates fit as "
                "well and give another growth rate. Add years, or bound the fertility of immature ages at 0.",
                [table, bounds],
            )

    def _diagnose_growth(self, run: Run, table: str) -> None:
        rate, trend = self.growth_rate, self.trend
        fitted = f"The fitted rates give {yearly_change(rate)} a year."
        if np.isnan(trend.low):
            reason = f"It takes at least {MIN_TREND_YEARS} years, each with some fish, to check that against the trend."
            run.warn("growth_uncertain", f"{fitted} {reason}", [table])
        elif not trend.settles(rate):
            run.warn(
                "growth_uncertain",
                f"{fitted} {trend_sentence(*trend)} Together they do not settle whether the stock is growing or "
                "declining, so do not act on the fitted rate, or on a remedy found from it, without other evidence.",
                [table],
            )
        elif not trend.low - STEADY_WITHIN <= rate <= trend.high + STEADY_WITHIN:
            run.warn(
                "growth_unlike_trend",
                f"{fitted} {trend_sentence(*trend)} They agree on the direction but not on the pace, so a remedy "
                "found from the fitted rates may be the wrong size. Errors in the table pull the fitted rate down.",
                [table],
            )

    def _growth_without_bounds(self) -> str:
        unbounded = np.where(self.max_fertility > 0, np.inf, 0.0)
        rates = np.nan_to_num(fit_vital_rates(self.numbers, unbounded, self.inputs.plus_group))
        return f" Without the upper bounds the growth rate is {growth_rate(leslie_matrix(*rates)):.3f}."

    def _diagnose_cohorts(self, run: Run, table: str) -> None:
        sources = self.numbers[:-1, :-1].copy()
        if self.inputs.plus_group:
            sources[:, -1] += self.numbers[:-1, -1]
        gains = np.argwhere(self.numbers[1:, 1:] > sources)
        places = [f"{self.inputs.first_year + row + 1} at age {self.ages[column + 1]}" for row, column in gains]
        if places:
            run.warn(
                "cohort_grows",
                f"A cohort has more fish than the year before in {listing(places, limit=12)}. Check for a "
                "slip in the table; gains in the last age can mean that it is a plus group.",
                [table],
            )
