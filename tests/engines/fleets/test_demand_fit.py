import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.fleets.demand import peak_lag
from engines.fleets.fit_charts import demand_chart
from schemas.core.errors import NoSolutionError
from tests.running import column, pointers, refusal, row, run, warnings

MONTHS = np.arange(180)


def records(**columns):
    return [
        {"year": 2000 + m // 12, "month": m % 12 + 1, **{name: float(values[m]) for name, values in columns.items()}}
        for m in MONTHS.tolist()
    ]


def fit(rows, **more):
    return run("demand-fit", records=rows, **{"weight_unit": "kg", **more})


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_known_coefficients_come_back_through_inflation_seasons_and_trends(lag):
    random = np.random.default_rng(lag)
    pounds = 1e5 + 3e4 * np.sin(MONTHS * np.pi / 6) + random.normal(0, 1e4, 180)
    imports, index = 3 + random.normal(0, 0.1, 180).cumsum(), 1.003**MONTHS
    closed = (MONTHS >= 120) & (MONTHS % 12 < 3)
    price = 4 - 8e-6 * np.roll(pounds, lag) + 0.5 * imports + 0.4 * closed + random.normal(0, 0.02, 180)
    inflate = index / index[-12:].mean()
    rows = records(
        price=price * inflate,
        landings_kg=pounds * 0.45359237,
        import_price=imports * inflate,
        income=random.normal(1e13, 1e11, 180),
        price_index=index,
    )
    result = fit(rows[::-1], weight_unit="lb", rule_changes={"closure": {"start_year": 2010, "season": [1, 2, 3]}})
    market = result["summary"]["market"]
    assert market["lag_months"] == lag
    assert (market["intercept"], market["slope"]) == approx((4, -8e-6), rel=0.02)
    assert market["terms"] == {
        "import_price": approx({"coefficient": 0.5, "value": imports[-12:].mean()}, rel=0.02),
        "closure": approx({"coefficient": 0.4, "value": 0.25}, rel=0.05),
    }
    assert result["summary"]["elasticity"] == approx(-8e-6 * pounds.mean() / price.mean(), rel=0.02)


def test_a_collinear_variable_enters_as_its_residual():
    random = np.random.default_rng(0)
    landings = random.normal(1000, 100, 180)
    imports = 8 - 0.004 * landings + random.normal(0, 0.15, 180)
    rows = records(
        price=5 - 0.002 * landings + 0.5 * imports + random.normal(0, 0.01, 180),
        landings_kg=landings,
        import_price=imports,
    )
    residual, direct = fit(rows), fit(rows, max_correlation=1)
    term = row(residual, "coefficients", variable="import_price")
    assert term["residual_on"] == "landings"
    assert term["coefficient"] == approx(row(direct, "coefficients", variable="import_price")["coefficient"])
    assert column(residual, "prices", "fitted_price") == approx(column(direct, "prices", "fitted_price"))
    assert residual["summary"]["market"]["slope"] == approx(-0.004, rel=0.05)
    assert direct["summary"]["market"]["slope"] == approx(-0.002, rel=0.05)
    assert f"{direct['summary']['market']['slope']:.3g}" in warnings(residual)["slope_includes_collinear"]


def test_a_gap_does_not_shift_the_lag():
    landings = np.random.default_rng(0).normal(1000, 100, 180)
    rows = records(price=9 - 0.002 * np.roll(landings, 1), landings_kg=landings)
    result = fit(rows[:30] + rows[31:])
    assert result["summary"]["market"]["slope"] == approx(-0.002)
    assert "2002-07 and 2002-08" in warnings(result)["months_left_out"]


@pytest.mark.parametrize(("slope", "words"), [(-0.002, "lowers the price by 4%"), (0.002, "raises the price by 4%")])
def test_the_answer_says_which_way_the_price_moves(slope, words):
    landings = 1000 + 100 * np.sin(MONTHS * np.pi / 6)
    result = fit(records(price=5 + slope * (landings - 1000), landings_kg=landings))
    assert f"{words} in the same month" in CATALOG["demand-fit"].answer(result)
    assert ("falls" in demand_chart(result)["description"]) == (slope < 0)
    assert {"exact_fit", "not_deflated"} <= set(warnings(result))


def test_a_lag_must_be_significant():
    assert peak_lag(np.array([0.1, -0.19, 0]), 100) == 0
    assert peak_lag(np.array([0.1, -0.2, 0]), 100) == 1


def test_a_doubtful_fit_says_why():
    random = np.random.default_rng(0)
    rows = records(price=5 + np.sin(MONTHS / 9), landings_kg=random.normal(1000, 100, 180), income=np.ones(180))
    rows[0]["import_price"] = 3
    result = fit(rows, rule_changes={"quota": {"start_year": 2030, "end_month": 6}})
    said = warnings(result)
    assert "import price" in said["variable_too_sparse"]
    assert "income and quota" in said["variable_never_changes"]
    assert {"slope_not_significant", "errors_are_correlated"} < set(said)
    assert pointers(result, "input_unused") == ["/rule_changes/quota/end_month"]


def test_records_that_cannot_give_a_demand_curve_say_why():
    rising = records(price=1 + MONTHS + MONTHS % 2, landings_kg=MONTHS)
    assert "price_rises_with_landings" in warnings(fit(rising))
    assert (
        "2000-01 is repeated"
        in refusal("demand-fit", weight_unit="kg", records=rising[:1] + rising)["/records/1/month"]
    )
    with pytest.raises(NoSolutionError, match="same landings_kg"):
        fit(records(price=MONTHS, landings_kg=np.ones(180)))
