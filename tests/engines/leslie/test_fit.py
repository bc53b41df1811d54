import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import lsq_linear

from engines.leslie.demography import leslie_matrix, project
from engines.leslie.vital_rates import fit_vital_rates, rate_ranges, windows
from tests.running import column, refusal, row, run, warnings


@pytest.mark.parametrize("plus_survival", [0, 0.4])
def test_exact_numbers_give_back_their_rates(plus_survival):
    survival, fertility = [0.6, 0.5, 0.3, plus_survival], [0, 0.4, 2.5, 3]
    numbers = project(leslie_matrix(np.array(survival), np.array(fertility)), np.array([900, 10, 300, 5.0]), 9)
    result = run(
        "leslie-fit", first_year=2000, first_age=1, numbers_at_age=numbers.tolist(), plus_group=plus_survival > 0
    )
    assert column(result, "vital_rates", "age") == [1, 2, 3, 4]
    for bound in ("", "_low", "_high"):
        assert column(result, "vital_rates", f"survival{bound}") == approx(survival, abs=1e-6)
        assert column(result, "vital_rates", f"fertility{bound}") == approx(fertility, abs=1e-6)
    assert column(result, "predictions", "predicted") == approx(column(result, "predictions", "observed"))
    assert not warnings(result)


@given(st.integers(0, 10_000))
def test_fertility_and_its_ranges_match_scipys_bounded_solver(seed):
    random = np.random.default_rng(seed)
    numbers = random.uniform(0.3, 1, (10, 4)) * [1e6, 4e5, 1e4, 50]
    bounds = np.array([0, *random.uniform(0.1, 40, 3)])

    def reference(table):
        scale = table[:, 1:].mean(axis=0) / 1e6
        return lsq_linear(table[:-1, 1:] / scale, table[1:, 0], (0, bounds[1:] * scale), "bvls", 1e-15).x / scale

    assert fit_vital_rates(numbers, bounds, False)[1][1:] == approx(reference(numbers), rel=1e-6, abs=1e-8)
    refits = np.array([reference(numbers[years]) for years in windows(10, 7)])
    low, high = rate_ranges(numbers, bounds, False, 7, lambda share: None)
    assert low[1, 1:] == approx(refits.min(axis=0), rel=1e-6, abs=1e-8)
    assert high[1, 1:] == approx(refits.max(axis=0), rel=1e-6, abs=1e-8)


def test_sea_bass_warnings_name_the_slip_and_the_bounds():
    said = warnings(run("leslie-fit", preset="black-sea-bass"))
    assert "1984 at age 10" in said["cohort_grows"]
    assert "0.944" in said["rates_on_bounds"]
    assert "11 years" in said["short_windows"]


def test_a_short_table_with_an_empty_age_says_what_it_cannot_know():
    result = run("leslie-fit", first_year=2000, numbers_at_age=[[9, 4, 0, 0], [8, 5, 2, 0]])
    assert row(result, "vital_rates", age=0)["survival_low"] is None
    assert {"no_ranges", "age_has_no_fish", "too_few_years"} <= set(warnings(result))


@pytest.mark.parametrize(
    ("inputs", "pointer", "cause"),
    [
        ({"numbers_at_age": [[5, 3, 1], [6, 2]], "max_fertility": None}, "/numbers_at_age/1", "needs 3"),
        ({"numbers_at_age": [[5, -3], [6, 2]]}, "/numbers_at_age/0/1", "greater than or equal to 0"),
        ({"numbers_at_age": [[0, 0], [6, 2]]}, "/numbers_at_age", "nothing to fit"),
        ({"max_fertility": [0, 1]}, "/max_fertility", "12 ages"),
        ({"plusgroup": True}, "/plusgroup", "plus_group"),
    ],
)
def test_refusals(inputs, pointer, cause):
    assert cause in refusal("leslie-fit", preset="black-sea-bass", **inputs)[pointer]
