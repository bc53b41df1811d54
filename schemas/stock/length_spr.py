"""Inputs and result of length-spr."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.biology.life_history import MaturityAtLengthInput
from schemas.biology.species import LengthType
from schemas.core.fields import Inputs, Model, RefusalError, about
from schemas.core.results import Result
from schemas.stock.assessment import Fishing, SprFloor
from schemas.stock.history import AssumedK, AssumedLinf
from schemas.stock.mortality import (
    ABOUT_SAMPLES,
    MAX_YEARS,
    LengthSamples,
    NaturalMortality,
    RateHigh,
    RateLow,
    UsersLengthType,
    WindowYears,
    interval_end,
)

LengthCv = Annotated[
    float,
    about(
        "Standard deviation of the fishes' own asymptotic lengths, over Linf.",
        "fraction",
        label="Variation in length",
        role="dial",
        advanced=True,
        ge=0,
        le=0.3,
    ),
]
MaturitySpread = Annotated[
    float,
    about("Length at which 95% are mature, over that for 50%.", "1", role="dial", advanced=True, ge=1, le=3),
]


class LengthSprInputs(Inputs):
    life_history: MaturityAtLengthInput
    samples: Annotated[LengthSamples, ABOUT_SAMPLES]
    spr_floor: SprFloor = 0.3
    window_years: WindowYears = 1
    bin_mm: Annotated[
        float | None,
        about(
            "Width of the length classes; by default the step that the lengths were recorded in.",
            "mm",
            label="Class width",
            advanced=True,
            ge=0.01,
            le=1e4,
        ),
    ] = None
    length_cv: LengthCv = 0.1
    maturity_spread: MaturitySpread = 1.1
    length_type: UsersLengthType = "fork"

    @model_validator(mode="after")
    def _has_fish(self) -> Self:
        if all(row.count == 0 for row in self.samples):
            raise RefusalError("Every count is 0, so there are no fish.", "samples")
        if (years := len({row.year for row in self.samples})) > MAX_YEARS:
            raise RefusalError(f"The samples have {years:,} years, and at most {MAX_YEARS} are fitted.", "samples")
        return self


ShareLow = Annotated[float | None, interval_end("Lower", "fraction")]
ShareHigh = Annotated[float | None, interval_end("Upper", "fraction")]
LengthLow = Annotated[float | None, interval_end("Lower", "mm")]
LengthHigh = Annotated[float | None, interval_end("Upper", "mm")]


class YearEstimate(Model):
    """One year's fit. Its figures are null where the lengths give none."""

    year: Annotated[int, about("Year; with a window, its last.", "year")]
    spr: Annotated[
        float | None, about("Spawning potential ratio: a fish's lifetime eggs over those with no fishing.", "fraction")
    ]
    spr_low: ShareLow
    spr_high: ShareHigh
    spr_with_lower_linf: Annotated[
        float | None, about("SPR fitted again with Linf 10% lower.", "fraction", label="SPR with Linf 10% lower")
    ]
    spr_with_higher_linf: Annotated[
        float | None, about("SPR fitted again with Linf 10% higher.", "fraction", label="SPR with Linf 10% higher")
    ]
    f_over_m: Annotated[float | None, about("Fishing mortality over natural mortality.", "1", label="F over M")]
    f_over_m_low: Annotated[float | None, interval_end("Lower", "1", "F over M low")]
    f_over_m_high: Annotated[float | None, interval_end("Upper", "1", "F over M high")]
    fishing_mortality: Annotated[float | None, about("Fishing mortality, F, of fully caught fish.", "1/year")]
    fishing_mortality_low: RateLow
    fishing_mortality_high: RateHigh
    selectivity_50_mm: Annotated[
        float | None, about("Length at which the gear takes half of the fish.", "mm", label="Length at 50% selection")
    ]
    selectivity_50_low_mm: LengthLow
    selectivity_50_high_mm: LengthHigh
    selectivity_95_mm: Annotated[
        float | None, about("Length at which it takes 95%.", "mm", label="Length at 95% selection")
    ]
    selectivity_95_low_mm: LengthLow
    selectivity_95_high_mm: LengthHigh
    fish_count: Annotated[float, about("Fish measured.", "fish")]
    sampling_units: Annotated[float, about("Trips sampled; a fish with no trip counts as one.", "1")]


class LengthSprSummary(YearEstimate):
    """The last year's fit."""

    under_spr_floor: Annotated[bool | None, about("Whether SPR is under spr_floor.")]
    spr_floor: SprFloor
    natural_mortality: NaturalMortality
    bin_mm: Annotated[float, about("Width of the classes that were fitted.", "mm", label="Class width")]


class FittedClass(Model):
    year: Annotated[int, about("Year.", "year")]
    length_mm: Annotated[float, about("Lower edge of the class.", "mm")]
    upper_length_mm: Annotated[float, about("Upper edge.", "mm")]
    fish_count: Annotated[float, about("Fish measured.", "fish")]
    fitted_fish_count: Annotated[float | None, about("Fish that the fit expects.", "fish")]


class KnifeEdgeYear(Model):
    year: Annotated[int, about("Year.", "year")]
    fishing_mortality: Fishing
    first_capture_length_mm: Annotated[float, about("The length at 50% selection.", "mm")]
    length_type: Annotated[LengthType, about("The type of the row's lengths.")]
    assumed_linf_mm: AssumedLinf
    assumed_k: AssumedK
    assumed_natural_mortality: NaturalMortality


class LengthSprTables(Model):
    estimates: Annotated[list[YearEstimate], about("The fit of each year.")]
    fits: Annotated[list[FittedClass], about("Each year's lengths beside its fit, in classes joined for plotting.")]
    history: Annotated[list[KnifeEdgeYear], about("The years that have a fit, as rows of a `history`.")]


class LengthSprResult(Result):
    summary: LengthSprSummary
    tables: LengthSprTables
