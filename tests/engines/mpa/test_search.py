from itertools import product

import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.process import Run
from engines.core.results import execute
from engines.mpa import search as engine
from engines.mpa import searching
from engines.mpa.boundary import Boundary
from engines.space.unit_sources import read_units
from schemas.space.maps import Map
from tests.engines.mpa.coasts import ROCKFISH
from tests.engines.mpa.maps import links, reefs, unit, written_out
from tests.running import column, refusal, run, warnings

STATES = [
    {"flep": 0.15, "crt": 0.35, "probability": {"grim": 0.75}},
    {"flep": 0.5, "crt": 0.25, "probability": {"grim": 0.25, "fair": 1}},
]
GRID = [unit(10 * row + place, 5 * place, 5 * row) for row, place in product(range(10), repeat=2)]


def request(units, spread=8, home_range=0, **inputs):
    rockfish = {**ROCKFISH, "dispersal_km": spread, "home_range_km": home_range, "states": STATES}
    return {"map": {"units": units}, "species": {"rockfish": rockfish}, "max_closed_share": 0.35, "starts": 1, **inputs}


def search(units, **inputs):
    return run("mpa-search", **request(units, **inputs))


def scores(units, closed, spread=8, home_range=0, weight=0.5, displaced=0):
    means = sum(
        state["probability"]["grim"]
        * np.array(written_out(units, closed, spread, home_range, state["flep"], state["crt"], displaced))
        for state in STATES
    )
    return weight * means[0] + (1 - weight) * means[1]


def flags(result):
    return np.array(column(result, "units", "closed"))


@pytest.fixture(scope="module")
def found():
    return search(reefs(12), home_range=9, recruitment_weight=0.3)


@pytest.mark.parametrize(
    ("seed", "spread", "home_range", "weight", "displaced", "max_cost"),
    [(1, 3, 0, 0.5, 0, None), (2, 15, 20, 0, 0, 6), (3, 40, 9, 0.3, 1, None), (4, 8, 30, 1, 0.5, 5)],
)
def test_the_search_finds_the_best_of_every_network(seed, spread, home_range, weight, displaced, max_cost):
    units = reefs(12, seed)
    every = np.array(list(product([0.0, 1.0], repeat=12))).T
    habitat, cost = (np.array([own[name] for own in units]) for name in ("habitat", "cost"))
    every = every[:, (habitat @ every <= 0.35 * habitat.sum()) & (cost @ every <= (max_cost or np.inf))]
    true = scores(units, every, spread, home_range, weight, displaced)
    options = {"recruitment_weight": weight, "displaced_effort": displaced, "max_cost": max_cost, "starts": None}
    result = search(units, spread=spread, home_range=home_range, **options)
    assert flags(result).tolist() == every[:, true.argmax()].tolist()
    assert result["summary"]["score"] == approx(true.max(), rel=1e-4)


def test_each_units_effect_is_that_of_flipping_it(found):
    closed = flags(found)
    flipped = scores(reefs(12), (closed[:, None] ^ np.eye(12, dtype=bool)).astype(float), home_range=9, weight=0.3)
    assert column(found, "units", "score_change") == approx(flipped - found["summary"]["score"], abs=2e-4)


def test_frequency_counts_only_the_good_networks():
    units = [unit("east", 500), unit("west", 0), unit("rock", 250, habitat=0.3)]
    result = search(units, max_closed_share=0.5, recruitment_weight=1)
    frequency = dict(zip(column(result, "units", "id"), column(result, "units", "frequency"), strict=True))
    assert frequency["rock"] == 0
    assert frequency["east"] + frequency["west"] == approx(1)
    assert 0 < frequency["east"] < 1


@pytest.mark.parametrize("boundary_weight", [0, 0.5])
def test_the_slopes_alone_come_near_the_best(monkeypatch, boundary_weight):
    def without_swaps(objective, limits, network, weight, *_):
        objective.scores([network], weight)

    full = search(reefs(80), spread=5, boundary_weight=boundary_weight)["summary"]
    monkeypatch.setattr(searching, "improve", without_swaps)
    monkeypatch.setattr(searching, "MAX_TRIES", 4)
    relaxed = search(reefs(80), spread=5, boundary_weight=boundary_weight)["summary"]["score"]
    assert full["score"] - relaxed < 0.15 * (full["score"] - full["random_score"])


@pytest.mark.parametrize(("home_range", "displaced"), [(0, 0), (25, 0), (0, 1)])
def test_the_slopes_give_the_same_effects_for_units_that_are_small(monkeypatch, home_range, displaced):
    monkeypatch.setattr(engine, "MAX_EXACT_WORK", 0)
    # With every unit locked there is no search, and the slopes are taken at a network that is far from the best.
    units = [{**own, "status": "closed" if own["id"] % 10 < 5 else "open"} for own in GRID[:30]]
    small = np.arange(0, 30, 4)
    for place in small:
        units[place]["habitat"] = 0.001
    result = search(units, max_closed_share=1, home_range=home_range, displaced_effort=displaced)
    flipped = flags(result)[:, None] ^ np.eye(30, dtype=bool)[:, small]
    own, *others = scores(units, np.column_stack([flags(result), flipped]) * 1.0, 8, home_range, displaced=displaced)
    assert np.array(column(result, "units", "score_change"))[small] == approx(others - own, rel=0.02)
    assert "nothing_to_choose" in warnings(result)


def test_the_network_goes_into_a_decision_unchanged():
    abalone = {**ROCKFISH, "dispersal_km": 2, "economic_weight": 3, "states": STATES}
    given = request(reefs(8), weighting="economic", outlook="grim")
    given["species"]["abalone"] = abalone
    summary = run("mpa-search", **given)["summary"]
    decision = run("mpa-decision", map=given["map"], species=given["species"], proposals={"found": summary["areas"]})
    for name in ("relative_recruitment", "relative_yield"):
        assert column(decision, "decision", name, outlook="grim", weighting="economic") == approx([summary[name]])
    assert column(decision, "proposals", "cost") == [summary["cost"]]


def test_a_seed_repeats_and_the_order_of_units_changes_nothing():
    first, again = (search(units, seed=5) for units in (reefs(60), reefs(60)[::-1]))
    assert (first["summary"], first["tables"]) == (again["summary"], again["tables"])
    assert first["provenance"]["seed"] == 5


def test_more_weight_on_recruitment_buys_it_with_yield():
    result = search(reefs(10), max_closed_share=1, outlook="fair")
    recruitment, catch = (column(result, "trade_off", f"relative_{name}") for name in ("recruitment", "yield"))
    assert (recruitment, catch) == (sorted(recruitment), sorted(catch, reverse=True))
    assert (recruitment[-1], catch[-1]) == approx((1, 0))
    assert catch[0] > 0.8


def test_the_network_beats_chance_and_no_protection(found):
    summary = found["summary"]
    assert summary["unprotected_score"] == approx(scores(reefs(12), np.zeros(12), weight=0.3), rel=1e-3)
    assert summary["unprotected_score"] < summary["random_score"] < summary["score"]
    assert found["warnings"] == []


def test_locks_and_caps_hold_and_bare_units_stay_open():
    units = [unit("a", 0, status="closed", cost=1), unit("b", 9, habitat=3, status="open"), unit("c", 18, cost=5)]
    units += [unit("d", 27, cost=1), unit("e", 36, habitat=0)]
    result = search(units, max_closed_share=1, max_cost=2, recruitment_weight=1)
    assert result["summary"]["areas"] == [{"name": "Searched network", "units": ["a", "d"]}]
    assert (result["summary"]["cost"], result["summary"]["closed_share"]) == (2, approx(1 / 3))


def test_a_boundary_weight_gathers_the_network():
    def sides(result):
        closed = np.pad(flags(result).reshape(10, 10), 1)
        return np.diff(closed, axis=0).sum() + np.diff(closed, axis=1).sum()

    scattered, gathered = (search(GRID, spread=4, max_closed_share=0.3, boundary_weight=w) for w in (0, 1))
    assert sides(gathered) < 0.5 * sides(scattered)
    # A random network has 4 x 30 sides, less two for each of the 180 borders that has both its units closed.
    summary = gathered["summary"]
    assert summary["boundary_penalty"] == approx(sides(gathered) / (120 - 2 * 180 * 0.3**2), rel=0.1)
    unpenalised = (summary["relative_recruitment"] + summary["relative_yield"]) / 2
    assert summary["score"] == approx(unpenalised - summary["boundary_penalty"])


def test_empty_sea_round_a_map_does_not_weaken_the_boundary_weight():
    padded = [{**own, "habitat": float(own["id"] < 20)} for own in GRID[:60]]
    alone, in_sea = (search(units, spread=4, boundary_weight=0.5)["summary"] for units in (GRID[:20], padded))
    assert in_sea["random_score"] == approx(alone["random_score"], abs=0.05)
    assert in_sea["score"] == approx(alone["score"], abs=0.02)


def test_the_boundarys_slope_is_what_closing_a_unit_adds_to_it():
    boundary = Boundary(read_units(Map(units=GRID), Run()), 1, np.full(100, 0.3))
    closed = (np.arange(100) % 7 < 3)[:, None]
    shut, opened = closed | np.eye(100, dtype=bool), closed & ~np.eye(100, dtype=bool)
    assert boundary.slopes(closed * 1.0)[:, 0] == approx(boundary.penalty(shut * 1.0) - boundary.penalty(opened * 1.0))


def test_progress_rises_and_a_search_stops_when_it_is_told_to():
    process, shares = CATALOG["mpa-search"], []

    def cancel_halfway(share):
        shares.append(share)
        if share > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        execute(process, resolve_request(process, request(reefs(12))), progress=cancel_halfway)
    assert shares == sorted(shares)
    assert len(set(shares)) > 20


def test_doubts_about_the_network():
    given = request([unit("a", 0), unit("b", 9, habitat=30)], max_cost=5, outlook="grim")
    lone = {"dispersal_km": None, "connectivity_links": links(("a", "a", 1), ("b", "b", 1)), "states": STATES[:1]}
    given["species"]["rockfish"] |= lone
    said = warnings(run("mpa-search", **given))
    assert set(said) == {"fitted_to_links", "species_lost", "input_unused", "probabilities_scaled"}
    assert "only 3.23% of its habitat" in said["species_lost"]


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        (request([unit("a", 0, status=2), unit("b", 9)]), "/max_closed_share", "already hold 50%"),
        (request([unit("a", 0, status=2, cost=9), unit("b", 9, habitat=9)], max_cost=8), "/max_cost", "already cost 9"),
        (request(GRID, outlook="grin"), "/outlook", "Did you mean grim?"),
        (request(reefs(3000), spread=900, starts=100), "/starts", "the limit is 1 billion"),
    ],
)
def test_refusals(inputs, pointer, words):
    assert words in refusal("mpa-search", **inputs)[pointer]
