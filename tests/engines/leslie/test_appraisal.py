import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engines.leslie.fishery import fishing_for_share, share_caught
from tests.running import column, refusal, row, run, warnings

CONSISTENT = {"preset": "black-sea-bass", "catch_baseline": "cohort", "wait_for_recruitment": True}


def appraisal(survival, fertility, **inputs):
    stock = {"assessment": None, "survival": survival, "fertility": fertility, "numbers": [1e6] * len(survival)}
    return run("restoration-appraisal", **CONSISTENT, stock=stock, **inputs)


@given(st.floats(0, 50), st.floats(0.01, 3))
def test_the_catch_equation_inverts(fishing, natural):
    share = share_caught(np.array([fishing]), np.array([natural]))
    assert fishing_for_share(share, np.array([natural])) == approx([fishing], rel=1e-7, abs=1e-12)


def test_two_ages_have_a_closed_form():
    # Growth is 1 where survival is 1/2.
    today, needed = -math.log(0.4) - 0.3, math.log(2) - 0.3
    caught_today, caught_then = today / (today + 0.3) * 0.6, needed / (needed + 0.3) * 0.5
    summary = appraisal([0.4, 0], [0, 2])["summary"]
    assert summary["fishing_cut"] == approx(1 - needed / today)
    assert summary["reef_area_km2"] == approx(1e6 * (caught_today / caught_then - 1) / 39_000)


def test_the_solved_area_and_cut_give_a_growth_rate_of_one_with_a_plus_group():
    result = appraisal([0.5, 0.4, 0.3], [0, 1, 1.5])
    area = result["summary"]["reef_area_km2"]
    assert row(result, "growth_by_area", area_km2=approx(area))["growth_rate"] == approx(1)
    for strategy in ("restoration", "fishing_cut"):
        *_, before, last = column(result, "years", "population", strategy=strategy)
        assert last == approx(before)


def test_self_consistent_defaults():
    summary = run("restoration-appraisal", **CONSISTENT, phase_in_years=12)["summary"]
    assert summary["reef_area_km2"] == approx(27.8317231)
    assert summary["npv_restoration"] == approx(968_723_186)
    assert summary["npv_fishing_cut"] == approx(494_782_580)


def test_a_small_reef_earns_between_inaction_and_the_full_catch():
    results = [run("restoration-appraisal", **CONSISTENT, area_km2=area) for area in (0, 10, 28, 90)]
    none, small, enough, ample = [row(r, "values", strategy="restoration", species="stock") for r in results]
    assert none["commercial"] == row(results[0], "values", strategy="inaction")["commercial"]
    assert none["commercial"] < small["commercial"] < enough["commercial"] == ample["commercial"]
    assert ["reef_too_small" in warnings(result) for result in results] == [True, True, False, False]


def test_a_growing_stock_needs_nothing():
    result = appraisal([0.6, 0], [0, 2])
    assert (result["summary"]["reef_area_km2"], result["summary"]["fishing_cut"]) == (0, 0)
    assert result["summary"]["best_strategy"] == "inaction"
    assert "stock_not_declining" in warnings(result)


def test_a_stock_that_declines_unfished_cannot_be_saved():
    result = appraisal([0.4, 0], [0, 1])
    assert [name for name, value in result["summary"].items() if value is not None] == [
        "growth_rate",
        "npv_inaction",
        "best_strategy",
    ]
    assert "declines_unfished" in warnings(result)


def test_a_reef_that_adds_no_recruits_has_no_area():
    result = run("restoration-appraisal", **CONSISTENT, stock={"recruits_per_km2": 0})
    assert result["summary"]["reef_area_km2"] is None
    assert "reef_cannot_help" in warnings(result)


@pytest.mark.parametrize(
    ("inputs", "pointer", "cause"),
    [
        ({"discount_rate": 3}, "/discount_rate", "0.03 means 3%"),
        ({"build_years": 31}, "/build_years", "30 years"),
        ({"stock": {"survival": [0.5, 0]}}, "/stock/assessment", "not both"),
        ({"stock": {"price_per_fish": None}}, "/stock/price_per_fish", "required"),
        ({"cost_per_km2": float("nan")}, "/cost_per_km2", "finite"),
        ({"cost_per_km2": True}, "/cost_per_km2", "valid number"),
    ],
)
def test_refusals(inputs, pointer, cause):
    assert cause in refusal("restoration-appraisal", preset="black-sea-bass", **inputs)[pointer]
