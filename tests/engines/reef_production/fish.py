"""A made-up fish."""

import math

GROWTH = {"linf": 50, "k": 0.2, "t0": 0, "weight_a": 0.01, "weight_b": 3, "length_unit": "cm", "weight_unit": "g"}
FISH = {**GROWTH, "max_age": 10, "natural_mortality": 0.3}


def weight_kg(age):
    return 1e-5 * (50 * (1 - math.exp(-0.2 * age))) ** 3
