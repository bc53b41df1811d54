"""Inputs and result of size-limit."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.biology.life_history import MatureLifeHistoryInput
from schemas.core.fields import Inputs, Model, RefusalError, about
from schemas.core.results import Result
from schemas.stock.assessment import Fishing, Spr, SprFloor
from schemas.stock.history import MAX_FISHING
from schemas.stock.length_spr import LengthCv, MaturitySpread
from schemas.stock.mortality import Length, UsersLengthType


class Gear(Model):
    """Gear that takes fish gradually, as length-spr fits it. With it, SPR is worked out as length-spr does."""

    selectivity_50_mm: Annotated[
        Length, about("Length at which the gear takes half of the fish.", "mm", label="Length at 50% selection")
    ]
    selectivity_95_mm: Annotated[Length, about("Length at which it takes 95%.", "mm", label="Length at 95% selection")]
    length_cv: LengthCv = 0.1
    maturity_spread: MaturitySpread = 1.1

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.selectivity_95_mm < self.selectivity_50_mm:
            raise RefusalError("This cannot be under the length at 50% selection.", "selectivity_95_mm")
        return self


class SizeLimitInputs(Inputs):
    life_history: MatureLifeHistoryInput
    fishing_mortality: Annotated[
        float, about("Today's fishing mortality, F, of fully caught fish.", "1/year", gt=0, le=MAX_FISHING)
    ]
    first_capture_length_mm: Annotated[
        Length | None,
        about("Today's size limit, or the length from which fish are caught. It may be left out with gear.", "mm"),
    ] = None
    spr_floor: SprFloor = 0.3
    gear: Annotated[Gear | None, about("The gear's selectivity, if it does not take all legal fish alike.")] = None
    length_type: UsersLengthType = "fork"

    @model_validator(mode="after")
    def _has_selectivity(self) -> Self:
        if self.first_capture_length_mm is None and self.gear is None:
            detail = "Give the length from which fish are caught today, or else the gear's selectivity."
            raise RefusalError(detail, "first_capture_length_mm")
        return self


YieldChange = Annotated[
    float | None, about("Change in the long-run catch from each recruit, as a share of today's.", "fraction")
]


class Rule(Model):
    """Where one F and size limit lead in the long run."""

    fishing_mortality: Fishing
    first_capture_length_mm: Annotated[float, about("The size limit.", "mm", label="Size limit")]
    spr: Spr
    catch_change: YieldChange


class SizeLimitSummary(Model):
    size_limit_mm: Annotated[
        float | None,
        about("The lowest limit, in whole mm and not under today's, that meets the SPR floor at today's F.", "mm"),
    ]
    spr: Annotated[
        float | None, about("Spawning potential ratio with the limit found.", "fraction", label="SPR with the limit")
    ]
    catch_change: YieldChange
    effort_cut: Annotated[
        float, about("The cut in F that meets the SPR floor instead, with today's limit.", "fraction")
    ]
    effort_cut_catch_change: YieldChange
    current_spr: Annotated[float, about("Spawning potential ratio with today's rules.", "fraction")]
    current_first_capture_length_mm: Annotated[
        float, about("Today's limit, or the gear's length at 50% selection if that is greater.", "mm")
    ]
    fishing_mortality: Fishing
    spr_floor: SprFloor


class SizeLimitTables(Model):
    size_limits: Annotated[list[Rule], about("Each size limit at today's F.")]
    mixes: Annotated[list[Rule], about("For each cut in F, the lowest size limit that then meets the floor.")]


class SizeLimitResult(Result):
    summary: SizeLimitSummary
    tables: SizeLimitTables
