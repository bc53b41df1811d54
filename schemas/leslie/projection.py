"""Inputs and result of leslie-projection."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.core.fields import Inputs, Model, RefusalError, about
from schemas.core.results import Result
from schemas.leslie.matrices import (
    ByAge,
    Fertility,
    GrowthRate,
    HorizonYears,
    Matrix,
    Survival,
    require_columns,
    require_one_per_age,
)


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
        require_columns(matrix, len(matrix), "matrix", "the matrix is square")
        require_one_per_age(self, len(matrix), "initial_numbers")
        if self.fertility_matrix is None:
            return
        require_one_per_age(self, len(matrix), "fertility_matrix")
        require_columns(self.fertility_matrix, len(matrix), "fertility_matrix", "it matches the matrix")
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
