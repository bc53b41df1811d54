"""Figures printed in Millstein 2009 (Results and Table 5)."""

import pytest
from pytest import approx

from tests.running import row, run, warnings

THESIS = {"preset": "black-sea-bass", "area_km2": 52.166}


def test_the_stock_shrinks_by_three_percent_a_year():
    assert run("leslie-fit", preset="black-sea-bass")["summary"]["growth_rate"] == approx(0.97, abs=0.005)


def test_area_and_cut_that_stop_the_decline():
    result = run("restoration-appraisal", preset="black-sea-bass")
    assert result["summary"]["reef_area_km2"] == approx(52.166, rel=1e-3)
    assert result["summary"]["fishing_cut"] == approx(0.19, abs=0.005)
    assert result["summary"]["npv_fishing_cut"] == approx(549_836_000, rel=3e-3)
    assert result["summary"]["best_strategy"] == "restoration"
    assert "27.8 km²" in warnings(result)["catch_baseline_matters"]


@pytest.mark.parametrize(
    ("build_years", "discount_rate", "restoration", "cost", "inaction", "final_population"),
    [
        (0, 0.03, 1_356_400_000, 534_050_000, 438_473_000, 14_599_146),
        (0, 0.07, 662_780_000, 534_050_000, 298_586_000, 14_599_146),
        (5, 0.03, 1_095_600_000, 489_160_000, 438_473_000, 12_526_955),
        (5, 0.07, 485_560_000, 437_950_000, 298_586_000, 12_526_955),
    ],
)
def test_scenarios_a_to_d(build_years, discount_rate, restoration, cost, inaction, final_population):
    result = run("restoration-appraisal", **THESIS, build_years=build_years, discount_rate=discount_rate)
    assert result["summary"]["npv_restoration"] == approx(restoration, rel=1e-4)
    assert result["summary"]["restoration_cost"] == approx(cost, rel=1e-4)
    assert result["summary"]["npv_inaction"] == approx(inaction, rel=1e-4)
    assert row(result, "years", strategy="restoration", year=30)["population"] == approx(final_population, rel=1e-3)


@pytest.mark.parametrize(
    ("strategy", "species", "commercial", "recreational"),
    [
        ("restoration", "stock", 41_926_000, 609_890_000),
        ("restoration", "gag_grouper", 21_730_000, 32_158_000),
        # Printed as 72,428,000, but the thesis's own total needs a tenth of that.
        ("restoration", "gray_snapper", 7_242_800, 131_800_000),
        ("restoration", "sheepshead", 543_190, 38_904_000),
        ("restoration", "stone_crab", 1_006_200_000, 0),
        ("inaction", "stock", 28_203_000, 410_270_000),
    ],
)
def test_values_by_species(strategy, species, commercial, recreational):
    values = row(run("restoration-appraisal", **THESIS), "values", strategy=strategy, species=species)
    assert (values["commercial"], values["recreational"]) == approx((commercial, recreational), rel=1e-4)


def test_the_stone_crab_density_of_table_4_reverses_the_verdict():
    assert "Stone crab is 53." in warnings(run("restoration-appraisal", **THESIS))["one_species_decides"]
    result = run("restoration-appraisal", **THESIS, other_species={"stone_crab": {"recruits_per_km2": 257_700}})
    assert result["summary"]["best_strategy"] == "fishing_cut"


def test_final_population_under_the_cut():
    final = row(run("restoration-appraisal", **THESIS), "years", strategy="fishing_cut", year=30)
    assert final["population"] == approx(16.14e6, rel=0.01)
