"""A plan, and the levers that a search may move."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.core.fields import Fraction, Model, RefusalError, Whole, about
from schemas.space.areas import MapAreas
from schemas.space.layers import LAYER_LIMITS

MAX_YEARS = 1000
# Results call today's rules by this name.
BASELINE = "baseline"
# What a search calls the plans that it finds.
BEST, NEAREST = "best mix", "nearest mix"
ALONE = {
    "effort": "effort alone",
    "first_capture_length_mm": "size limit alone",
    "closed_share": "closure alone",
    "reef_km2": "reef alone",
}

Effort = Annotated[float, Field(ge=0, le=20)]
Length = Annotated[float, Field(ge=0, le=1e5)]
ReefArea = Annotated[float, Field(ge=0, le=1e6)]


class ControlRule(Model):
    """Effort falls in a straight line as the stock falls from the trigger to the cutoff."""

    trigger: Annotated[
        float, about("Stock, as a share of unfished, under which effort is reduced.", "fraction", ge=0, le=1)
    ]
    cutoff: Annotated[float, about("Stock, as a share of unfished, at which fishing stops.", "fraction", ge=0, le=1)]

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.cutoff > self.trigger:
            detail = (
                f"The cutoff, {self.cutoff:g}, is above its trigger, {self.trigger:g}. Effort starts to fall at the "
                "trigger and stops at the cutoff, so the cutoff is the lower of the two."
            )
            raise RefusalError(detail, "cutoff")
        return self


class Plan(Model):
    """A set of rules. What it leaves out stays as it is today."""

    effort: Annotated[Effort, about("Fishing effort as a multiple of today's; 0.6 cuts 40%.", "1", role="dial")] = 1
    phase_in_years: Annotated[
        Whole,
        about(
            "Years over which effort moves there, in equal steps.",
            "years",
            label="Years to phase in",
            role="dial",
            ge=0,
            le=MAX_YEARS,
        ),
    ] = 0
    first_capture_length_mm: Annotated[
        Length | None, about("The size limit; by default today's.", "mm", label="Size limit")
    ] = None
    closed_share: Annotated[
        Fraction, about("Share of the habitat closed to fishing, when there is no map.", "fraction", role="dial")
    ] = 0
    areas: Annotated[
        MapAreas,
        about(
            f"On a map, the areas closed: lists of units, as mpa-search gives them, or polygons. {LAYER_LIMITS}",
            label="Closed areas",
            file="layer",
        ),
    ] = []
    reef_km2: Annotated[ReefArea, about("Nursery reef to build.", "km2", label="Reef to build")] = 0
    control_rule: Annotated[
        ControlRule | None, about("Reduces effort further in years when the stock looks low.", role="dial")
    ] = None


class Range(Model):
    low: float | None
    high: float | None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.low is not None and self.high is not None and self.low > self.high:
            raise RefusalError(f"The high end, {self.high:g}, is under the low end, {self.low:g}.", "high")
        return self


class EffortRange(Range):
    low: Annotated[Effort, about("Least effort, as a multiple of today's.", "1")]
    high: Annotated[Effort, about("Greatest effort, as a multiple of today's.", "1")]


class LengthRange(Range):
    low: Annotated[Length | None, about("Lowest size limit; by default today's.", "mm")] = None
    high: Annotated[Length | None, about("Highest size limit; by default three quarters of Linf.", "mm")] = None


class ShareRange(Range):
    low: Annotated[Fraction, about("Least share of the habitat closed.", "fraction")]
    high: Annotated[Fraction, about("Greatest share of the habitat closed.", "fraction")]


class ReefRange(Range):
    low: Annotated[ReefArea, about("Least reef built.", "km2")]
    high: Annotated[ReefArea, about("Most reef built.", "km2")]


class Levers(Model):
    """The parts of a plan that the search may set, each between two ends."""

    effort: Annotated[EffortRange | None, about("Range of fishing effort.", role="dial")] = None
    first_capture_length_mm: Annotated[LengthRange | None, about("Range of the size limit.", label="Size limit")] = None
    closed_share: Annotated[ShareRange | None, about("Range of the share closed.", role="dial")] = None
    reef_km2: Annotated[ReefRange | None, about("Range of the reef built.", label="Reef to build")] = None

    @model_validator(mode="after")
    def _has_one(self) -> Self:
        if not any(ends for _, ends in self):
            raise RefusalError(
                "Give a range for at least one of effort, first_capture_length_mm, closed_share and reef_km2."
            )
        return self
