"""Inputs and result of life-history-review."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from pydantic.dataclasses import dataclass

from schemas.biology.life_history import MAX_AGE, LengthUnit, LifeHistory, WeightUnit
from schemas.biology.species import RELIABILITY, LengthType
from schemas.core.fields import Inputs, Model, Name, RefusalError, Whole, about
from schemas.core.records import IN_BULK, ROW, RecordYear, long_table
from schemas.core.results import Result
from schemas.stock.mortality import MAX_LENGTHS, FishCount, FishLength, Length, Trip, refuse_repeats

Topic = Literal["growth", "weight", "maturity"]
Criterion = Literal["region", "method", "range", "sample_size", "order"]

Age = Annotated[float, Field(ge=0, le=MAX_AGE)]


def _as_in_life_history(name: str) -> Any:
    """LifeHistory's description and bounds, for a field that a study may leave out."""
    field = LifeHistory.model_fields[name]
    bounds = {key: getattr(rule, key) for rule in field.metadata for key in ("ge", "gt", "le") if hasattr(rule, key)}
    return Field(description=field.description, json_schema_extra=field.json_schema_extra, **bounds)


class PublishedStudy(Model):
    """What one study reports: growth, weight, maturity, or any of them together. Its units apply to its own row."""

    study: Annotated[Name, about("Name of the study.", headers=["name", "reference"])]
    region: Annotated[Name | None, about("Where its fish came from.")] = None
    length_unit: Annotated[LengthUnit, about("Unit of its lengths: mm, cm or in.")]
    weight_unit: Annotated[WeightUnit | None, about("Unit of its weights: kg, g or lb. Needed with weight_a.")] = None
    length_type: Annotated[LengthType, about("The type of its lengths.")] = "fork"
    linf: Annotated[float | None, _as_in_life_history("linf")] = None
    k: Annotated[float | None, _as_in_life_history("k")] = None
    t0: Annotated[float | None, _as_in_life_history("t0")] = None
    weight_a: Annotated[float | None, _as_in_life_history("weight_a")] = None
    weight_b: Annotated[float | None, _as_in_life_history("weight_b")] = None
    maturity_age: Annotated[Age | None, about("Age at which half are mature.", "years")] = None
    maturity_length: Annotated[float | None, about("Length at which half are mature.", "length_unit", gt=0, le=1e5)] = (
        None
    )
    ageing_method: Annotated[
        Literal["sectioned_otoliths", "sectioned_spines", "whole_otoliths", "other"] | None,
        about("How its fish were aged; the sectioned parts are best."),
    ] = None
    growth_fit: Annotated[
        Literal["nonlinear", "back_calculated", "length_frequency", "other"] | None,
        about("How its growth curve was fitted; nonlinear regression on observed lengths is best."),
    ] = None
    weight_fit: Annotated[
        Literal["even_variance", "other"] | None, about("Whether its weight fit's errors are even across lengths.")
    ] = None
    maturity_method: Annotated[
        Literal["histology", "other"] | None, about("How it judged maturity; histology is best.")
    ] = None
    maturity_fit: Annotated[
        Literal["logistic", "other"] | None, about("How it fitted maturity; logistic regression is best.")
    ] = None
    min_age: Annotated[Age | None, about("Youngest fish sampled; by default 0.", "years")] = None
    max_age: Annotated[Age | None, about("Oldest fish sampled.", "years")] = None
    min_length: Annotated[Length | None, about("Smallest fish sampled; by default 0.", "length_unit")] = None
    max_length: Annotated[Length | None, about("Largest fish sampled.", "length_unit")] = None
    sample_size: Annotated[Whole | None, about("Fish sampled.", "fish", headers=["n"], ge=0, le=10**9)] = None
    fork_slope: Annotated[
        float | None, about("Fork length is fork_intercept + fork_slope x its length.", "1", ge=0.2, le=5)
    ] = None
    fork_intercept: Annotated[float | None, _as_in_life_history("fork_intercept")] = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        needs = {
            "linf": ("k", "t0"),
            "k": ("linf",),
            "weight_a": ("weight_b", "weight_unit"),
            "weight_b": ("weight_a",),
            "fork_intercept": ("fork_slope",),
        }
        for given, others in needs.items():
            for other in others:
                if getattr(self, given) is not None and getattr(self, other) is None:
                    raise RefusalError(f"A study that gives {given} needs {other} too.", other)
        for low, high in (("min_age", "max_age"), ("min_length", "max_length")):
            if getattr(self, high) is not None and (getattr(self, low) or 0) > getattr(self, high):
                raise RefusalError(f"This is above {high}.", low)
        if self.fork_slope is not None and self.length_type == "fork":
            raise RefusalError("The study gives a conversion to fork length; say from which type.", "length_type")
        return self

    def covers(self, topic: Topic) -> bool:
        values = {
            "growth": [self.linf],
            "weight": [self.weight_a],
            "maturity": [self.maturity_age, self.maturity_length],
        }
        return any(value is not None for value in values[topic])


@dataclass(slots=True, config=ROW)
class LandedLength:
    """One landed fish, or one bin of them."""

    length_mm: FishLength
    count: FishCount = None
    year: Annotated[RecordYear | None, about("Accepted so that one table of samples serves, and not used.", "year")] = (
        None
    )
    trip: Trip = None


class ReviewInputs(Inputs):
    studies: Annotated[
        list[PublishedStudy],
        about("Candidate studies of one species.", file="table", role="subject", min_length=1, max_length=200),
    ]
    region: Annotated[Name | None, about("The region to prefer, as the studies name it.")] = None
    landed_lengths: Annotated[
        Annotated[list[LandedLength], long_table(1, MAX_LENGTHS), IN_BULK] | None,
        about("Fork lengths of landed fish, from which the largest is estimated.", file="lengths", role="subject"),
    ] = None
    largest_landed_length_mm: Annotated[Length | None, about("That fork length, if already known.", "mm")] = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        refuse_repeats((study.study for study in self.studies), "studies", "study")
        if self.landed_lengths and self.largest_landed_length_mm is not None:
            detail = "Give landed_lengths or largest_landed_length_mm, not both; null removes a preset's."
            raise RefusalError(detail, "landed_lengths")
        if self.landed_lengths and all(row.count == 0 for row in self.landed_lengths):
            raise RefusalError("Every count is 0, so there are no fish.", "landed_lengths")
        return self


class ReviewSummary(Model):
    reliability: Annotated[int, about(f"Score of the chosen studies together. {RELIABILITY}", "1")]
    growth_study: Annotated[str | None, about("The best study of growth.")]
    weight_study: Annotated[str | None, about("The best study of weight.")]
    maturity_study: Annotated[str | None, about("The best study of maturity.")]
    largest_landed_length_mm: Annotated[float | None, about("Largest fork length landed, outliers aside.", "mm")]
    life_history: Annotated[LifeHistory | None, about("The chosen values in mm and kg, ready for any process.")]


class Ranking(Model):
    topic: Annotated[Topic, about("What is being chosen.")]
    rank: Annotated[int, about("Place, from 1.", "1")]
    study: Annotated[str, about("Study.")]
    lost_on: Annotated[Criterion | None, about("Where it fell behind the best; `order` is a tie, and null the best.")]


class ConvertedStudy(Model):
    study: Annotated[str, about("Study.")]
    reliability: Annotated[int, about(f"Score of the study taken alone. {RELIABILITY}", "1")]
    length_type: Annotated[LengthType, about("The type of length in linf_mm and weight_a.")]
    linf_mm: Annotated[float | None, about("Asymptotic length.", "mm")]
    k: Annotated[float | None, about("Growth coefficient.", "1/year")]
    t0: Annotated[float | None, about("Age at which the growth curve gives no length.", "years")]
    weight_a: Annotated[float | None, about("Weight is weight_a x length^weight_b, in kg and mm.", "kg/mm^b")]
    weight_b: Annotated[float | None, about("Exponent of length in weight.", "1")]
    maturity_age: Annotated[float | None, about("Age at which half are mature.", "years")]
    maturity_length_mm: Annotated[float | None, about("Fork length at which half are mature.", "mm")]
    max_length_mm: Annotated[float | None, about("Fork length of the largest fish sampled.", "mm")]


class GrowthPoint(Model):
    study: Annotated[str, about("Study.")]
    age: Annotated[float, about("Age.", "years")]
    length_mm: Annotated[float, about("Fork length on its growth curve.", "mm")]


class ReviewTables(Model):
    rankings: Annotated[list[Ranking], about("The studies of each topic, best first.")]
    studies: Annotated[list[ConvertedStudy], about("Each study in mm and kg; null where it reports nothing.")]
    growth_curves: Annotated[list[GrowthPoint], about("The ten best growth curves, over the ages sampled.")]


class ReviewResult(Result):
    summary: ReviewSummary
    tables: ReviewTables
