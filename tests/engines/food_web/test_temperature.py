import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.engines.food_web.webs import lake, series, simulation
from tests.running import column, pointers, refusal, row, warnings

YEAR = np.arange(1, 366)
ONE_YEAR = series(YEAR, 20 + 8 * np.cos(2 * np.pi * (YEAR - 210) / 365.25))


def lake_refusal(**inputs):
    return refusal("reef-food-web", preset="sister-lake", **inputs)


@settings(max_examples=10)
@given(st.floats(0.5, 8))
def test_colder_water_changes_the_answer(cooling):
    usual, colder = (simulation(preset="sister-lake", temperature={"mean": 22.25 - c})[0] for c in (0, cooling))
    assert colder.last_year["resident_fish"] != approx(usual.last_year["resident_fish"], rel=1e-3)


@pytest.mark.parametrize(("warming", "is_lethal"), [(1.9, False), (2.1, True)])
def test_water_at_a_groups_lethal_temperature_is_warned_of(warming, is_lethal):
    # The preset peaks at 32 degrees, and its fish stop at 34.
    assert ("lethal_temperature" in warnings(lake(days=250, temperature={"warming_celsius": warming}))) == is_lethal


def test_a_series_takes_the_place_of_a_presets_cosine():
    temperature = {"series": series([101, 1], [30, 10])}
    result = lake(days=101, output_step_days=30, temperature=temperature)
    assert result["summary"]["temperature_source"] == "series"
    assert column(result, "temperature", "day") == [1, 31, 61, 91, 101]
    assert column(result, "temperature", "celsius") == approx([10, 16, 22, 28, 30])
    assert "from day 1 to 101" in warnings(result)["temperature_gaps"]
    assert "mean" not in simulation(preset="sister-lake", days=101, temperature=temperature)[1]["temperature"]


def test_a_cosine_that_is_sent_with_a_series_is_unused():
    readings = {"series": series([1, 30], [10, 12])}
    result = lake(days=30, temperature=readings | {"mean": 25, "amplitude": 3})
    assert pointers(result, "input_unused") == ["/temperature/mean", "/temperature/amplitude"]
    assert "input_unused" not in warnings(lake(days=30, temperature=readings))
    in_scenario = lake(days=30, scenarios={"cold": {"temperature": readings | {"mean": 9}}})
    assert pointers(in_scenario, "input_unused") == ["/scenarios/cold/temperature/mean"]


def test_a_daily_series_of_the_cosine_gives_nearly_the_same_web():
    days = np.arange(1, 401)
    measured = lake(days=400, temperature={"series": series(days, 22.25 + 9.75 * np.cos(np.pi * (days - 200) / 184))})
    assert measured["summary"]["final_biomass"] == approx(lake(days=400)["summary"]["final_biomass"], rel=1e-3)
    assert "temperature_gaps" not in warnings(measured)


def test_the_fitted_cosine_is_the_one_behind_the_series():
    result = lake(temperature={"series": ONE_YEAR[40:300], "fit_cosine": True})
    cosine = {"mean": 20, "amplitude": 8, "peak_day": 210, "period_days": 365.25}
    assert result["summary"]["fitted_cosine"] == approx(cosine)
    assert "days 41 to 300" in warnings(result)["temperature_fitted"]
    assert result["summary"]["final_biomass"] == approx(lake(temperature=cosine)["summary"]["final_biomass"], rel=1e-5)


def test_a_repeated_series_keeps_its_readings_and_its_seasons():
    readings = series([100, 200, 300, 450, 500], [10, 20, 30, 15, 5])
    result = lake(days=1000, output_step_days=1, temperature={"series": readings, "repeat_yearly": True})
    expected = {85: 15, 100: 10, 500: 5, 565: 20, 665: 30, 830: 10, 880: 15}
    assert {day: row(result, "temperature", day=day)["celsius"] for day in expected} == approx(expected)
    assert "first 365 days" in warnings(result)["temperature_repeated"]


def test_warming_shifts_a_series_in_a_scenario():
    warmer = {"warmer": {"temperature": {"warming_celsius": 2}}}
    result = lake(days=365, temperature={"series": ONE_YEAR}, scenarios=warmer)
    before, after = (column(result, "temperature", "celsius", scenario=name) for name in ("baseline", "warmer"))
    assert np.subtract(after, before) == approx(2)
    assert abs(row(result, "scenario_changes", group="resident_fish")["change"]) > 0.01


def test_a_scenario_cannot_change_a_cosine_that_is_not_in_use():
    inputs = {"days": 365, "temperature": {"series": ONE_YEAR}}
    faults = lake_refusal(**inputs, scenarios={"warm": {"temperature": {"mean": 25}}})
    assert "warming_celsius" in faults["/scenarios/warm/temperature/mean"]
    result = lake(**inputs, scenarios={"warm": {"temperature": {"mean": 25, "series": None}}})
    assert set(column(result, "temperature", "celsius", scenario="warm")) == {25}


@pytest.mark.parametrize(
    ("temperature", "field", "words"),
    [
        ({"series": ONE_YEAR}, "series", "covers days 1 to 365, but the run needs days 1 to 1830"),
        ({"series": series([2, 2000], [9, 9])}, "series", "covers days 2 to 2000"),
        ({"series": series([1, 1, 2000], [9, 8, 9])}, "series/1/day", "twice"),
        ({"series": series([1, 2000], [75, 9])}, "series/0/celsius", "60"),
        ({"series": ONE_YEAR[:200], "repeat_yearly": True}, "repeat_yearly", "about a year"),
        ({"series": ONE_YEAR[:90], "fit_cosine": True}, "fit_cosine", "180 days"),
        ({"series": series([1, 366, 731, 1096], [9] * 4), "fit_cosine": True}, "fit_cosine", "different months"),
        ({"fit_cosine": True}, "fit_cosine", "needs a series"),
        ({"peak_day": None}, "peak_day", "day of its peak"),
    ],
)
def test_refusals(temperature, field, words):
    assert words in lake_refusal(temperature=temperature)[f"/temperature/{field}"]
