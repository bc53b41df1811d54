import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engines.analysis.sobol import sobol_indices
from tests.engines.analysis.toys import choice, study, uniform
from tests.running import row, warnings

CIRCLE = {name: uniform(-math.pi, math.pi) for name in "xyz"}
# Closed forms for the Ishigami function with a = 7 and b = 0.1.
_ALONE = [0.5 * (1 + 0.1 * math.pi**4 / 5) ** 2, 49 / 8, 0]
_PAIR = 0.01 * math.pi**8 * 8 / 225
FIRST_ORDER = [part / (sum(_ALONE) + _PAIR) for part in _ALONE]
PAIR = 1 - sum(FIRST_ORDER)
TOTAL = [FIRST_ORDER[0] + PAIR, FIRST_ORDER[1], PAIR]


def by_input(result, name, inputs="xyz"):
    return [row(result, "indices", input=f"/{each}")[name] for each in inputs]


def test_sobol_recovers_the_ishigami_indices_within_their_intervals():
    result = study("sensitivity", CIRCLE, "ishigami", draws=2048)
    for name, known in (("first_order", FIRST_ORDER), ("total", TOTAL)):
        assert by_input(result, name) == approx(known, abs=0.02)
        assert np.all(np.less(by_input(result, f"{name}_low"), known))
        assert np.all(np.greater(by_input(result, f"{name}_high"), known))
    assert by_input(result, "rank") == [1, 2, 3]


def test_hdmr_recovers_the_ishigami_indices_and_its_one_pair():
    result = study("sensitivity", CIRCLE, "ishigami", method="hdmr", draws=1024)
    assert by_input(result, "first_order") == approx(FIRST_ORDER, abs=0.005)
    pair, *others = result["tables"]["pairs"]
    assert (pair["input"], pair["other_input"], pair["second_order"]) == ("/x", "/z", approx(PAIR, abs=0.005))
    assert sum(other["second_order"] for other in others) < 0.001
    assert result["summary"]["r_squared"] > 0.99
    assert row(result, "fits")["first_order_r_squared"] == approx(1 - PAIR, abs=0.02)
    assert not result["warnings"]


def test_hdmr_finds_the_few_inputs_that_matter_among_many():
    names = [f"many/{i}" for i in range(20)]
    result = study("sensitivity", dict.fromkeys(names, uniform(-1, 1)), "sparse", method="hdmr", draws=512)
    known = [{0: 1 / 8, 7: 4 / 8}.get(i, 0) for i in range(20)]
    assert by_input(result, "first_order", names) == approx(known, abs=0.01)
    assert row(result, "pairs", input="/many/12", other_input="/many/19")["second_order"] == approx(3 / 8, abs=0.01)


def test_the_estimator_is_scipys_and_its_interval_is_a_bootstraps():
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(2, 2, 1024))
    at_a, at_b, *crossed = (x + 2 * y + x * y for x, y in (a, b, (b[0], a[1]), (a[0], b[1])))
    theirs = stats.sobol_indices(func={"f_A": at_a, "f_B": at_b, "f_AB": np.array(crossed)[:, None]}, n=1024)
    first, total = sobol_indices(at_a, at_b, crossed[0])
    assert (first.estimate, total.estimate) == approx((theirs.first_order[0], theirs.total_order[0]))
    rows = rng.integers(1024, size=(400, 1024))
    resampled = [sobol_indices(at_a[kept], at_b[kept], crossed[0][kept])[1].estimate for kept in rows]
    assert total.high - total.low == approx(2 * 1.96 * np.std(resampled), rel=0.1)


@pytest.mark.parametrize("method", ["sobol", "hdmr"])
def test_failures_that_turn_on_one_input_only_narrow_its_range(method):
    vary = {"x": uniform(0, 2), "y": uniform(0, 1)}
    result = study("sensitivity", vary, "huge", inputs={"ceiling": 1}, method=method, draws=1024)
    assert by_input(result, "first_order", "xy") == approx([0.2, 0.8], abs=0.02)
    assert "evaluations_failed" in warnings(result)


@pytest.mark.parametrize("method", ["sobol", "hdmr"])
def test_choices_and_normal_inputs_share_out_the_variance(method):
    vary = {"x": choice(1, -1), "y": {"distribution": "normal", "sd": 2}, "z": choice(0, 3, 0, 3)}
    result = study("sensitivity", vary, "sum", method=method, draws=512)
    assert by_input(result, "first_order") == approx(np.array([1, 4, 2.25]) / 7.25, abs=0.02)


@pytest.mark.parametrize("method", ["sobol", "hdmr"])
def test_a_target_that_never_moves_has_no_indices(method):
    result = study("sensitivity", {"y": uniform(0, 1)}, "x", method=method, draws=32)
    assert row(result, "indices")["first_order"] is None
    assert "target_is_constant" in warnings(result)


def test_a_long_tail_spoils_the_fit_and_ranks_mend_it():
    vary = {"x": {"distribution": "lognormal", "log_sd": 5}, "y": uniform(0, 0.01)}
    plain, ranked = (study("sensitivity", vary, "sum", method="hdmr", draws=512, on_ranks=on) for on in (False, True))
    assert {"poor_fit", "few_draws_dominate"} <= set(warnings(plain))
    assert row(ranked, "indices", input="/x")["first_order"] > 0.95
    assert not ranked["warnings"]


def test_one_at_a_time_has_a_closed_form_and_holds_the_other_inputs():
    vary = {"x": uniform(0, 2), "y": {"distribution": "plus_or_minus", "fraction": 0.75}, "count": uniform(0, 9)}
    result = study("sensitivity", vary, "sum", method="one_at_a_time", draws=200)
    names = ["x", "y", "count"]
    assert by_input(result, "sensitivity_index", names) == approx([2 / 4, 3 / 4.5, 0])
    assert by_input(result, "relative_deviation", names) == approx(np.array([2, 3, 0]) / math.sqrt(12) / 3, rel=0.005)
    assert by_input(result, "rank", names) == [2, 1, 3]


def test_one_at_a_time_ranks_a_negative_target_by_its_spread():
    vary = {"x": uniform(-2.1, -1.9), "y": uniform(-30, -10)}
    result = study("sensitivity", vary, "sum", method="one_at_a_time")
    assert by_input(result, "rank", "xy") == [2, 1]
    assert row(result, "indices", input="/y")["sensitivity_index"] is None
    assert "target_is_negative" in warnings(result)
