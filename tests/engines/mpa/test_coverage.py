from pytest import approx

from tests.engines.mpa.coasts import equilibrium, measures
from tests.running import refusal, row, run, warnings


def coverage(**patch):
    return run("mpa-coverage", preset="idealised-coast", **patch)


def test_the_idealised_coast():
    result = coverage(fleps=[0, 0.2], coverages=[0.1, 0.4, 0.625])
    found = row(result, "curves", flep=0, coverage=0.625)
    assert (found["relative_recruitment"], found["relative_yield"]) == approx((0.461576666, 0.540978333), rel=1e-6)
    assert [threshold["least_coverage"] for threshold in result["tables"]["thresholds"]] == [0.625, 0.4]
    assert result["summary"]["safe_coverage"] == 0.625


def test_a_coverage_is_the_equilibrium_of_its_circle():
    species = {"dispersal_km": 6, "advection_km": 4, "home_range_km": 3}
    (point,) = coverage(species=species, mpa_km=15, cell_km=1, fleps=[0.2], coverages=[0.25])["tables"]["curves"]
    circle = equilibrium([1] * 60, [(0, 15)], circular=True, **species)
    assert measures({"summary": point}) == approx(measures(circle), rel=1e-6)


def test_no_coverage_and_full_coverage_have_closed_forms():
    none, full = coverage(fleps=[0.5], coverages=[0, 1])["tables"]["curves"]
    assert none["relative_recruitment"] == approx((1 - 0.35 / 0.5) / (1 - 0.35))
    assert (full["relative_recruitment"], full["relative_yield"]) == (1, 0)


def test_a_coverage_that_does_not_exist_is_null_with_a_warning():
    result = coverage(fleps=[0.1], coverages=[0, 0.1])
    assert result["summary"]["safe_coverage"] is None
    assert row(result, "thresholds", flep=0.1)["best_coverage"] is None
    assert {"never_persists", "no_yield"} <= set(warnings(result))


def test_coarse_cells_are_reported_and_too_many_are_refused():
    assert "80% into 100%" in warnings(coverage(cell_km=100, fleps=[0.5], coverages=[0.8]))["coverage_rounded"]
    assert "20,000,000 cells" in refusal("mpa-coverage", preset="idealised-coast", coverages=[1e-6])["/coverages/0"]
