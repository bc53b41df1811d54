"""Which parts of the goal, and which ends of the levers' ranges, hold the best plan back."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engines.core.phrases import listing
from engines.core.process import Json, Run
from engines.plans.goal import Margins
from engines.plans.projection import Fishery
from schemas.plans.inputs import SearchInputs

# A plan with less room than this is at its limit: the rest is lost in rounding it.
BINDING = 0.01
_LEVERS = {
    "effort": "effort",
    "first_capture_length_mm": "the size limit",
    "closed_share": "closures",
    "reef_km2": "reef",
}


class Limit(NamedTuple):
    limit: str
    pointer: str
    binds: bool


def _ends(inputs: SearchInputs, settings: Mapping[str, float]) -> Iterator[Limit]:
    """The ends that could be moved: nothing lies below 0, or past a whole closure."""
    for lever, (low, high) in inputs.ranges.items():
        for bound, side, end in (("floor", "low", low), ("ceiling", "high", high)):
            if low < high and end != 0 and (lever, end) != ("closed_share", 1):
                binds = abs(settings[lever] - end) <= 1e-3 * (high - low)
                yield Limit(f"the {bound} on {_LEVERS[lever]}", f"/levers/{lever}/{side}", binds)


def limit_rows(inputs: SearchInputs, settings: Mapping[str, float], margins: Margins) -> list[Json]:
    limits = [Limit("the deadline", "/rebuild_years", margins.deadline < BINDING)]
    if inputs.horizon_years > inputs.rebuild_years:
        limits.append(Limit("the target at the horizon", "/target_depletion", margins.horizon < BINDING))
    if inputs.min_catch_share:
        limits.append(Limit("the floor on the catch", "/min_catch_share", margins.catch < BINDING))
    if inputs.budget is not None and "reef_km2" in settings:
        limits.append(Limit("the budget", "/budget", margins.budget < BINDING))
    return [limit._asdict() for limit in (*limits, *_ends(inputs, settings))]


def warn_of_edges(fishery: Fishery, inputs: SearchInputs, settings: Mapping[str, float], run: Run) -> None:
    edges = [limit for limit in _ends(inputs, settings) if limit.binds]
    if settings.get("first_capture_length_mm", float("inf")) <= fishery.ages.gear_mm:
        # The gear takes nothing smaller, so a lower limit would change nothing.
        edges = [limit for limit in edges if limit.pointer != "/levers/first_capture_length_mm/low"]
    if edges:
        run.warn(
            "best_on_edge",
            f"The plan is at {listing(limit.limit for limit in edges)}, so a wider range may hold a better one.",
            [limit.pointer for limit in edges],
        )
