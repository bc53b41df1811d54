"""Inputs of management-surface and management-simulation."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.biology.life_history import MAX_AGE, MatureLifeHistoryInput
from schemas.core.fields import DiscountRate, Fraction, Inputs, Model, Name, RefusalError, Year, about, suggest
from schemas.fleets.economics import Fleets, Market
from schemas.stock.assessment import Recruits, SprFloor
from schemas.stock.history import ABOUT_SHARE, MAX_FISHING, History, check_history, require_share
from schemas.stock.mortality import MAX_YEARS, Length, MaxLength, UsersLengthType

MAX_POLICIES = 100
MAX_FLEET_YEARS = 100_000


class Policy(Model):
    """A rule for fishing. What it leaves out stays as it is."""

    fishing_mortality: Annotated[
        float | None, about("Instantaneous fishing mortality, F, from all sectors.", "1/year", ge=0, le=MAX_FISHING)
    ] = None
    first_capture_age: Annotated[float | None, about("Age from which fish are caught.", "years", ge=0, le=MAX_AGE)] = (
        None
    )
    first_capture_length_mm: Annotated[Length | None, about("The size limit, in place of that age.", "mm")] = None

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        if self.first_capture_age is not None and self.first_capture_length_mm is not None:
            detail = "Give first_capture_age or first_capture_length_mm, not both; null removes a preset's."
            raise RefusalError(detail, "first_capture_length_mm")
        return self


class FisheryInputs(Inputs):
    life_history: MatureLifeHistoryInput
    monthly_recruits: Annotated[
        Recruits, about("Fish that enter at age 0 each month, as cohort-assessment gives it.", "fish/month")
    ]
    market: Annotated[Market, about("How price answers to landings, as demand-fit gives it.", role="subject")]
    fleets: Annotated[Fleets, about("The commercial fleets by name, as fleet-fit gives them.", role="subject")]
    policies: Annotated[dict[Name, Policy], about("Policies to value, by name.", max_length=MAX_POLICIES)] = {}
    spr_floor: SprFloor = 0.3
    length_type: UsersLengthType = "fork"

    @model_validator(mode="after")
    def _can_be_fished(self) -> Self:
        if not any(fleet.effort_share for fleet in self.fleets.values()):
            raise RefusalError("At least one fleet needs an effort_share above 0.", "fleets")
        for name, policy in self.policies.items():
            if (policy.first_capture_age or 0) > self.life_history.max_age:
                detail = f"No fish lives past max_age, {self.life_history.max_age:g}. A closure is an F of 0."
                raise RefusalError(detail, "policies", name, "first_capture_age")
        return self


class SurfaceInputs(FisheryInputs):
    commercial_share: Annotated[Fraction, about("Commercial part of F and of the catch.", "fraction")]
    current_fishing_mortality: Annotated[
        float | None,
        about("Today's F, at which the best size limit alone is found.", "1/year", ge=0, le=MAX_FISHING),
    ] = None
    current_first_capture_length_mm: Annotated[
        Length | None,
        about("Today's size limit, to compare the best policy with today's rules.", "mm", label="Current size limit"),
    ] = None
    fishing_mortality_step: Annotated[
        float,
        about(
            "Spacing of the values of F tried, up to 5 M.",
            "1/year",
            role="dial",
            advanced=True,
            ge=1e-6,
            le=MAX_FISHING,
        ),
    ] = 0.012

    @model_validator(mode="after")
    def _policies_are_whole(self) -> Self:
        for name, policy in self.policies.items():
            if policy.fishing_mortality is None and self.current_fishing_mortality is None:
                detail = "Give the policy's F, or a current_fishing_mortality for it to keep."
                raise RefusalError(detail, "policies", name, "fishing_mortality")
            if policy.first_capture_age is None and policy.first_capture_length_mm is None:
                detail = "Give the policy a first_capture_age or a first_capture_length_mm."
                raise RefusalError(detail, "policies", name, "first_capture_age")
        return self


class SimulationInputs(FisheryInputs):
    policies: Annotated[
        dict[Name, Policy],
        about("Policies to compare, by name; {} changes nothing.", min_length=1, max_length=MAX_POLICIES),
    ]
    history: History
    commercial_share: Annotated[Fraction | None, about(ABOUT_SHARE, "fraction")] = None
    start_year: Annotated[Year, about("First year of the policies, and the present for discounting.", "year")]
    end_year: Annotated[
        Year | None, about("Last year run; by default the history's. Later years repeat its last.", "year", role="dial")
    ] = None
    baseline: Annotated[Name | None, about("The policy that the others are compared with; by default the first.")] = (
        None
    )
    discount_rate: DiscountRate = 0.03
    max_length_mm: MaxLength = None

    @property
    def last_year(self) -> int:
        return max(row.year for row in self.history) if self.end_year is None else self.end_year

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        check_history(self.history)
        require_share(self.commercial_share, self.history)
        if self.baseline is not None and self.baseline not in self.policies:
            raise RefusalError(
                f"No policy is named '{self.baseline}'. {suggest(self.baseline, self.policies)}", "baseline"
            )
        first = min(row.year for row in self.history)
        if self.start_year < first:
            raise RefusalError(f"Policies cannot start before the history does, in {first}.", "start_year")
        if self.start_year > self.last_year:
            detail = f"The run ends in {self.last_year}, before the policies start. Give a later end_year."
            raise RefusalError(detail, "start_year" if self.end_year is None else "end_year")
        years = self.last_year - first + 1
        if years > 2 * MAX_YEARS:
            raise RefusalError(f"That is {years} years from {first}; at most {2 * MAX_YEARS} are run.", "end_year")
        if (rows := years * len(self.policies) * len(self.fleets)) > MAX_FLEET_YEARS:
            detail = f"Years x policies x fleets is {rows:,}, and at most {MAX_FLEET_YEARS:,} are run."
            raise RefusalError(detail, "policies")
        return self
