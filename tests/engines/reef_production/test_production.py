import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engines.reef_production.report import production_answer
from tests.engines.reef_production.fish import FISH, weight_kg
from tests.running import column, refusal, row, run, warnings


def production(**fields):
    return run("reef-production", species={"fish": {"density_per_10m2": 10, "life_history": FISH, **fields}})


def yearly(result):
    return result["summary"]["production_kg_per_10m2_year"]


def test_two_ages_by_hand():
    young = {**FISH, "max_age": 2.9}
    result = production(life_history=young, fishing_mortality=1, first_capture_age=1.5, reef_exclusivity=0.5)
    assert yearly(result) == approx(5 * (weight_kg(1) + np.exp(-0.3 - 0.5) * (weight_kg(2) - weight_kg(1))))


@given(st.integers(1, 10), st.floats(0, 20))
def test_the_density_is_shared_among_the_counted_ages(counted_ages, fishing):
    result = production(counted_ages=counted_ages, fishing_mortality=fishing)
    assert sum(column(result, "ages", "density_per_10m2")[:counted_ages]) == approx(10)
    assert sum(column(result, "ages", "production_kg_per_10m2_year")) == approx(yearly(result))


@given(st.integers(1, 1000))
def test_a_zero_discount_rate_gives_the_plain_sum(years):
    result = run("reef-production", preset="southeast-us", discount_rate=0, lifetime_years=years, area_m2=50)
    assert result["summary"]["lifetime_production_kg_per_10m2"] == approx(years * yearly(result))
    assert result["summary"]["lifetime_production_kg"] == approx(5 * years * yearly(result))
    assert set(column(result, "ages", "discount_factor")) == {1}


def test_the_answer_gives_the_whole_reefs_production():
    result = run("reef-production", species={"goby": {"density_per_10m2": 100, "annual_weight_g": 5}}, area_m2=60)
    assert production_answer(result).endswith("The whole reef adds 3 kg a year.")


def test_units_apply_inside_the_life_history_only():
    metric = {**FISH, "linf": 500, "length_unit": "mm", "weight_a": 1e-8, "weight_unit": "kg"}
    assert yearly(production(life_history=metric)) == approx(yearly(production()))


def test_a_species_from_the_library_and_its_assumed_mortality():
    result = production(life_history="gag-grouper")
    assert row(result, "ages", age=1)["density_per_10m2"] == 10
    assert "fish" in warnings(result)["mortality_assumed"]


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({}, "life_history", "annual_weight_g"),
        ({"life_history": FISH, "annual_weight_g": 5}, "annual_weight_g", "not both"),
        ({"annual_weight_g": 5, "fishing_mortality": 1}, "fishing_mortality", "only with a life_history"),
        ({"life_history": FISH, "counted_ages": 11}, "counted_ages", "max_age, 10"),
        ({"life_history": {**FISH, "max_age": 0.5}}, "life_history", "under a year"),
        ({"life_history": FISH, "reef_exclusivity": 75}, "reef_exclusivity", "0.75 means 75%"),
    ],
)
def test_refusals(fields, field, words):
    faults = refusal("reef-production", species={"fish": {"density_per_10m2": 1, **fields}})
    assert words in faults[f"/species/fish/{field}"]
