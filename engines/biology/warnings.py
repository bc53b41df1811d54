"""What is doubtful in a life history, for every process that takes one."""

from engines.biology.life_history import convert_length, length_mm, weight_kg
from engines.core.phrases import figure
from engines.core.process import Run
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import LengthType

GROWTH_WARNINGS = {
    "absurd_weight": "The weight formula gives an impossible weight for the length, so a unit is probably wrong.",
    "no_length_conversion": "Two types of length meet with no conversion between them, and are treated as equal.",
    "conversion_reversed": "The conversion makes fork length longer than total length, or shorter than standard.",
}
WARNINGS = {
    **GROWTH_WARNINGS,
    "maturity_from_length": "The age at maturity was worked out from the length at maturity.",
    "maturity_length_unused": "The age and the length at maturity disagree, and the age is used.",
}

# Weight over that of a cube of water with the animal's length: about 0.001 for an eel and 0.5 for a ball.
PLAUSIBLE_BULK = (0.0002, 0.7)
# A regression for a fish with a square tail may put fork length a little past total length.
CONVERSION_SLACK = 0.01


def diagnose_life_history(
    life_history: LifeHistory,
    run: Run,
    name: str = "the species",
    length_type: LengthType = "fork",
    pointer: str | None = "/life_history",
) -> None:
    """`length_type` is that of the user's own lengths, and `pointer` the life history's place in the inputs."""
    diagnose_growth(life_history, run, name, length_type, pointer)
    age = life_history.maturity_age
    if age is None or life_history.maturity_length is None:
        return
    pointers = _pointers(pointer, "maturity_length")
    if life_history.is_maturity_from_length:
        message = f"The age at maturity of {name}, {figure(age)} years, is the age at its length at maturity."
        run.warn("maturity_from_length", message, pointers)
    else:
        message = f"The age at maturity of {name}, {figure(age)} years, is used, not its length at maturity."
        run.warn("maturity_length_unused", message, pointers)


def diagnose_growth(
    life_history: LifeHistory,
    run: Run,
    name: str = "the species",
    length_type: LengthType = "fork",
    pointer: str | None = "/life_history",
) -> None:
    """The same, for a process that does not use the age at maturity."""
    own_type = life_history.linf_type
    length = float(length_mm(life_history, life_history.max_age, own_type))
    weight = float(weight_kg(life_history, life_history.max_age))
    cube_kg = (length / 100) ** 3
    if not PLAUSIBLE_BULK[0] * cube_kg <= weight <= PLAUSIBLE_BULK[1] * cube_kg:
        run.warn(
            "absurd_weight",
            f"The life history of {name} makes an animal of {figure(length / 10)} cm weigh {figure(weight)} kg. "
            "Check the weight formula, and that the units of length and weight are the ones it was fitted in.",
            _pointers(pointer, "weight_a", "weight_b", "length_unit", "weight_unit"),
        )
    uses = {"the weight formula takes": life_history.weight_length_type, "this run's lengths are taken as": length_type}
    for use, other_type in uses.items():
        if other_type and life_history.conversion(own_type, other_type) is None:
            run.warn(
                "no_length_conversion",
                f"The growth curve of {name} gives {own_type} length and {use} {other_type} length. No conversion "
                "between them is known, so they are treated as equal. A slope to fork length would give one.",
                _pointers(pointer, "fork_slope"),
            )
    other_type = life_history.converted_type
    fork = float(convert_length(life_history, length, own_type, "fork"))
    other = float(convert_length(life_history, fork, "fork", other_type))
    diagnose_conversion(fork, other, other_type, run, name, _pointers(pointer, "fork_slope"))


def diagnose_conversion(
    fork_mm: float, other_mm: float, other_type: LengthType, run: Run, name: str, pointers: list[str]
) -> None:
    """Of one fish, total length is the longest measure and standard length the shortest."""
    longer, shorter = (other_mm, fork_mm) if other_type == "total" else (fork_mm, other_mm)
    if shorter > (1 + CONVERSION_SLACK) * longer:
        run.warn(
            "conversion_reversed",
            f"The conversion of {name} gives a fish of {figure(other_mm)} mm {other_type} length a fork length of "
            f"{figure(fork_mm)} mm, which no fish has. The slope (fork_slope) must turn {other_type} length into "
            "fork length, and this one may go the other way.",
            pointers,
        )


def _pointers(pointer: str | None, *fields: str) -> list[str]:
    return [f"{pointer}/{field}" for field in fields] if pointer else []
