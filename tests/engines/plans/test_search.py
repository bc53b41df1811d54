"""The search against brute force, and against draws that it never saw."""

import re
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.phrases import figure
from engines.core.results import execute
from tests.engines.plans import fisheries
from tests.engines.plans.fisheries import FISHERY, REEF, at_least, measures, search
from tests.running import column, pointers, row, warnings

PROCESS = CATALOG["plan-search"]
EFFORT = {"effort": {"low": 0, "high": 1.5}}
BOTH = {**EFFORT, "first_capture_length_mm": {"low": 300, "high": 500}}


def binding(result):
    return column(result, "limits", "pointer", binds=True)


def test_with_one_lever_the_plan_is_the_most_effort_that_meets_the_deadline():
    today = 0.5 * at_least(300)
    most = brentq(lambda effort: fisheries.future(today, lambda *_: effort * today, np.ones(10))[0, -1] - 0.4, 0, 1)
    result = search(levers=EFFORT)
    assert most - 0.001 <= result["summary"]["plan"]["effort"] <= most
    assert binding(result) == ["/rebuild_years"]
    assert PROCESS.answer(result).startswith("The best plan that meets the goal is to cut fishing effort by 68.3%.")
    assert PROCESS.answer(result).endswith("Easing the deadline could make it worth more.")


@pytest.mark.parametrize("length_cv", [0, 0.1])
def test_no_plan_on_a_grid_is_better(length_cv):
    """With no spread of length, value moves in steps with the size limit."""
    levers = {**EFFORT, "first_capture_length_mm": {"low": 100, "high": 500}}
    today, values = 0.5 * at_least(300, length_cv), []
    for limit, effort in product(range(300, 501, 20), np.arange(0.3, 1.2, 0.025)):
        fishing = 0.5 * effort * at_least(limit, length_cv)
        depletion, catch = fisheries.future(today, lambda *_, fishing=fishing: fishing, np.ones(20))
        if min(depletion[9], depletion[-1]) >= 0.4:
            values.append((1e6 * catch - 5e5 * effort) @ 1.03 ** -np.arange(1, 21))
    assert (
        max(values)
        <= search(levers=levers, length_cv=length_cv, fishing_cost=5e5)["summary"]["npv"]
        < 1.02 * max(values)
    )


def test_the_mix_beats_each_lever_alone_and_more_time_is_worth_more():
    result = search(levers=BOTH, fishing_cost=3e5)
    summary, values = result["summary"], column(result, "deadlines", "npv")
    assert row(result, "plans", plan="effort alone")["first_capture_length_mm"] == 300
    assert row(result, "plans", plan="size limit alone")["effort"] == 1
    assert summary["npv"] > max(row(result, "plans", plan=f"{name} alone")["npv"] for name in ("effort", "size limit"))
    assert values == sorted(values)
    assert row(result, "deadlines", rebuild_years=10)["npv"] == summary["npv"]
    assert measures(summary["plan"], fishing_cost=3e5)["npv"] == summary["npv"]
    findings = {chart.id: drawn["description"] for chart in PROCESS.charts if (drawn := chart.draw(result))}
    lead = summary["npv"] - row(result, "plans", plan="size limit alone")["npv"]
    assert findings["levers"].startswith(f"The mix is worth {figure(lead)} more than size limit alone")
    assert re.search("by year 5 is worth .* less than .* Given 20 years, .* more than", findings["deadlines"])


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_found_on_few_draws_meets_the_goal_on_many_others(seed):
    noise = {"recruitment_sd": 0.6, "min_probability": 0.7, "horizon_years": 10}
    summary = search(levers=EFFORT, runs=10, check_runs=2000, seed=seed, **noise)["summary"]
    assert summary["runs"] == 2000
    assert summary["rebuild_probability"] >= 0.72
    assert measures(summary["plan"], runs=10_000, seed=99, **noise)["acceptable"]


def test_a_search_is_measured_on_other_draws_than_those_that_it_saw():
    noise = {"recruitment_sd": 0.6, "runs": 20}
    result = search(levers={"effort": {"low": 0.2, "high": 0.2}}, check_runs=20, **noise)
    assert result["summary"]["npv"] != measures({"effort": 0.2}, **noise)["npv"]


def test_cheap_reef_is_bought_up_to_the_budget_and_dear_reef_is_not():
    levers = {**EFFORT, "reef_km2": {"low": 0, "high": 5}}
    cheap = search(levers=levers, reef=REEF, budget=1.5e5)
    assert cheap["summary"]["plan"]["reef_km2"] == 1.5
    assert "/budget" in binding(cheap)
    dear = search(levers=levers, reef={**REEF, "cost_per_km2": 1e8}, budget=1e9)
    assert (dear["summary"]["plan"]["reef_km2"], binding(dear)) == (0, ["/rebuild_years"])


def test_fixed_parts_are_kept_and_a_floor_on_the_catch_binds():
    result = search(levers=EFFORT, plan={"phase_in_years": 3}, fishing_cost=2e6, min_catch_share=0.35)
    assert result["summary"]["plan"]["phase_in_years"] == 3
    assert result["summary"]["lowest_catch_share"] == approx(0.351, abs=0.001)
    assert binding(result) == ["/min_catch_share"]


def test_a_plan_at_the_end_of_a_range_is_warned_of():
    result = search(levers={"effort": {"low": 0.1, "high": 0.3}})
    assert pointers(result, "best_on_edge") == ["/levers/effort/high"]
    assert "best_on_edge" not in warnings(search(levers=EFFORT))


def test_a_goal_out_of_reach_gives_the_nearest_plan_with_no_lever_moved_for_nothing():
    result = search(levers=BOTH, rebuild_years=1)
    summary = result["summary"]
    assert (summary["plan"], summary["npv"], result["tables"]["limits"]) == (None, None, [])
    assert (summary["nearest"]["effort"], summary["nearest"]["first_capture_length_mm"]) == (0, 300)
    assert "The nearest is to stop fishing. Its chance of being at the target is 0% in year 1" in PROCESS.answer(result)
    assert 1 not in column(result, "deadlines", "rebuild_years")


def test_the_size_limit_ranges_from_todays_to_three_quarters_of_linf_by_default():
    inputs = resolve_request(PROCESS, {**FISHERY, "levers": {"first_capture_length_mm": {}}}).inputs
    assert inputs.ranges == {"first_capture_length_mm": (300, 450)}


def test_limits_under_the_smallest_fish_hooked_take_none_of_the_search():
    def best(low):
        return search(levers={"first_capture_length_mm": {"low": low, "high": 550}}, target_depletion=0.3)["summary"]

    assert best(0) == best(300)


def test_a_search_reports_its_progress():
    shares = []
    execute(PROCESS, resolve_request(PROCESS, {**FISHERY, "levers": EFFORT}), progress=shares.append)
    assert len(shares) > 10
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] <= 1
