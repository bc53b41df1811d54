"""The leslie-fit process."""

import numpy as np

from engines.core.arrays import Floats
from engines.core.process import Outcome, Run, Table
from engines.leslie.fitted_stock import FittedStock
from engines.leslie.vital_rates import rate_ranges, windows
from schemas.leslie.fit import LeslieFitInputs


def fit(inputs: LeslieFitInputs, run: Run) -> Outcome:
    stock = FittedStock(inputs)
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
            "predicted": (stock.numbers[:-1] @ stock.matrix.T).ravel(),
        }

    return Outcome(
        summary={
            "growth_rate": stock.growth_rate,
            "window_count": lambda: len(windows(years, inputs.min_window_years)),
            **stock.trend_summary(),
        },
        tables={"vital_rates": vital_rates, "predictions": predictions},
        diagnose=lambda: stock.diagnose(run),
    )


def _diagnose_ranges(stock: FittedStock, low: Floats, run: Run) -> None:
    shortest, unknowns = stock.inputs.min_window_years, int((stock.max_fertility > 0).sum())
    if np.isnan(low).all():
        message = f"The table is shorter than {shortest} years, so the rates have no ranges."
        run.warn("no_ranges", message, ["/min_window_years"])
    elif shortest <= unknowns:
        run.warn(
            "short_windows",
            f"Runs of {unknowns} years or fewer fit many sets of {unknowns} fertilities equally well, so the "
            f"fertility ranges are rough. Make the shortest run longer than {unknowns} years to leave them out.",
            ["/min_window_years"],
        )
