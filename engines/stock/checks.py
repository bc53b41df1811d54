"""Checks of users' lengths against the growth curve, made before a run is accepted."""

from engines.biology.life_history import convert_length, length_mm
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import LengthType
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path
from schemas.stock.assessment import AssessmentInputs
from schemas.stock.history import HistoryYear
from schemas.stock.mortality import MortalityInputs
from schemas.stock.size_limit import SizeLimitInputs


def require_reachable(
    life_history: LifeHistory,
    limits: dict[Path, float | None],
    length_type: LengthType,
    max_length: float | None = None,
) -> None:
    """Refuse any size limit, keyed by its place in the inputs, that no fish lives to pass."""
    linf = life_history.linf_mm(length_type)
    if max_length is not None and max_length >= linf:
        detail = f"Fish only approach Linf, {linf:.1f} mm {length_type} length, so this must be below it."
        raise InvalidInputsError.at(["max_length_mm"], detail)
    largest = float(length_mm(life_history, life_history.max_age, length_type)) if max_length is None else max_length
    for path, limit in limits.items():
        if limit is not None and limit >= largest:
            bound = f"Linf, {linf:.1f}" if limit >= linf else f"the length of the oldest fish, {largest:.1f}"
            raise InvalidInputsError.at(
                path,
                f"A size limit of {limit:g} mm is not below {bound} mm {length_type} length, so no fish would be "
                "caught. Check its unit and the life history's.",
            )


def require_reachable_history(
    life_history: LifeHistory, history: list[HistoryYear], length_type: LengthType, max_length: float | None = None
) -> None:
    limits: dict[Path, float | None] = {}
    for index, row in enumerate(history):
        limit, own_type = row.first_capture_length_mm or 0.0, row.length_type or length_type
        if own_type != length_type:
            limit = float(convert_length(life_history, limit, own_type, length_type))
        limits["history", index, "first_capture_length_mm"] = limit
    require_reachable(life_history, limits, length_type)
    if max_length is not None:
        require_reachable(life_history, limits, length_type, max_length)


def prepare_mortality(inputs: MortalityInputs) -> MortalityInputs:
    name = "first_capture_length_mm"
    limits: dict[Path, float | None] = {(name,): inputs.first_capture_length_mm}
    for table in ("mean_lengths", "size_limit_changes"):
        limits |= {(table, index, name): getattr(row, name) for index, row in enumerate(getattr(inputs, table) or [])}
    require_reachable(inputs.life_history, limits, inputs.length_type, inputs.max_length_mm)
    return inputs


def prepare_size_limit(inputs: SizeLimitInputs) -> SizeLimitInputs:
    limits: dict[Path, float | None] = {("first_capture_length_mm",): inputs.first_capture_length_mm}
    require_reachable(inputs.life_history, limits, inputs.length_type)
    linf = inputs.life_history.linf_mm(inputs.length_type)
    if inputs.gear and inputs.gear.selectivity_50_mm > linf * (1 + 2 * inputs.gear.length_cv):
        detail = f"No fish grows this long with a Linf of {linf:.1f} mm. Check its unit and the life history's."
        raise InvalidInputsError.at(["gear", "selectivity_50_mm"], detail)
    return inputs


def prepare_assessment(inputs: AssessmentInputs) -> AssessmentInputs:
    require_reachable_history(inputs.life_history, inputs.history, inputs.length_type, inputs.max_length_mm)
    return inputs
