import numpy as np
import pytest
from pytest import approx

from engines.biology.life_history import length_mm, weight_kg
from engines.stock.ranking import largest_landed_length
from schemas.biology.life_history import LifeHistory
from tests.running import column, pointers, refusal, row, run, warnings

PROCESS = "life-history-review"
COMPLETE = {"study": "A", "length_unit": "in", "weight_unit": "lb", "linf": 30, "k": 0.2, "t0": 0, "max_age": 20}
COMPLETE |= {"weight_a": 0.0006, "weight_b": 3, "maturity_age": 3, "max_length": 30}
BEST = {"ageing_method": "sectioned_otoliths", "growth_fit": "nonlinear"}
BEST |= {"maturity_method": "histology", "maturity_fit": "logistic"}


@pytest.mark.parametrize(
    ("changes", "landed", "score"),
    [({"maturity_age": None}, 800, 0), ({"maturity_fit": "other"}, 800, 1), ({}, 850, 2), ({}, None, 2), ({}, 840, 3)],
)
def test_scores(changes, landed, score):
    result = run(PROCESS, studies=[COMPLETE | BEST | changes], largest_landed_length_mm=landed)
    assert result["summary"]["reliability"] == row(result, "studies")["reliability"] == score


@pytest.mark.parametrize(("fish", "percentile"), [(1, 99.5), (1999, 99.5), (2000, 99.9), (9999, 99.9), (10_000, 99.95)])
def test_the_percentile_rises_with_the_sample(fish, percentile):
    lengths = np.random.default_rng(0).gamma(9, 50, fish).round()
    assert largest_landed_length(*np.unique(lengths, return_counts=True)) == approx(np.percentile(lengths, percentile))


def test_converted_units_describe_the_same_fish():
    result = run(PROCESS, studies=[COMPLETE], landed_lengths=[{"length_mm": 700, "count": 400}])
    chosen = result["summary"]["life_history"]
    assert result["summary"]["largest_landed_length_mm"] == 700
    assert chosen["linf"] == approx(762)
    assert chosen["weight_a"] * 254**3 == approx(0.6 * 0.45359237)
    assert run("cohort-assessment", preset="gag-gulf", life_history=chosen)["summary"]["spr"] > 0


def test_each_topic_has_its_own_best_study():
    result = run(PROCESS, preset="example-snapper")
    assert column(result, "rankings", "lost_on", topic="growth") == [None, "sample_size", "method", "region"]
    assert result["summary"]["maturity_study"] == "Spawning study"
    assert result["summary"]["life_history"]["max_age"] == 38
    assert row(result, "studies", study="Port sampling")["max_length_mm"] == approx(0.94 * 950 - 9)


def test_growth_and_weight_each_keep_their_own_conversion():
    growth = {"study": "G", "length_unit": "cm", "length_type": "total", "linf": 60, "k": 0.2, "t0": -0.5}
    growth |= {"max_age": 20, "fork_slope": 0.9, "fork_intercept": 1.5, "maturity_age": 3}
    weight = {"study": "W", "length_unit": "mm", "weight_unit": "kg", "length_type": "standard"}
    weight |= {"weight_a": 3e-8, "weight_b": 3, "fork_slope": 1.2}
    result = run(PROCESS, studies=[growth, weight])
    joined, fork = LifeHistory(**result["summary"]["life_history"]), 15 + 540 * (1 - np.exp(-0.2 * 4.5))
    assert (length_mm(joined, 4), weight_kg(joined, 4)) == approx((fork, 3e-8 * (fork / 1.2) ** 3))
    assert set(warnings(result)) == {"no_landed_lengths"}
    reversed_slope = run(PROCESS, studies=[growth | {"fork_slope": 1.1}, weight])
    assert pointers(reversed_slope, "conversion_reversed") == ["/studies/0/fork_slope"]


def test_a_conversion_that_no_chosen_study_needs_is_kept_for_the_users_lengths():
    other = {"study": "B", "region": "north", "length_unit": "mm", "length_type": "total", "fork_slope": 0.9}
    result = run(PROCESS, studies=[COMPLETE, other], landed_lengths=[{"length_mm": 1000}])
    assert result["summary"]["life_history"]["fork_slope"] == 0.9
    assert set(warnings(result)) == {"no_region", "few_fish", "lengths_past_linf"}


def test_what_is_lacking_is_said():
    result = run(PROCESS, studies=[COMPLETE | {"max_age": None, "length_type": "total"}], region="Gulf")
    assert result["summary"]["life_history"] is None
    assert "greatest age" in warnings(result)["incomplete_life_history"]
    assert {"no_length_conversion", "no_study_in_region", "no_landed_lengths"} < set(warnings(result))
    assert "studies_conflict" in warnings(run(PROCESS, studies=[COMPLETE | {"maturity_age": 25}]))
    assert "/studies/0/weight_unit" in refusal(PROCESS, studies=[COMPLETE | {"weight_unit": None}])
