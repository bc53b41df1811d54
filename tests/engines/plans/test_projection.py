"""The projection against closed forms, and against a plain one written apart."""

import math

import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.inputs import resolve
from engines.plans.compiled import quick_survival, rule_share
from engines.plans.draws import draw
from tests.engines.plans import fisheries
from tests.engines.plans.fisheries import FISHERY, REEF, SPECIES, annuity, at_least, compare, held_depletion, measures
from tests.running import column, row

TODAY = 0.5 * at_least(300)


def drawn(**inputs):
    return draw(resolve(CATALOG["plan-comparison"], {**FISHERY, **inputs}), inputs["runs"])


def test_with_no_noise_the_baseline_stays_where_it_starts_and_lands_todays_catch():
    result = compare(gear_length_mm=200, release_mortality=0.4, fishing_cost=2e5)
    start = held_depletion(TODAY + 0.5 * 0.4 * (at_least(200) - at_least(300)))
    assert column(result, "years", "depletion") == approx([start] * 20, rel=1e-10)
    assert column(result, "years", "catch_kg") == approx([1e5] * 20, rel=1e-10)
    assert row(result, "plans")["npv"] == approx((1e6 - 2e5) * annuity(20))


@pytest.mark.parametrize(("effort", "limit"), [(0, 300), (0.4, 300), (1, 420), (6, 300)])
def test_over_centuries_the_stock_goes_to_its_equilibrium(effort, limit):
    found = measures({"effort": effort, "first_capture_length_mm": limit}, horizon_years=900)["final_depletion"]
    assert found == approx(held_depletion(0.5 * effort * at_least(limit)), abs=1e-6)


@pytest.mark.parametrize("closed_share", [0.1, 0.9])
def test_a_closure_changes_nothing_if_adults_mix_fully_and_all_effort_moves(closed_share):
    result = compare(adult_mixing=1, recruitment_sd=0.5, runs=5, plans={"closure": {"closed_share": closed_share}})
    for name in ("depletion", "catch_kg", "effort", "net_value"):
        assert column(result, "years", name, plan="closure") == approx(column(result, "years", name, plan="baseline"))


def test_a_closure_that_keeps_its_fish_and_larvae_is_an_unfished_stock_beside_a_fished_one():
    apart = {"adult_mixing": 0, "larval_retention": 1, "displaced_effort": 0.5, "horizon_years": 400}
    result = compare(plans={"closure": {"closed_share": 0.2}}, **apart)
    last = row(result, "years", plan="closure", year=400)
    assert last["depletion"] == approx(0.2 + 0.8 * held_depletion(TODAY * (1 + 0.5 * 0.2 / 0.8)))
    assert last["effort"] == approx(0.9)


def test_closing_everything_is_no_fishing_at_no_cost():
    closed, idle = (measures(plan, fishing_cost=1e5) for plan in ({"closed_share": 1}, {"effort": 0}))
    assert closed["npv"] == idle["npv"] == 0
    assert closed["final_depletion"] == approx(idle["final_depletion"])


@pytest.mark.parametrize("rule", [None, {"trigger": 0.5, "cutoff": 0.1}])
def test_noisy_runs_match_the_plain_projection(rule):
    """300 runs take two blocks."""
    plan = {"effort": 0.6, "phase_in_years": 4, "first_capture_length_mm": 350, "control_rule": rule}
    noise = {"recruitment_sd": 0.7, "assessment_cv": 0.3, "runs": 300, "horizon_years": 10, "plans": {"plan": plan}}
    draws, selectivity = drawn(**noise), at_least(350)

    def one_run(luck, errors):
        def fishing(year, depletion):
            allowed = np.clip((depletion * errors[year - 1] - 0.1) / 0.4, 0, 1) if rule else 1
            return 0.5 * (1 - 0.4 * min(year / 4, 1)) * allowed * selectivity

        return fisheries.future(TODAY, fishing, luck)

    runs = np.array([one_run(*pair) for pair in zip(draws.recruitment.T, draws.assessment.T, strict=True)])
    depletion, catch = runs[:, 0], 1e5 * runs[:, 1]
    result = compare(**noise)
    expected = {
        "depletion": depletion.mean(axis=0),
        "depletion_median": np.sort(depletion, axis=0)[150],
        "depletion_low": np.sort(depletion, axis=0)[15],
        "catch_high_kg": np.sort(catch, axis=0)[285],
        "target_probability": (depletion >= 0.4).mean(axis=0),
        "catch_kg": catch.mean(axis=0),
    }
    for name, values in expected.items():
        assert column(result, "years", name, plan="plan") == approx(values.tolist(), rel=1e-9), name
    found, values = row(result, "plans", plan="plan"), np.sort(10 * catch @ 1.03 ** -np.arange(1, 11))
    assert (found["npv_low"], found["npv"], found["npv_high"]) == approx((values[15], values.mean(), values[285]))
    assert found["collapse_probability"] == approx((depletion.min(axis=1) < 0.1).mean())
    assert found["catch_variation"] == approx((abs(np.diff(catch)).sum(axis=1) / catch[:, 1:].sum(axis=1)).mean())


def test_released_fish_die_by_baranovs_equation():
    killed = 0.5 * 0.4 * (at_least(200) - at_least(300))
    numbers = fisheries.survivors(TODAY + killed)
    share = fisheries.catch(numbers, killed, TODAY + killed) / fisheries.catch(numbers, TODAY, TODAY + killed)
    assert measures({}, gear_length_mm=200, release_mortality=0.4)["dead_discards_kg"] == approx(1e5 * share)


def test_a_size_limit_under_the_smallest_fish_hooked_acts_as_that_length():
    lower, hooked = (measures({"first_capture_length_mm": limit}, gear_length_mm=250) for limit in (100, 250))
    assert lower["npv"] == hooked["npv"]


def test_fish_never_spawn_at_age_0():
    at_0, at_1 = (measures({"effort": 0.5}, life_history={**SPECIES, "maturity_age": age}) for age in (0, 1))
    assert at_0 == at_1


def test_reef_adds_its_measured_recruits_at_todays_stock():
    recruits = 1e5 / fisheries.catch(fisheries.survivors(TODAY), TODAY, TODAY)
    standing = np.minimum(np.arange(20) / 2, 1) * 0.9 ** np.arange(1, 21)
    depletion, _ = fisheries.future(TODAY, lambda *_: TODAY, 1 + 3 * standing * 20_000 / recruits)
    found = measures({"reef_km2": 3}, reef={**REEF, "build_years": 2, "annual_failure_probability": 0.1})
    assert found["final_depletion"] == approx(depletion[-1])
    assert found["final_depletion_without_reef"] == approx(held_depletion(TODAY))


def test_reef_is_paid_for_at_once_or_while_it_is_built():
    barren = {"recruits_per_km2": 0, "cost_per_km2": 900, "other_value_per_km2": 10}
    assert measures({"reef_km2": 2}, reef=barren)["npv_gain"] == approx(-1800 + 20 * annuity(20))
    slowly = measures({"reef_km2": 2}, reef={**barren, "build_years": 3, "other_value_per_km2": 0})
    assert (slowly["npv_gain"], slowly["reef_cost"]) == approx((-600 * annuity(3), 1800))


def test_landings_sell_at_the_price_for_a_twelfth_and_the_rest_goes_to_anglers():
    market = {"weight_unit": "kg", "intercept": 10, "slope": -4e-4}
    found = measures({}, market=market, commercial_share=0.6, angler_value_per_kg=3, discount_rate=0)
    assert found["npv"] == approx(20 * (60_000 * (10 - 4e-4 * 5000) + 40_000 * 3))


def test_draws_have_a_mean_of_one_and_the_spread_and_memory_asked_for():
    rule = {"plan": {"control_rule": {"trigger": 0.4, "cutoff": 0}}}
    draws = drawn(runs=10_000, recruitment_sd=0.6, recruitment_autocorrelation=0.5, assessment_cv=0.8, plans=rule)
    logs = np.log(draws.recruitment)
    assert (draws.recruitment.mean(), draws.assessment.mean(), draws.assessment.std()) == approx((1, 1, 0.8), abs=0.01)
    assert logs.mean(axis=1) == approx(-(0.6**2) / 2)
    assert (logs[0].std(), logs[-1].std(), np.corrcoef(logs[4:6])[0, 1]) == approx((0.6, 0.6, 0.5), abs=0.02)


def test_every_plan_meets_the_same_draws_and_a_seed_repeats_them():
    noise = {"recruitment_sd": 0.5, "runs": 10}
    assert measures({}, **noise)["npv_gain"] == 0
    assert measures({}, **noise) == measures({}, **noise) != measures({}, **noise, seed=1)


def test_a_rule_whose_cutoff_is_its_trigger_is_a_switch():
    assert [rule_share(seen, 0.3, 0.3) for seen in (0.29, 0.3)] == [0, 1]


def test_the_series_for_survival_is_the_exponential():
    for mortality in (0.0, 1e-4, 0.3, 2.0, 10.0, 39.0, 1e9):
        assert quick_survival(mortality) == approx(math.exp(-mortality), abs=1e-12)
