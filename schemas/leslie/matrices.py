"""The rates and matrices that the Leslie processes share."""

from typing import Annotated

from pydantic import Field

from schemas.core.fields import Amount, Fraction, Model, RefusalError, Whole, about

MAX_AGES = 300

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


def require_one_per_age(model: Model, ages: int, *fields: str) -> None:
    for name in fields:
        values = getattr(model, name)
        if values is None:
            raise RefusalError(f"This is required, with one entry for each of the {ages} ages.", name)
        if len(values) != ages:
            raise RefusalError(f"Give one entry for each of the {ages} ages, not {len(values)}.", name)


def require_columns(rows: list[list[float]], columns: int, field: str, why: str) -> None:
    for index, row in enumerate(rows):
        if len(row) != columns:
            raise RefusalError(f"This row has {len(row)} entries and needs {columns}: {why}.", field, index)
