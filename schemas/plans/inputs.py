"""Inputs of plan-comparison and plan-search."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.core.fields import Name, RefusalError, about, refuse_reserved
from schemas.plans.fishery import FisheryInputs, Runs
from schemas.plans.plan import BASELINE, Levers, Plan

MAX_PLANS = 50


def _check_reef(inputs: FisheryInputs, reef_km2: float, *path: str) -> None:
    if reef_km2 and inputs.reef is None:
        detail = "Building reef needs the `reef` inputs: give its recruits_per_km2 and cost_per_km2."
        raise RefusalError(detail, *path)


def _check_plan(inputs: FisheryInputs, plan: Plan, *path: str) -> None:
    inputs.check_length(plan.first_capture_length_mm, *path, "first_capture_length_mm")
    _check_reef(inputs, plan.reef_km2, *path, "reef_km2")


class ComparisonInputs(FisheryInputs):
    """Rival plans for one stock."""

    plans: Annotated[
        dict[Name, Plan],
        about("The plans to compare, by name. Today's rules always run too, as `baseline`.", max_length=MAX_PLANS),
    ] = {}

    @model_validator(mode="after")
    def _plans_fit(self) -> Self:
        refuse_reserved(self.plans, BASELINE, "plans")
        for name, plan in self.plans.items():
            _check_plan(self, plan, "plans", name)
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
        _check_plan(self, self.plan, "plan")
        for name in self.ranges:
            if getattr(self.plan, name) != Plan.model_fields[name].default:
                detail = "This is a lever too, so it cannot be held fixed. Remove one; null removes a preset's lever."
                raise RefusalError(detail, "plan", name)
        if limits := self.levers.first_capture_length_mm:
            self.check_length(limits.low, "levers", "first_capture_length_mm", "low")
            self.check_length(limits.high, "levers", "first_capture_length_mm", "high")
        if reef := self.levers.reef_km2:
            _check_reef(self, reef.high, "levers", "reef_km2")
        return self
