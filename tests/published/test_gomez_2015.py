"""Figures printed in Gomez 2015 (Results). The thesis rounds its changes, most of them to 5%."""

import numpy as np
import pytest
from pytest import approx

from tests.running import column, row, run


@pytest.fixture(scope="module")
def result():
    return run("reef-food-web", preset="sister-lake-scenarios")


def change(result, scenario, group):
    return row(result, "scenario_changes", scenario=scenario, group=group)["change"]


@pytest.mark.parametrize(
    ("scenario", "group", "printed"),
    [
        ("capacity_up_half", "oysters", 0.50),
        ("capacity_up_half", "resident_fish", 0.50),
        ("capacity_up_half", "transient_non_piscivores", 0.47),
        ("capacity_up_half", "transient_piscivores", 0.28),
        ("capacity_halved", "oysters", -0.50),
        ("capacity_halved", "transient_non_piscivores", -0.47),
        ("capacity_halved", "transient_piscivores", -0.28),
        ("capacity_doubled", "oysters", 1.00),
        ("growth_up_half", "oysters", 0.15),
        ("growth_up_half", "transient_non_piscivores", 0.15),
        ("growth_up_half", "transient_piscivores", 0.08),
        ("growth_doubled", "oysters", 0.20),
        ("growth_doubled", "transient_non_piscivores", 0.20),
    ],
)
def test_changes_after_five_years(result, scenario, group, printed):
    assert change(result, scenario, group) == approx(printed, abs=0.02)


def test_oysters_level_off_between_400_and_440(result):
    assert 400 < row(result, "groups", scenario="baseline", group="oysters")["last_year_biomass"] < 440


@pytest.mark.parametrize(
    ("scenario", "group", "ours"),
    [
        pytest.param("growth_halved", "oysters", -0.47, id="printed as -40%"),
        pytest.param("growth_halved", "transient_piscivores", -0.33, id="printed as -25%"),
        pytest.param("growth_doubled", "transient_piscivores", 0.13, id="printed as 10%"),
        pytest.param("capacity_doubled", "transient_piscivores", 0.58, id="printed as 50%"),
        pytest.param("diet_2", "transient_non_piscivores", 0.11, id="printed as -5%"),
    ],
)
def test_departures_from_the_thesis_keep_their_regression_values(result, scenario, group, ours):
    assert change(result, scenario, group) == approx(ours, abs=0.005)


def test_the_first_diet_moves_the_way_that_the_thesis_reports(result):
    groups = ("oysters", "reef_invertebrates", "resident_fish", "transient_non_piscivores")
    assert [np.sign(change(result, "diet_1", group)) for group in groups] == [-1, -1, -1, 1]


def test_faster_growth_settles_the_oysters_sooner(result):
    scenarios = column(result, "groups", "scenario", group="oysters")
    day = dict(zip(scenarios, column(result, "groups", "settling_day", group="oysters"), strict=True))
    assert day["growth_doubled"] < day["growth_up_half"] < day["baseline"]
