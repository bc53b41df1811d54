"""Inputs and result of mean-length-mortality."""

from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import Field, model_validator
from pydantic.dataclasses import dataclass

from schemas.biology.life_history import LifeHistoryInput
from schemas.biology.species import LengthType
from schemas.core.fields import Inputs, Model, RefusalError, Whole, Year, about
from schemas.core.records import IN_BULK, ROW, Number, RecordYear, TextOrWhole, long_table
from schemas.core.results import Result

MAX_YEARS = 300
MAX_LENGTHS = 2_000_000
SIZE_LIMIT_HEADERS = ("size_limit", "lc")

Length = Annotated[float, Field(ge=0, le=1e5)]
RowYear = Annotated[Year, about("Year.", "year")]
UsersLengthType = Annotated[
    LengthType, about("The type of the lengths in these inputs and in the result.", role="dial", advanced=True)
]
MaxLength = Annotated[
    Length | None,
    about(
        "Length of the oldest fish, below Linf; by default the length at max_age.",
        "mm",
        label="Length of the oldest fish",
        advanced=True,
    ),
]
StandardError = Annotated[Length | None, about("Standard error of the mean length, if known.", "mm", headers=["se"])]
DegreesOfFreedom = Annotated[
    float | None,
    about("Those of the standard error: the trips sampled, less one. If absent, it is taken as normal.", "1", gt=0),
]
NaturalMortality = Annotated[
    float, about("Instantaneous natural mortality, M.", "1/year", label="Natural mortality, M")
]
WindowYears = Annotated[
    Whole, about("Years of samples pooled for each estimate, ending in its year.", "years", role="dial", ge=1, le=30)
]
FishLength = Annotated[
    Number,
    about(
        "Length of the fish, or the midpoint of its bin.",
        "mm",
        headers=["fork_length", "fl", "size", "midpoint"],
        ge=0,
        le=1e5,
    ),
]
FishCount = Annotated[
    Number | None, about("Fish of this length; by default 1.", "fish", headers=["n", "frequency"], ge=0, le=1e12)
]
Trip = Annotated[TextOrWhole | None, about("Name or number of the trip that caught it.", "1", headers=["trip_id"])]


def interval_end(end: str, unit: str, label: str | None = None) -> object:
    return about(f"{end} end of its 95% interval.", unit, label=label)


RateLow = Annotated[float | None, interval_end("Lower", "1/year")]
RateHigh = Annotated[float | None, interval_end("Upper", "1/year")]


def refuse_repeats(keys: Iterable[object], field: str, column: str) -> None:
    seen = set()
    for index, key in enumerate(keys):
        if key in seen:
            raise RefusalError(f"{key} is repeated. Give one row for each {column}.", field, index, column)
        seen.add(key)


@dataclass(slots=True, config=ROW)
class LengthSample:
    """One measured fish, or one bin of them."""

    year: Annotated[RecordYear, about("Year in which it was caught.", "year")]
    length_mm: FishLength
    trip: Trip = None
    count: FishCount = None


LengthSamples = Annotated[list[LengthSample], long_table(1, MAX_LENGTHS), IN_BULK]
ABOUT_SAMPLES = about("Measured fish, one to a row or in bins with a count.", file="lengths", role="subject")


class MeanLength(Model):
    year: RowYear
    mean_length_mm: Annotated[Length, about("Mean length of the fish at or above the first-capture length.", "mm")]
    standard_error_mm: StandardError = None
    degrees_of_freedom: DegreesOfFreedom = None
    first_capture_length_mm: Annotated[
        Length | None, about("That year's, if not the one given for all years.", "mm", headers=SIZE_LIMIT_HEADERS)
    ] = None


class SizeLimitChange(Model):
    year: Annotated[Year, about("First year of the new limit.", "year")]
    first_capture_length_mm: Annotated[Length, about("The new limit.", "mm", headers=SIZE_LIMIT_HEADERS)]


class MortalityInputs(Inputs):
    """Either measured fish or yearly mean lengths."""

    life_history: LifeHistoryInput
    samples: Annotated[LengthSamples | None, ABOUT_SAMPLES] = None
    mean_lengths: Annotated[
        Annotated[list[MeanLength], Field(min_length=1, max_length=MAX_YEARS)] | None,
        about("Yearly mean lengths, in place of samples.", file="table", role="subject"),
    ] = None
    first_capture_length_mm: Annotated[
        Length | None, about("Length from which fish are fully caught, usually the size limit.", "mm")
    ] = None
    size_limit_changes: Annotated[
        list[SizeLimitChange],
        about(
            "Later first-capture lengths, each in force from its year on.",
            file="table",
            advanced=True,
            max_length=MAX_YEARS,
        ),
    ] = []
    window_years: WindowYears = 1
    max_length_mm: MaxLength = None
    length_type: UsersLengthType = "fork"

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.samples is not None and self.mean_lengths is not None:
            raise RefusalError("Give samples or mean_lengths, not both; null removes a preset's.", "samples")
        refuse_repeats((change.year for change in self.size_limit_changes), "size_limit_changes", "year")
        if self.mean_lengths is not None:
            self._check_means(self.mean_lengths)
        elif self.samples is None:
            raise RefusalError("Give samples, or else mean_lengths.", "samples")
        elif self.first_capture_length_mm is None:
            raise RefusalError("Samples need the length from which fish are fully caught.", "first_capture_length_mm")
        return self

    def _check_means(self, rows: list[MeanLength]) -> None:
        refuse_repeats((row.year for row in rows), "mean_lengths", "year")
        if self.window_years > 1:
            raise RefusalError("Only samples can be pooled; mean_lengths are used as they stand.", "window_years")
        for index, row in enumerate(rows):
            if row.first_capture_length_mm is None and self.first_capture_length_mm is None:
                detail = "Give the first-capture length in each row, or once for all years."
                raise RefusalError(detail, "mean_lengths", index, "first_capture_length_mm")

    def size_limit_in(self, year: int) -> float:
        past = [
            (change.year, change.first_capture_length_mm) for change in self.size_limit_changes if change.year <= year
        ]
        return max(past)[1] if past else self.first_capture_length_mm or 0.0


class MortalitySummary(Model):
    year: Annotated[int | None, about("The latest year with an estimate.", "year")]
    total_mortality: Annotated[float | None, about("The latest year's instantaneous total mortality, Z.", "1/year")]
    fishing_mortality: Annotated[float | None, about("The latest year's fishing mortality, F = Z - M.", "1/year")]
    natural_mortality: NaturalMortality
    first_capture_length_mm: Annotated[float | None, about("That year's first-capture length.", "mm")]


class MortalityYear(Model):
    year: Annotated[int, about("Year.", "year")]
    mean_length_mm: Annotated[float | None, about("Mean length at or above the first-capture length.", "mm")]
    standard_error_mm: Annotated[float | None, about("Standard error of the mean length.", "mm")]
    first_capture_length_mm: Annotated[float, about("Length from which fish are fully caught.", "mm")]
    total_mortality: Annotated[float | None, about("Instantaneous total mortality, Z.", "1/year")]
    total_mortality_low: RateLow
    total_mortality_high: RateHigh
    fishing_mortality: Annotated[float | None, about("Fishing mortality, F = Z - M.", "1/year")]
    fishing_mortality_low: RateLow
    fishing_mortality_high: RateHigh
    length_type: Annotated[LengthType, about("The type of this row's lengths.")]
    degrees_of_freedom: DegreesOfFreedom
    assumed_natural_mortality: Annotated[float | None, about("The M that was taken from Z to give F.", "1/year")]


class SampledYear(Model):
    year: Annotated[int, about("Last year of the window.", "year")]
    fish_kept: Annotated[float, about("Fish at or above the first-capture length.", "fish")]
    fish_dropped: Annotated[float, about("Fish under it.", "fish")]
    sampling_units: Annotated[float, about("Trips that kept a fish; a fish with no trip counts as one.", "1")]


class LengthBin(Model):
    length_mm: Annotated[float, about("Lower edge of the bin.", "mm")]
    upper_length_mm: Annotated[float, about("Upper edge, which belongs to the next bin.", "mm")]
    fish_kept: Annotated[float, about("Fish at or above their year's first-capture length.", "fish")]
    fish_dropped: Annotated[float, about("Fish under it.", "fish")]


class MortalityTables(Model):
    mortality: Annotated[list[MortalityYear], about("Mortality by year. These rows are accepted as `history`.")]
    sampling: Annotated[list[SampledYear], about("The samples behind each year; empty for mean_lengths.")]
    length_frequency: Annotated[list[LengthBin], about("All years' samples by length; empty for mean_lengths.")]


class MortalityResult(Result):
    summary: MortalitySummary
    tables: MortalityTables
