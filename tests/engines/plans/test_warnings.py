"""Each reason for doubt is given when it holds, and not otherwise."""

import pytest
from pytest import approx

from engines.core.phrases import percent
from tests.engines.plans import fisheries
from tests.engines.plans.fisheries import REEF, annuity, at_least, compare, held_depletion
from tests.running import pointers, row, run, warnings

TODAY = 0.5 * at_least(300)
CUT = {"cut": {"effort": 0.3}}


def test_a_plain_comparison_has_no_warning():
    assert warnings(compare(plans=CUT)) == {}


def test_reef_that_adds_over_half_of_todays_recruits():
    half = 0.5 * 1e5 / fisheries.catch(fisheries.survivors(TODAY), TODAY, TODAY) / 20_000
    under, over = (warnings(compare(reef=REEF, plans={"reef": {"reef_km2": half * share}})) for share in (0.99, 1.01))
    assert "reef_dominates" not in under
    assert f"at {percent(held_depletion(TODAY))} without it" in over["reef_dominates"]


@pytest.mark.parametrize(("share", "words"), [(0.5, "rises from"), (2, "falls from")])
def test_a_depletion_that_todays_fishing_would_not_hold(share, words):
    held = held_depletion(TODAY)
    result = compare(depletion=share * held)
    assert (
        f"{words} {percent(share * held)} of its unfished size towards {percent(held)}"
        in warnings(result)["baseline_drifts"]
    )
    assert pointers(result, "baseline_drifts") == ["/depletion"]
    assert "baseline_drifts" not in warnings(compare(depletion=1.01 * held))


def test_a_drift_to_nothing_names_its_state():
    result = compare(states=[{}, {"name": "doomed", "steepness": 0.25, "depletion": 0.2}])
    assert "in the doomed state" in warnings(result)["baseline_drifts"]
    assert "towards nothing" in warnings(result)["baseline_drifts"]
    assert pointers(result, "baseline_drifts") == ["/states/1/depletion"]


def test_a_gloomy_state_is_left_short_and_flatters_the_value():
    states = [{"weight": 3}, {"steepness": 0.56}]
    result = compare(states=states, plans=CUT, horizon_years=40)
    assert "far short in state 2." in warnings(result)["state_left_short"]
    assert "in state 2." in warnings(result)["catch_far_above_today"]
    assert row(result, "states", plan="cut", state="2")["npv"] > row(result, "states", plan="cut", state="1")["npv"]
    assert "state_left_short" not in warnings(compare(states=states, plans=CUT, min_probability=0.9))


def test_a_deadline_that_no_fishing_would_miss():
    fastest = compare()["summary"]["fastest_rebuild_years"]
    assert f"needs {fastest} years" in warnings(compare(rebuild_years=fastest - 1))["deadline_out_of_reach"]
    assert "deadline_out_of_reach" not in warnings(compare(rebuild_years=fastest))
    assert "longer than the horizon of 20 years" in warnings(compare(target_depletion=1))["deadline_out_of_reach"]


def test_a_verdict_that_other_draws_could_change():
    noisy = {"plans": CUT, "recruitment_sd": 0.6}
    chance = row(compare(**noisy), "plans", plan="cut")["rebuild_probability"]
    assert "close_call" in warnings(compare(**noisy, min_probability=chance - 0.02))
    assert "close_call" not in warnings(compare(**noisy, min_probability=chance - 0.15))


def test_with_no_money_the_value_is_the_discounted_catch():
    result = compare(market=None)
    assert "no_prices" in warnings(result)
    assert (row(result, "plans")["npv"], result["summary"]["is_priced"]) == (approx(1e5 * annuity(20)), False)


def test_a_market_that_cannot_be_right():
    market = {"weight_unit": "kg", "intercept": 10}
    assert "price_falls_to_zero" in warnings(compare(market={**market, "slope": -0.01}))
    assert "price_rises_with_landings" in warnings(compare(market={**market, "slope": 0.01}))


@pytest.mark.parametrize(
    ("inputs", "pointer"),
    [
        ({"states": [{"steepness": 0.8}]}, "/steepness"),
        ({"assessment_cv": 0.2}, "/assessment_cv"),
        ({"recruitment_autocorrelation": 0.2}, "/recruitment_autocorrelation"),
        ({"runs": 50}, "/runs"),
        ({"commercial_share": 0}, "/market"),
        ({"market": {"weight_unit": "kg", "intercept": 10, "lag_months": 1}}, "/market/lag_months"),
        ({"angler_value_per_kg": 2}, "/angler_value_per_kg"),
        ({"reef": REEF}, "/reef"),
        ({"budget": 5}, "/budget"),
        ({"adult_mixing": 0.5}, "/adult_mixing"),
        ({"dispersal_km": 30}, "/dispersal_km"),
        ({"release_mortality": 0.2}, "/release_mortality"),
        ({"plans": {"a": {"first_capture_length_mm": 250}}}, "/plans/a/first_capture_length_mm"),
        ({"plans": {"a": {"phase_in_years": 3}}}, "/plans/a/phase_in_years"),
    ],
)
def test_an_input_that_does_nothing(inputs, pointer):
    assert pointers(compare(**inputs), "input_unused") == [pointer]


def test_another_stock_over_the_preset_is_warned_of_and_a_dial_is_not():
    quick = {"preset": "gag-gulf", "recruitment_sd": 0}
    left = pointers(
        run("plan-comparison", **quick, life_history="black-grouper", depletion=0.2), "preset_values_remain"
    )
    assert {"/fishing_mortality", "/catch_kg", "/market", "/plans"} <= set(left)
    assert "/target_depletion" not in left
    dialled = run("plan-comparison", **quick, target_depletion=0.25, plans={"mix": {"effort": 0.5}})
    assert "preset_values_remain" not in warnings(dialled)


def test_gear_that_hooks_small_fish_matters_only_if_they_die_or_may_be_kept():
    def is_unused(**inputs):
        return "/gear_length_mm" in pointers(compare(gear_length_mm=200, **inputs), "input_unused")

    assert is_unused()
    assert not is_unused(release_mortality=0.1)
    assert not is_unused(plans={"lower": {"first_capture_length_mm": 250}})
