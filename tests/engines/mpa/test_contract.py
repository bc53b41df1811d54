from dataclasses import replace

import pytest

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.mpa import relaxation, searching
from tests.contract import Contract, preset_inputs
from tests.engines.mpa.coasts import ROCKFISH, box, layer, line
from tests.engines.mpa.maps import reefs
from tests.nudging import inert_inputs
from tests.running import pointers, run, warnings

STATES = [
    {"flep": 0.2, "crt": 0.35, "probability": {"grim": 0.5, "fair": 0.2}},
    {"flep": 0.5, "crt": 0.35, "probability": {"grim": 0.5, "fair": 0.8}},
]
SPECIES = {"red_sea_urchin": {**ROCKFISH, "dispersal_km": 20, "home_range_km": 30, "states": STATES}}
# The same kinds of input as each preset has, on so small a scale that all of the runs take a second.
SHRUNK = {
    "mpa-coverage": {"fleps": [0.2], "coverages": [0.5], "cell_km": 20},
    "mpa-decision": {"species": SPECIES, "proposals": {"many_small": None, "two_large": None}, "replace": ["/species"]},
    "mpa-search": {
        "map": {"units": reefs(3)},
        "species": SPECIES,
        "max_closed_share": 0.5,
        "outlook": "grim",
        "starts": 1,
        "replace": ["/species"],
    },
}


class TestMpa(Contract):
    FAMILY = "mpa"
    INERT = {
        "/species/life_history": "It is taken whole, and results are ratios, in which its units cancel.",
        "/species/*/life_history": "The same.",
        "/starts": "More starts may find the same network.",
    }

    def test_every_input_changes_the_result_or_is_warned_of(self, process, preset, monkeypatch):
        monkeypatch.setattr(relaxation, "STEPS", 1)
        monkeypatch.setattr(searching, "MAX_TRIES", 8)
        shrunk = SHRUNK.get(process.id, {}) | ({"coast": {"cell_km": 8}} if preset == "example-map" else {})
        document = resolved_document(resolve(process, {"preset": preset, **shrunk}))
        assert inert_inputs(process, document, skip=self.INERT) == []

    def test_what_a_next_step_carries_is_accepted(self, process):
        """A search knows nothing of today's fishery, so the form of a plan asks for it."""
        today = {"/fishing_mortality": 0.1, "/first_capture_length_mm": 300, "/catch_kg": 1e4, "/steepness": 0.7}
        today["/runs"] = 2
        steps = [replace(step, values=step.values or today) for step in process.leads_to]
        super().test_what_a_next_step_carries_is_accepted(replace(process, leads_to=steps))


def test_a_plan_takes_the_searchs_first_species_and_nothing_from_an_example():
    step, inputs = CATALOG["mpa-search"].leads_to[1], preset_inputs("mpa-search", "example-islands")
    assert step.preset is None
    for name in ("life_history", "dispersal_km", "home_range_km", "connectivity_links"):
        assert step.places_in(inputs)[f"/{name}"] == f"/species/cabezon/{name}"


@pytest.mark.parametrize(
    ("preset", "patch", "left"),
    [
        ("example-islands", {"map": {"units": reefs(9)}, "areas": []}, "/flep"),
        ("example-islands", {"species": {"life_history": {"linf": 90, "k": 0.1}}}, "/species/dispersal_km"),
        ("example-map", {"coast": {"shoreline": line((0, 0), (50, 0)), "habitat": layer(box(0, 50))}}, "/areas"),
    ],
)
def test_a_users_own_place_or_species_names_what_is_left_of_the_example(preset, patch, left):
    assert left in pointers(run("mpa-equilibrium", preset=preset, **patch), "preset_values_remain")


def test_turning_dials_does_not():
    dials = {"coast": {"cell_km": 3, "offshore_km": 6}, "flep": 0.3, "displaced_effort": 1}
    assert warnings(run("mpa-equilibrium", preset="example-map", **dials)) == {}
