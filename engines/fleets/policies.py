"""What the two management processes share about policies, and their checks before a run."""

import math

from engines.biology.life_history import age_at_length, natural_mortality
from engines.core.phrases import listing
from engines.core.process import Run
from engines.stock.checks import require_reachable, require_reachable_history
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path
from schemas.fleets.management import FisheryInputs, Policy, SimulationInputs, SurfaceInputs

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
    if low := [f"{name} ({spr:.1%})" for name, spr in sprs.items() if spr < floor]:
        run.warn("under_spr_floor", f"SPR ends under the floor of {floor:.0%} with {listing(low)}.")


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
