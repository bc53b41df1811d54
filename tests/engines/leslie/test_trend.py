import numpy as np
import pytest
from pytest import approx
from scipy.stats import t

from engines.leslie.fitted_stock import FittedStock
from engines.leslie.report import appraisal_answer, growth_answer
from engines.leslie.trend import Trend, observed_trend
from schemas.leslie.fit import LeslieFitInputs
from tests.engines.leslie.stocks import simulated
from tests.running import pointers, run, warnings

STOCKS = 200


def fitted(numbers, **inputs):
    return run("leslie-fit", first_year=1990, numbers_at_age=np.asarray(numbers).tolist(), **inputs)


def share_called_declining(growth_rate, stocks=STOCKS, **noise):
    called = 0
    for seed in range(stocks):
        numbers = simulated(seed, growth_rate, **noise).tolist()
        stock = FittedStock(LeslieFitInputs(first_year=1990, numbers_at_age=numbers))
        called += stock.growth_rate < 1 and stock.trend.settles(stock.growth_rate)
    return called / stocks


@pytest.mark.parametrize(
    "noise",
    [
        {},
        {"years": 10},
        {"memory": 0.7},
        {"error_sd": 0.3},
        {"wanders": True},
        {"wanders": True, "error_sd": 0.3},
        {"wanders": True, "memory": 0.5},
        {"wanders": True, "memory": 0.8, "years": 12},
    ],
    ids=str,
)
def test_at_most_one_steady_stock_in_ten_is_called_declining_unwarned(noise):
    assert share_called_declining(1, **noise) <= 0.1


@pytest.mark.parametrize("noise", [{}, {"wanders": True}, {"error_sd": 0.3}], ids=str)
def test_a_clear_decline_is_called(noise):
    assert share_called_declining(0.9, stocks=100, **noise) >= 0.9


@pytest.mark.parametrize(("rate", "words"), [(0.9, "shrinks by 10.0%"), (1, "is steady"), (1.1, "grows by 10.0%")])
def test_exact_numbers_settle_their_direction(rate, words):
    result = fitted(np.outer(rate ** np.arange(8), [1000, 400, 100]))
    summary = result["summary"]
    assert [summary[f"observed_growth_{end}"] for end in ("rate", "low", "high")] == approx([rate] * 3)
    assert growth_answer(result).startswith(f"In the long run the stock {words}")
    assert not {"growth_uncertain", "growth_unlike_trend"} & set(warnings(result))


def test_the_interval_of_a_zigzag_by_hand():
    # Steps of 0.2 undo each other, so only half their variance lasts.
    # The slope's weights are (-2, -1, 0, 1, 2) / 10.
    numbers = np.exp([[0], [0.2], [0], [0.2], [0]])
    margin = t.ppf(0.95, 2) * np.sqrt(4 * 0.2**2 / 3 / 2 * (0.2**2 + 0.3**2 + 0.3**2 + 0.2**2))
    assert list(observed_trend(numbers, np.ones(1))) == approx(np.exp([0, -margin, margin]))


def test_the_scatter_of_the_totals_sets_the_interval_when_the_breeders_are_steady():
    totals = np.exp([0, 0.2, 0, 0.2, 0])
    margin = t.ppf(0.95, 2) * np.sqrt((2 * 0.12**2 + 2 * 0.08**2) / 2 / 10)
    trend = observed_trend(np.column_stack([np.ones(5), totals - 1]), np.array([1, 0]))
    assert list(trend) == approx(np.exp([0, -margin, margin]))


def test_a_fit_that_points_against_the_trend_is_not_settled():
    assert Trend(0.95, 0.92, 0.98).settles(0.9)
    assert not Trend(0.95, 0.92, 0.98).settles(1.02)
    assert not Trend(0.98, 0.95, 1.01).settles(0.97)


@pytest.mark.parametrize("plus_group", [False, True])
def test_the_answers_say_when_the_direction_is_not_settled(plus_group):
    numbers = simulated(1, recruitment_sd=0.9, memory=0.5)
    if plus_group:
        numbers = np.column_stack([numbers[:, :6], numbers[:, 6:].sum(axis=1)])
    fit = fitted(numbers, plus_group=plus_group)
    assessment = {"first_year": 1990, "numbers_at_age": numbers.tolist(), "plus_group": plus_group}
    appraisal = run("restoration-appraisal", stock={"assessment": assessment, "natural_mortality": 0.2})
    for answer in (growth_answer(fit), appraisal_answer(appraisal)):
        assert answer.startswith("The data do not settle")
        assert "90% interval" in answer
    assert pointers(appraisal, "growth_uncertain") == ["/stock/assessment/numbers_at_age"]
    assert appraisal["summary"]["observed_growth_low"] == fit["summary"]["observed_growth_low"] < 1


@pytest.mark.parametrize("numbers", [[[9, 4], [8, 4], [6, 3], [4, 2]], [[9, 4], [8, 4], [6, 3], [4, 2], [0, 0]]])
def test_too_few_years_with_fish_give_no_interval(numbers):
    result = fitted(numbers)
    assert result["summary"]["observed_growth_low"] is None
    assert "at least 5 years" in warnings(result)["growth_uncertain"]
    assert growth_answer(result).startswith("The data do not settle")


def test_a_fit_that_falls_much_faster_than_the_numbers_is_warned_of():
    result = fitted(np.outer(0.95 ** np.arange(8), [1000, 400, 100]), max_fertility=[0, 1, 1])
    assert "-5.0% a year" in warnings(result)["growth_unlike_trend"]
    assert "growth_uncertain" not in warnings(result)


def test_a_result_stored_without_a_trend_still_has_its_answer():
    stored = {"summary": {"growth_rate": 0.97, "window_count": 276}, "warnings": []}
    assert growth_answer(stored) == "In the long run the stock shrinks by 3.0% a year (growth rate 0.970)."
