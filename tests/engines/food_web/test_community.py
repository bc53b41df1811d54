import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.process import Run
from engines.core.results import evaluate, summary_value
from engines.food_web import compiled
from engines.food_web.statistics import split_error
from tests.engines.food_web.webs import consumer, lake, producer, web
from tests.running import column, pointers, refusal, row, run, warnings

PROCESS = CATALOG["reef-food-web"]
STEADY_GROUPS = {"big": producer(initial_biomass=100), "small": producer(carrying_capacity=1)}
NO_CRABS_IN_DIET = {"groups": {"transient_piscivores": {"diet": {"blue_crabs": None}}}}


def test_a_scenario_is_the_run_of_its_patched_inputs():
    result = lake(days=500, output_step_days=1, scenarios={"picky": NO_CRABS_IN_DIET})
    alone = lake(days=500, output_step_days=1, **NO_CRABS_IN_DIET)
    patched = column(result, "biomass", "biomass", scenario="picky", group="blue_crabs")
    assert patched == column(alone, "biomass", "biomass", group="blue_crabs")
    before = column(result, "biomass", "biomass", scenario="baseline", group="blue_crabs")
    change = row(result, "scenario_changes", group="blue_crabs")["change"]
    assert change == approx(np.mean(patched[-365:]) / np.mean(before[-365:]) - 1)
    assert warnings(result)["diet_not_whole"].startswith("In scenario picky")


def test_a_scenarios_nulls_survive_in_the_resolved_inputs():
    patch = {"preset": "sister-lake-scenarios", "scenarios": {"picky": NO_CRABS_IN_DIET, "diet_1": None}}
    scenarios = resolved_document(resolve(PROCESS, patch))["scenarios"]
    assert scenarios["picky"] == NO_CRABS_IN_DIET
    assert "diet_1" not in scenarios


def test_a_scenario_may_add_remove_and_change_the_kind_of_groups():
    patch = {"groups": {"small": None, "big": {"kind": "subsidy"}, "new": consumer({"big": 1})}}
    result = web(groups=STEADY_GROUPS, scenarios={"other": patch})
    assert column(result, "scenario_changes", "change") == [approx(0, abs=1e-9), -1, None]
    assert {"no_baseline_biomass", "short_run"} <= set(warnings(result))


@pytest.mark.parametrize(("capacity", "words"), [(150, "raises big by 50%"), (50, "lowers big by 50%")])
def test_the_answer_gives_the_way_that_a_scenario_moves_a_group(capacity, words):
    scenarios = {"other": {"groups": {"big": {"carrying_capacity": capacity}, "small": {"carrying_capacity": 1.1}}}}
    answer = PROCESS.answer(web(groups=STEADY_GROUPS, days=1200, output_step_days=100, scenarios=scenarios))
    assert answer.startswith("The reef's total biomass settles by day 1; on day 1,200 the largest group is big")
    assert words in answer


def test_a_scenario_of_another_length_is_flagged():
    result = web(groups=STEADY_GROUPS, scenarios={"longer": {"days": 200}})
    assert pointers(result, "different_lengths") == ["/scenarios/longer"]
    assert PROCESS.answer(result).startswith("The run ends before")


@pytest.mark.parametrize(
    ("inputs", "pointer"),
    [
        ({"groups": {"a": producer(detritus_fraction=0.5)}}, "/groups/a/detritus_fraction"),
        ({"temperature_shape": 2}, "/temperature_shape"),
        ({"temperature": {"mean": 20, "peak_day": 200}}, "/temperature/peak_day"),
    ],
)
def test_an_input_that_does_nothing_is_named(inputs, pointer):
    assert pointers(web(**{"groups": STEADY_GROUPS, **inputs}), "input_unused") == [pointer]


def test_own_groups_are_warned_of_the_presets_water_and_a_what_if_is_not():
    own = lake(days=10, groups=STEADY_GROUPS, replace=["/groups"])
    assert pointers(own, "preset_values_remain") == ["/temperature"]
    what_if = lake(days=10, groups={"oysters": {"carrying_capacity": 900}}, temperature={"warming_celsius": 2})
    assert "preset_values_remain" not in warnings(what_if)


def test_output_starts_on_day_1_and_includes_the_last():
    assert column(web(groups={"a": producer()}, days=17, output_step_days=7), "biomass", "day") == [1, 8, 15, 17]


def test_monthly_means_follow_the_calendar():
    result = web(groups={"a": producer()}, days=65)
    daily = np.array(column(result, "biomass", "biomass"))
    assert column(result, "monthly_means", "biomass") == approx([part.mean() for part in np.split(daily, [31, 59])])


def test_settling_day_is_when_the_curve_nears_its_end():
    slow = {"a": producer(growth_rate=0.001, initial_biomass=50), "b": producer("subsidy", initial_biomass=100)}
    result = web(groups=slow, days=20_000, output_step_days=1000)
    assert column(result, "groups", "settling_day") == [approx(1000 * np.log(19), abs=8), 1]
    assert result["summary"]["settling_day"] == row(result, "groups", group="a")["settling_day"]
    strict = web(groups=slow, days=20_000, output_step_days=1000, settling_tolerance=0.01)
    assert strict["summary"]["settling_day"] == approx(1000 * np.log(99), abs=8)
    early = web(groups=slow, days=1000, output_step_days=1000)
    assert early["summary"]["settling_day"] is None
    assert "the reef's total and a " in warnings(early)["not_settled"]


def test_a_group_that_dies_out_settles():
    result = web(groups={"fish": consumer({})}, days=1500, output_step_days=1000)
    assert row(result, "groups")["settling_day"] == approx(183 + np.log(1 / (0.05 * 0.01)) / 0.03, abs=2)


@given(st.integers(0, 10_000), st.integers(2, 30))
def test_the_shares_of_the_error_follow_theil(seed, count):
    predicted, observed = np.random.default_rng(seed).uniform(0, 10, (2, count))
    r, mse = np.corrcoef(predicted, observed)[0, 1], np.mean((predicted - observed) ** 2)
    parts = (predicted.mean() - observed.mean()) ** 2, (predicted.std() - r * observed.std()) ** 2
    shares = np.array([*parts, (1 - r**2) * observed.var()]) / mse
    assert split_error(predicted, observed) == approx((mse, *shares), abs=1e-9)


def test_small_groups_count_as_much_in_the_relative_misfit():
    samples = [{"day": 10, "group": "big", "biomass": 200}, {"day": 20.5, "group": "small", "biomass": 2}]
    result = web(groups=STEADY_GROUPS, observations=samples)
    assert column(result, "predictions", "residual") == approx([100, 1])
    assert column(result, "validation", "mean_share") == [1, 1]
    assert "big and small" in warnings(result)["few_samples"]
    summary = result["summary"]
    assert (summary["observation_count"], summary["mse"], summary["relative_mse"]) == approx((2, 5000.5, 0.25))


def test_an_exact_match_has_no_shares():
    result = web(groups=STEADY_GROUPS, observations=[{"day": 1, "group": "big", "biomass": 100}])
    assert row(result, "validation")["random_share"] is None
    assert "big" in warnings(result)["no_error_to_split"]


def test_wet_weight_becomes_carbon():
    samples = [{"day": 9, "group": group, "wet_weight_g_per_m2": 300} for group in ("oysters", "blue_crabs")]
    result = lake(days=10, observations=samples)
    assert column(result, "predictions", "observed") == approx([3, 30])
    assert all(chart.draw(result) for chart in PROCESS.charts if chart.id == "samples")


def test_a_draw_runs_the_baseline_once_and_keeps_only_its_days(monkeypatch):
    kept, integrate = [], compiled.integrate
    monkeypatch.setattr(compiled, "integrate", lambda *given: kept.append(given[1].tolist()) or integrate(*given))
    inputs = {"preset": "sister-lake-scenarios", "observations": [{"day": 9, "group": "oysters", "biomass": 1}]}
    outcome = evaluate(PROCESS, resolve(PROCESS, inputs), Run())
    for name in ("final_biomass", "mse", "relative_mse"):
        summary_value(PROCESS, outcome, name)
    assert kept == [[8, 1829]]


def test_whole_numbers_and_series_need_no_code_beyond_the_first_presets():
    run(PROCESS.id, preset=next(iter(PROCESS.presets)))
    web(groups={"a": producer(growth_rate=10**6)}, temperature={"series": [{"day": d, "celsius": 9} for d in (1, 100)]})
    assert len(compiled.integrate.signatures) == 1


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        ({"groups": {"blue_crabs": {"diet": {"oyster": 1}}}}, "/groups/blue_crabs/diet/oyster", "mean oysters"),
        ({"groups": {"reef_invertebrates": {"host": "kelp"}}}, "/groups/reef_invertebrates/host", "named 'kelp'"),
        ({"groups": {"blue_crabs": {"t_opt": 39}}}, "/groups/blue_crabs/t_opt", "below the lethal"),
        ({"groups": {"blue_crabs": {"t_max": 33}}}, "/groups/blue_crabs/t_opt_respiration", "below the lethal"),
        ({"groups": {"blue_crabs": {"assimilation": 45}}}, "/groups/blue_crabs/assimilation", "0.45 means 45%"),
        ({"groups": {"oysters": {"kind": "subsidy"}}}, "/groups/oysters/detritus_fraction", "null removes"),
        ({"groups": {"oysters": {"kind": "gomperz"}}}, "/groups/oysters/kind", "mean gompertz"),
        ({"groups": {"detritus": {"export_rate": -1}}}, "/groups/detritus/export_rate", "0"),
        ({"scenarios": {"baseline": {}}}, "/scenarios/baseline", "choose another"),
        ({"scenarios": {"a/b": {"days": 0}}}, "/scenarios/a~1b/days", "1"),
        ({"scenarios": {"a": {"scenarios": {}}}}, "/scenarios/a/scenarios", "no field named"),
        ({"scenarios": {"a": {"groups": {"oyster": {"growth_rate": 1}}}}}, "/scenarios/a/groups/oyster", "oysters"),
        ({"scenarios": {"a": {"groups": {"oysters": None}}}}, "/scenarios/a/groups/reef_invertebrates/host", "oysters"),
        ({"observations": [{"day": 2000, "group": "oysters", "biomass": 1}]}, "/observations/0/day", "1830"),
        ({"observations": [{"day": 1, "group": "eels", "biomass": 1}]}, "/observations/0/group", "eels"),
        ({"observations": [{"day": 1, "group": "oysters"}]}, "/observations/0/biomass", "either"),
        (
            {"observations": [{"day": 1, "group": "detritus", "wet_weight_g_per_m2": 1}]},
            "/groups/detritus/carbon_per_wet_weight",
            "0.10",
        ),
        ({"days": 70_000, "output_step_days": 1}, "/output_step_days", "limit is 500,000"),
    ],
)
def test_refusals(inputs, pointer, words):
    faults = refusal("reef-food-web", preset="sister-lake", **inputs)
    assert list(faults) == [pointer]
    assert words in faults[pointer]
