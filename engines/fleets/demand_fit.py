"""The demand-fit process."""

import numpy as np
from statsmodels.stats.stattools import durbin_watson

from engines.core.arrays import Floats, Integers
from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run, Table
from engines.fleets.demand import (
    EXACT,
    Regressor,
    cross_correlations,
    lagged,
    least_squares,
    peak_lag,
    stepwise,
    varies,
)
from schemas.biology.life_history import KG_PER
from schemas.core.errors import NoSolutionError
from schemas.fleets.demand_fit import CANDIDATES, DemandFitInputs, RuleChange

LANDINGS = "landings"
MONEY = ("price", "import_price", "income")
FEWEST_FITTED = 8
# A candidate may cost the fit no more than this share of its months.
MAX_MONTHS_LOST = 0.25


def in_force(rule: RuleChange, months: Integers) -> Floats:
    last = np.inf if rule.end_year is None else 12 * rule.end_year + rule.end_month - 1
    during = (months >= 12 * rule.start_year + rule.start_month - 1) & (months <= last)
    return (during & np.isin(months % 12 + 1, rule.season or range(1, 13))).astype(float)


class MonthlySeries:
    """The records on an unbroken calendar, in the base year's money, with NaN for what is missing."""

    def __init__(self, inputs: DemandFitInputs) -> None:
        numbers = np.array([row.number for row in inputs.records])
        self.months = np.arange(numbers.min(), numbers.max() + 1)
        columns = {}
        for name in ("price", "landings_kg", "price_index", *CANDIDATES):
            columns[name] = np.full(len(self.months), np.nan)
            columns[name][numbers - numbers.min()] = np.array([getattr(row, name) for row in inputs.records], float)
        index, years = columns.pop("price_index"), self.months // 12
        self.base_year = None
        if not np.isnan(index).all():
            self.base_year = years[~np.isnan(index)].max() if inputs.base_year is None else inputs.base_year
            columns |= {name: columns[name] * np.nanmean(index[years == self.base_year]) / index for name in MONEY}
        self.price = columns.pop("price")
        self.variables = {LANDINGS: columns.pop("landings_kg") / KG_PER[inputs.weight_unit]}
        self.variables |= {name: values for name, values in columns.items() if not np.isnan(values).all()}


class DemandFit:
    def __init__(self, inputs: DemandFitInputs) -> None:
        self.inputs, self.series = inputs, MonthlySeries(inputs)
        price, variables = self.series.price, self.series.variables
        priced = int((~np.isnan(price)).sum())
        # Correlations over a few months are large by chance.
        max_lag = min(inputs.max_lag_months, priced // 4)
        self.correlations = {name: cross_correlations(price, values, max_lag) for name, values in variables.items()}
        self.lags = {name: peak_lag(values, priced) for name, values in self.correlations.items()}
        if inputs.lag_months is not None:
            self.lags[LANDINGS] = inputs.lag_months
        shifted = {name: lagged(values, self.lags[name]) for name, values in variables.items()}
        shifted |= {name: in_force(rule, self.series.months) for name, rule in inputs.rule_changes.items()}
        usable = ~np.isnan(price + shifted[LANDINGS])
        self.sparse = [
            name for name, x in shifted.items() if np.isnan(x[usable]).sum() > MAX_MONTHS_LOST * usable.sum()
        ]
        shifted = {name: values for name, values in shifted.items() if name not in self.sparse}
        self.used = ~np.isnan(price + sum(shifted.values()))
        self.price = price[self.used]
        self.candidates = {name: values[self.used] for name, values in shifted.items()}
        self.landings = self.candidates.pop(LANDINGS)
        if len(self.price) < FEWEST_FITTED:
            raise NoSolutionError(f"Only {len(self.price)} months are complete after lags; {FEWEST_FITTED} are needed.")
        for name, values in (("price", self.price), ("landings_kg", self.landings)):
            if not varies(values):
                raise NoSolutionError(f"Every month has the same {name}, so there is no demand curve to fit.")
        first = Regressor(LANDINGS, self.landings)
        self.entered = stepwise(self.price, first, self.candidates, inputs.significance, inputs.max_correlation)
        self.fit, scales = least_squares(self.price, [regressor.values for regressor in self.entered])
        self.coefficients, self.errors = self.fit.params / scales, self.fit.bse / scales
        months = self.series.months[self.used]
        held = months > (months[-1] - 12 if inputs.hold_terms_at == "last_year" else -1)
        self.held = np.array([regressor.values[held].mean() for regressor in self.entered[1:]])
        self.durbin_watson = durbin_watson(self.fit.resid) if self.fit.rsquared < 1 - EXACT else np.nan

    def market(self) -> Json:
        terms = zip(self.entered[1:], self.coefficients[2:], self.held, strict=True)
        return {
            "weight_unit": self.inputs.weight_unit,
            "intercept": self.coefficients[0],
            "slope": self.coefficients[1],
            "lag_months": self.lags[LANDINGS],
            "terms": {term.name: {"coefficient": coefficient, "value": value} for term, coefficient, value in terms},
        }

    def coefficient_table(self) -> Table:
        names = ["intercept", *(regressor.name for regressor in self.entered)]
        return {
            "variable": names,
            "coefficient": self.coefficients,
            "standard_error": self.errors,
            "p_value": self.fit.pvalues,
            "lag_months": [self.lags.get(name, 0) for name in names],
            "residual_on": [None, *(regressor.residual_on for regressor in self.entered)],
        }

    def correlation_table(self) -> Table:
        entered = {(regressor.name, self.lags.get(regressor.name)) for regressor in self.entered}
        return [
            {"variable": name, "lag_months": lag, "correlation": value, "entered": (name, lag) in entered}
            for name, values in self.correlations.items()
            for lag, value in enumerate(values)
        ]

    def price_table(self) -> Table:
        years, months = np.divmod(self.series.months[self.used], 12)
        line = self.coefficients[0] + self.coefficients[1] * self.landings + self.coefficients[2:] @ self.held
        return {
            "year": years,
            "month": months + 1,
            "landings_kg": self.landings * KG_PER[self.inputs.weight_unit],
            "price": self.price,
            "fitted_price": self.fit.fittedvalues,
            "adjusted_price": line + self.fit.resid,
        }


def fit_demand(inputs: DemandFitInputs, run: Run) -> Outcome:
    demand = DemandFit(inputs)
    at_means = demand.landings.mean() / demand.price.mean()

    def diagnose() -> None:
        _diagnose_records(demand, run)
        _diagnose_fit(demand, run)

    return Outcome(
        summary={
            "market": demand.market,
            "elasticity": demand.coefficients[1] * at_means,
            "elasticity_standard_error": demand.errors[1] * at_means,
            "r_squared": demand.fit.rsquared,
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


def _diagnose_records(demand: DemandFit, run: Run) -> None:
    months = demand.series.months
    if demand.series.base_year is None:
        run.warn("not_deflated", "The records have no price_index, so prices are taken to be in one year's money.")
    left_out = months[~demand.used & (months >= months[0] + max(demand.lags.values()))]
    if len(left_out):
        dates = listing(f"{month // 12}-{month % 12 + 1:02}" for month in left_out)
        run.warn("months_left_out", f"For a gap in the records, then or at a lag before, the fit leaves out {dates}.")
    if demand.sparse:
        run.warn("variable_too_sparse", f"Too many months lack {listing(demand.sparse)} for it to be tried.")
    if steady := [name for name, values in demand.candidates.items() if not varies(values)]:
        run.warn(
            "variable_never_changes", f"{listing(steady)} is the same in every month fitted, so has no effect to find."
        )


def _diagnose_fit(demand: DemandFit, run: Run) -> None:
    if demand.coefficients[1] > 0:
        run.warn(
            "price_rises_with_landings",
            "Price rises with landings in these records. Fishers may be answering to price, not price to them; "
            "a market with a slope of 0 is then safer.",
        )
    if demand.fit.pvalues[1] > demand.inputs.significance:
        run.warn("slope_not_significant", f"Landings may not move the price at all (p = {demand.fit.pvalues[1]:.2f}).")
    if tied := [regressor.name for regressor in demand.entered if regressor.residual_on == LANDINGS]:
        direct = [demand.candidates.get(regressor.name, regressor.values) for regressor in demand.entered]
        fit, scales = least_squares(demand.price, direct)
        run.warn(
            "slope_includes_collinear",
            f"Landings move with {listing(tied)}, and the slope takes the credit for both. With that held still it is "
            f"{fit.params[1] / scales[1]:.3g}, which a max_correlation of 1 gives.",
        )
    if demand.durbin_watson < 1.5:
        run.warn(
            "errors_are_correlated",
            f"One month's error resembles the next's (Durbin-Watson {demand.durbin_watson:.2f}), so the standard "
            "errors are too small and a variable may have entered by chance.",
        )
    elif np.isnan(demand.durbin_watson):
        run.warn("exact_fit", "The model fits every price exactly, so there are no errors to test.")
