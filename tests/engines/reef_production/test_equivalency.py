import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.engines.reef_production.fish import FISH, weight_kg
from tests.running import column, pointers, refusal, run, warnings

REEF = {"base_year": 2020, "build_year": 2020, "production_kg_per_10m2_year": 2}
LOSS = {"year": 2020, "loss_kg": 1000}
KILL = {"year": 2018, "number": 100, "age": 8, "life_history": FISH}


def equivalency(*injuries, **inputs):
    return run("habitat-equivalency", **{**REEF, "injuries": list(injuries), **inputs})


def test_a_kill_by_hand():
    result = equivalency({**KILL, "fishing_mortality": 0.5, "first_capture_age": 9}, discount_rate=0.1)
    ninth, tenth = weight_kg(9) - weight_kg(8), weight_kg(10) - weight_kg(9)
    per_fish = weight_kg(8) + math.exp(-0.3) * ninth / 1.1 + math.exp(-1.1) * tenth / 1.1**2
    assert result["summary"]["debit_kg"] == approx(100 * per_fish * 1.1**2)
    assert column(result, "debits", "year") == [2018, 2019, 2020]
    assert column(result, "growth_foregone", "age") == [9, 10]


def test_the_oldest_fish_forgo_no_growth_however_few_would_reach_that_age():
    frail = {**FISH, "max_age": 100, "natural_mortality": 20}
    result = equivalency({**KILL, "year": 2020, "age": 100, "life_history": frail})
    assert result["summary"]["debit_kg"] == approx(100 * weight_kg(100))


def test_a_slow_late_reef_that_may_fail():
    reef = {"build_year": 2022, "lifetime_years": 3, "ramp_years": 2, "annual_failure_probability": 0.5}
    summary = equivalency(LOSS, **reef, discount_rate=0.1, mitigation_ratio=2, cost_per_m2=3)["summary"]
    credit = 2 * (0.25 / 1.1**3 + 0.25 / 1.1**4 + 0.125 / 1.1**5)
    assert summary["credit_kg_per_10m2"] == approx(credit)
    assert summary["required_area_m2"] == approx(20_000 / credit)
    assert summary["construction_cost"] == approx(60_000 / credit)


@given(st.lists(st.tuples(st.integers(1990, 2050), st.floats(0, 1e6)), min_size=1, max_size=5), st.integers(1, 200))
def test_a_zero_discount_rate_gives_the_plain_sum(losses, years):
    injuries = [{"year": year, "loss_kg": kg} for year, kg in losses]
    summary = equivalency(*injuries, discount_rate=0, lifetime_years=years)["summary"]
    assert summary["debit_kg"] == approx(sum(kg for _, kg in losses))
    assert summary["credit_kg_per_10m2"] == approx(2 * years)


@given(st.floats(0, 0.5), st.integers(1900, 2100), st.integers(1, 10))
def test_the_ledgers_balance_and_the_base_year_does_not_move_the_area(rate, base_year, age):
    injuries = LOSS, {**KILL, "age": age}
    result = equivalency(*injuries, discount_rate=rate, base_year=base_year)
    debit = result["summary"]["debit_kg"]
    assert sum(column(result, "injuries", "debit_kg")) == approx(debit, rel=1e-9, abs=0)
    assert column(result, "debits", "cumulative_debit_kg")[-1] == approx(debit, rel=1e-9, abs=0)
    assert column(result, "credits", "cumulative_credit_kg")[-1] == approx(debit, rel=1e-9, abs=0)
    usual = equivalency(*injuries, discount_rate=rate)["summary"]["required_area_m2"]
    assert result["summary"]["required_area_m2"] == approx(usual)
    assert column(result, "lifetimes", "required_area_m2", lifetime_years=30) == approx([usual])


def test_a_species_names_a_loss_and_finds_a_kills_life_history():
    kill = {"year": 2020, "number": 10, "age": 2}
    named = equivalency({**LOSS, "species": "mixed shrimp"}, {**kill, "species": "gag-grouper"})
    assert named["summary"] == equivalency(LOSS, {**kill, "life_history": "gag-grouper"})["summary"]
    assert column(named, "injuries", "species") == ["mixed shrimp", "gag-grouper"]


def test_the_base_year_is_by_default_the_first_injurys():
    assert equivalency(LOSS, KILL, base_year=None)["summary"] == equivalency(LOSS, KILL, base_year=2018)["summary"]


def test_an_age_at_first_capture_needs_fishing():
    result = equivalency(KILL, {**KILL, "first_capture_age": 9})
    assert pointers(result, "input_unused") == ["/injuries/1/first_capture_age"]


def test_own_injuries_over_the_preset_are_warned_of_its_reef_and_a_dial_is_not():
    own = run("habitat-equivalency", preset="example-fish-kill", injuries=[LOSS])
    assert {"/production_kg_per_10m2_year", "/build_year"} <= set(pointers(own, "preset_values_remain"))
    assert not warnings(run("habitat-equivalency", preset="example-fish-kill", discount_rate=0.07, lifetime_years=9))


def test_doubtful_plans_are_flagged():
    result = equivalency(LOSS, build_year=2010, ramp_years=40, mitigation_ratio=0.5)
    assert set(warnings(result)) == {"built_before_injury", "never_full_production", "under_compensates"}
    assert not warnings(equivalency(LOSS, ramp_years=30))


@pytest.mark.parametrize(
    ("injury", "field", "words"),
    [
        ({"year": 2020}, "loss_kg", "or else"),
        ({**KILL, "loss_kg": 1}, "number", "not both"),
        ({**KILL, "age": None}, "age", "number, age and life_history"),
        ({**KILL, "age": 11}, "age", "max_age, 10"),
        ({**KILL, "age": 0}, "age", "1"),
        ({**LOSS, "year": 20}, "year", "within 300 years"),
    ],
)
def test_refusals(injury, field, words):
    assert words in refusal("habitat-equivalency", **REEF, injuries=[injury])[f"/injuries/0/{field}"]
