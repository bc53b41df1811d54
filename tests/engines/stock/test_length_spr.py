from functools import cache

import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.inputs import resolve
from engines.core.process import Run
from engines.stock.length_classes import LengthClasses, recorded_step
from engines.stock.length_spr import estimate_spr
from tests.engines.stock.simulated import FISH, Fishery
from tests.running import column, pointers, refusal, row, run, warnings

PROCESS = "length-spr"
usual = cache(Fishery)


def fit(samples, fish=FISH, **more):
    return run(PROCESS, life_history=fish, samples=samples, **more)


@pytest.mark.parametrize(
    ("truth", "width"),
    [
        ({}, 1),
        ({}, 60),
        ({"half": 300, "most": 300.01}, 10),
        ({"f_over_m": 0.3, "fish": FISH | {"k": 0.8}}, 10),
        ({"f_over_m": 3, "half": 200, "most": 400, "length_cv": 0.15}, 25.4),
    ],
)
def test_a_known_stock_comes_back_whatever_the_classes(truth, width):
    fishery = Fishery(**truth)
    result = fit(fishery.expected(width), truth.get("fish", FISH), length_cv=truth.get("length_cv", 0.1))
    summary = result["summary"]
    assert summary["spr"] == approx(fishery.spr, rel=0.01)
    assert summary["fishing_mortality"] == approx(0.25 * truth.get("f_over_m", 1.5), rel=0.015)
    assert summary["selectivity_50_mm"] == approx(truth.get("half", 300), rel=0.01)
    assert summary["selectivity_95_mm"] == approx(truth.get("most", 380), rel=0.01)
    assert summary["bin_mm"] == approx(width)
    seen = column(result, "fits", "fish_count")
    assert column(result, "fits", "fitted_fish_count") == approx(seen, abs=0.03 * max(seen))


def test_empty_classes_and_one_stray_fish_change_nothing():
    samples = usual().expected(20)
    padded = [*samples, *({"year": 2020, "length_mm": length, "count": 0} for length in range(810, 2000, 20))]
    plain = fit(samples)["summary"]
    assert fit(padded)["summary"] == approx(plain)
    assert fit([*samples, {"year": 2020, "length_mm": 7010}])["summary"]["spr"] == approx(plain["spr"], rel=0.001)


def test_the_other_linfs_are_the_fits_that_a_user_would_get():
    samples = usual().expected(20)
    summary = fit(samples)["summary"]
    assert summary["spr_with_lower_linf"] == approx(fit(samples, FISH | {"linf": 540})["summary"]["spr"])
    assert summary["spr_with_higher_linf"] < summary["spr"] < summary["spr_with_lower_linf"]


def test_intervals_hold_the_truth_when_the_fish_of_a_trip_are_alike():
    """Each trip lands five copies of its fish, so intervals that counted fish would be less than half as wide."""
    random, held, widths = np.random.default_rng(0), [], []
    for lengths in usual().drawn(random, (40, 20, 30)) // 20 * 20 + 10:
        samples = [
            {"year": 2020, "trip": trip, "length_mm": length, "count": 5}
            for trip, landed in enumerate(lengths.tolist())
            for length in landed
        ]
        summary = estimate_spr(resolve(CATALOG[PROCESS], {"life_history": FISH, "samples": samples}), Run()).summary
        low, best, high = (summary[name]() for name in ("spr_low", "spr", "spr_high"))
        held.append(low < usual().spr < high)
        widths.append((np.log(best), np.log(high / low)))
    estimates, spans = np.array(widths).T
    assert np.mean(held) >= 0.85
    assert spans.mean() == approx(2 * 2.09 * estimates.std(), rel=0.25)


def test_few_trips_widen_the_interval_as_students_t_does():
    def margin(copies):
        trips = [usual(rate).expected(20) for rate in (1.4, 1.6)] * copies
        summary = fit([sample | {"trip": trip} for trip, landed in enumerate(trips) for sample in landed])["summary"]
        return np.log(summary["spr"] / summary["spr_low"])

    # The same two trips twice over give a third of the variance, on 3 degrees of freedom in place of 1.
    assert margin(1) / margin(2) == approx(np.sqrt(3) * 12.706 / 3.182, rel=0.001)


def test_fish_with_no_trip_are_each_a_trip():
    lengths = (usual().drawn(np.random.default_rng(0), 300) // 10 * 10).tolist()
    alone = fit([{"year": 2020, "length_mm": length} for length in lengths])
    named = fit([{"year": 2020, "length_mm": length, "trip": trip} for trip, length in enumerate(lengths)])
    assert alone["summary"] == approx(named["summary"])
    assert set(warnings(alone)) - set(warnings(named)) == {"no_trips"}


def test_a_window_pools_the_years_before():
    samples = usual().expected(20, year=2019) + usual(0.5).expected(20)
    apart, pooled = fit(samples), fit(samples, window_years=2)
    assert column(apart, "estimates", "f_over_m") == approx([1.5, 0.5], rel=0.01)
    assert 0.6 < pooled["summary"]["f_over_m"] < 1.4
    assert row(apart, "history", year=2019)["first_capture_length_mm"] == approx(300, rel=0.01)


@pytest.mark.parametrize(
    ("lengths", "step"),
    [([250, 270, 310], 20), ([250, 270, 300], 10), ([254, 279, 305, 330, 381], 25.4), ([12.5, 13, 20.2], 0.1)],
)
def test_the_recorded_step_is_found(lengths, step):
    assert recorded_step(np.array(lengths, float)) == approx(step)


@pytest.mark.parametrize(("wanted", "width"), [(None, 10), (1, 10), (20, 20), (32, 30)])
def test_no_edge_falls_on_a_recorded_length(wanted, width):
    classes = LengthClasses.of(np.arange(200.0, 600, 10), wanted, 800)
    assert classes.width == width
    assert set(classes.edges % 10) == {5}
    assert classes.edges[0] < 200 < 590 < classes.edges[-1]


def test_unrounded_lengths_get_classes_wide_enough_to_fit():
    lengths = usual().drawn(np.random.default_rng(0), 3000).tolist()
    assert fit([{"year": 2020, "length_mm": length} for length in lengths])["summary"]["spr"] == approx(
        usual().spr, rel=0.1
    )


@pytest.mark.parametrize(
    ("samples", "changes", "cause"),
    [
        (lambda: usual(0).expected(20), {"linf": 560}, "as long as those of an unfished stock"),
        (lambda: usual().expected(20), {"linf": 60, "maturity_length": 36}, "longer than the model allows"),
        (lambda: usual().expected(20), {"linf": 6000, "k": 2}, "over 50 times M"),
        (lambda: [{"year": 2020, "length_mm": 400}], {}, "fewer than 4 length classes"),
    ],
)
def test_a_fit_that_runs_to_a_bound_is_null(samples, changes, cause):
    result = fit(samples(), FISH | changes)
    assert {result["summary"][name] for name in ("spr", "f_over_m", "selectivity_50_mm", "under_spr_floor")} == {None}
    assert cause in warnings(result)["no_fit"]
    assert "no estimate" in CATALOG[PROCESS].answer(result)
    assert [chart.id for chart in CATALOG[PROCESS].charts if chart.draw(result)] == ["fits"]


@pytest.mark.parametrize(
    ("truth", "more", "code"),
    [
        ({"f_over_m": 6}, {}, "high_fishing_mortality"),
        ({"half": 530, "most": 600}, {}, "late_selection"),
        ({"f_over_m": 0.1}, {}, "no_fit_with_other_linf"),
        ({"f_over_m": 0.5}, {"fish": FISH | {"linf": 480}}, "lengths_past_linf"),
        ({}, {"bin_mm": 25}, "class_width_changed"),
    ],
)
def test_a_doubtful_fit_is_flagged(truth, more, code):
    assert code in warnings(fit(Fishery(**truth).expected(20), **more))


def test_a_knife_edge_has_an_interval_for_spr_but_none_for_its_slope():
    lengths = usual(half=300, most=300.01).drawn(np.random.default_rng(0), 2000) // 20 * 20 + 10
    result = fit([{"year": 2020, "length_mm": length} for length in lengths.tolist()])
    assert result["summary"]["spr_low"] < usual(half=300, most=300.01).spr < result["summary"]["spr_high"]
    assert result["summary"]["selectivity_95_high_mm"] is None
    assert "open_interval" in warnings(result)


def test_one_small_trip_has_no_interval():
    result = fit([sample | {"trip": 1} for sample in usual().expected(20, fish=80)], FISH | {"maturity_age": 1})
    assert set(warnings(result)) == {"few_fish", "no_intervals", "input_unused"}
    assert pointers(result, "input_unused") == ["/life_history/maturity_age"]
    assert result["summary"]["spr_low"] is None
    assert "interval" not in CATALOG[PROCESS].answer(result)


def test_maturity_may_be_an_age():
    by_age = FISH | {"maturity_length": None, "maturity_age": float(-np.log(0.4) / 0.2)}
    assert fit(usual().expected(20), by_age)["summary"]["spr"] == approx(usual().spr, rel=0.01)


@pytest.mark.parametrize(
    ("floor", "words"),
    [
        (0.3, ", under the floor of 30%."),
        (0.1, "at or above the floor of 10%."),
        (0.19, "19%, though the lengths do not"),
    ],
)
def test_the_answer_gives_the_verdict_and_the_other_linfs(floor, words):
    answer = CATALOG[PROCESS].answer(fit(usual().expected(20), spr_floor=floor))
    assert words in answer
    assert "was 18.7%" in answer
    assert "lower SPR is 3" in answer


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"life_history": {"maturity_length": None}}, "/life_history/maturity_length", "half are mature"),
        ({"life_history": {"maturity_length": 3600}}, "/life_history/maturity_length", "unit"),
        ({"samples": [{"year": 2020, "length_mm": 300, "count": 0}]}, "/samples", "no fish"),
        ({"samples": [{"year": year, "length_mm": 300} for year in range(301)]}, "/samples", "at most 300"),
    ],
)
def test_refusals(changes, pointer, words):
    assert words in refusal(PROCESS, preset="example-gradual-gear", **changes)[pointer]
