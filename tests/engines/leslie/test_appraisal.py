import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from engines.biology.mortality import share_caught
from engines.leslie.charts import benefit_chart, value_chart
from engines.leslie.fishery import fishing_for_share
from engines.leslie.report import appraisal_answer
from schemas.core.errors import NoSolutionError
from tests.engines.leslie.stocks import simulated
from tests.running import column, pointers, refusal, row, run, warnings

CONSISTENT = {"preset": "black-sea-bass", "catch_baseline": "cohort", "wait_for_recruitment": True}
TWO_AGES = {"survival": [0.4, 0], "fertility": [0, 2], "numbers": [1e6, 4e5], "natural_mortality": 0.3}
PRICED = {"price_per_fish": 2, "commercial_share": 1}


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


def test_self_consistent_defaults_keep_their_regression_values():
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


def test_a_small_reefs_catch_is_as_far_towards_the_baseline_as_its_growth_is_towards_one():
    def caught(share):
        return brentq(lambda fishing: fishing / (fishing + 0.3) * -math.expm1(-fishing - 0.3) - share, 0, 5)

    fishing = -math.log(0.4) - 0.3
    share = fishing / (fishing + 0.3) * 0.6
    today, with_reef = math.sqrt(2 * 0.4), math.sqrt(2 * math.exp(-0.3 - caught(share / 1.117)))
    gap_closed = (with_reef - today) / (1 - today)
    result = appraisal([0.4, 0], [0, 2], area_km2=3, build_years=2)
    idle, restored = (column(result, "years", "catch", strategy=name) for name in ("inaction", "restoration"))
    assert 0.3 < gap_closed < 0.7
    assert restored[:2] == idle[:2]
    assert restored[2:] == approx([catch + gap_closed * (1e6 * share - catch) for catch in idle[2:]])


def test_the_reefs_survival_reaches_one_more_age_each_year_after_it_is_built():
    result = appraisal([0.4, 0], [0, 2], build_years=1)
    # Survival is 0.4 in the first year and 0.5 in the second.
    assert column(result, "years", "population", strategy="restoration")[:2] == approx([2e6 + 4e5, 8e5 + 1e6])


def test_a_species_that_is_caught_in_its_first_year_counts_from_the_first():
    shrimp = {**PRICED, "natural_mortality": 1, "recruits_per_km2": 10, "recruitment_age": 0, "exploitation_rate": 0.5}
    result = appraisal([0.4, 0], [0, 2], other_species={"shrimp": shrimp}, area_km2=1, discount_rate=0)
    assert row(result, "values", species="shrimp")["commercial"] == approx(30 * 10 * 0.5 * 2)


def test_a_plus_group_that_never_dies_is_an_error():
    assessment = {"first_year": 2000, "numbers_at_age": [[5, 10], [4, 20], [6, 40], [5, 80]], "plus_group": True}
    with pytest.raises(NoSolutionError, match="never die"):
        run("restoration-appraisal", stock={"assessment": assessment, "natural_mortality": 0.2})


def test_the_cut_needs_no_prices_and_no_reef():
    result = run("restoration-appraisal", stock=TWO_AGES)
    assert appraisal_answer(result) == "It takes a cut of 36.2% in fishing to stop the decline."
    assert [name for name, value in result["summary"].items() if value is not None] == ["growth_rate", "fishing_cut"]
    assert (result["warnings"], value_chart(result), result["tables"]["growth_by_area"]) == ([], None, [])


def test_a_reef_has_an_area_and_a_cost_without_prices():
    result = run("restoration-appraisal", stock={**TWO_AGES, "recruits_per_km2": 1000}, cost_per_km2=2)
    assert result["summary"]["restoration_cost"] == approx(2 * result["summary"]["required_area_km2"])
    assert (result["summary"]["best_strategy"], result["warnings"]) == (None, [])


def test_prices_without_a_reef_weigh_the_cut_against_inaction():
    result = run("restoration-appraisal", stock={**TWO_AGES, **PRICED})
    assert "Cutting fishing pays best" in appraisal_answer(result)
    assert (result["summary"]["npv_restoration"], benefit_chart(result), result["warnings"]) == (None, None, [])


@pytest.mark.parametrize(
    ("stock", "inputs", "pointer"),
    [
        ({}, {"discount_rate": 0.07}, "/discount_rate"),
        ({"commercial_share": 0.5}, {}, "/stock/commercial_share"),
        (PRICED, {"cost_per_km2": 5}, "/cost_per_km2"),
        (PRICED, {"angler_value_per_fish": 5}, "/angler_value_per_fish"),
        ({**PRICED, "released_per_kept": 2}, {}, "/stock/released_per_kept"),
        ({"recruits_per_km2": 9}, {"wait_for_recruitment": False}, "/wait_for_recruitment"),
        ({"fertility": [0, 3]}, {"phase_in_years": 5}, "/phase_in_years"),
    ],
)
def test_an_input_that_does_nothing_is_named(stock, inputs, pointer):
    assert pointers(run("restoration-appraisal", stock=TWO_AGES | stock, **inputs), "input_unused") == [pointer]


def test_another_stock_over_the_preset_is_warned_of_its_prices_and_stone_crabs():
    assessment = {"numbers_at_age": simulated(0, 0.9).tolist(), "first_year": 1990, "max_fertility": None}
    result = run("restoration-appraisal", preset="black-sea-bass", stock={"assessment": assessment})
    left = set(pointers(result, "preset_values_remain"))
    assert {"/stock/price_per_fish", "/stock/natural_mortality", "/other_species", "/cost_per_km2"} <= left
    assert not left & {"/discount_rate", "/horizon_years"}


def test_a_what_if_on_the_preset_is_not_warned_of():
    changes = {"stock": {"natural_mortality": 0.25, "recruits_per_km2": 5e4}, "cost_per_km2": 5e6, "area_km2": 60}
    assert "preset_values_remain" not in warnings(run("restoration-appraisal", preset="black-sea-bass", **changes))


@pytest.mark.parametrize(("cost", "winner"), [(1e7, "Restoring reef"), (4e7, "Cutting fishing")])
def test_the_longest_bar_is_the_strategy_that_the_answer_names(cost, winner):
    result = run("restoration-appraisal", preset="black-sea-bass", cost_per_km2=cost)
    bars = value_chart(result)["layer"][0]["data"]["values"]
    assert max(bars, key=lambda bar: bar["value"])["strategy"] == winner
    assert f"{winner} pays best" in appraisal_answer(result)
    parts = benefit_chart(result)["data"]["values"]
    assert sum(part["value"] for part in parts) == approx(bars[0]["value"])


def test_a_growing_stock_needs_nothing():
    result = appraisal([0.6, 0], [0, 2])
    assert (result["summary"]["reef_area_km2"], result["summary"]["fishing_cut"]) == (0, 0)
    assert result["summary"]["best_strategy"] == "inaction"
    assert "stock_not_declining" in warnings(result)
    assert "needs no reef and no cut" in appraisal_answer(result)


def test_a_stock_that_declines_unfished_cannot_be_saved():
    result = appraisal([0.4, 0], [0, 1])
    assert [name for name, value in result["summary"].items() if value is not None] == [
        "growth_rate",
        "npv_inaction",
        "best_strategy",
    ]
    assert "declines_unfished" in warnings(result)
    assert appraisal_answer(result).startswith("Neither reef nor a cut")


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
        ({"stock": {"commercial_share": None}}, "/stock/commercial_share", "required"),
        ({"angler_value_per_fish": None}, "/angler_value_per_fish", "anglers' share"),
        ({"cost_per_km2": None}, "/cost_per_km2", "leave out the stock's price"),
        ({"stock": {"recruits_per_km2": None}, "area_km2": 1}, "/stock/recruits_per_km2", "with an area"),
        ({"cost_per_km2": float("nan")}, "/cost_per_km2", "finite"),
        ({"cost_per_km2": True}, "/cost_per_km2", "valid number"),
    ],
)
def test_refusals(inputs, pointer, cause):
    assert cause in refusal("restoration-appraisal", preset="black-sea-bass", **inputs)[pointer]
