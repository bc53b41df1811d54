"""Plans can be studied like any process."""

import numpy as np
from pytest import approx

from tests.engines.plans.fisheries import FISHERY, measures
from tests.running import column, row, run

CUT = {"effort": 0.3}
VALUE = "/tables/plans/plan=cut/npv"
STUDIED = {"process": "plan-comparison", "inputs": {**FISHERY, "plans": {"cut": CUT}}}


def between(low, high):
    return {"distribution": "uniform", "low": low, "high": high}


def test_uncertainty_in_the_catch_passes_to_the_value_in_proportion():
    result = run("uncertainty", **STUDIED, vary={"/catch_kg": between(5e4, 1.5e5)}, targets=[VALUE], draws=16)
    (spread,) = result["tables"]["statistics"]
    catches = [draw["value"] for draw in result["tables"]["draws"] if draw["role"] == "input"]
    assert spread["mean"] == approx(measures(CUT)["npv"] * np.mean(catches) / 1e5)


def test_sensitivity_finds_that_the_price_does_nothing_to_the_stock():
    vary = {"/market/intercept": between(5, 15), "/plans/cut/effort": between(0.2, 0.4)}
    result = run("sensitivity", **STUDIED, vary=vary, targets=["/tables/plans/plan=cut/final_depletion"], draws=32)
    assert row(result, "indices", input="/market/intercept")["total"] == 0
    assert row(result, "indices", rank=1)["input"] == "/plans/cut/effort"


def test_calibration_finds_the_effort_that_gives_a_stock():
    stock = "/tables/plans/plan=cut/final_depletion"
    wanted = {stock: measures({"effort": 0.45})["final_depletion"]}
    vary = {"/plans/cut/effort": between(0, 1)}
    result = run("calibration", **STUDIED, vary=vary, targets=[stock], target_values=wanted, starts=1)
    assert result["summary"]["estimates"] == approx({"/plans/cut/effort": 0.45})


def test_a_sweep_of_searches_shows_that_a_higher_target_allows_less_effort():
    inputs = {**FISHERY, "levers": {"effort": {"low": 0, "high": 1}}}
    vary = {"/target_depletion": between(0.3, 0.5)}
    result = run("sweep", process="plan-search", inputs=inputs, vary=vary, targets=["/summary/plan/effort"], steps=3)
    low, middle, high = column(result, "grid", "value")
    assert low > middle > high > 0
