"""What the two management processes share about policies, and their checks before a run."""

import math
from collections.abc import Sequence

from engines.biology.life_history import age_at_length, natural_mortality
from engines.core.phrases import listing, percent
from engines.core.process import Run
from engines.stock.checks import require_reachable, require_reachable_history
from schemas.core.errors import InvalidInputsError
from schemas.core.labels import spoken
from schemas.core.pointers import Path
from schemas.fleets.management import FisheryInputs, Policy, SimulationInputs, SurfaceInputs
from schemas.stock.history import HistoryYear

MAX_GRID_POINTS = 2_000_000
TOP_FISHING_OVER_NATURAL = 5


def first_capture_age(policy: Policy, inputs: FisheryInputs) -> float | None:
    if policy.first_capture_length_mm is None:
        return policy.first_capture_age
    return max(float(age_at_length(inputs.life_history, policy.first_capture_length_mm, inputs.length_type)), 0)


def fishing_step_count(inputs: SurfaceInputs) -> int:
    top = TOP_FISHING_OVER_NATURAL * natural_mortality(inputs.life_history)
    return math.floor(top / inputs.fishing_mortality_step + 1e-9)


def warn_under_floor(sprs: dict[str, float], floor: float, run: Run) -> None:
    if low := [f"{spoken(name)} ({percent(spr)})" for name, spr in sprs.items() if spr < floor]:
        run.warn("under_spr_floor", f"SPR ends under the floor of {percent(floor)} with {listing(low)}.")


def diagnose_commercial_share(share: float | None, rows: Sequence[HistoryYear], run: Run) -> None:
    if share is not None and all(row.commercial_share is not None for row in rows):
        message = "The commercial share for all years is not used, as every year of the history has its own."
        run.warn("input_unused", message, ["/commercial_share"])


def warn_of_constant_recruitment(run: Run) -> None:
    run.warn(
        "constant_recruitment",
        "Recruitment is constant and fish under the size limit are unharmed, which flatters heavy fishing and high "
        "limits. The process plan-comparison lets recruitment fall with the stock, and released fish die.",
    )


def _require_reachable_limits(inputs: FisheryInputs) -> None:
    limits: dict[Path, float | None] = {
        ("policies", name, "first_capture_length_mm"): policy.first_capture_length_mm
        for name, policy in inputs.policies.items()
    }
    require_reachable(inputs.life_history, limits, inputs.length_type)


def prepare_surface(inputs: SurfaceInputs) -> SurfaceInputs:
    _require_reachable_limits(inputs)
    points = fishing_step_count(inputs) * math.floor(12 * inputs.life_history.max_age)
    if points == 0:
        top = TOP_FISHING_OVER_NATURAL * natural_mortality(inputs.life_history)
        raise InvalidInputsError.at(
            ["fishing_mortality_step"], f"F is tried up to {top:.3g}, so the step must be less."
        )
    if points > MAX_GRID_POINTS:
        detail = f"That makes {points:,} policies, and at most {MAX_GRID_POINTS:,} are tried. Take a larger step."
        raise InvalidInputsError.at(["fishing_mortality_step"], detail)
    return inputs


def prepare_simulation(inputs: SimulationInputs) -> SimulationInputs:
    _require_reachable_limits(inputs)
    require_reachable_history(inputs.life_history, inputs.history, inputs.length_type, inputs.max_length_mm)
    return inputs
