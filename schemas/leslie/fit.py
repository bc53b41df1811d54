"""Inputs and result of leslie-fit."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.core.fields import Amount, Inputs, Model, RefusalError, Whole, Year, about
from schemas.core.results import Result
from schemas.leslie.matrices import (
    MAX_AGES,
    ByAge,
    GrowthRate,
    require_columns,
    require_one_per_age,
)

MAX_YEARS = 300
MIN_TREND_YEARS = 5
TREND_CONFIDENCE = 0.9

ObservedGrowthRate = Annotated[
    float | None,
    about(
        "Yearly multiplier of the table's total numbers, from a line through their logarithms.",
        "1/year",
        label="Observed trend",
    ),
]
ObservedGrowthLow = Annotated[
    float | None,
    about("Low end of the observed trend's 90% interval.", "1/year", label="Trend's 90% interval, low end"),
]
ObservedGrowthHigh = Annotated[
    float | None,
    about("High end of the observed trend's 90% interval.", "1/year", label="Trend's 90% interval, high end"),
]


class LeslieFitInputs(Inputs):
    """A stock assessment's numbers at age."""

    numbers_at_age: Annotated[
        list[ByAge],
        about(
            "A row for each consecutive year and a column for each age.",
            "fish",
            file="numbers_at_age",
            role="subject",
            min_length=2,
            max_length=MAX_YEARS,
        ),
    ]
    first_year: Annotated[Year, about("Year of the first row. A file supplies its own.", "year")]
    first_age: Annotated[Whole, about("Age of the first column.", "years", ge=0, le=100)] = 0
    plus_group: Annotated[bool, about("Whether the last column holds all older fish too.")] = False
    max_fertility: Annotated[
        Annotated[list[Amount | None], Field(max_length=MAX_AGES)] | None,
        about(
            "Bound on each age's fertility, null for none. By default 0 for the first age and none elsewhere.",
            "recruits/fish",
            label="Bounds on fertility",
            advanced=True,
        ),
    ] = None
    min_window_years: Annotated[
        Whole,
        about(
            "Shortest run of years refitted for each rate's range.",
            "years",
            label="Shortest run of years",
            role="dial",
            advanced=True,
            ge=2,
            le=MAX_YEARS,
        ),
    ] = 5

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        ages = len(self.numbers_at_age[0])
        require_columns(self.numbers_at_age, ages, "numbers_at_age", "every year has the same ages")
        if ages < 2:
            raise RefusalError("Survival needs at least two ages.", "numbers_at_age")
        if not any(map(any, self.numbers_at_age[:-1])):
            raise RefusalError("There are no fish before the last year, so nothing to fit.", "numbers_at_age")
        if self.max_fertility is not None:
            require_one_per_age(self, ages, "max_fertility")
        return self


class LeslieFitSummary(Model):
    growth_rate: GrowthRate
    window_count: Annotated[int, about("Runs of consecutive years behind each rate's range.", "runs")]
    observed_growth_rate: ObservedGrowthRate = None
    observed_growth_low: ObservedGrowthLow = None
    observed_growth_high: ObservedGrowthHigh = None


class VitalRate(Model):
    age: Annotated[int, about("Age.", "years")]
    survival: Annotated[float, about("Share that lives a year.", "fraction")]
    fertility: Annotated[float, about("Recruits next year for each fish.", "recruits/fish")]
    survival_low: Annotated[float | None, about("Least survival in any run of years.", "fraction")]
    survival_high: Annotated[float | None, about("Greatest survival in any run of years.", "fraction")]
    fertility_low: Annotated[float | None, about("Least fertility in any run of years.", "recruits/fish")]
    fertility_high: Annotated[float | None, about("Greatest fertility in any run.", "recruits/fish")]


class Prediction(Model):
    year: Annotated[int, about("Year.", "year")]
    age: Annotated[int, about("Age.", "years")]
    observed: Annotated[float, about("Numbers in the table.", "fish")]
    predicted: Annotated[float, about("Numbers that the matrix predicts from the year before.", "fish")]


class LeslieFitTables(Model):
    vital_rates: Annotated[list[VitalRate], about("Fitted survival and fertility, with their ranges.")]
    predictions: Annotated[list[Prediction], about("Observed against predicted numbers.")]


class LeslieFitResult(Result):
    summary: LeslieFitSummary
    tables: LeslieFitTables
