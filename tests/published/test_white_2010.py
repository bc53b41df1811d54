"""What White, Botsford, Moffitt and Fischer 2010 say in words of their Figures 1 and 2, which print no numbers."""

import numpy as np
import pytest
from pytest import approx

from tests.running import column, run

COVERAGES = np.arange(21) / 20
FLEPS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
OVERFISHED = np.array([0.3, 0.4, 0.05, 0.05, 0.05, 0.05, 0.05]) / 0.95
WELL_MANAGED = np.array([0.05, 0.05, 0.05, 0.05, 0.05, 0.4, 0.3]) / 0.95


@pytest.fixture(scope="module")
def species():
    """A ranges over a quarter of a reserve's width, and B over two."""
    inputs = {"preset": "idealised-coast", "coverages": COVERAGES.tolist(), "fleps": FLEPS}
    return [run("mpa-coverage", **inputs, species={"home_range_km": km}) for km in (25, 200)]


def curves(result, measure):
    return np.reshape(column(result, "curves", measure), (len(FLEPS), len(COVERAGES)))


def expected(species, weights, measure):
    return np.mean([own @ curves(result, measure) for result, own in zip(species, weights, strict=True)], axis=0)


def test_only_an_overfished_stock_needs_areas_to_persist(species):
    for result in species:
        assert [least > 0 for least in column(result, "thresholds", "least_coverage")] == [f < 0.35 for f in FLEPS]


def test_recruitment_rises_to_one_and_yield_ends_at_nothing(species):
    for result in species:
        assert np.diff(curves(result, "relative_recruitment")).min() >= 0
        assert curves(result, "relative_recruitment")[:, -1] == approx(1)
        assert not curves(result, "relative_yield")[:, -1].any()


def test_areas_add_no_yield_at_a_flep_of_six_tenths(species):
    assert [column(result, "thresholds", "best_coverage", flep=0.6) for result in species] == [[0], [0]]


def test_the_mobile_species_needs_more_coverage_for_its_best_yield(species):
    sedentary, mobile = (column(result, "thresholds", "best_coverage")[1:6] for result in species)
    assert np.less(sedentary, mobile).all()


def test_yield_peaks_near_half_the_coast_when_the_sedentary_species_is_overfished(species):
    peak = COVERAGES[expected(species, (OVERFISHED, WELL_MANAGED), "relative_yield").argmax()]
    assert peak in (0.45, 0.5, 0.55)


def test_only_about_seven_tenths_is_acceptable_when_the_mobile_species_is_overfished(species):
    both = [expected(species, (WELL_MANAGED, OVERFISHED), name) for name in ("relative_recruitment", "relative_yield")]
    acceptable = COVERAGES[np.min(both, axis=0) > 0.5]
    assert 0.7 in acceptable
    assert np.ptp(acceptable) < 0.15
