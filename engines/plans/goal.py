"""The goal that a plan must meet, and how far a plan is from it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats
from engines.core.phrases import listing, percent
from engines.core.process import Json
from engines.plans.projection import Future
from schemas.plans.fishery import FisheryInputs

# Sums of weights, and a stock held exactly at its target, come out a rounding error either side.
SLACK = 1e-9


class Margins(NamedTuple):
    """Room to spare on each part of the goal, as a share of the target, today's catch or the budget."""

    deadline: float
    horizon: float
    catch: float
    budget: float

    @property
    def shortfall(self) -> float:
        """0 for a plan that meets the goal."""
        return -sum(margin for margin in self if margin < -SLACK)


def levels_reached(values: Floats, weights: Floats, chances: ArrayLike) -> Floats:
    """For each chance p, the greatest x with P(value >= x) >= p. The last two axes are weighted states and runs."""
    runs = values.shape[-1]
    flat = values.reshape(-1, len(weights) * runs)
    order = np.argsort(-flat, axis=-1)
    reached = np.cumsum(np.repeat(weights / runs, runs)[order], axis=-1)
    rows = np.arange(len(flat))
    levels = [flat[rows, order[rows, (reached < p - SLACK).sum(axis=-1)]] for p in np.atleast_1d(chances)]
    return np.reshape(levels, (-1, *values.shape[:-2]))


def at_target(future: Future) -> Floats:
    """1 in each year, state and run that ends at or above the target, and else 0."""
    return (future.depletion >= future.fishery.inputs.target_depletion * (1 - SLACK)).astype(float)


def years_to_rebuild(future: Future) -> int | None:
    is_met = future.mean(at_target(future)) >= future.fishery.inputs.min_probability - SLACK
    return int(is_met.argmax()) + 1 if is_met.any() else None


def sampling_error(values: Floats, weights: Floats) -> Floats:
    """Standard error of the mean over runs.

    The states share their draws, and the second half of the runs mirrors the first, so the unit of sampling is a pair.
    """
    by_run, pairs = weights @ values, values.shape[-1] // 2
    if pairs == 0:
        return np.zeros(by_run.shape[:-1])
    return ((by_run[..., :pairs] + by_run[..., -pairs:]) / 2).std(axis=-1) / np.sqrt(pairs)


def stock_margin(inputs: FisheryInputs, level: float) -> float:
    if inputs.min_probability == 0 or inputs.target_depletion == 0:
        return 1
    return level / inputs.target_depletion - 1


def catch_margin(inputs: FisheryInputs, lowest_catch_kg: float) -> float:
    return lowest_catch_kg / inputs.catch_kg - inputs.min_catch_share if inputs.min_catch_share else 1


def budget_margin(inputs: FisheryInputs, cost: float) -> float:
    if inputs.budget is None or cost == 0:
        return 1
    return (inputs.budget - cost) / max(inputs.budget, cost)


def margins_by_deadline(future: Future, deadlines: list[int]) -> dict[int, Margins]:
    """The chance of being at the target is at least p just when the level reached with chance p is at the target."""
    fishery, inputs = future.fishery, future.fishery.inputs
    stocks = future.depletion[[year - 1 for year in (*deadlines, inputs.horizon_years)]]
    *levels, last = levels_reached(stocks, fishery.weights, inputs.min_probability)[0].tolist()
    others = (
        stock_margin(inputs, last),
        catch_margin(inputs, float(future.mean(future.catch_kg).min())),
        budget_margin(inputs, fishery.reef_cost(future.plan)),
    )
    return {year: Margins(stock_margin(inputs, level), *others) for year, level in zip(deadlines, levels, strict=True)}


def margins_of(future: Future, deadline: int) -> Margins:
    return margins_by_deadline(future, [deadline])[deadline]


def assured_margins(future: Future, deadline: int, errors: float) -> Margins:
    """The margins that are left with this many standard errors of sampling taken off each chance and catch."""
    inputs, weights = future.fishery.inputs, future.fishery.weights
    catch_kg = future.mean(future.catch_kg) - errors * sampling_error(future.catch_kg, weights)
    in_time, at_end = (
        stock_margin(inputs, _assured_level(future.depletion[year - 1], weights, inputs.min_probability, errors))
        for year in (deadline, inputs.horizon_years)
    )
    cost = future.fishery.reef_cost(future.plan)
    return Margins(in_time, at_end, catch_margin(inputs, float(catch_kg.min())), budget_margin(inputs, cost))


def _assured_level(stocks: Floats, weights: Floats, chance: float, errors: float) -> float:
    """The greatest stock whose chance of being reached, less that many standard errors, is still `chance`."""
    levels = np.sort(stocks, axis=None)
    low, high = 0, len(levels)
    while high - low > 1:
        middle = (low + high) // 2
        reached = (stocks >= levels[middle]).astype(float)
        is_assured = weights @ reached.mean(axis=-1) - errors * sampling_error(reached, weights) >= chance - SLACK
        low, high = (middle, high) if is_assured else (low, middle)
    return float(levels[low])


def misses(inputs: FisheryInputs, margins: Margins, row: Json) -> str:
    """A sentence for each part of the goal that the plan of this row misses."""
    needed, sentences = percent(inputs.min_probability), []
    chances = {
        inputs.rebuild_years: (margins.deadline, row["rebuild_probability"]),
        inputs.horizon_years: (margins.horizon, row["final_probability"]),
    }
    missed = [f"{percent(chance)} in year {year}" for year, (margin, chance) in chances.items() if margin < -SLACK]
    if missed:
        sentences.append(f"Its chance of being at the target is {listing(missed)}, where the goal asks for {needed}.")
    if margins.catch < -SLACK:
        sentences.append(
            f"Its catch in year {row['worst_year']} is {percent(row['lowest_catch_share'])} of today's, "
            f"under the floor of {percent(inputs.min_catch_share)}."
        )
    if margins.budget < -SLACK:
        sentences.append("Its reef costs more than the budget.")
    return " ".join(sentences)
