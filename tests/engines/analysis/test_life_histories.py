"""What follows a varied life history, and what cannot."""

import pytest

from tests.engines.stock.simulated import FISH
from tests.running import column, pointers, run

YEAR = {"year": 2020, "first_capture_length_mm": 300}
GIVEN = {"fishing_mortality": 0.3}
TENTH = {"distribution": "plus_or_minus", "fraction": 0.1}


def held(process, inputs, *varied):
    study = {"process": process, "inputs": {"life_history": FISH, **inputs}, "targets": ["/summary/spr"]}
    return pointers(run("sweep", **study, vary=dict.fromkeys(varied, TENTH), steps=2), "mortality_held_fixed")


@pytest.mark.parametrize(
    ("varied", "expected"),
    [
        (["/life_history/linf"], ["/inputs/fishing_mortality", "/vary/~1life_history~1linf"]),
        (["/life_history/linf", "/fishing_mortality"], []),
        (["/life_history/weight_b"], []),
    ],
)
def test_a_single_f_is_warned_of_if_growth_varies_without_it(varied, expected):
    assert held("size-limit", GIVEN | {"first_capture_length_mm": 300}, *varied) == expected


@pytest.mark.parametrize(("row", "is_held"), [(GIVEN, True), ({"mean_length_mm": 380}, False)])
def test_a_history_is_warned_of_unless_its_lengths_give_f(row, is_held):
    found = held("cohort-assessment", {"history": [YEAR | row]}, "/life_history/k")
    assert ("/inputs/history" in found) == is_held


@pytest.mark.parametrize("name", ["linf", "maturity_length"])
def test_an_age_at_maturity_that_came_from_a_length_follows(name):
    inputs = GIVEN | {"first_capture_length_mm": 300}
    study = {"process": "size-limit", "inputs": inputs | {"life_history": FISH}, "targets": ["/summary/current_spr"]}
    swept = run("sweep", **study, vary={f"/life_history/{name}": TENTH}, steps=2)
    alone = [run("size-limit", **inputs, life_history=FISH | {name: FISH[name] * factor}) for factor in (0.9, 1.1)]
    assert column(swept, "grid", "value") == pytest.approx([result["summary"]["current_spr"] for result in alone])
