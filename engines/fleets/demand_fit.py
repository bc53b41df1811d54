"""The demand-fit process."""

import numpy as np

from engines.core.phrases import listing
from engines.core.process import Outcome, Run
from engines.fleets.demand import (
    varies,
)
from engines.fleets.market_model import LANDINGS, DemandFit
from engines.fleets.regression import least_squares
from schemas.core.labels import label, spoken
from schemas.core.pointers import to_pointer
from schemas.fleets.demand_fit import CANDIDATES, DemandFitInputs


def fit_demand(inputs: DemandFitInputs, run: Run) -> Outcome:
    demand = DemandFit(inputs)
    # The elasticity is the slope times mean landings over mean price (Stevens 2018, equation 3.7).
    at_means = demand.landings.mean() / demand.price.mean()

    def diagnose() -> None:
        _diagnose_records(demand, run)
        _diagnose_fit(demand, run)

    return Outcome(
        summary={
            "market": demand.market,
            "elasticity": demand.coefficients[1] * at_means,
            "elasticity_standard_error": demand.errors[1] * at_means,
            "r_squared": demand.fit.r_squared,
            "durbin_watson": demand.durbin_watson,
            "month_count": len(demand.price),
            "base_year": demand.series.base_year,
        },
        tables={
            "coefficients": demand.coefficient_table,
            "cross_correlations": demand.correlation_table,
            "prices": demand.price_table,
        },
        diagnose=diagnose,
    )


def _named(variables: list[str]) -> str:
    """Our own columns by their labels, and rules as the user named them."""
    return listing(label(name).lower() if name in CANDIDATES else spoken(name) for name in variables)


def _diagnose_records(demand: DemandFit, run: Run) -> None:
    months = demand.series.months
    if demand.series.base_year is None:
        run.warn(
            "not_deflated",
            "The records have no price index, so prices are taken to be in one year's money.",
            ["/records"],
        )
    left_out = months[~demand.used & (months >= months[0] + max(demand.lags.values()))]
    if len(left_out):
        dates = listing(f"{month // 12}-{month % 12 + 1:02}" for month in left_out)
        run.warn("months_left_out", f"For a gap in the records, then or at a lag before, the fit leaves out {dates}.")
    for name, rule in demand.inputs.rule_changes.items():
        if rule.end_year is None and rule.end_month != 12:
            message = f"The last month of {spoken(name)} is not used, as the rule has no last year."
            run.warn("input_unused", message, [to_pointer(("rule_changes", name, "end_month"))])
    if demand.sparse:
        run.warn("variable_too_sparse", f"Too many months lack {_named(demand.sparse)} for it to be tried.")
    if steady := [name for name, values in demand.candidates.items() if not varies(values)]:
        run.warn(
            "variable_never_changes",
            f"There is no effect to find for {_named(steady)}, which is the same in every month fitted.",
        )


def _diagnose_fit(demand: DemandFit, run: Run) -> None:
    if demand.coefficients[1] > 0:
        run.warn(
            "price_rises_with_landings",
            "Price rises with landings in these records. Fishers may be answering to price, not price to them; "
            "a market with a slope of 0 is then safer.",
        )
    if demand.fit.p_values[1] > demand.inputs.significance:
        run.warn("slope_not_significant", f"Landings may not move the price at all (p = {demand.fit.p_values[1]:.2f}).")
    if tied := [regressor.name for regressor in demand.entered if regressor.residual_on == LANDINGS]:
        direct = [demand.candidates.get(regressor.name, regressor.values) for regressor in demand.entered]
        fit = least_squares(demand.price, direct)
        run.warn(
            "slope_includes_collinear",
            f"Landings move with {_named(tied)}, and the slope takes the credit for both. With that held still it is "
            f"{fit.coefficients[1]:.3g}, which setting the greatest correlation to 1 gives.",
            ["/max_correlation"],
        )
    if demand.durbin_watson < 1.5:
        run.warn(
            "errors_are_correlated",
            f"One month's error resembles the next's (Durbin-Watson {demand.durbin_watson:.2f}), so the standard "
            "errors are too small and a variable may have entered by chance.",
        )
    elif np.isnan(demand.durbin_watson):
        run.warn("exact_fit", "The model fits every price exactly, so there are no errors to test.")
