"""The food web as one would write it for SciPy: the peer in the benchmark, and the tests' second opinion.

It shares no code with the engine, and reads the resolved inputs as plain JSON.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from engines.core.arrays import Floats
from engines.core.process import Json


def temperature_of(temperature: Json) -> Callable[[float], Any]:
    if "series" in temperature:
        days, celsius = np.array([(row["day"], row["celsius"]) for row in temperature["series"]], float).T.copy()
        return lambda day: np.interp(day, days, celsius)
    mean, amplitude, peak, period = (temperature[key] for key in ("mean", "amplitude", "peak_day", "period_days"))
    return lambda day: mean + amplitude * np.cos(2 * np.pi * (day - peak) / period)


def right_hand_side(inputs: Json) -> Callable[[float, Floats], Floats]:
    names, groups = list(inputs["groups"]), list(inputs["groups"].values())

    def each(field: str, default: float = 0) -> Floats:
        return np.array([group.get(field, default) for group in groups], float)

    gompertz, associate, subsidy = (
        np.array([group["kind"] == kind for group in groups]) for kind in ("gompertz", "associate", "subsidy")
    )
    diet = np.array([[group.get("diet", {}).get(prey, 0) for prey in names] for group in groups], float)
    depleting = diet * ~subsidy
    hosts = [names.index(group.get("host", names[0])) for group in groups]
    rate, capacity, ratio = each("growth_rate"), each("carrying_capacity", 1), each("host_ratio")
    appetite, efficiency = each("max_consumption"), each("assimilation") * (1 - each("metabolic_loss"))
    respiration, mortality, shed = each("respiration"), each("mortality"), each("detritus_fraction")
    recycled, export = each("recycled_fraction"), each("export_rate")
    t_max, shape = each("t_max", 100), inputs["temperature_shape"]
    widths = t_max - np.array([each("t_opt"), each("t_opt_respiration")])
    celsius_on = temperature_of(inputs["temperature"])

    def change(day: float, biomass: Floats) -> Floats:
        biomass = np.maximum(biomass, 1e-100)
        v = np.maximum((t_max - celsius_on(day)) / widths, 0)
        feeding, breathing = v**shape * np.exp(shape * (1 - v))
        fullness = biomass / np.where(associate, ratio * biomass[hosts], capacity)
        growth = rate * biomass * np.where(gompertz, -np.log(fullness), 1 - fullness) * np.where(associate, feeding, 1)
        food = diet @ biomass
        effort = appetite * feeding * biomass / (biomass + food)
        dead = mortality @ biomass + shed @ growth
        losses = effort @ depleting + respiration * breathing + mortality + export
        return growth + efficiency * effort * food + recycled * dead - losses * biomass

    return change


def daily_biomass(inputs: Json, tolerance: float, method: str = "LSODA", **options: float) -> Floats:
    """A row for each day and a column for each group."""
    start = [float(group["initial_biomass"]) for group in inputs["groups"].values()]
    days = np.arange(1.0, inputs["days"] + 1)
    options = {"rtol": tolerance, "atol": tolerance / 1000, **options}
    solution = solve_ivp(right_hand_side(inputs), (1, days[-1]), start, method, days, **options)
    if not solution.success:
        raise RuntimeError(solution.message)
    return solution.y.T
