import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from benchmarks.food_web_reference import daily_biomass
from engines.core.compiling import compiled
from engines.food_web import simulation as simulation_module
from schemas.core.errors import NoSolutionError
from tests.engines.food_web.webs import STEADY, associate, consumer, lake, producer, random_web, series, simulation, web
from tests.running import column, warnings

LOSSLESS = {"assimilation": 1, "metabolic_loss": 0, "respiration": 0, "mortality": 0}
TIMES = np.arange(100)


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_random_webs_agree_with_scipy(seed):
    ours, inputs = simulation(**random_web(seed))
    np.testing.assert_allclose(ours.daily, daily_biomass(inputs, 1e-9, atol=1e-30), rtol=1e-4, atol=1e-20)


@given(st.integers(0, 10_000))
def test_what_prey_lose_is_what_consumers_eat(seed):
    rng = np.random.default_rng(seed)
    names = ["plankton", "a", "b", "c"]
    groups = {name: consumer(dict(zip(names, rng.random(4).tolist(), strict=True)), **LOSSLESS) for name in names}
    groups["plankton"] = producer(initial_biomass=50, growth_rate=0)
    daily = simulation(groups=groups, days=60, temperature=STEADY)[0].daily
    assert daily[-1, 0] < 45
    assert daily.sum(axis=1) == approx(53, rel=1e-5)


def test_growth_curves_match_their_closed_forms():
    result = web(groups={"g": producer("gompertz"), "l": producer(), "c": consumer({})})
    assert column(result, "biomass", "biomass", group="g") == approx(100 * 0.01 ** np.exp(-0.05 * TIMES), rel=1e-5)
    assert column(result, "biomass", "biomass", group="l") == approx(100 / (1 + 99 * np.exp(-0.05 * TIMES)), rel=1e-5)
    assert column(result, "biomass", "biomass", group="c") == approx(np.exp(-0.03 * TIMES))


def test_a_subsidy_is_not_depleted():
    groups = {"outside": producer("subsidy", initial_biomass=100), "fish": consumer({"outside": 1})}
    final = web(groups=groups, days=3000)["summary"]["final_biomass"]
    assert final == approx({"outside": 100, "fish": 100 * (0.1 * 0.6 * 0.98 / 0.03 - 1)}, rel=1e-5)


def test_detritus_fills_from_nothing():
    detritus = producer("detritus", initial_biomass=0, growth_rate=0, export_rate=0)
    result = web(groups={"dead": detritus, "fish": consumer({}, respiration=0)})
    assert column(result, "biomass", "biomass", group="dead") == approx(-0.75 * np.expm1(-0.01 * TIMES), rel=1e-5)


def test_a_shrinking_producer_cannot_take_detritus_below_zero():
    detritus = producer("detritus", growth_rate=0, export_rate=0)
    result = web(groups={"oysters": producer(initial_biomass=200), "dead": detritus})
    oysters = 100 / (1 - 0.5 * np.exp(-0.05 * TIMES))
    expected = np.maximum(1 + 0.075 * (oysters - 200), 0)
    assert column(result, "biomass", "biomass", group="dead") == approx(expected, abs=1e-5)


def test_a_group_that_all_but_dies_out_keeps_its_accuracy():
    result = web(groups={"fish": consumer({}, mortality=2, respiration=0)})
    assert result["summary"]["final_biomass"]["fish"] == approx(np.exp(-198), rel=1e-6, abs=0)
    assert "fish" in warnings(result)["group_collapses"]


def test_with_no_oysters_there_are_no_associates():
    result = lake(groups={"oysters": {"initial_biomass": 0}}, days=50)
    assert column(result, "biomass", "biomass", group="reef_invertebrates")[:3] == [1, 0, 0]
    assert set(column(result, "biomass", "biomass", group="oysters")) == {0}
    assert "oysters and reef invertebrates" in warnings(result)["group_absent"]


def test_what_makes_carbon_or_piles_it_up_is_flagged():
    groups = {"a": producer("detritus"), "b": producer("detritus"), "c": producer(initial_biomass=2e6)}
    said = warnings(web(groups=groups))
    assert "150%" in said["recycling_makes_carbon"]
    assert said["implausible_biomass"].endswith("of c.")
    assert "From day 1, c responds" in warnings(web(groups={"c": producer(growth_rate=1e5)}))["stiff_web"]


def test_a_run_of_one_day_is_its_start():
    assert web(groups={"a": producer(initial_biomass=7)}, days=1)["summary"]["final_biomass"] == {"a": 7}


ROUGH = {"series": series(range(1, 122, 8), [20, 30] * 8)}


@pytest.mark.parametrize("temperature", [{}, ROUGH], ids=["cosine", "series"])
@pytest.mark.parametrize("group", ["oysters", "reef_invertebrates", "detritus"])
def test_a_stiff_web_stays_accurate(group, temperature):
    changes = {"groups": {group: {"growth_rate": 1e5}}, "temperature": temperature, "days": 60}
    ours, inputs = simulation(preset="sister-lake", **changes)
    np.testing.assert_allclose(ours.daily, daily_biomass(inputs, 1e-9), rtol=1e-5)
    assert ours.stiffness == (1, group)


@pytest.mark.parametrize("other_rate", [0.05, 1e5], ids=["compiled", "stiff"])
def test_no_step_strides_over_a_brief_warm_spell(other_rate):
    spell = {"series": series([1, 200, 200.05, 200.15, 200.2, 400], [-20, -20, 25, 25, -20, -20])}
    groups = {"fish": consumer({}, mortality=0, respiration=5, t_max=26), "other": producer(growth_rate=other_rate)}
    # Each ramp adds the integral of v^3 exp(3 - 3v) from 1 up, which is 26/27, at 900 degrees a day.
    expected = np.exp(-5 * (0.1 + 2 * 26 / 27 / 900))
    assert web(groups=groups, days=400, temperature=spell)["summary"]["final_biomass"]["fish"] == approx(expected, 1e-5)


@pytest.mark.parametrize("other_rate", [0.05, 1e5], ids=["compiled", "stiff"])
def test_no_step_strides_over_a_narrow_peak_of_activity(other_rate):
    fish = consumer({}, mortality=0, respiration=1, t_opt_respiration=29.98, t_max=30)
    warming = {"series": series([1, 401], [0, 40])}
    result = web(groups={"fish": fish, "other": producer(growth_rate=other_rate)}, days=401, temperature=warming)
    # The whole response integrates to 6 e^3 / 81 widths, and a width takes 0.2 days to cross.
    assert result["summary"]["final_biomass"]["fish"] == approx(np.exp(-0.2 * 6 * np.e**3 / 81), rel=1e-4)
    assert "fish" in warnings(result)["lethal_temperature"]


@pytest.mark.parametrize("other_rate", [0.05, 1e5], ids=["compiled", "stiff"])
def test_a_web_that_blows_up_names_the_day_and_the_group(other_rate):
    groups = {
        "a": associate("b", host_ratio=2),
        "b": associate("a", host_ratio=2),
        "c": producer(growth_rate=other_rate),
    }
    # Both grow at 1/2 a day, and so pass 1e15 on day 70.
    with pytest.raises(NoSolutionError, match=r"blows up: by day 7\d, a has passed"):
        web(groups=groups, days=5000)


def test_the_stiff_solver_gives_up_rather_than_hang(monkeypatch):
    monkeypatch.setattr(simulation_module, "MAX_EVALUATIONS", 10)
    with pytest.raises(NoSolutionError, match=r"past day \d+ of scenario 'fast': detritus changes too fast"):
        lake(days=7000, scenarios={"fast": {"groups": {"detritus": {"growth_rate": 1e5}}}})


def test_code_is_left_uncached_where_no_folder_can_be_written(monkeypatch):
    def refuse(locator):
        raise PermissionError

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert compiled(lambda: 7)() == 7
