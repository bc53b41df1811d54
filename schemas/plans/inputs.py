"""Inputs of plan-comparison and plan-search."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.core.fields import Name, RefusalError, about, refuse_reserved
from schemas.core.pointers import Path
from schemas.plans.fishery import FisheryInputs
from schemas.plans.groups import Runs
from schemas.plans.plan import BASELINE, Levers, Plan

MAX_PLANS = 50


class ComparisonInputs(FisheryInputs):
    """Rival plans for one stock."""

    plans: Annotated[
        dict[Name, Plan],
        about("The plans to compare, by name. Today's rules always run too, as `baseline`.", max_length=MAX_PLANS),
    ] = {}

    @property
    def given_plans(self) -> dict[Path, Plan]:
        return {("plans", name): plan for name, plan in self.plans.items()}

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        refuse_reserved(self.plans, BASELINE, "plans")
        return self


class SearchInputs(FisheryInputs):
    """A stock, a goal, and the levers that may be moved to meet it."""

    levers: Annotated[Levers, about("The parts of the plan to search over, each with its range.")]
    plan: Annotated[Plan, about("The parts of the plan that are held fixed.", label="Fixed parts")] = Plan()
    check_runs: Annotated[
        Runs,
        about(
            "Fresh runs on which the plans found are checked and measured.",
            "runs",
            label="Runs to check on",
            role="dial",
            advanced=True,
        ),
    ] = 4000

    @property
    def given_plans(self) -> dict[Path, Plan]:
        return {("plan",): self.plan}

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The low and high end of each lever that is given."""
        ranges = {name: (ends.low, ends.high) for name, ends in self.levers if ends is not None}
        if limits := self.levers.first_capture_length_mm:
            today, usual_high = self.first_capture_length_mm, round(0.75 * self.life_history.linf_mm(self.length_type))
            high = max(usual_high, today, limits.low or 0) if limits.high is None else limits.high
            ranges["first_capture_length_mm"] = (min(today, high) if limits.low is None else limits.low, high)
        return ranges

    @model_validator(mode="after")
    def _levers_fit(self) -> Self:
        for name in self.ranges:
            if getattr(self.plan, name) != Plan.model_fields[name].default:
                detail = "This is a lever too, so it cannot be held fixed. Remove one; null removes a preset's lever."
                raise RefusalError(detail, "plan", name)
        if limits := self.levers.first_capture_length_mm:
            self.check_length(limits.low, "levers", "first_capture_length_mm", "low")
            self.check_length(limits.high, "levers", "first_capture_length_mm", "high")
        if reef := self.levers.reef_km2:
            self.check_reef(reef.high, "levers", "reef_km2")
        if closure := self.levers.closed_share:
            self.check_closed_share(closure.high, "levers", "closed_share")
        return self
