"""Length, weight and natural mortality at age. Lengths are fork lengths in mm unless a type is named."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats
from schemas.biology.life_history import KG_PER, MM_PER, LifeHistory
from schemas.biology.species import LengthType

SURVIVAL_TO_MAX_AGE = 0.05


def natural_mortality(life_history: LifeHistory) -> float:
    """M per year: as given, or else -ln(0.05) / max_age, which leaves 5% alive at that age.

    Source: Stevens 2018, equation 3.16.
    """
    return life_history.natural_mortality or -math.log(SURVIVAL_TO_MAX_AGE) / life_history.max_age


def convert_length(life_history: LifeHistory, lengths_mm: ArrayLike, source: LengthType, target: LengthType) -> Floats:
    """From one type of length to another. With no conversion they pass unchanged, and a warning says so."""
    intercept, slope = life_history.conversion(source, target) or (0, 1)
    lengths = np.asarray(lengths_mm, dtype=float)
    return np.where(lengths <= 0, 0, np.maximum(intercept + slope * lengths, 0))


def length_mm(life_history: LifeHistory, ages: ArrayLike, length_type: LengthType = "fork") -> Floats:
    """L = Linf (1 - exp(-k (t - t0))), in mm at ages t in years, and 0 before t0.

    Source: von Bertalanffy's curve, as in Stevens 2018, equation 2.1.
    """
    own_type = life_history.linf_type
    grown = -np.expm1(-life_history.k * np.maximum(np.asarray(ages, dtype=float) - life_history.t0, 0))
    return convert_length(life_history, life_history.linf_mm(own_type) * grown, own_type, length_type)


def weight_kg(life_history: LifeHistory, ages: ArrayLike) -> Floats:
    """W = a L^b, in kg at ages in years, with L in the type and unit that a and b were fitted in.

    Source: Stevens 2018, equation 2.2.
    """
    lengths = length_mm(life_history, ages, life_history.weight_length_type or life_history.linf_type)
    weights = life_history.weight_a * (lengths / MM_PER[life_history.length_unit]) ** life_history.weight_b
    return weights * KG_PER[life_history.weight_unit]


def age_at_length(life_history: LifeHistory, lengths_mm: ArrayLike, length_type: LengthType = "fork") -> Floats:
    """t = t0 - ln(1 - L / Linf) / k, in years: the inverse of `length_mm`.

    It is infinite from Linf up, and negative for lengths under that at age 0.
    """
    own_type = life_history.linf_type
    grown = convert_length(life_history, lengths_mm, length_type, own_type) / life_history.linf_mm(own_type)
    with np.errstate(divide="ignore"):
        return life_history.t0 - np.log1p(-np.minimum(grown, 1)) / life_history.k
