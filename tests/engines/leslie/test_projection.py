import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engines.leslie.demography import euler_lotka_rate, growth_rate, leslie_matrix
from engines.leslie.report import growth_answer
from schemas.core.errors import NoSolutionError
from tests.running import column, refusal, row, run, warnings


def projection(**inputs):
    size = len(inputs.get("matrix") or inputs["survival"])
    return run("leslie-projection", **{"initial_numbers": [1] * size, **inputs})


def test_breeding_once_has_a_real_root_and_cycles():
    result = projection(survival=[0.5, 0.4, 0], fertility=[0, 0, 8], initial_numbers=[100, 0, 0])
    assert result["summary"] == approx(
        {"growth_rate": 1.6 ** (1 / 3), "damping_ratio": 1, "net_reproductive_rate": 1.6, "generation_time": 3}
    )
    assert row(result, "projection", year=6)["numbers"] == approx([256, 0, 0])
    assert "every 3 years" in warnings(result)["imprimitive"]


def test_generation_time_at_a_growth_rate_of_one_is_the_mean_age_of_parents():
    assert projection(survival=[0.5, 0], fertility=[0.25, 1.5])["summary"]["generation_time"] == approx(1.75)


def test_a_plus_group_breeds_for_ever():
    summary = projection(survival=[0.5, 0.8], fertility=[0, 1])["summary"]
    assert summary["net_reproductive_rate"] == approx(0.5 / 0.2)


@given(
    st.lists(st.tuples(st.sampled_from([0, 0.1, 0.5, 0.9]), st.sampled_from([0, 0.2, 1, 300])), min_size=1, max_size=9)
)
def test_the_characteristic_equation_agrees_with_the_eigenvalues(rates):
    survival, fertility = np.array(rates, dtype=float).T
    assert euler_lotka_rate(survival, fertility) == approx(growth_rate(leslie_matrix(survival, fertility)))


def test_one_stage():
    result = projection(survival=[0.5], fertility=[0.7])
    assert result["summary"]["growth_rate"] == approx(1.2)
    assert result["summary"]["net_reproductive_rate"] == approx(1.4)
    assert result["summary"]["damping_ratio"] is None


@given(st.integers(0, 10_000), st.integers(2, 6))
def test_sensitivities_are_derivatives_and_elasticities_sum_to_one(seed, size):
    matrix = np.random.default_rng(seed).uniform(0.05, 1, (size, size))
    result = projection(matrix=matrix.tolist())
    nudged = matrix.copy()
    nudged[1, 0] += 1e-6
    slope = (growth_rate(nudged) - growth_rate(matrix)) / 1e-6
    assert row(result, "elements", row=1, column=0)["sensitivity"] == approx(slope, rel=1e-4)
    assert sum(column(result, "elements", "elasticity")) == approx(1)


def test_reproduction_outside_the_first_row_needs_the_split():
    matrix = [[0, 1], [0.5, 1.2]]
    unsplit = projection(matrix=matrix)
    assert unsplit["summary"]["net_reproductive_rate"] is None
    assert "fertility matrix" in warnings(unsplit)["reproduction_split"]
    split = projection(matrix=matrix, fertility_matrix=[[0, 1], [0, 0.7]])
    assert split["summary"]["net_reproductive_rate"] == approx(2.4)


def test_a_stage_that_becomes_more_than_one_fish_needs_the_split():
    matrix = [[0, 0, 3], [0.1, 0.2, 1.2], [0, 0.2, 0.5]]
    assert "stage 2" in warnings(projection(matrix=matrix))["reproduction_split"]
    assert not warnings(projection(matrix=matrix, fertility_matrix=[[0, 0, 3], [0, 0, 1.2], [0, 0, 0]]))


@pytest.mark.parametrize(
    ("matrix", "code"),
    [
        ([[1.2]], "no_damping_ratio"),
        ([[0.5, 0], [0, 0.9]], "no_reproductive_values"),
        ([[0, 0], [0.5, 0.9]], "no_generation_time"),
    ],
)
def test_a_figure_that_does_not_exist_is_explained(matrix, code):
    assert code in warnings(projection(matrix=matrix))


@pytest.mark.parametrize(("rate", "words"), [(1.1, "grows by 10.0%"), (1, "is steady"), (0.9, "shrinks by 10.0%")])
def test_the_answer_gives_the_direction(rate, words):
    assert words in growth_answer(projection(matrix=[[rate]]))


@pytest.mark.parametrize("matrix", [[[0, 0], [0.5, 0]], [[0.9, 0], [0.5, 0.9]], [[0, 0], [0, 0]]])
def test_a_repeated_root_has_no_stable_structure(matrix):
    result = projection(matrix=matrix)
    assert result["summary"]["growth_rate"] == matrix[0][0]
    assert column(result, "stages", "stable_share") == [None, None]
    assert {"reducible", "no_stable_structure"} <= set(warnings(result))


def test_fish_past_breeding_have_no_reproductive_value():
    result = projection(survival=[0.5, 0.5, 0], fertility=[0.5, 1, 0])
    assert column(result, "stages", "reproductive_value") == approx([1, 1, 0])


def test_overflow_is_an_error_and_not_a_number():
    with pytest.raises(NoSolutionError, match="total in the table projection"):
        projection(matrix=[[1e9]], horizon_years=100)


def test_refusals():
    assert "not both" in refusal("leslie-projection", preset="black-sea-bass", matrix=[[1]])["/matrix"]
    assert "square" in refusal("leslie-projection", matrix=[[1, 2]], initial_numbers=[1])["/matrix/0"]
