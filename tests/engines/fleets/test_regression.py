"""Least squares, against statsmodels."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.regression.linear_model import OLS
from statsmodels.stats import stattools

from engines.fleets.regression import durbin_watson, least_squares, nested_p_value


@pytest.mark.parametrize("variable_count", [0, 1, 3])
def test_every_figure_agrees(variable_count):
    random = np.random.default_rng(3)
    variables = [random.uniform(0, 100**power, 12) for power in range(variable_count)]
    response = random.normal(5, 1, 12) + sum(values / values.max() for values in variables)
    ours, theirs = least_squares(response, variables), OLS(response, np.column_stack([np.ones(12), *variables])).fit()
    names = ("params", "bse", "pvalues", "fittedvalues", "resid", "ssr", "rsquared", "df_resid")
    for figure, name in zip(ours, names, strict=True):
        assert figure == approx(getattr(theirs, name), rel=1e-8), name
    assert durbin_watson(ours.residuals) == approx(stattools.durbin_watson(theirs.resid))


def test_the_f_test_agrees():
    response, first, second, third = np.random.default_rng(5).uniform(1, 2, (4, 15))
    choices = ([first, second, third], [first])
    full, reduced = (OLS(response, np.column_stack([np.ones(15), *columns])).fit() for columns in choices)
    ours = nested_p_value(*(least_squares(response, columns) for columns in choices))
    assert ours == approx(full.compare_f_test(reduced)[1])


def test_a_repeated_variable_costs_no_degree_of_freedom():
    response, values = np.random.default_rng(4).uniform(1, 2, (2, 9))
    once, twice = least_squares(response, [values]), least_squares(response, [values, values])
    assert twice.fitted == approx(once.fitted)
    assert twice.p_values[1] == approx(once.p_values[1])
