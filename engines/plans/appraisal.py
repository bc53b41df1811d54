"""From a plan's many runs to the few figures that a result keeps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engines.core.arrays import Floats
from engines.core.process import Json
from engines.plans import goal, wording
from engines.plans.draws import Draws
from engines.plans.projection import Fishery, Future
from engines.plans.sites import Sites
from schemas.plans.plan import Plan

COLLAPSED = 0.1
# The chances of reaching the 5th and the 95th percentile.
BAND = (0.95, 0.05)
HEADLINES = (
    "description",
    "npv",
    "npv_gain",
    "rebuild_probability",
    "years_to_rebuild",
    "lowest_catch_share",
    "worst_year",
    "final_depletion",
)


@dataclass(frozen=True)
class Appraisal:
    """One plan's rows of the result. `running_value` is its mean present value so far, by year from 0."""

    name: str
    plan: Plan
    row: Json
    years: Json
    states: list[Json]
    sites: Sites
    by_site: Floats
    running_value: Floats
    shortfall: float
    chance_error: float


def settings(fishery: Fishery, plan: Plan) -> Json:
    closed_share = fishery.sites(plan).closed_share
    return {
        "effort": plan.effort,
        "first_capture_length_mm": fishery.limit_mm(plan),
        "closed_share": closed_share,
        "reef_km2": plan.reef_km2,
        "description": wording.describe(plan, fishery.inputs.first_capture_length_mm, closed_share),
    }


def payback_year(gains: Floats, slack: float) -> int | None:
    """The year from which the running gain, given by year from 0, is never negative again."""
    behind = np.flatnonzero(gains < -slack)
    if not behind.size:
        return 0
    return None if behind[-1] == len(gains) - 1 else int(behind[-1]) + 1


def catch_variation(catch_kg: Floats) -> Floats:
    """Average annual variation, sum |C_t - C_(t-1)| / sum C_t from the second year on, down the first axis."""
    return np.abs(np.diff(catch_kg, axis=0)).sum(axis=0) / np.maximum(catch_kg[1:].sum(axis=0), 1e-300)


def appraise(
    fishery: Fishery, name: str, plan: Plan, draws: Draws, baseline: Appraisal | None, progress: Callable[[float], None]
) -> Appraisal:
    inputs, future = fishery.inputs, fishery.project(plan, draws, progress)
    on_target, margins = goal.at_target(future), goal.margins_of(future, inputs.rebuild_years)
    net_value = plan.reef_km2 * fishery.reef_value_per_km2 + np.append(0, future.mean(future.net_value))
    running_value = np.cumsum(fishery.discounts * net_value)
    gains = running_value - (baseline.running_value if baseline else running_value)
    years = {"plan": [name] * inputs.horizon_years, "net_value": net_value[1:], "cumulative_gain": gains[1:]}
    years |= _years(future, on_target)
    row = {"plan": name, "acceptable": margins.shortfall == 0, **settings(fishery, plan), **_measures(future, years)}
    row |= {"npv_gain": gains[-1], "payback_year": payback_year(gains, goal.SLACK * np.abs(running_value).max())}
    row["misses"] = goal.misses(inputs, margins, row)
    row["final_depletion_without_reef"] = row["final_depletion"]
    if plan.reef_km2:
        bare = fishery.project(plan.model_copy(update={"reef_km2": 0}), draws)
        row["final_depletion_without_reef"] = bare.mean(bare.depletion[-1])
    error = float(goal.sampling_error(on_target[[inputs.rebuild_years - 1, -1]], fishery.weights).max())
    states = _states(name, future, on_target)
    return Appraisal(
        name, plan, row, years, states, future.sites, future.by_site, running_value, margins.shortfall, error
    )


def _years(future: Future, on_target: Floats) -> Json:
    weights = future.fishery.weights
    depletion_low, depletion_high, median = goal.levels_reached(future.depletion, weights, (*BAND, 0.5))
    catch_low, catch_high = goal.levels_reached(future.catch_kg, weights, BAND)
    return {
        "year": future.fishery.years.astype(int),
        "depletion": future.mean(future.depletion),
        "depletion_median": median,
        "depletion_low": depletion_low,
        "depletion_high": depletion_high,
        "target_probability": np.minimum(future.mean(on_target), 1),
        "catch_kg": future.mean(future.catch_kg),
        "catch_low_kg": catch_low,
        "catch_high_kg": catch_high,
        "effort": future.mean(future.effort),
    }


def _measures(future: Future, years: Json) -> Json:
    fishery, inputs = future.fishery, future.fishery.inputs
    catch_shares = years["catch_kg"] / inputs.catch_kg
    npv_low, npv_high = goal.levels_reached(future.npv, fishery.weights, BAND)
    return {
        "npv": future.mean(future.npv),
        "npv_low": npv_low,
        "npv_high": npv_high,
        "reef_cost": fishery.reef_cost(future.plan),
        "rebuild_probability": years["target_probability"][inputs.rebuild_years - 1],
        "final_probability": years["target_probability"][-1],
        "years_to_rebuild": goal.years_to_rebuild(future),
        "final_depletion": years["depletion"][-1],
        "lowest_catch_share": catch_shares.min(),
        "worst_year": int(np.argmax(catch_shares <= catch_shares.min() + goal.SLACK)) + 1,
        "collapse_probability": min(float(future.mean((future.depletion.min(axis=0) < COLLAPSED).astype(float))), 1),
        "catch_variation": future.mean(catch_variation(future.catch_kg)),
        "dead_discards_kg": future.mean(future.discards_kg).mean(),
    }


def _states(name: str, future: Future, on_target: Floats) -> list[Json]:
    fishery, inputs = future.fishery, future.fishery.inputs
    return [
        {
            "plan": name,
            "state": stock.name,
            "weight": fishery.weights[state],
            "steepness": stock.steepness,
            "fishing_mortality": stock.fishing_mortality,
            "depletion": stock.depletion,
            "npv": future.npv[state].mean(),
            "rebuild_probability": on_target[inputs.rebuild_years - 1, state].mean(),
            "rebuild_depletion": future.depletion[inputs.rebuild_years - 1, state].mean(),
            "final_depletion": future.depletion[-1, state].mean(),
            "highest_catch_share": future.catch_kg[:, state].mean(axis=-1).max() / inputs.catch_kg,
        }
        for state, stock in enumerate(fishery.stocks)
    ]


def fastest_rebuild_years(fishery: Fishery, draws: Draws) -> int | None:
    return goal.years_to_rebuild(fishery.project(Plan(effort=0), draws))


def given_figures(fishery: Fishery, draws: Draws) -> Json:
    """What a summary repeats of the inputs, so that it can be read alone."""
    repeated = ("catch_kg", "target_depletion", "rebuild_years", "min_probability", "horizon_years", "is_priced")
    depletion = fishery.weights @ [stock.depletion for stock in fishery.stocks]
    return {"depletion": depletion, "runs": draws.runs, **{name: getattr(fishery.inputs, name) for name in repeated}}
