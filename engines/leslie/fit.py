"""The leslie-fit process."""

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Outcome, Run, Table
from engines.leslie.demography import growth_rate, leslie_matrix
from engines.leslie.vital_rates import fit_vital_rates, rate_ranges, windows
from schemas.leslie.matrices import LeslieFitInputs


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

    def diagnose(self, run: Run) -> None:
        self._diagnose_cohorts(run)
        free = self.max_fertility > 0
        at_top = np.isclose(self.fertility, self.max_fertility, rtol=1e-9, atol=0)
        if (bounded := free & ~self.unseen & (at_top | (self.fertility < 1e-12))).any():
            run.warn(
                "rates_on_bounds",
                f"Fertility sits at 0 or on its upper bound at age {listing(self.ages[bounded])}, so the data "
                f"do not determine it.{self._growth_without_bounds() if (at_top & free).any() else ''}",
            )
        if self.unseen.any():
            run.warn(
                "age_has_no_fish",
                f"The table has no fish at age {listing(self.ages[self.unseen])}; their rates are set to 0.",
            )
        if len(self.numbers) - 1 < free.sum():
            run.warn(
                "too_few_years",
                f"{len(self.numbers)} years cannot determine {free.sum()} fertilities: other rates fit as "
                "well and give another growth rate. Add years, or set max_fertility to 0 for immature ages.",
            )

    def _growth_without_bounds(self) -> str:
        unbounded = np.where(self.max_fertility > 0, np.inf, 0.0)
        rates = np.nan_to_num(fit_vital_rates(self.numbers, unbounded, self.inputs.plus_group))
        return f" Without the upper bounds the growth rate is {growth_rate(leslie_matrix(*rates)):.3f}."

    def _diagnose_cohorts(self, run: Run) -> None:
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
            )


def fit(inputs: LeslieFitInputs, run: Run) -> Outcome:
    stock = FittedStock(inputs)
    matrix = leslie_matrix(stock.survival, stock.fertility)
    years, ages = stock.numbers.shape

    def vital_rates() -> Table:
        low, high = rate_ranges(
            stock.numbers, stock.max_fertility, inputs.plus_group, inputs.min_window_years, run.progress
        )
        _diagnose_ranges(stock, low, run)
        return {
            "age": stock.ages,
            "survival": stock.survival,
            "fertility": stock.fertility,
            "survival_low": low[0],
            "survival_high": high[0],
            "fertility_low": low[1],
            "fertility_high": high[1],
        }

    def predictions() -> Table:
        return {
            "year": np.repeat(inputs.first_year + np.arange(1, years), ages),
            "age": np.tile(stock.ages, years - 1),
            "observed": stock.numbers[1:].ravel(),
            "predicted": (stock.numbers[:-1] @ matrix.T).ravel(),
        }

    return Outcome(
        summary={
            "growth_rate": growth_rate(matrix),
            "window_count": lambda: len(windows(years, inputs.min_window_years)),
        },
        tables={"vital_rates": vital_rates, "predictions": predictions},
        diagnose=lambda: stock.diagnose(run),
    )


def _diagnose_ranges(stock: FittedStock, low: Floats, run: Run) -> None:
    shortest, unknowns = stock.inputs.min_window_years, int((stock.max_fertility > 0).sum())
    if np.isnan(low).all():
        run.warn("no_ranges", f"The table is shorter than {shortest} years, so the rates have no ranges.")
    elif shortest <= unknowns:
        run.warn(
            "short_windows",
            f"Runs of {unknowns} years or fewer fit many sets of {unknowns} fertilities equally well, so the "
            f"fertility ranges are rough. A min_window_years above {unknowns} leaves those runs out.",
        )
