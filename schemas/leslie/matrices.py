"""Inputs and results of leslie-fit and leslie-projection."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.core.fields import Amount, Fraction, Inputs, Model, RefusalError, Whole, Year, about
from schemas.core.results import Result

MAX_AGES = 300
MAX_YEARS = 300
MIN_TREND_YEARS = 5
TREND_CONFIDENCE = 0.9

ByAge = Annotated[list[Amount], Field(min_length=1, max_length=MAX_AGES)]
Matrix = Annotated[list[ByAge], Field(min_length=1, max_length=MAX_AGES)]
Survival = Annotated[
    Annotated[list[Fraction], Field(min_length=1, max_length=MAX_AGES)] | None,
    about("Share of each age that lives a year. The last is 0, or the plus group's own.", "fraction", role="subject"),
]
Fertility = Annotated[
    ByAge | None,
    about("Recruits to the first age next year, for each fish of each age.", "recruits/fish", role="subject"),
]
HorizonYears = Annotated[Whole, about("Years to project.", "years", label="Years ahead", role="dial", ge=1, le=1000)]
GrowthRate = Annotated[float, about("Long-run yearly multiplier of numbers; under 1 is decline.", "1/year")]
ObservedGrowthRate = Annotated[
    float | None,
    about(
        "Yearly multiplier of the table's total numbers, from a line through their logarithms.",
        "1/year",
        label="Observed trend",
    ),
]
ObservedGrowthLow = Annotated[
    float | None, about("Low end of that trend's 90% interval.", "1/year", label="Trend's 90% interval, low end")
]
ObservedGrowthHigh = Annotated[
    float | None, about("High end of that trend's 90% interval.", "1/year", label="Trend's 90% interval, high end")
]


def require_one_per_age(model: Model, ages: int, *fields: str) -> None:
    for name in fields:
        values = getattr(model, name)
        if values is None:
            raise RefusalError(f"This is required, with one entry for each of the {ages} ages.", name)
        if len(values) != ages:
            raise RefusalError(f"Give one entry for each of the {ages} ages, not {len(values)}.", name)


def _require_columns(rows: list[list[float]], columns: int, field: str, why: str) -> None:
    for index, row in enumerate(rows):
        if len(row) != columns:
            raise RefusalError(f"This row has {len(row)} entries and needs {columns}: {why}.", field, index)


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
        _require_columns(self.numbers_at_age, ages, "numbers_at_age", "every year has the same ages")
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


class LeslieProjectionInputs(Inputs):
    """Either survival and fertility by age, or a whole matrix."""

    survival: Survival = None
    fertility: Fertility = None
    matrix: Annotated[
        Matrix | None,
        about(
            "Any square matrix, from column to row, in place of the two above.", "1/year", file="matrix", role="subject"
        ),
    ] = None
    fertility_matrix: Annotated[
        Matrix | None,
        about(
            "The part of `matrix` that is reproduction; by default its first row.",
            "1/year",
            file="matrix",
            advanced=True,
        ),
    ] = None
    initial_numbers: Annotated[ByAge, about("Numbers in each stage in year 0.", "fish", role="subject")]
    horizon_years: HorizonYears = 30

    @model_validator(mode="after")
    def _has_one_matrix(self) -> Self:
        if self.matrix is not None:
            self._check_matrix(self.matrix)
        elif self.survival is None:
            raise RefusalError("Give survival and fertility, or else a matrix.", "survival")
        elif self.fertility_matrix is not None:
            raise RefusalError("This splits `matrix`, which is not given.", "fertility_matrix")
        else:
            require_one_per_age(self, len(self.survival), "fertility", "initial_numbers")
        return self

    def _check_matrix(self, matrix: list[list[float]]) -> None:
        if self.survival is not None or self.fertility is not None:
            raise RefusalError("Give a matrix or survival and fertility, not both; null removes a preset's.", "matrix")
        _require_columns(matrix, len(matrix), "matrix", "the matrix is square")
        require_one_per_age(self, len(matrix), "initial_numbers")
        if self.fertility_matrix is None:
            return
        require_one_per_age(self, len(matrix), "fertility_matrix")
        _require_columns(self.fertility_matrix, len(matrix), "fertility_matrix", "it matches the matrix")
        for row, (parts, wholes) in enumerate(zip(self.fertility_matrix, matrix, strict=True)):
            for column, (part, whole) in enumerate(zip(parts, wholes, strict=True)):
                if part > whole:
                    detail = f"Reproduction is part of the matrix's entry, so at most {whole:g}."
                    raise RefusalError(detail, "fertility_matrix", row, column)


class LeslieProjectionSummary(Model):
    growth_rate: GrowthRate
    damping_ratio: Annotated[float | None, about("Growth rate over the next eigenvalue's modulus.", "1")]
    net_reproductive_rate: Annotated[float | None, about("Lifetime recruits of one recruit, R0.", "1")]
    generation_time: Annotated[float | None, about("Time to grow by a factor of R0.", "years")]


class Stage(Model):
    stage: Annotated[int, about("Stage, from 0.", "1")]
    stable_share: Annotated[float | None, about("Share of the numbers in the long run.", "fraction")]
    reproductive_value: Annotated[float | None, about("Worth to future numbers; the first stage is 1.", "1")]


class Element(Model):
    row: Annotated[int, about("Stage moved to, from 0.", "1")]
    column: Annotated[int, about("Stage moved from, from 0.", "1")]
    value: Annotated[float, about("The matrix's entry.", "1/year")]
    sensitivity: Annotated[float | None, about("Change in growth rate for a unit change in the entry.", "1")]
    elasticity: Annotated[float | None, about("The same in proportions; they sum to 1.", "1")]


class ProjectedYear(Model):
    year: Annotated[int, about("Years from the start.", "year")]
    total: Annotated[float, about("Numbers in all stages.", "fish")]
    numbers: Annotated[list[float], about("Numbers in each stage.", "fish")]


class LeslieProjectionTables(Model):
    stages: Annotated[list[Stage], about("The long-run structure.")]
    elements: Annotated[list[Element], about("How the growth rate answers to each entry of the matrix.")]
    projection: Annotated[list[ProjectedYear], about("Numbers year by year.")]


class LeslieProjectionResult(Result):
    summary: LeslieProjectionSummary
    tables: LeslieProjectionTables
