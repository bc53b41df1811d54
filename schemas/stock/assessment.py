"""Inputs and result of cohort-assessment."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.biology.life_history import MatureLifeHistoryInput
from schemas.core.fields import Fraction, Inputs, Model, RefusalError, Seed, Whole, about
from schemas.core.results import Result
from schemas.stock.history import History, check_history
from schemas.stock.mortality import (
    MaxLength,
    NaturalMortality,
    RateHigh,
    RateLow,
    UsersLengthType,
    interval_end,
)

MAX_COHORT_MONTHS = 5_000_000_000
NOMINAL_RECRUITS = 1000

Recruits = Annotated[float, Field(gt=0, le=1e15)]
SprFloor = Annotated[
    Fraction, about("Spawning potential ratio under which the stock is at risk.", "fraction", role="dial")
]
Spr = Annotated[float, about("Spawning potential ratio: mature biomass over that with no fishing.", "fraction")]
Fishing = Annotated[float, about("Instantaneous fishing mortality, F, from all sectors.", "1/year")]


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
