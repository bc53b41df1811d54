import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.fleets.economics import curve_value, price_per_kg
from engines.fleets.simulation import payback_years
from schemas.fleets.economics import Curve, Market
from tests.running import column, pointers, refusal, row, run, warnings

SURFACE, SIMULATION = "management-surface", "management-simulation"
BOAT = {"effort_share": 2, "catchability": 1e-5, "days_per_trip": 3, "trip_cost": {"intercept": 500}}
FISHERY = {"life_history": "gag-grouper", "monthly_recruits": 40000, "commercial_share": 0.5, "fleets": {"boat": BOAT}}
FISHERY["market"] = {"weight_unit": "kg", "intercept": 12, "slope": -1e-5, "lag_months": 1}
TODAY = {"history": [{"year": 2020, "fishing_mortality": 0.3, "first_capture_length_mm": 500}], "start_year": 2021}


def test_curves_and_prices_never_go_under_zero():
    terms = {"x": {"transform": "sqrt", "coefficient": -1}}
    for response, expected in (("none", [2, 0]), ("sqrt", [4, 0]), ("log", np.exp([2, -1]))):
        assert curve_value(Curve(response=response, intercept=3, terms=terms), {"x": [1, 16]}) == approx(expected)
    market = Market(weight_unit="lb", intercept=1, slope=-0.01, terms={"imports": {"coefficient": 0.5, "value": 4}})
    assert price_per_kg(market, np.array([45.359237, 200])) == approx([2 / 0.45359237, 0])


def test_a_long_simulation_ends_on_the_surface():
    policies = {"new": {"fishing_mortality": 0.12, "first_capture_length_mm": 800}}
    settled = row(run(SURFACE, **FISHERY, policies=policies), "policies")
    last = row(run(SIMULATION, **FISHERY, **TODAY, end_year=2055, policies=policies), "years", year=2055)
    shared = settled.keys() & last.keys()
    assert {name: last[name] for name in shared} == approx({name: settled[name] for name in shared})
    assert (settled["trips_per_year"], settled["cost"]) == approx((6000, 3e6))


def test_a_steady_fishery_is_an_annuity_and_a_closed_one_earns_nothing():
    joint = {
        "other": {"response": "log", "intercept": 2, "terms": {"days_fished": {"transform": "log", "coefficient": 1}}}
    }
    inputs = FISHERY | TODAY | {"fleets": {"boat": BOAT | {"joint_revenue": joint}}}
    result = run(SIMULATION, **inputs, end_year=2030, policies={"same": {}, "closed": {"fishing_mortality": 0}})
    annuity, monthly = (
        (1 - 1.03**-10) / (1.03 ** (1 / 12) - 1),
        row(result, "years", policy="same", year=2020)["net_revenue"] / 12,
    )
    same, closed = result["tables"]["policies"]
    assert same["npv_target"] == approx(monthly * annuity)
    assert same["npv_total"] - same["npv_target"] == approx(np.exp(2) * 3 * 1250 * annuity)
    assert (closed["npv_target"], closed["npv_total"], closed["welfare_change"]) == (0, 0, -np.sign(monthly))


def test_a_policy_from_the_first_year_inherits_the_fished_stock():
    result = run(SIMULATION, **FISHERY, **TODAY | {"start_year": 2020}, policies={"closed": {"fishing_mortality": 0}})
    assert result["summary"]["final_spr"] < 0.2
    assert result["summary"]["welfare_change"] is None
    assert "baseline_earns_nothing" in warnings(result)


def test_gulf_gag_matches_a_separate_implementation_and_its_fleets_add_up():
    result = run(SIMULATION, preset="gag-gulf")
    best = row(result, "policies", policy="max_net_revenue")
    assert (best["npv_target"], best["npv_total"], best["welfare_change"]) == approx(
        (51646763.5, 224115524, 0.75231673)
    )
    for name in ("revenue", "cost", "other_revenue"):
        whole = row(result, "years", policy="actual", year=2005)[name]
        assert sum(column(result, "fleet_years", name, policy="actual", year=2005)) == approx(whole)
    gains = column(result, "years", "cumulative_gain", policy="max_net_revenue")
    assert gains[3 + int(best["payback_years"]) - 1] < 0 < gains[3 + int(best["payback_years"])]
    assert "actual" in warnings(result)["no_payback"]


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        ({"coefficient": 1}, "left out, and does not change which policy earns most."),
        ({"coefficient": 5000}, "left out; with it, 'same' earns most."),
    ],
)
def test_the_answer_says_what_other_species_would_change(curve, words):
    fleets = {"boat": BOAT | {"joint_revenue": {"other": {"intercept": 0, "terms": {"days_fished": curve}}}}}
    policies = {"same": {}, "less": {"fishing_mortality": 0.1}}
    result = run(SIMULATION, **FISHERY | TODAY | {"fleets": fleets}, end_year=2050, policies=policies)
    answer = CATALOG[SIMULATION].answer(result)
    assert answer.startswith("The policy 'less' earns most from this stock")
    assert "more than 'same'" in answer
    assert answer.endswith(words)


def test_joint_revenue_that_overflows_is_null():
    joint = {"other": {"response": "log", "intercept": 0, "terms": {"days_fished": {"coefficient": 1}}}}
    result = run(
        SIMULATION,
        **FISHERY | {"fleets": {"boat": BOAT | {"joint_revenue": joint}}},
        **TODAY,
        end_year=2022,
        policies={"same": {}},
    )
    assert row(result, "policies")["npv_total"] is None
    assert "joint_revenue_overflows" in warnings(result)
    assert CATALOG[SIMULATION].answer(result).endswith("left out.")


def test_a_commercial_share_that_every_year_overrides_is_said_to_be_unused():
    assert pointers(run(SIMULATION, preset="gag-gulf", commercial_share=0.1), "input_unused") == ["/commercial_share"]
    assert "input_unused" not in warnings(run(SIMULATION, preset="gag-gulf", commercial_share=None))
    assert (
        "2020"
        in refusal(SIMULATION, preset="gag-gulf", commercial_share=None, **TODAY, end_year=2021)["/commercial_share"]
    )
    assert "input_unused" not in warnings(run(SIMULATION, **FISHERY, **TODAY, end_year=2021, policies={"same": {}}))


def test_todays_rules_are_a_policy_like_any_other():
    today = {"current_fishing_mortality": 0.3, "current_first_capture_length_mm": 500}
    result = run(SURFACE, **FISHERY, **today, policies={"same": {"first_capture_length_mm": 500}})
    assert result["summary"]["current"] | {"policy": "same"} == row(result, "policies")
    assert "plan-comparison" in warnings(result)["constant_recruitment"]


def test_the_surfaces_answer_covers_a_loss_a_floor_and_a_result_with_no_figures_for_today():
    answer, result = CATALOG[SURFACE].answer, run(SURFACE, preset="gag-gulf", spr_floor=0.6)
    assert "To keep SPR at 60%" in answer(result)
    assert "To keep SPR" not in answer(run(SURFACE, preset="gag-gulf"))
    assert answer(run(SURFACE, preset="gag-gulf", market={"intercept": 0.01})).startswith("No policy covers")
    assert "against $" in answer(result | {"currency": "$"})
    del result["summary"]["current"]
    assert "against" not in answer(result)


def test_ones_own_market_over_a_preset_is_warned_and_a_dial_is_not():
    own = run(SURFACE, preset="gag-gulf", market={"intercept": 4, "slope": -1e-6})
    assert "/fleets" in pointers(own, "preset_values_remain")
    assert "preset_values_remain" not in warnings(run(SIMULATION, preset="gag-gulf", discount_rate=0.07, end_year=2020))


def test_payback_is_the_month_after_the_last_one_behind():
    assert payback_years(np.array([0, 1.0]), 0) == 0
    assert payback_years(np.array([-1, 1, -1, 2, 3.0]), 0) == approx(4 / 12)
    assert np.isnan(payback_years(np.array([1, -1.0]), 0))


def test_effort_far_past_the_curves_is_flagged():
    assert "past_fitted_range" not in warnings(run(SIMULATION, preset="yellowtail-snapper"))
    result = run(SIMULATION, preset="yellowtail-snapper", policies={"rush": {"fishing_mortality": 2}})
    assert "Under rush" in warnings(result)["past_fitted_range"]


def test_the_floor_costs_money_and_the_best_points_are_the_best():
    result = run(SURFACE, preset="gag-gulf", spr_floor=0.6)
    best, safe = (result["summary"][name] for name in ("max_net_revenue", "max_net_revenue_above_floor"))
    points = result["tables"]["surface"]
    assert result["summary"]["policy_count"] == 40 * 372
    assert best["net_revenue"] == max(column(result, "size_limits", "net_revenue")) > safe["net_revenue"]
    assert safe["spr"] >= 0.6
    assert safe["net_revenue"] >= max(point["net_revenue"] for point in points if point["spr"] >= 0.6)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"market": {"weight_unit": "kg", "intercept": 0.01}}, "no_profit"),
        ({"market": {"weight_unit": "kg", "intercept": 9, "slope": -1}}, "price_falls_to_zero"),
        ({"fleets": {"boat": BOAT | {"trip_cost": {"intercept": -1}}}}, "best_on_edge"),
        ({"fleets": {"boat": BOAT | {"trip_cost": {"intercept": -1}}}}, "free_trips"),
        ({"spr_floor": 1}, "floor_out_of_reach"),
        ({}, "no_current_fishing"),
        ({"current_first_capture_length_mm": 500}, "input_unused"),
        ({"current_first_capture_length_mm": 5000, "current_fishing_mortality": 0.2}, "input_unused"),
    ],
)
def test_doubtful_surfaces_are_flagged(changes, code):
    assert code in warnings(run(SURFACE, **FISHERY | changes))


@pytest.mark.parametrize(
    ("process", "inputs", "pointer", "words"),
    [
        (SURFACE, {"fleets": {"spear": {"vessel_length_ft": None}}}, "/fleets/spear/vessel_length_ft", "trip_cost"),
        (
            SURFACE,
            {"fleets": {"spear": {"trip_cost": {"terms": {"crew": {"coefficient": 1}}}}}},
            "/fleets/spear/trip_cost/terms/crew",
            "no variable 'crew'",
        ),
        (
            SURFACE,
            {"policies": {"x": {"first_capture_length_mm": 1300}}},
            "/policies/x/first_capture_length_mm",
            "Linf",
        ),
        (SURFACE, {"policies": {"x": {}}}, "/policies/x/first_capture_age", "Give"),
        (SURFACE, {"fishing_mortality_step": 1e-6}, "/fishing_mortality_step", "larger step"),
        (SURFACE, {"fishing_mortality_step": 1}, "/fishing_mortality_step", "0.483"),
        (SIMULATION, {"baseline": "actuall"}, "/baseline", "Did you mean actual"),
        (SIMULATION, {"start_year": 2017}, "/start_year", "end_year"),
        (SIMULATION, {"start_year": 1990}, "/start_year", "1995"),
        (SIMULATION, {"end_year": 9999}, "/end_year", "at most"),
    ],
)
def test_refusals(process, inputs, pointer, words):
    assert words in refusal(process, preset="gag-gulf", **inputs)[pointer]


def test_a_policy_that_makes_a_loss_is_not_said_to_earn_most():
    result = run("management-simulation", preset="gag-gulf", monthly_recruits=100)
    assert "loses least on this stock" in CATALOG["management-simulation"].answer(result)
