from hashlib import sha256

import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document, resolved_json
from tests.engines.mpa.coasts import ROCKFISH, measures
from tests.engines.mpa.maps import links, mixing, on_units, reefs, settled, unit, written_out
from tests.running import column, pointers, refusal, row, run, warnings

REEFS = reefs(30)
CLOSED = [f"u{n}" for n in range(0, 30, 3)]
THREE = [unit("a", 0), unit("b", 50), unit("c", 100, habitat=2)]
CHAIN = links(("a", "a", 0.5), ("a", "b", 0.2), ("b", "c", 0.3), ("c", "c", 0.1))


def matrix(rows, ids, direction="rows_are_sources"):
    return {"connectivity": rows, "connectivity_ids": ids, "connectivity_direction": direction}


@pytest.mark.parametrize("flep", [0.9, 0.5, 0.35035, 0.35, 0.2])
def test_even_fishing_has_the_closed_form_on_any_map(flep):
    summary = settled(REEFS, flep=flep, species={"home_range_km": 20})["summary"]
    eggs = max(flep - 0.35, 0) / (1 - 0.35)
    assert summary["relative_recruitment"] == approx(eggs / flep, abs=1e-9)
    assert summary["persistence"] == approx(flep / 0.35)


@pytest.mark.parametrize(("spread", "home_range", "displaced"), [(4, 0, 0), (15, 20, 0), (8, 9, 0.6)])
def test_the_engine_agrees_with_the_model_written_out_densely(spread, home_range, displaced):
    species = {"dispersal_km": spread, "home_range_km": home_range}
    result = settled(REEFS, CLOSED, species=species, displaced_effort=displaced)
    closed = np.array([own["id"] in CLOSED for own in REEFS], dtype=float)
    found = [result["summary"][f"relative_{name}"] for name in ("recruitment", "yield", "biomass")]
    assert found == approx(written_out(REEFS, closed, spread, home_range, 0.2, 0.35, displaced), rel=1e-4)
    growth = mixing(REEFS, spread) * column(result, "units", "flep") / 0.35
    assert result["summary"]["persistence"] == approx(np.linalg.eigvals(growth).real.max(), rel=1e-4)
    own = np.ix_(closed > 0, closed > 0)
    assert column(result, "areas", "self_persistence") == approx([np.linalg.eigvals(growth[own]).real.max()], rel=1e-4)


def test_a_kernels_far_tail_stocks_a_rock_beside_a_large_bank():
    units = [unit("bank", 0, habitat=1e6), unit("rock", 55)]
    _, catch, _ = written_out(units, np.array([1.0, 0.0]), 10, 0, 0.2, 0.35)
    assert settled(units, ["bank"])["summary"]["relative_yield"] == approx(catch, rel=1e-3, abs=0)


def test_the_order_of_units_changes_nothing():
    forwards, backwards = (settled(order, CLOSED, species={"home_range_km": 9}) for order in (REEFS, REEFS[::-1]))
    assert forwards["summary"] == approx(backwards["summary"], rel=1e-7)
    assert column(forwards, "units", "relative_yield") == approx(column(backwards, "units", "relative_yield")[::-1])


def test_a_map_may_cross_180_degrees():
    turned = [{**own, "longitude": (own["longitude"] + 349.7) % 360 - 180} for own in REEFS]
    assert {own["longitude"] > 0 for own in turned} == {True, False}
    assert measures(settled(turned, CLOSED)) == approx(measures(settled(REEFS, CLOSED)), rel=1e-7)


def test_one_tiny_reserve_persists_while_the_map_is_empty():
    result = settled([unit("rock", 0, habitat=0.001), unit("bank", 500, habitat=0.999)], ["rock"])
    assert measures(result) == approx([0.001, 0, 1 / 0.35], abs=1e-9)
    assert result["summary"]["habitat_stocked"] == approx(0.001)


@pytest.mark.parametrize(("flep", "stocked"), [(0.37, 0), (0.38, 1)])
def test_habitat_is_stocked_from_a_tenth_of_its_recruits(flep, stocked):
    assert settled(THREE, flep=flep)["summary"]["habitat_stocked"] == stocked


def test_a_part_exactly_at_its_threshold_dies_out_beside_one_that_persists():
    recruits = column(settled(THREE, ["a"], flep=0.35, species={"dispersal_km": 1}), "units", "relative_recruitment")
    assert recruits == approx([1, 0, 0], abs=1e-6)


def test_a_reserve_stocks_a_long_one_way_chain_downstream_only():
    units = [unit(n, n) for n in range(1500)]
    chain = links((0, 0, 1), (500, 500, 0.5), *((n, n + 1, 0.5) for n in range(1499)))
    result = settled(units, [500], flep=0.349, species={"connectivity_links": chain})
    expected = [0.0] * 500 + [(0.5 - 0.35) / (1 - 0.35) / 0.5]
    while len(expected) < 1500:
        settlers = expected[-1] * (0.349 if len(expected) > 501 else 1)
        expected.append(settlers / (0.35 + 0.65 * settlers))
    assert column(result, "units", "relative_recruitment") == approx(expected, abs=1e-6)


def test_links_and_a_matrix_in_any_order_agree():
    by_links = settled(THREE, ["a"], species={"connectivity_links": CHAIN})
    rows = np.array([[0.1, 0, 0], [0, 0.5, 0.2], [0.3, 0, 0]])
    for species in (matrix(rows.tolist(), [*"cab"]), matrix(rows.T.tolist(), [*"cab"], "rows_are_destinations")):
        assert settled(THREE, ["a"], species=species)["summary"] == approx(by_links["summary"])
    assert column(by_links, "units", "relative_recruitment")[:2] == approx([1, 1])
    assert by_links["warnings"] == []


def test_links_are_stored_and_hashed_as_they_were_given(monkeypatch):
    monkeypatch.setattr("schemas.space.links.BLOCK_ROWS", 2)
    odd = 'r\u00e9cif "2",'
    rows = links((1, "1", 1), (odd, odd, 1e-300), (odd, 3, 0.25), (3, odd, 0), (3, 1, 0.5))
    given = on_units([unit(1, 0), unit(odd, 9), unit(3, 18)], species={"connectivity_links": rows})
    inputs = resolve(CATALOG["mpa-equilibrium"], given)
    assert resolved_document(inputs)["species"]["connectivity_links"] == rows
    assert inputs.model_dump()["species"]["connectivity_links"] == rows
    assert run("mpa-equilibrium", **given)["provenance"]["inputs_sha256"] == sha256(resolved_json(inputs)).hexdigest()


def test_an_id_may_be_a_whole_number_written_with_a_point():
    by_number, by_text = (
        settled([unit(1, 0), unit(2, 9)], [1], species={"connectivity_links": links((one, one, 1), (one, 2, 1))})
        for one in (1.0, "1")
    )
    assert by_number["summary"] == by_text["summary"]


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        ({"source": True}, "source"),
        ({"source": "x" * 201}, "source"),
        ({"destination": [1]}, "destination"),
        ({"destination": 2**70}, "destination"),
        ({"value": -1}, "value"),
        ({"value": True}, "value"),
        ({"value": "1"}, "value"),
        ({"value": float("nan")}, "value"),
        ({"year": 2020}, "year"),
    ],
)
def test_a_bad_link_is_refused_by_its_row(fault, field):
    good, bad = links((1, 1, 1), (1, 2, 1))
    given = on_units([unit(1, 0), unit(2, 9)], species={"connectivity_links": [good, bad | fault]})
    assert list(refusal("mpa-equilibrium", **given)) == [f"/species/connectivity_links/1/{field}"]


def test_flows_already_count_a_sources_habitat():
    flows = [*CHAIN[:3], *links(("c", "c", 0.2))]
    by_flows = settled(THREE, ["a"], species={"connectivity_links": flows, "connectivity_values": "flows"})
    assert measures(by_flows) == approx(measures(settled(THREE, ["a"], species={"connectivity_links": CHAIN})))


def test_the_scale_of_a_units_links_does_not_matter_however_faint():
    faint = [{**link, "value": link["value"] * 1e-310} for link in CHAIN]
    results = (settled(THREE, ["a"], species={"connectivity_links": own}) for own in (faint, CHAIN))
    assert measures(next(results)) == approx(measures(next(results)))


def test_ids_are_compared_as_text():
    units = [unit(1, 0), unit("2", 50), unit("02", 99)]
    result = settled(units, ["1", 2.0], species={"connectivity_links": links(("1", 1, 1), (2, " 2", 1))})
    assert column(result, "units", "closed_share") == [1, 1, 0]


def test_units_that_no_remaining_unit_reaches_are_left_out_and_named():
    units = [*THREE, unit("bare", 150, habitat=0)]
    chain = links(("bare", "bare", 1), ("bare", "a", 1), ("a", "b", 0.2), ("b", "c", 0.3), ("c", "c", 0.1))
    result = settled(units, ["c"], species={"connectivity_links": chain})
    assert column(result, "units", "relative_recruitment") == [None, None, approx(1), None]
    assert result["summary"]["relative_recruitment"] == approx(1)
    assert result["summary"]["habitat_protected"] == 0.5
    assert warnings(result)["habitat_unreached"].endswith(
        "50% of the habitat. They are left out of its results: a and b."
    )


def test_a_bank_that_lives_on_a_trickle_is_warned_of_with_its_share():
    trickle = links(("a", "a", 0.5), ("b", "b", 0.5), ("a", "c", 1e-6))
    said = warnings(settled(THREE, ["a"], species={"connectivity_links": trickle}))["settlers_negligible"]
    assert "50% of its habitat and 66.7% of its recruits" in said


@pytest.mark.parametrize(
    ("species", "code", "pointer"),
    [
        ({"connectivity_links": CHAIN, "dispersal_km": 5}, "kernel_unused", "dispersal_km"),
        ({"connectivity_links": links(("a", "a", 40), ("a", "b", 9))}, "shares_exceed_one", "connectivity_values"),
        (
            {"connectivity_links": links(("a", "a", 0.9), ("a", "b", 0.9))},
            "connectivity_direction_doubtful",
            "connectivity_links",
        ),
        ({"advection_km": 5}, "input_unused", "advection_km"),
        ({"connectivity_values": "flows"}, "input_unused", "connectivity_values"),
    ],
)
def test_doubts_about_movement(species, code, pointer):
    assert pointers(settled(THREE, species=species), code) == [f"/species/{pointer}"]


def test_areas_that_go_against_a_units_status_or_hold_no_habitat_are_named():
    units = [unit("a", 0, status=2), unit("b", 9, status="Open"), unit("c", 18, status=1), unit("d", 27, habitat=0)]
    assert warnings(settled(units, ["b"]))["status_not_followed"].endswith(": a and b.")
    assert settled(units, ["a", "c"])["warnings"] == []
    assert "areas_without_habitat" in warnings(settled(units, ["d"]))


def test_gravity_effort_keeps_its_total_over_the_habitat():
    result = settled(REEFS, CLOSED, effort="gravity", flep=0.4, displaced_effort=1)
    habitat, effort, catch = (
        np.array(column(result, "units", name, closed_share=0))
        for name in ("habitat", "fishing_effort", "relative_yield")
    )
    assert np.average(effort, weights=habitat) == approx(result["summary"]["fishing_mortality"])
    assert effort / effort.sum() == approx(catch / catch.sum(), abs=1e-5)


def test_with_everything_closed_no_effort_is_displaced():
    assert measures(settled(THREE, "abc", displaced_effort=1)) == approx([1, 0, 1 / 0.35])


def test_with_nothing_closed_displaced_effort_is_unused():
    assert pointers(settled(THREE, displaced_effort=1), "input_unused") == ["/displaced_effort"]


def test_on_a_coast_the_labels_of_a_matrix_are_unused():
    given = on_units(THREE, species=matrix([[0.3, 0.1], [0.2, 0.5]], [*"ba"]), coast={"cell_km": 5, "habitat": [1, 1]})
    assert pointers(run("mpa-equilibrium", **{**given, "map": None}), "input_unused") == ["/species/connectivity_ids"]


def test_a_decision_averages_each_unit_over_the_species_that_it_holds():
    states = [{"flep": 0.2, "crt": 0.35, "probability": {"grim": 1}}]
    stay = {**ROCKFISH, "dispersal_km": 1, "states": states}
    drift = {**stay, "dispersal_km": None, "connectivity_links": CHAIN[:2]}
    units = [unit("a", 0, habitat=0.1, cost=7), *THREE[1:]]
    proposals = {"first": [{"units": ["a"]}]}
    result = run("mpa-decision", map={"units": units}, proposals=proposals, species={"stay": stay, "drift": drift})
    assert column(result, "units", "relative_recruitment") == approx([1, 0.5, 0], abs=1e-6)
    assert column(result, "species", "habitat_stocked") == approx([0.1 / 3.1, 1])
    assert row(result, "proposals")["closed_share"] == approx(0.1 / 3.1)
    assert row(result, "proposals")["cost"] == 7
    assert warnings(result)["persists_in_remnants"].endswith(": stay under first.")
    assert [len(layer["features"]) for layer in result["layers"].values()] == [1, 3]


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        (on_units([*THREE, unit("b", 7)]), "/map/units", "repeated: b"),
        (on_units([unit("a", 0, habitat=-1)]), "/map/units/0/habitat", "greater than or equal to 0"),
        (on_units([unit("a", 0, habitat=0)]), "/map/units", "holds no fish"),
        (on_units([*THREE, unit("d", 7, habitat=None)]), "/map/units", "no amount of habitat: d"),
        (on_units([{"id": "a", "habitat": 1}]), "/map/units", "no place: a"),
        (on_units(THREE, ["a", "z"]), "/areas/0/units", "these ids: z"),
        (on_units(THREE, areas=[{"start_km": 0, "end_km": 5}]), "/areas/0", "lists its units"),
        (on_units(THREE, coast={"cell_km": 1, "habitat": [1]}), "/map", "not both"),
        (on_units(THREE, species={"connectivity_links": links(("a", "z", 1))}), "/species/connectivity_links", ": z"),
        (on_units(THREE, species={"connectivity_links": CHAIN + CHAIN[1:2]}), "/species/connectivity_links", "a to b"),
        (on_units(THREE, species=matrix([[1]], None)), "/species/connectivity", "never by position"),
        (on_units(THREE, species=matrix([[1]], ["z"])), "/species/connectivity", "these ids: z"),
        (on_units(THREE, species=matrix([[1, 1], [1, 1]], [*"aa"])), "/species/connectivity", "more than one row"),
        (on_units(reefs(4000), species={"dispersal_km": 900}), "/species/dispersal_km", "16 million links"),
    ],
)
def test_refusals(inputs, pointer, words):
    ((place, detail),) = refusal("mpa-equilibrium", **inputs).items()
    assert place == pointer
    assert words in detail
