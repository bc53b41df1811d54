import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from engines.biology.per_recruit import PerRecruit
from engines.mpa import gravity
from engines.space.grid import Grid, HomeRange
from schemas.core.errors import NoSolutionError
from schemas.mpa.species import Species
from tests.engines.mpa.coasts import (
    ROCKFISH,
    equilibrium,
    iterated_recruits,
    kernel_matrix,
    leading_eigenvalue,
    measures,
)
from tests.running import column, refusal, row, run, warnings

PATCHY = [1] * 30 + [0] * 9 + [1] * 25 + [0] * 4 + [1] * 22
habitats = st.lists(st.sampled_from([1, 1, 1, 0]), min_size=50, max_size=90).filter(any)
spreads = st.sampled_from([0.4, 1.5, 3, 12, 200])
drifts = st.sampled_from([0, 0, 0.5, -1])
home_ranges = st.sampled_from([0, 2.5, 9, 300])
stretches = st.tuples(st.floats(0, 45), st.floats(0.1, 20)).map(lambda pair: (pair[0], sum(pair)))
few = settings(max_examples=8)


@pytest.mark.parametrize("flep", [0.9, 0.5, 0.35035, 0.3500035])
def test_a_uniform_circle_has_the_closed_form(flep):
    summary = equilibrium([1] * 60, circular=True, flep=flep)["summary"]
    assert summary["relative_recruitment"] == approx((1 - 0.35 / flep) / (1 - 0.35), rel=1e-7)
    assert summary["persistence"] == approx(flep / 0.35)


@pytest.mark.parametrize("flep", [0.35, 0.34965])
def test_any_unprotected_coast_collapses_at_the_crt(flep):
    assert measures(equilibrium(PATCHY, flep=flep, advection_km=20)) == [0, 0, approx(flep / 0.35)]


def test_larvae_that_stay_put_leave_fish_only_in_the_reserve():
    result = equilibrium([1] * 10, [(2, 5)], dispersal_km=0, home_range_km=0)
    assert measures(result) == approx([0.3, 0, 1 / 0.35], abs=1e-12)
    assert row(result, "areas", area="1")["self_persistence"] == approx(1 / 0.35)


def test_a_common_pool_of_larvae_feels_the_mean_flep():
    summary = equilibrium([1] * 50, [(0, 20)], circular=True, dispersal_km=1e6, home_range_km=0)["summary"]
    mean_flep = 0.4 + 0.6 * 0.2
    assert summary["persistence"] == approx(mean_flep / 0.35)
    assert summary["relative_recruitment"] == approx((1 - 0.35 / mean_flep) / (1 - 0.35))


def test_biomass_is_the_weight_of_every_age_and_not_the_eggs():
    result = equilibrium([1] * 5, circular=True, flep=0.5)
    summary, ages = result["summary"], np.arange(51)
    weights = np.maximum(1 - np.exp(-0.33 * (ages - 0.75)), 0) ** 3 * np.exp(-0.14 * ages)
    per_recruit = weights @ np.exp(-summary["fishing_mortality"] * np.maximum(ages - 4, 0)) / weights.sum()
    assert per_recruit != approx(0.5, abs=0.05)
    assert summary["relative_biomass"] == approx(summary["relative_recruitment"] * per_recruit)
    assert column(result, "cells", "relative_biomass") == approx([summary["relative_biomass"]] * 5)


def test_an_areas_results_are_the_means_of_its_cells():
    result = equilibrium([1] * 20, [(0, 10)], flep=0.4)
    for name in ("relative_recruitment", "relative_yield", "relative_biomass"):
        assert row(result, "areas")[name] == approx(np.mean(column(result, "cells", name)[:10]), rel=1e-3)


def test_displaced_effort_keeps_the_total():
    stays, moves = (run("mpa-equilibrium", preset="example-coast", displaced_effort=share) for share in (0, 1))
    effort = np.mean(column(moves, "cells", "fishing_effort", has_habitat=True))
    assert effort == approx(stays["summary"]["fishing_mortality"])


def test_the_example_coast():
    result = run("mpa-equilibrium", preset="example-coast")
    assert measures(result) == approx([0.608155405, 0.890518147, 1.6756683], rel=1e-6)
    assert np.mean(column(result, "cells", "relative_yield", has_habitat=True)) == approx(0.890518147, rel=1e-6)
    assert result["summary"]["habitat_protected"] == approx(103 / 190)
    assert result["layers"] == {}


def test_a_current_with_reserve_edges_inside_cells():
    areas = [{"start_km": 60.4, "end_km": 99.5}, {"start_km": 140.25, "end_km": 181}]
    species = {"advection_km": 15, "dispersal_km": 25}
    result = run("mpa-equilibrium", preset="example-coast", species=species, areas=areas)
    assert measures(result) == approx([0.613614586, 0.79469531, 2.10664583], rel=1e-6)


@pytest.mark.parametrize(
    ("spread", "drift", "circular"),
    [(0.6, 0, False), (4, 0, True), (2.5, 5, False), (3, -9, False), (0.6, -1.8, True), (30, 50, True)],
)
def test_the_engine_agrees_with_the_model_written_out_densely(spread, drift, circular):
    result = equilibrium(PATCHY, [(3, 21.5), (70, 85)], circular=circular, dispersal_km=spread, advection_km=drift)
    held = np.flatnonzero(PATCHY)
    matrix = kernel_matrix(len(PATCHY), spread, drift, circular)[np.ix_(held, held)]
    matrix /= leading_eigenvalue(matrix)
    replacement = np.array(column(result, "cells", "flep", has_habitat=True)) / 0.35
    assert result["summary"]["persistence"] == approx(leading_eigenvalue(matrix * replacement), rel=1e-7)
    assert column(result, "cells", "recruitment", has_habitat=True) == approx(
        iterated_recruits(matrix, replacement), abs=1e-7
    )


def test_a_current_does_not_breed_fish_from_rounding_error_upstream_of_a_reserve():
    result = equilibrium([1] * 2000, [(1800, 1950)], dispersal_km=2, advection_km=6, home_range_km=0)
    recruits = column(result, "cells", "recruitment")
    assert max(recruits[:1700]) < 1e-20
    assert min(recruits[1900:]) > 0.5
    assert "swept_downstream" in warnings(result)


@pytest.mark.parametrize(("first_capture_age", "crt"), [(4, 0.35), (0, 0.05), (9, 0.02), (14, 0.11)])
def test_the_best_yield_is_the_highest_over_all_fishing_mortalities(first_capture_age, crt):
    per_recruit = PerRecruit(Species(**ROCKFISH).life_history, first_capture_age)
    life = per_recruit.at(np.geomspace(1e-3, 10, 20_000))
    best = (np.maximum(1 - crt / life.flep, 0) * life.catch).max()
    summary = equilibrium([1], circular=True, flep=0.8, crt=crt, first_capture_age=first_capture_age)["summary"]
    catch = (1 - crt / 0.8) * per_recruit.at([summary["fishing_mortality"]]).catch[0]
    assert summary["relative_yield"] == approx(catch / best, rel=1e-6)


def test_the_best_yield_is_found_at_the_edge_of_a_sudden_collapse():
    species = {"dispersal_km": 0.6, "advection_km": 1.2, "first_capture_age": 7}
    near_collapse = 0.6 * (1 + np.geomspace(1e-4, 0.05, 8))
    yields = [measures(equilibrium([1] * 100, flep=flep, crt=0.6, **species))[1] for flep in near_collapse.tolist()]
    assert 0.99 < max(yields) <= 1 + 1e-6


def test_a_home_range_weighs_habitat_by_overlap_and_wraps_as_often_as_it_must():
    habitat, values = np.array([1, 1, 0, 1], dtype=bool), np.array([1.0, 0, 0])
    assert HomeRange(Grid(1, habitat, circular=False), 2).mean(values) == approx([1 / 1.5, 0.5 / 1.5, 0])
    assert HomeRange(Grid(1, habitat, circular=True), 9).mean(values) == approx([3 / 7, 2 / 7, 2 / 7])


def test_overlaps_count_once_and_areas_wrap_round_a_circle():
    result = equilibrium([1] * 5, [(0.5, 1.5), (1.25, 2), (4.5, 5.25)], circular=True)
    assert column(result, "cells", "closed_share") == approx([0.75, 1, 0, 0, 0.5])


def test_areas_off_the_end_or_off_the_habitat_are_named():
    result = equilibrium(PATCHY, [(31, 35), (85, 99), (200, 210)])
    assert column(result, "areas", "shore_km") == [4, 5, 0]
    assert column(result, "areas", "relative_recruitment")[::2] == [None, None]
    assert warnings(result)["areas_outside"].endswith("2 and 3.")
    assert warnings(result)["areas_without_habitat"].endswith(": 1.")


def test_fishing_mortality_is_capped():
    result = equilibrium(PATCHY, flep=0.1, first_capture_age=20)
    assert result["summary"]["fishing_mortality"] == 10
    assert "flep_unreachable" in warnings(result)


def test_steepness_stands_for_the_crt():
    by_steepness = run("mpa-equilibrium", preset="example-coast", crt=None, steepness=1 / (1 + 4 * 0.35))
    assert measures(by_steepness) == approx(measures(run("mpa-equilibrium", preset="example-coast")))


def test_an_area_that_allows_the_species_does_not_protect_it():
    areas = [{"start_km": 0, "end_km": 99, "allows": ["rockfish"]}]
    result = run("mpa-equilibrium", preset="example-coast", areas=areas, species={"name": "rockfish"})
    assert result["summary"]["habitat_protected"] == 0
    assert "/species/name" in refusal("mpa-equilibrium", preset="example-coast", areas=areas)
    other = run("mpa-equilibrium", preset="example-coast", areas=areas, species={"name": "rock fish"})
    assert "No area allows 'rock fish'" in warnings(other)["species_not_allowed"]


def test_areas_that_overlap_many_times_have_no_persistence_of_their_own():
    result = equilibrium([1] * 200, [(0, 200)] * 30)
    assert set(column(result, "areas", "self_persistence")) == {None}
    assert "no_self_persistence" in warnings(result)


def test_a_gap_too_wide_to_follow_larvae_over_on_a_long_coast():
    habitat = [1] * 1600 + [0] * 8 + [1] * 1600
    assert "gaps_impassable" in warnings(equilibrium(habitat, dispersal_km=1, advection_km=0.01, flep=1))


def test_a_fleet_that_has_not_settled_is_warned_of(monkeypatch):
    monkeypatch.setattr(gravity, "MAX_SEASONS", 4)
    result = equilibrium(PATCHY, [(10, 50)], effort="gravity", dispersal_km=5)
    assert "effort_unsettled" in warnings(result)
    effort = column(result, "cells", "fishing_effort", has_habitat=True, closed_share=0)
    assert np.mean(effort) == approx(result["summary"]["fishing_mortality"])


@few
@given(habitats, stretches, stretches, spreads, drifts, home_ranges, st.floats(0, 0.8))
def test_more_protection_never_lowers_recruitment(habitat, area, extra, spread, drift, home_range, flep):
    species = {"dispersal_km": spread, "advection_km": drift * spread, "home_range_km": home_range}
    less, more = (equilibrium(habitat, areas, flep=flep, **species) for areas in ([area], [area, extra]))
    gain = np.subtract(column(more, "cells", "recruitment"), column(less, "cells", "recruitment"))
    assert gain.min() > -1e-6


@few
@given(habitats, stretches, st.integers(1, 49), spreads, drifts, home_ranges)
def test_turning_a_circular_coast_changes_nothing(habitat, area, turn, spread, drift, home_range):
    species = {"dispersal_km": spread, "advection_km": drift * spread, "home_range_km": home_range}
    before = equilibrium(habitat, [area], circular=True, flep=0.3, **species)
    moved = [(area[0] + turn, area[1] + turn)]
    after = equilibrium(np.roll(habitat, turn).tolist(), moved, circular=True, flep=0.3, **species)
    assert measures(after) == approx(measures(before), abs=1e-6)


@few
@given(habitats, stretches, spreads, drifts, st.booleans(), st.booleans())
def test_a_kernel_and_its_own_matrix_agree(habitat, area, spread, drift, circular, by_source):
    matrix = kernel_matrix(len(habitat), spread, drift * spread, circular)
    by_kernel = equilibrium(habitat, [area], circular=circular, dispersal_km=spread, advection_km=drift * spread)
    by_matrix = equilibrium(
        habitat,
        [area],
        circular=circular,
        dispersal_km=None,
        connectivity=(matrix.T if by_source else matrix).tolist(),
        connectivity_direction="rows_are_sources" if by_source else "rows_are_destinations",
    )
    assert measures(by_matrix) == approx(measures(by_kernel), abs=1e-6)


@given(st.integers(1, 50))
def test_a_coast_with_no_habitat_is_refused(cells):
    said = refusal("mpa-equilibrium", preset="example-coast", coast={"habitat": [0] * cells})
    assert "No cell has habitat" in said["/coast/habitat"]


def test_a_matrix_may_cover_only_the_habitat_and_reads_the_way_it_is_said_to():
    source_and_sink = {"connectivity": [[0.5, 0.5], [0, 0]], "dispersal_km": None, "home_range_km": 0}
    right = equilibrium([1, 0, 1], [(0, 1)], **source_and_sink, connectivity_direction="rows_are_sources")
    assert column(right, "cells", "recruitment") == approx([0.65, 0, 0.65])
    wrong = equilibrium([1, 0, 1], [(0, 1)], **source_and_sink, connectivity_direction="rows_are_destinations")
    assert column(wrong, "cells", "recruitment") == approx([0.65, 0, 0])
    assert "habitat_unreached" in warnings(wrong)


def test_a_matrix_whose_sums_suit_the_other_direction_is_doubted():
    result = equilibrium([1, 1], connectivity=[[0.9, 0.1], [0.9, 0.1]], connectivity_direction="rows_are_destinations")
    assert {"connectivity_direction_doubtful", "kernel_unused"} <= set(warnings(result))


def test_larvae_that_never_return_have_no_equilibrium():
    with pytest.raises(NoSolutionError, match="cannot replace itself"):
        equilibrium([1, 1], connectivity=[[0, 1], [0, 0]], connectivity_direction="rows_are_sources")


@pytest.mark.parametrize(("spread", "home_range"), [(73, 0), (5, 9)])
def test_effort_that_follows_the_fish_keeps_its_total_and_matches_yield(spread, home_range):
    result = equilibrium(PATCHY, [(10, 50)], effort="gravity", dispersal_km=spread, home_range_km=home_range)
    effort, catch = (
        np.array(column(result, "cells", name, has_habitat=True, closed_share=0))
        for name in ("fishing_effort", "relative_yield")
    )
    assert effort.mean() == approx(result["summary"]["fishing_mortality"])
    assert effort / effort.sum() == approx(catch / catch.sum(), abs=1e-5)
    assert effort.max() > 1.05 * effort.min()
    assert not any(column(result, "cells", "fishing_effort", closed_share=1))


def test_effort_has_nowhere_better_to_go_on_a_uniform_circle():
    uniform, gravity = (equilibrium([1] * 50, circular=True, flep=0.5, effort=way) for way in ("uniform", "gravity"))
    assert measures(gravity) == approx(measures(uniform))


@pytest.mark.parametrize(
    ("patch", "pointer", "words"),
    [
        ({"areas": [{"start_km": 30, "end_km": 10}]}, "/areas/0/end_km", "end after it starts"),
        ({"areas": [{"start_km": 30}]}, "/areas/0/end_km", "required"),
        ({"areas": [{"units": ["a"]}]}, "/areas/0", "A coast has no units"),
        ({"coast": None}, "/coast", "or else a map"),
        ({"areas": "reserves.shp"}, "/areas", "a list or a GeoJSON layer"),
        ({"steepness": 0.5}, "/steepness", "null removes"),
        ({"crt": None}, "/crt", "or else steepness"),
        ({"flep": 20}, "/flep", "0.2 means 20%"),
        ({"coast": {"habitat": [1, 2]}}, "/coast/habitat/1", "less than or equal to 1"),
        ({"species": {"dispersal_km": None}}, "/species/dispersal_km", "required"),
        ({"species": {"first_capture_age": 51}}, "/species/first_capture_age", "last whole age, 50"),
        ({"species": {"dispersal_km": 1, "advection_km": 40}}, "/species/advection_km", "near its parents"),
        ({"species": {"connectivity": [[1]]}}, "/species/connectivity_direction", "which way"),
        (
            {"species": {"connectivity": [[1]], "connectivity_direction": "rows_are_sources"}},
            "/species/connectivity",
            "240 cells, or for each of the 190",
        ),
    ],
)
def test_refusals(patch, pointer, words):
    ((place, detail),) = refusal("mpa-equilibrium", preset="example-coast", **patch).items()
    assert place == pointer
    assert words in detail
