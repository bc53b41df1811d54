"""The web's equations and their integrator, compiled with Numba.

They share this file because Numba renews a function's cache only when the function's own file changes.
The state holds the logarithm of each biomass, which keeps it positive and its error relative however rare a
group becomes. Detritus, which can be refilled from nothing, is held as it is. Time is in days since day 1.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engines.core.arrays import Floats
from engines.core.compiling import compiled

GOMPERTZ, LOGISTIC, ASSOCIATE, CONSUMER, DETRITUS, SUBSIDY, ABSENT = range(7)
FINISHED, STEPS_COLLAPSED, BLEW_UP = range(3)

Records = NDArray[Any]
# The amplitude, angular frequency and peak time of a cosine that is added to the straight lines between knots,
# and the shape of the response to temperature.
Season = tuple[float, float, float, float]

TOLERANCE = 5e-7
BLOW_UP_BIOMASS = 1e15
LOG_BLOW_UP = math.log(BLOW_UP_BIOMASS)
# Bounds on biomass inside the equations, so that no ratio is 0/0 and no trial step overflows.
MIN_BIOMASS, MAX_BIOMASS = 1e-200, 1e30
DETRITUS_FLOOR = 1e-9
# A draw on detritus fades over this time as the detritus runs out, so that the equations stay smooth.
RUNNING_OUT_DAYS = 1e-4
# The steps have collapsed once they run this far ahead of their daily allowance.
STEPS_A_DAY, SPARE_STEPS = 20.0, 2000.0

# Dormand and Prince's pair of orders 5 and 4, with its continuous extension (Hairer, Norsett and Wanner 1993).
NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
WEIGHTS = np.zeros((7, 7))
WEIGHTS[1, :1] = 1 / 5
WEIGHTS[2, :2] = 3 / 40, 9 / 40
WEIGHTS[3, :3] = 44 / 45, -56 / 15, 32 / 9
WEIGHTS[4, :4] = 19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729
WEIGHTS[5, :5] = 9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656
WEIGHTS[6, :6] = 35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84
ERROR_WEIGHTS = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
DENSE_WEIGHTS = np.array([-12715105075, 0, 87487479700, -10690763975, 701980252875, -1453857185, 69997945]) / (
    np.array([11282082432, 1, 32700410799, 1880347072, 199316789632, 822651844, 29380423])
)


@compiled
def temperature_effect(celsius: float, t_opt: float, t_max: float, shape: float) -> float:
    """f = v^x exp(x (1 - v)), with v = (t_max - T) / (t_max - t_opt) in degrees Celsius and x the shape.

    It is 1 at the optimum, and 0 from the lethal temperature up. Source: Gomez 2015, equations 7 and 8.
    """
    v = (t_max - celsius) / (t_max - t_opt)
    if v <= 0:
        return 0.0
    # The usual shape needs no logarithm, which saves a quarter of a run's time.
    return v * v * v * math.exp(3 - 3 * v) if shape == 3 else math.exp(shape * (math.log(v) + 1 - v))


@compiled
def rates_of_change(
    time: float, state: Floats, rates: Floats, groups: Records, links: Records, knots: Records, season: Season
) -> float:
    """Fill `rates` with the state's derivative, and return the temperature. Overwrites each group's `biomass`.

    For biomass B in g C/m2, the rates (1 / B) dB/dt, per day and before B is eaten, are:

        Gompertz    r ln(K / B)
        logistic    r (1 - B / K), for detritus and subsidies too
        associate   r (1 - B / (ratio B_host)) f
        consumer    efficiency C f A / (B + A) - respiration f - mortality, where its food A = sum of w_i B_i

    Prey i loses C f B w_i B_i / (B + A). Detritus also gains its share of the dead, and loses its export.
    Source: Gomez 2015, equations 2 to 6, and appendix I for detritus and subsidies.
    """
    amplitude, frequency, peak, shape = season
    low, high = 0, len(knots) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if knots[middle]["time"] <= time else (low, middle)
    celsius = knots[low]["celsius"] + knots[low]["slope"] * (time - knots[low]["time"])
    celsius += amplitude * math.cos(frequency * (time - peak))

    for i in range(len(groups)):
        biomass = state[i] if groups[i]["kind"] == DETRITUS else math.exp(state[i])
        groups[i]["biomass"] = min(max(biomass, MIN_BIOMASS), MAX_BIOMASS)
        rates[i] = 0.0

    # Rates are per unit of biomass until detritus is converted, below.
    dead = 0.0
    for i in range(len(groups)):
        group = groups[i]
        kind, biomass = group["kind"], group["biomass"]
        if kind == CONSUMER:
            food = 0.0
            for j in range(group["first_link"], group["end_link"]):
                food += links[j]["weight"] * groups[links[j]["prey"]]["biomass"]
            activity = temperature_effect(celsius, group["t_opt"], group["t_max"], shape)
            appetite = group["max_consumption"] * activity / (biomass + food)
            for j in range(group["first_link"], group["end_link"]):
                rates[links[j]["prey"]] -= appetite * biomass * links[j]["depletion"]
            breathing = temperature_effect(celsius, group["t_opt_respiration"], group["t_max"], shape)
            rates[i] += group["efficiency"] * appetite * food - group["respiration"] * breathing - group["mortality"]
            dead += group["mortality"] * biomass
        elif kind == ASSOCIATE:
            crowding = biomass / (group["host_ratio"] * groups[group["host"]]["biomass"])
            activity = temperature_effect(celsius, group["t_opt"], group["t_max"], shape)
            rates[i] += group["growth_rate"] * activity * (1 - crowding)
        elif kind != ABSENT:
            room = group["log_capacity"] - state[i] if kind == GOMPERTZ else 1 - biomass / group["carrying_capacity"]
            rates[i] += group["growth_rate"] * room
            dead += group["detritus_fraction"] * group["growth_rate"] * room * biomass

    for i in range(len(groups)):
        if groups[i]["kind"] == DETRITUS:
            supply = groups[i]["recycled_fraction"] * dead
            if supply < 0:
                # A producer above its capacity draws on detritus, but cannot take more than there is.
                left = state[i] / (MIN_BIOMASS - RUNNING_OUT_DAYS * supply)
                supply *= -math.expm1(-left) if left > 0 else left
            rates[i] = (rates[i] - groups[i]["export_rate"]) * groups[i]["biomass"] + supply
    return celsius


@compiled
def integrate(
    state: Floats,
    times: Floats,
    states: Floats,
    stages: Floats,
    groups: Records,
    links: Records,
    knots: Records,
    season: Season,
) -> tuple[int, float, float, int]:
    """Advance `state` from time 0 to the last knot, filling a row of `states` at each of the rising `times`.

    No step crosses a knot. `stages` is eight rows of scratch. Returns why it stopped, the time, the step and
    the number of rows filled.
    """
    size, trial = len(state), stages[7]
    time, step, spare, filled, knot = 0.0, 0.01, SPARE_STEPS, 0, 1
    celsius = rates_of_change(time, state, stages[0], groups, links, knots, season)
    while knot < len(knots):
        if spare < 0:
            return STEPS_COLLAPSED, time, step, filled
        step = min(step, _longest_step(celsius, knots[knot - 1]["slope"], groups, season))
        end = min(time + step, knots[knot]["time"])
        taken, next_celsius = end - time, celsius
        for stage in range(1, 7):
            for i in range(size):
                trial[i] = state[i] + taken * _blend(WEIGHTS[stage], stages, stage, i)
            moment = time + NODES[stage] * taken
            next_celsius = rates_of_change(moment, trial, stages[stage], groups, links, knots, season)
        error = taken * _error_rate(state, stages, groups) / TOLERANCE
        spare -= 1
        proposed = taken * min(max(0.8 * (error + 1e-10) ** -0.2, 0.1), 5.0)
        if not error <= 1:
            step = proposed
            continue
        filled = _interpolate(time, end, state, stages, times, states, filled)
        at_knot = end == knots[knot]["time"]
        # A step cut short by a knot says little about the next one.
        step = max(proposed, step) if at_knot else proposed
        # A fast season needs steps of its own, and so does each knot.
        allowance = at_knot + taken * (STEPS_A_DAY + 8 * season[1])
        spare = min(spare + allowance, SPARE_STEPS)
        time, celsius = end, next_celsius
        knot += at_knot
        for i in range(size):
            state[i], stages[0, i] = trial[i], stages[6, i]
        for i in range(size):
            if state[i] > (BLOW_UP_BIOMASS if groups[i]["kind"] == DETRITUS else LOG_BLOW_UP):
                return BLEW_UP, time, step, filled
    return FINISHED, time, step, filled


@compiled
def _blend(weights: Floats, stages: Floats, count: int, i: int) -> float:
    total = 0.0
    for stage in range(count):
        total += weights[stage] * stages[stage, i]
    return total


@compiled
def _error_rate(state: Floats, stages: Floats, groups: Records) -> float:
    """The worst group's relative error for each day of the step."""
    worst = 0.0
    for i in range(len(state)):
        error = abs(_blend(ERROR_WEIGHTS, stages, len(NODES), i))
        if groups[i]["kind"] == DETRITUS:
            error /= max(abs(state[i]), abs(stages[7, i])) + DETRITUS_FLOOR
        worst = math.inf if math.isnan(error) else max(worst, error)
    return worst


@compiled
def _longest_step(celsius: float, slope: float, groups: Records, season: Season) -> float:
    """Short enough not to stride over a season, or over a narrow peak of activity just under a lethal limit."""
    amplitude, frequency, _, _ = season
    degrees = math.inf
    for i in range(len(groups)):
        degrees = min(degrees, max(groups[i]["peak_width"], abs(celsius - groups[i]["t_max"]) / 2))
    return min(max(degrees / (abs(slope) + amplitude * frequency), 1e-4), 0.5 / frequency, 10.0)


@compiled
def _interpolate(
    start: float, end: float, state: Floats, stages: Floats, times: Floats, states: Floats, filled: int
) -> int:
    """Fill the rows whose times fall in an accepted step."""
    step = end - start
    while filled < len(times) and times[filled] <= end:
        done = (times[filled] - start) / step
        for i in range(len(state)):
            rise = stages[7, i] - state[i]
            bend = step * stages[0, i] - rise
            twist = rise - step * stages[6, i] - bend + (1 - done) * step * _blend(DENSE_WEIGHTS, stages, len(NODES), i)
            states[filled, i] = state[i] + done * (rise + (1 - done) * (bend + done * twist))
        filled += 1
    return filled
