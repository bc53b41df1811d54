"""Inputs and result of demand-fit."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.biology.life_history import WeightUnit
from schemas.core.fields import Amount, Inputs, Model, Name, RefusalError, Whole, Year, about, refuse_reserved
from schemas.core.results import Result
from schemas.fleets.economics import MAX_LAG, Market
from schemas.stock.mortality import RowYear, refuse_repeats

FEWEST_MONTHS = 12
MAX_MONTHS = 2400
CANDIDATES = ("import_price", "income", "imports_kg", "group_landings_kg", "human_population")

Month = Annotated[Whole, Field(ge=1, le=12)]


class MarketMonth(Model):
    year: RowYear
    month: Annotated[Month, about("Month, from 1 to 12.", "month")]
    price: Annotated[Amount | None, about("Mean dockside price; null if none was sold.", "money/weight_unit")] = None
    landings_kg: Annotated[Amount | None, about("Commercial landings of the stock.", "kg")] = None
    price_index: Annotated[
        float | None,
        about(
            "Consumer price index; it deflates price, import_price and income.", "1", headers=["cpi"], ge=1e-9, le=1e18
        ),
    ] = None
    import_price: Annotated[Amount | None, about("Price of competing imports.", "money/weight_unit")] = None
    income: Annotated[Amount | None, about("Buyers' disposable income.", "money")] = None
    imports_kg: Annotated[Amount | None, about("Weight of competing imports.", "kg")] = None
    group_landings_kg: Annotated[Amount | None, about("Landings of all similar species.", "kg")] = None
    human_population: Annotated[Amount | None, about("People in the market.", "people")] = None

    @property
    def number(self) -> int:
        return 12 * self.year + self.month - 1


class RuleChange(Model):
    """When a rule was in force."""

    start_year: Annotated[Year, about("Year in which it began.", "year")]
    start_month: Annotated[Month, about("Its first month.", "month")] = 1
    end_year: Annotated[Year | None, about("Year in which it ended, if it has.", "year")] = None
    end_month: Annotated[Month, about("Its last month.", "month")] = 12
    season: Annotated[
        Annotated[list[Month], Field(min_length=1, max_length=12)] | None,
        about("The months of each year in which it applies; by default all.", "month"),
    ] = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end_year is not None and (self.end_year, self.end_month) < (self.start_year, self.start_month):
            raise RefusalError("The rule ends before it starts.", "end_year")
        return self


class DemandFitInputs(Inputs):
    records: Annotated[
        list[MarketMonth],
        about(
            "Prices and landings, a row for each month.",
            file="table",
            role="subject",
            min_length=FEWEST_MONTHS,
            max_length=MAX_MONTHS,
        ),
    ]
    weight_unit: Annotated[WeightUnit, about("The weight that the prices are for: kg, g or lb.")]
    rule_changes: Annotated[
        dict[Name, RuleChange], about("Rules that may have moved the price, by name.", max_length=30)
    ] = {}
    base_year: Annotated[
        Year | None, about("Year whose money is used; by default the last.", "year", role="dial", advanced=True)
    ] = None
    lag_months: Annotated[
        Whole | None,
        about("Lag of landings; by default found by cross-correlation.", "months", advanced=True, ge=0, le=MAX_LAG),
    ] = None
    max_lag_months: Annotated[
        Whole, about("Longest lag looked for.", "months", role="dial", advanced=True, ge=0, le=MAX_LAG)
    ] = 3
    significance: Annotated[
        float,
        about("A variable enters if its p-value is under this.", "fraction", role="dial", advanced=True, gt=0, le=1),
    ] = 0.05
    max_correlation: Annotated[
        float,
        about(
            "Above this correlation with a variable already in, its residual enters instead.",
            "1",
            label="Greatest correlation",
            role="dial",
            advanced=True,
            ge=0,
            le=1,
        ),
    ] = 0.7
    hold_terms_at: Annotated[
        Literal["last_year", "mean"],
        about(
            "Whether the market's further terms are held at their means over the last 12 months, or over all.",
            role="dial",
            advanced=True,
        ),
    ] = "last_year"

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        refuse_repeats((f"{row.year}-{row.month:02}" for row in self.records), "records", "month")
        for name in ("intercept", "landings", *CANDIDATES):
            refuse_reserved(self.rule_changes, name, "rule_changes")
        if sum(row.price is not None and row.landings_kg is not None for row in self.records) < FEWEST_MONTHS:
            raise RefusalError(f"At least {FEWEST_MONTHS} months need both a price and landings_kg.", "records")
        indexed = {row.year for row in self.records if row.price_index is not None}
        for index, row in enumerate(self.records):
            if indexed and row.price is not None and row.price_index is None:
                raise RefusalError(
                    "Other months have a price index, so this one needs it.", "records", index, "price_index"
                )
        if self.base_year is not None and self.base_year not in indexed:
            raise RefusalError(f"The records have no price_index in {self.base_year}.", "base_year")
        return self


class DemandFitSummary(Model):
    market: Annotated[Market, about("The fitted market, ready for the management processes.")]
    elasticity: Annotated[float, about("Change in price for a change in landings, in proportions, at the means.", "1")]
    elasticity_standard_error: Annotated[float, about("Its standard error.", "1")]
    r_squared: Annotated[float, about("Share of the variation in price that is explained.", "1", label="R\u00b2")]
    durbin_watson: Annotated[float | None, about("About 2 if one month's error says nothing of the next's.", "1")]
    month_count: Annotated[int, about("Months fitted.", "months")]
    base_year: Annotated[int | None, about("Year whose money the prices are in; null if not deflated.", "year")]


StandardErrorOfFit = Annotated[float | None, about("Standard error of the coefficient.", "the coefficient's unit")]
PValue = Annotated[float | None, about("Chance of so large a coefficient if the true one is 0.", "fraction")]


class PriceCoefficient(Model):
    variable: Annotated[str, about("Variable, in order of entry. Landings are in weight_unit.")]
    coefficient: Annotated[float, about("Change in price for each unit of it.", "money/weight_unit")]
    standard_error: StandardErrorOfFit
    p_value: PValue
    lag_months: Annotated[int, about("Months before it moves the price.", "months")]
    residual_on: Annotated[str | None, about("The collinear variable whose part was taken out of it, if any.")]


class CrossCorrelation(Model):
    variable: Annotated[str, about("Variable.")]
    lag_months: Annotated[int, about("Months by which it leads price.", "months")]
    correlation: Annotated[float, about("Correlation of its monthly changes with those of price.", "1")]
    entered: Annotated[bool, about("Whether the variable is in the model, at this lag.")]


class FittedMonth(Model):
    year: Annotated[int, about("Year.", "year")]
    month: Annotated[int, about("Month.", "month")]
    landings_kg: Annotated[float, about("The landings that set this price, after their lag.", "kg")]
    price: Annotated[float, about("Price in the base year's money.", "money/weight_unit")]
    fitted_price: Annotated[float, about("The model's price.", "money/weight_unit")]
    adjusted_price: Annotated[
        float, about("Price, had the further terms been at their held values.", "money/weight_unit")
    ]


class DemandFitTables(Model):
    coefficients: Annotated[list[PriceCoefficient], about("The fitted model.")]
    cross_correlations: Annotated[list[CrossCorrelation], about("The evidence for each lag.")]
    prices: Annotated[list[FittedMonth], about("Observed against fitted prices.")]


class DemandFitResult(Result):
    summary: DemandFitSummary
    tables: DemandFitTables
