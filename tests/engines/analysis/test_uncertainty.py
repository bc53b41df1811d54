import math

import pytest
from pytest import approx

from schemas.core.errors import InvalidInputsError, NoSolutionError
from tests.engines.analysis.toys import CALLS, OBSERVED, choice, study, uniform
from tests.running import column, row, warnings


@pytest.mark.parametrize(
    ("distribution", "mean", "sd", "median"),
    [
        (uniform(1, 3), 2, 1 / math.sqrt(3), 2),
        ({"distribution": "plus_or_minus", "fraction": 0.5}, 1, 0.5 / math.sqrt(3), 1),
        ({"distribution": "normal", "sd": 2}, 1, 2, 1),
        ({"distribution": "normal", "mean": 0, "sd": 1, "low": 0}, 0.7979, 0.6028, 0.6745),
        ({"distribution": "lognormal", "median": 2, "log_sd": 0.3}, 2.0921, 0.6420, 2),
        ({"distribution": "triangular", "low": 0, "mode": 0, "high": 3}, 1, 0.7071, 0.8787),
        (choice(1, 5, weights=[3, 1]), 2, math.sqrt(3), 1),
    ],
)
def test_each_distribution_has_its_moments(distribution, mean, sd, median):
    found = row(study("uncertainty", {"x": distribution}, "x", draws=2500), "statistics")
    assert found["mean"] == approx(mean, abs=3 * sd / 50)
    assert found["median"] == approx(median, abs=5 * sd / 50)
    assert found["sd"] == approx(sd, rel=0.05)
    assert found["monte_carlo_error"] == approx(found["sd"] / 50)
    assert (found["unit"], found["base_value"]) == ("m", 1)


def test_each_quantile_has_its_share_of_the_draws_below_it():
    result = study("uncertainty", {"x": uniform(0, 1)}, "x")
    drawn, found = column(result, "draws", "value", role="input"), row(result, "statistics")
    for digits in ("025", "05", "25", "75", "95", "975"):
        assert sum(x < found[f"quantile_{digits}"] for x in drawn) == round(1000 * float(f"0.{digits}"))


def test_whole_numbers_are_equally_likely_ends_included():
    result = study("uncertainty", {"count": uniform(1, 4)}, "by_name/count")
    assert column(result, "histogram", "low") == [0.5, 1.5, 2.5, 3.5]
    assert column(result, "histogram", "share") == approx([0.25] * 4, abs=0.04)


def test_text_booleans_and_thresholds_give_frequencies():
    result = study("uncertainty", {"x": uniform(-1, 3)}, "sign", "is_positive", "x", thresholds={"/summary/x": 2})
    positive = row(result, "frequencies", outcome="positive")
    assert positive["share"] == approx(0.75, abs=0.04)
    assert positive["monte_carlo_error"] == approx(math.sqrt(0.75 * 0.25 / 1000), rel=0.05)
    assert row(result, "frequencies", outcome="true")["draws"] == positive["draws"]
    drawn = column(result, "draws", "value", role="input")
    assert row(result, "frequencies", outcome="above 2")["draws"] == sum(x > 2 for x in drawn)
    signs = column(result, "draws", "value", pointer="/summary/sign")
    assert signs == ["positive" if x > 0 else "negative" for x in drawn]


@pytest.mark.parametrize(
    ("trouble", "kind", "pointer", "reason"),
    [
        ("invalid", "invalid", "/x", "is over the ceiling"),
        ("no_solution", "no_solution", None, "Nothing works at"),
        ("null", "no_value", "/summary/x", "It is over the ceiling"),
    ],
)
def test_failed_draws_are_counted_under_one_reason(trouble, kind, pointer, reason):
    inputs = {"ceiling": 3, "trouble": trouble}
    result = study("uncertainty", {"x": uniform(0, 4)}, "x", "sum", inputs=inputs, draws=200)
    over = [x > 3 for x in column(result, "draws", "value", role="input")]
    failure = row(result, "failures")
    assert (failure["kind"], failure["pointer"], failure["evaluation_count"]) == (kind, pointer, sum(over))
    assert reason in failure["reason"]
    assert reason in warnings(result)["evaluations_failed"]
    assert result["summary"]["failure_count"] == sum(over) > 0
    assert column(result, "draws", "failure", pointer="/summary/x") == [1 if failed else None for failed in over]
    assert column(result, "statistics", "valid_draws") == [200 - sum(over), 200 - sum(over) * (trouble != "null")]


def test_a_fault_in_an_engine_is_not_passed_off_as_a_failed_draw():
    with pytest.raises(KeyError, match="ours"):
        study("uncertainty", {"x": uniform(0, 4)}, "x", inputs={"ceiling": 3, "trouble": "bug"})


def test_a_study_with_no_values_has_no_solution_and_one_empty_target_is_null():
    with pytest.raises(NoSolutionError, match=r"None of the 10 evaluations.*over the ceiling"):
        study("uncertainty", {"x": uniform(4, 5)}, "x", inputs={"ceiling": 3}, draws=10)
    result = study("uncertainty", {"x": uniform(4, 5)}, "x", "sum", inputs={"ceiling": 3, "trouble": "null"}, draws=10)
    assert row(result, "statistics", target="/summary/x")["mean"] is None
    assert "target_has_no_value" in warnings(result)


def test_a_slip_in_a_name_stops_the_study_before_its_first_draw():
    with pytest.raises(InvalidInputsError, match=r"/targets/0: .*Did you mean count"):
        study("uncertainty", {"x": uniform(0, 1)}, "by_name/cuont")
    assert len(CALLS) == 1


def test_a_cell_is_picked_by_conditions_or_number_and_no_other_table_is_built():
    cells = ["/tables/line/half=late,time=4/residual", "/tables/line/7/residual", "/tables/line/half=late/residual"]
    result = study("uncertainty", {"optional": uniform(0, 1)}, *cells, draws=4)
    assert column(result, "statistics", "mean") == [approx(9 - OBSERVED[7])] * 2 + [None]
    assert "6 rows" in row(result, "failures")["reason"]
    assert "row_by_number" in warnings(result)


def test_the_table_of_draws_is_capped_but_the_figures_use_every_draw():
    result = study("uncertainty", {f"many/{i}": uniform(0, 1) for i in range(19)}, "sparse", draws=600)
    assert len(result["tables"]["draws"]) == 10_000
    assert row(result, "statistics")["valid_draws"] == 600
    assert "first 500" in warnings(result)["draws_not_listed"]


def test_a_long_tail_is_warned_of_and_huge_values_do_not_overflow():
    result = study("uncertainty", {"x": {"distribution": "lognormal", "log_sd": 4}}, "huge")
    assert "few_draws_dominate" in warnings(result)
    assert 1e250 < row(result, "statistics")["sd"] < 1e260
