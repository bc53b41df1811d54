"""Figures printed in Peterson, Grabowski and Powers 2003 (Table 4, Figure 3 and Appendix 1)."""

import pytest
from pytest import approx

from tests.running import column, row, run, warnings

TABLE_4 = {
    "sheepshead": 0.586,
    "stone_crab": 0.653,
    "gag_grouper": 0.293,
    "black_sea_bass": 0.046,
    "spottail_pinfish": 0.005,
    "sheepshead_minnow": 0.000,
    "bay_anchovy": 0.019,
    "silversides": 0.002,
}


def production(species, **changes):
    result = run("reef-production", preset="southeast-us", species={species: changes})
    return row(result, "species", species=species)["production_kg_per_10m2_year"]


@pytest.mark.parametrize(("species", "printed"), TABLE_4.items())
def test_production_by_species(species, printed):
    assert production(species) == approx(printed, rel=0.015, abs=0.001)


def test_gobies_and_blennies_keep_the_regression_values_that_their_weights_were_solved_from():
    assert (production("gobies"), production("blennies")) == approx((0.644, 0.050), abs=0.001)


def test_the_working_for_sheepshead():
    result = run("reef-production", preset="southeast-us")
    printed = {
        "survivorship": [0.819, 0.670, 0.549, 0.301, 0.165],
        "density_per_10m2": [1.040, 0.851, 0.697, 0.383, 0.210],
        "length_mm": [183.06, 232.72, 273.18, 306.14, 332.99],
        "weight_gain_kg": [0.152907, 0.158264, 0.188921, 0.200526, 0.197958],
        "production_kg_per_10m2_year": [0.159023, 0.134759, 0.131703, 0.076719, 0.041565],
    }
    for name, values in printed.items():
        assert column(result, "ages", name, species="sheepshead")[:5] == approx(values, rel=0.015)
    assert not result["warnings"]


def test_gray_snappers_printed_0_114_is_nearer_the_undiscounted_figure():
    assert production("gray_snapper") == approx(0.108, abs=0.0005)
    assert production("gray_snapper", leaves_reef=False) == approx(0.116, abs=0.0005)


def test_pigfish_is_twice_the_printed_figure_like_the_pinfish_that_shares_its_parameters():
    assert production("pigfish") == approx(0.276, abs=0.0005)
    assert production("pigfish") / 4.22 == approx(production("spottail_pinfish") / 0.08)


def test_the_printed_exponent_of_toadfish_is_flagged():
    result = run("reef-production", preset="southeast-us", species={"toadfish": {"life_history": {"weight_b": 4.98}}})
    assert "toadfish" in warnings(result)["absurd_weight"]


@pytest.mark.parametrize(("years", "credit"), [(20, approx(38.2, abs=0.05)), (30, approx(50.4, abs=0.05))])
def test_credit_against_lifetime(years, credit):
    result = run("habitat-equivalency", preset="example-fish-kill", build_year=2025, lifetime_years=years)
    assert result["summary"]["credit_kg_per_10m2"] == credit
