"""Length, weight and natural mortality at age. Lengths are fork lengths in mm unless a type is named."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats
from engines.core.phrases import figure
from engines.core.process import Run
from schemas.biology.life_history import KG_PER, MM_PER, LifeHistory
from schemas.biology.species import LengthType

SURVIVAL_TO_MAX_AGE = 0.05
# Weight over that of a cube of water with the animal's length: about 0.001 for an eel and 0.5 for a ball.
PLAUSIBLE_BULK = (0.0002, 0.7)


def natural_mortality(life_history: LifeHistory) -> float:
    return life_history.natural_mortality or -math.log(SURVIVAL_TO_MAX_AGE) / life_history.max_age


def convert_length(life_history: LifeHistory, lengths_mm: ArrayLike, source: LengthType, target: LengthType) -> Floats:
    """From one type of length to another. With no conversion they pass unchanged, and `diagnose` says so."""
    intercept, slope = life_history.conversion(source, target) or (0, 1)
    lengths = np.asarray(lengths_mm, dtype=float)
    return np.where(lengths <= 0, 0, np.maximum(intercept + slope * lengths, 0))


def length_mm(life_history: LifeHistory, ages: ArrayLike, length_type: LengthType = "fork") -> Floats:
    own_type = life_history.linf_type
    grown = -np.expm1(-life_history.k * np.maximum(np.asarray(ages, dtype=float) - life_history.t0, 0))
    return convert_length(life_history, life_history.linf_mm(own_type) * grown, own_type, length_type)


def weight_kg(life_history: LifeHistory, ages: ArrayLike) -> Floats:
    lengths = length_mm(life_history, ages, life_history.weight_length_type or life_history.linf_type)
    weights = life_history.weight_a * (lengths / MM_PER[life_history.length_unit]) ** life_history.weight_b
    return weights * KG_PER[life_history.weight_unit]


def age_at_length(life_history: LifeHistory, lengths_mm: ArrayLike, length_type: LengthType = "fork") -> Floats:
    """Infinite from Linf up, and negative for lengths under that at age 0."""
    own_type = life_history.linf_type
    grown = convert_length(life_history, lengths_mm, length_type, own_type) / life_history.linf_mm(own_type)
    with np.errstate(divide="ignore"):
        return life_history.t0 - np.log1p(-np.minimum(grown, 1)) / life_history.k


def diagnose(life_history: LifeHistory, run: Run, name: str = "the species", length_type: LengthType = "fork") -> None:
    """Warn of what is doubtful in a life history. `length_type` is that of the user's own lengths."""
    own_type = life_history.linf_type
    length = float(length_mm(life_history, life_history.max_age, own_type))
    weight = float(weight_kg(life_history, life_history.max_age))
    cube_kg = (length / 100) ** 3
    if not PLAUSIBLE_BULK[0] * cube_kg <= weight <= PLAUSIBLE_BULK[1] * cube_kg:
        run.warn(
            "absurd_weight",
            f"The life history of {name} makes an animal of {figure(length / 10)} cm weigh {figure(weight)} kg. "
            "Check weight_a and weight_b, and that length_unit and weight_unit are the ones they were fitted in.",
        )
    uses = {"the weight formula takes": life_history.weight_length_type, "this run's lengths are taken as": length_type}
    for use, other_type in uses.items():
        if other_type and life_history.conversion(own_type, other_type) is None:
            run.warn(
                "no_length_conversion",
                f"The growth curve of {name} gives {own_type} length and {use} {other_type} length. No conversion "
                "between them is known, so they are treated as equal; fork_slope and fork_intercept give one.",
            )
    _diagnose_maturity(life_history, run, name)


def _diagnose_maturity(life_history: LifeHistory, run: Run, name: str) -> None:
    age, from_length = life_history.maturity_age, life_history.age_at_maturity_length()
    if age is None or from_length is None:
        return
    if math.isclose(age, max(from_length, 0)):
        run.warn("maturity_from_length", f"The maturity_age of {name}, {age:.2f}, is the age at its maturity_length.")
    else:
        run.warn("maturity_length_unused", f"The maturity_age of {name}, {age:g}, is used, not its maturity_length.")
