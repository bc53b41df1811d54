"""Millstein (2009): the RS-HDMR study of the reef area."""

from tests.running import column, row, run, warnings


def test_the_area_itself_is_fitted_as_poorly_as_in_the_thesis():
    # Her two fits had a first-order R2 of 0.108 and 0.119, with the enhancement held at one value.
    result = run("sensitivity", preset="reef-area", draws=256, vary={"/stock/recruits_per_km2": None})
    assert row(result, "fits")["first_order_r_squared"] < 0.3
    assert {"poor_fit", "few_draws_dominate"} <= set(warnings(result))


def test_on_ranks_her_three_fertilities_are_in_the_top_six_and_natural_mortality_is_not():
    result = run("sensitivity", preset="reef-area", draws=1024, on_ranks=True)
    hers = {f"/stock/fertility/{age}" for age in (1, 2, 3)}
    ours = {"/stock/recruits_per_km2", "/stock/survival/0", "/stock/survival/1"}
    assert set(column(result, "indices", "input")[:6]) == hers | ours
    assert row(result, "indices", input="/stock/natural_mortality")["first_order"] < 0.02
    assert result["summary"]["r_squared"] > 0.7
