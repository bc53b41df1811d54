"""Monthly prices and what may move them, and the market that is fitted to them."""

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.process import Json, Table
from engines.fleets.demand import (
    EXACT,
    Regressor,
    cross_correlations,
    lagged,
    peak_lag,
    stepwise,
    varies,
)
from engines.fleets.regression import durbin_watson, least_squares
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
        self.fit = least_squares(self.price, [regressor.values for regressor in self.entered])
        self.coefficients, self.errors = self.fit.coefficients, self.fit.errors
        months = self.series.months[self.used]
        held = months > (months[-1] - 12 if inputs.hold_terms_at == "last_year" else -1)
        self.held = np.array([regressor.values[held].mean() for regressor in self.entered[1:]])
        self.durbin_watson = durbin_watson(self.fit.residuals) if self.fit.r_squared < 1 - EXACT else np.nan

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
            "p_value": self.fit.p_values,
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
            "fitted_price": self.fit.fitted,
            "adjusted_price": line + self.fit.residuals,
        }
