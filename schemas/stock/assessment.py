"""A stock's fishing history, and the inputs and result of cohort-assessment."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.biology.life_history import MatureLifeHistoryInput
from schemas.biology.species import LengthType
from schemas.core.fields import Amount, Fraction, Inputs, Model, RefusalError, Seed, Whole, about
from schemas.core.results import Result
from schemas.stock.mortality import (
    MAX_YEARS,
    SIZE_LIMIT_HEADERS,
    DegreesOfFreedom,
    Length,
    MaxLength,
    NaturalMortality,
    RateHigh,
    RateLow,
    RowYear,
    StandardError,
    UsersLengthType,
    interval_end,
    refuse_repeats,
)

MAX_FISHING = 20
MAX_COHORT_MONTHS = 5_000_000_000
NOMINAL_RECRUITS = 1000
# Rates that have been through a file may be rounded to three places.
RATE_ROUNDING = 0.002

Recruits = Annotated[float, Field(gt=0, le=1e15)]
SprFloor = Annotated[
    Fraction, about("Spawning potential ratio under which the stock is at risk.", "fraction", role="dial")
]
Spr = Annotated[float, about("Spawning potential ratio: mature biomass over that with no fishing.", "fraction")]
Fishing = Annotated[float, about("Instantaneous fishing mortality, F, from all sectors.", "1/year")]
_OfEstimate = Annotated[
    float | None,
    about(
        "From mean-length-mortality's rows, where it shows that F came from the mean length.", "1/year", advanced=True
    ),
]


class HistoryYear(Model):
    """One year of fishing. A row of mean-length-mortality's result will do."""

    year: RowYear
    fishing_mortality: Annotated[
        float | None,
        about("Instantaneous fishing mortality, F, from all sectors.", "1/year", headers=["f"], ge=-20, le=MAX_FISHING),
    ] = None
    first_capture_length_mm: Annotated[
        Length | None, about("Length from which fish are caught.", "mm", headers=SIZE_LIMIT_HEADERS)
    ] = None
    mean_length_mm: Annotated[
        Length | None,
        about("Mean length from there up. It gives F if the row has none, or has a total_mortality.", "mm"),
    ] = None
    standard_error_mm: StandardError = None
    catch_kg: Annotated[Amount | None, about("The year's catch by all sectors, if known.", "kg")] = None
    commercial_share: Annotated[
        Fraction | None, about("That year's commercial part of F and of the catch, for the fleet models.", "fraction")
    ] = None
    length_type: Annotated[LengthType | None, about("The type of this row's lengths, if not the run's.")] = None
    total_mortality: _OfEstimate = None
    total_mortality_low: _OfEstimate = None
    total_mortality_high: _OfEstimate = None
    fishing_mortality_low: _OfEstimate = None
    fishing_mortality_high: _OfEstimate = None
    assumed_natural_mortality: _OfEstimate = None
    degrees_of_freedom: DegreesOfFreedom = None

    @property
    def is_from_length(self) -> bool:
        """Whether F is the mean length's to give: the row has none, or it is an estimate that nobody has edited."""
        if self.mean_length_mm is None or self.fishing_mortality is None:
            return self.mean_length_mm is not None
        if self.total_mortality is None:
            return False
        natural = self.assumed_natural_mortality
        if natural is None and self.total_mortality_low is not None and self.fishing_mortality_low is not None:
            natural = self.total_mortality_low - self.fishing_mortality_low
        return natural is None or abs(self.total_mortality - natural - self.fishing_mortality) < RATE_ROUNDING

    @model_validator(mode="after")
    def _has_mortality(self) -> Self:
        if self.mean_length_mm is None and self.fishing_mortality is None:
            raise RefusalError(f"Give {self.year} a fishing_mortality or a mean_length_mm.", "fishing_mortality")
        if self.mean_length_mm is None and (self.fishing_mortality or 0) < 0:
            raise RefusalError("Fishing mortality cannot be negative; 0 is no fishing.", "fishing_mortality")
        if self.mean_length_mm is None and self.standard_error_mm is not None:
            raise RefusalError("This is the error of mean_length_mm, which the row lacks.", "standard_error_mm")
        return self


HistoryRows = Annotated[list[HistoryYear], Field(min_length=1, max_length=MAX_YEARS)]
History = Annotated[HistoryRows, about("Fishing in each of a run of consecutive years.", file="table", role="subject")]


def check_history(history: list[HistoryYear]) -> None:
    refuse_repeats((row.year for row in history), "history", "year")
    for (before, _), (year, index) in pairwise(sorted((row.year, index) for index, row in enumerate(history))):
        if year > before + 1:
            missing = f"{before + 1}" if year == before + 2 else f"{before + 1} to {year - 1}"
            detail = f"There is a gap in the years: no row for {missing}. Every year needs one, if only a guess."
            raise RefusalError(detail, "history", index, "year")
    for index, row in enumerate(history):
        if row.first_capture_length_mm is None:
            detail = "This is required: the length from which fish are caught, or 0 if all are."
            raise RefusalError(detail, "history", index, "first_capture_length_mm")


class AssessmentInputs(Inputs):
    life_history: MatureLifeHistoryInput
    history: History
    monthly_recruits: Annotated[
        Recruits | None,
        about(
            "Fish that enter at age 0 each month; by default fitted to catch_kg. It scales weights only.", "fish/month"
        ),
    ] = None
    spr_floor: SprFloor = 0.3
    max_length_mm: MaxLength = None
    length_type: UsersLengthType = "fork"
    draws: Annotated[
        Whole,
        about(
            "Runs that carry mean lengths' errors into intervals.",
            "draws",
            role="dial",
            advanced=True,
            ge=40,
            le=10_000,
        ),
    ] = 1000
    seed: Seed = 0

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        check_history(self.history)
        work = 144 * len(self.history) * self.life_history.max_age * self.draws
        if work > MAX_COHORT_MONTHS and any(row.standard_error_mm for row in self.history):
            detail = f"Draws x months x cohorts is {work:,.0f}, and at most {MAX_COHORT_MONTHS:,} are run."
            raise RefusalError(f"{detail} Ask for fewer draws.", "draws")
        return self


FishingRatio = Annotated[float, about("Fishing mortality over F_MSY, which is taken as M.", "1", label="F over F_MSY")]
BiomassRatio = Annotated[float, about("Biomass over B_MSY.", "1", label="Biomass over B_MSY")]
Overfishing = Annotated[bool, about("Whether F is above F_MSY.")]
Overfished = Annotated[bool, about("Whether biomass is under B_MSY.")]
UnderSprFloor = Annotated[bool, about("Whether SPR is under spr_floor.")]
RatioLow = Annotated[float | None, interval_end("Lower", "1")]
RatioHigh = Annotated[float | None, interval_end("Upper", "1")]
WeightLow = Annotated[float | None, interval_end("Lower", "kg")]
WeightHigh = Annotated[float | None, interval_end("Upper", "kg")]


class AssessmentSummary(Model):
    year: Annotated[int, about("The last year, which the status is for.", "year")]
    spr: Spr
    f_over_fmsy: FishingRatio
    b_over_bmsy: BiomassRatio
    overfishing: Overfishing
    overfished: Overfished
    under_spr_floor: UnderSprFloor
    spr_floor: SprFloor
    monthly_recruits: Annotated[
        float, about(f"Fish that enter each month: as given, as fitted, or else {NOMINAL_RECRUITS:,}.", "fish/month")
    ]
    monthly_recruits_low: Annotated[float | None, interval_end("Lower", "fish/month")]
    monthly_recruits_high: Annotated[float | None, interval_end("Upper", "fish/month")]
    bmsy_kg: Annotated[
        float, about("Equilibrium biomass at F = M with the first year's size limit.", "kg", label="B_MSY")
    ]
    natural_mortality: NaturalMortality
    fishing_mortality: Fishing
    first_capture_length_mm: Annotated[float, about("The last year's first-capture length.", "mm")]
    catch_kg: Annotated[
        float | None,
        about("The last year's catch: as given, or else the model's. Null if nothing sets its size.", "kg"),
    ]
    known_monthly_recruits: Annotated[
        float | None,
        about("The same as monthly_recruits, but null if they were neither given nor fitted.", "fish/month"),
    ]


class StatusYear(Model):
    year: Annotated[int, about("Year.", "year")]
    spr: Spr
    spr_low: Annotated[float | None, interval_end("Lower", "fraction")]
    spr_high: Annotated[float | None, interval_end("Upper", "fraction")]
    f_over_fmsy: FishingRatio
    f_over_fmsy_low: RatioLow
    f_over_fmsy_high: RatioHigh
    b_over_bmsy: BiomassRatio
    b_over_bmsy_low: RatioLow
    b_over_bmsy_high: RatioHigh
    fishing_mortality: Annotated[float, about("Instantaneous fishing mortality, F.", "1/year")]
    fishing_mortality_low: RateLow
    fishing_mortality_high: RateHigh
    biomass_kg: Annotated[float, about("The year's mean biomass.", "kg")]
    biomass_low_kg: WeightLow
    biomass_high_kg: WeightHigh
    catch_kg: Annotated[float, about("The year's catch in the model.", "kg")]
    catch_low_kg: WeightLow
    catch_high_kg: WeightHigh
    observed_catch_kg: Annotated[float | None, about("The catch given in the history.", "kg")]
    mean_length_mm: Annotated[float | None, about("The model's mean length from first capture up.", "mm")]
    overfishing: Overfishing
    overfished: Overfished
    under_spr_floor: UnderSprFloor


class AssessmentTables(Model):
    status: Annotated[list[StatusYear], about("The stock year by year; its two ratios to MSY make the Kobe plot.")]


class AssessmentResult(Result):
    summary: AssessmentSummary
    tables: AssessmentTables
