import numpy as np
import pytest
from pytest import approx

from engines.mpa.decision import undominated
from tests.engines.mpa.coasts import ROCKFISH, box, equilibrium, layer, line, measures
from tests.running import column, refusal, row, run, warnings

STATES = [
    {"flep": 0.2, "crt": 0.35, "probability": {"grim": 3}},
    {"flep": 0.5, "steepness": 0.5, "probability": {"grim": 1, "fair": 1}},
]


@pytest.fixture(scope="module")
def example():
    return run("mpa-decision", preset="example-coast")


@pytest.mark.parametrize(
    ("proposal", "outlook", "weighting", "expected"),
    [
        ("no_action", "optimistic", "equal", (0.540411663, 0.626263536, True)),
        ("many_small", "pessimistic", "economic", (0.43357964, 0.499059887, False)),
        ("few_large", "optimistic", "equal", (0.840422951, 0.449657307, False)),
        ("few_large", "pessimistic", "economic", (0.669131977, 0.577311683, True)),
    ],
)
def test_the_example(example, proposal, outlook, weighting, expected):
    found = row(example, "decision", proposal=proposal, outlook=outlook, weighting=weighting)
    assert (found["relative_recruitment"], found["relative_yield"]) == approx(expected[:2], rel=1e-6)
    assert found["acceptable"] is expected[2]


def test_the_example_has_no_proposal_that_is_always_acceptable(example):
    assert example["summary"]["acceptable_proposals"] == []
    assert example["summary"]["best_proposal"] == "few_large"
    assert row(example, "proposals", proposal="few_large")["worst_margin"] == example["summary"]["worst_margin"]
    assert example["summary"]["worst_margin"] == approx(0.449657307 - 0.5, abs=1e-6)


def test_an_area_that_allows_a_species_protects_the_others(example):
    protected = column(example, "species", "habitat_protected", proposal="few_large", outlook="optimistic")
    assert protected == approx(np.array([103, 103, 103, 78]) / 190)


def test_the_cells_yields_average_to_the_decisions(example):
    case = {"proposal": "many_small", "outlook": "pessimistic"}
    whole = row(example, "decision", **case, weighting="equal")["relative_yield"]
    assert np.mean(column(example, "cells", "relative_yield", **case)) == approx(whole)


def test_states_are_averaged_by_their_scaled_probabilities_on_a_map():
    result = run(
        "mpa-decision",
        coast={"cell_km": 1, "shoreline": line((0, 0), (50, 0))},
        proposals={"none": [], "half": layer(box(0, 25, name="West"))},
        species={"rockfish": {**ROCKFISH, "states": STATES}},
    )
    grim, fair = (equilibrium([1] * 50, [(0, 25)], flep=flep, crt=crt) for flep, crt in ((0.2, 0.35), (0.5, 0.25)))
    found = row(result, "species", proposal="half", outlook="grim")
    expected = 0.75 * np.array(measures(grim)) + 0.25 * np.array(measures(fair))
    assert [found["relative_recruitment"], found["relative_yield"]] == approx(expected[:2], rel=1e-6)
    assert column(result, "species", "collapse_probability") == [0.75, 0, 0, 0]
    assert row(result, "areas", area="West", outlook="fair")["relative_recruitment"] == approx(
        fair["tables"]["areas"][0]["relative_recruitment"]
    )
    assert "rockfish (grim, 4)" in warnings(result)["probabilities_scaled"]
    cells = result["layers"]["cells"]["features"]
    assert len({(cell["properties"]["cell"], str(cell["geometry"])) for cell in cells}) == 50 == len(cells) / 4


def test_features_that_allow_a_species_which_the_run_lacks():
    result = run(
        "mpa-decision",
        coast={"cell_km": 5, "shoreline": line((0, 0), (50, 0))},
        proposals={"half": layer(box(0, 25, allows="urchin"))},
        species={"rockfish": {**ROCKFISH, "states": STATES}},
    )
    assert "allow urchin" in warnings(result)["unknown_species"]


def test_a_proposal_is_dominated_only_by_one_as_good_on_both_and_better_on_one():
    scores = np.array([[0.5, 0.5], [0.5, 0.6], [0.9, 0.1], [0.9, 0.1], [0.4, 0.4]])
    assert undominated(scores).tolist() == [False, True, True, True, False]


@pytest.mark.parametrize(
    ("patch", "pointer", "words"),
    [
        (
            {"proposals": {"a": [{"start_km": 0, "end_km": 9, "allows": ["cabezone"]}]}},
            "/proposals/a/0/allows/0",
            "Did you mean cabezon?",
        ),
        ({"species": {"cabezon": {"states": STATES}}}, "/species/black_rockfish/states", "outlook 'grim'"),
        ({"proposals": {"a": layer(box(0, 9))}}, "/proposals/a", "coast.shoreline"),
        ({"coast": {"habitat": [1] * 50_000}}, "/proposals", "the limit is 2,000,000"),
    ],
)
def test_refusals(patch, pointer, words):
    assert words in refusal("mpa-decision", preset="example-coast", **patch)[pointer]
