"""Where inputs came from, what a preset leaves behind, and what is cited."""

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.lineage import resolve_request
from engines.core.origins import Origin
from tests.running import pointers, refusal, run, warnings

DOCKSIDE = {"preset": "example-dockside-samples"}
# Made up.
OWN_SAMPLES = [{"year": 2020, "trip": trip % 5, "length_mm": 300.0 + 4 * trip} for trip in range(40)]


def origins(process_id, patch, supplied=None):
    found = resolve_request(CATALOG[process_id], patch, supplied).lineage["origins"]
    return {pointer: tuple(origin.values()) for pointer, origin in found.items()}


def test_each_input_has_its_origin():
    patch = {"preset": "black-sea-bass", "discount_rate": 0.07, "stock": {"price_per_fish": 9}}
    found = origins("restoration-appraisal", patch, {"/stock/price_per_fish": Origin("job", "an id")})
    assert found["/discount_rate"] == ("request", None)
    assert found["/stock/price_per_fish"] == ("job", "an id")
    assert found["/other_species"] == ("preset", "black-sea-bass")


def test_a_file_is_named_and_what_nobody_gave_is_a_default():
    patch = {"first_year": 2000, "numbers_at_age": [[100, 50], [100, 50]]}
    found = origins("leslie-fit", patch, {"/numbers_at_age": Origin("file", "cod.csv")})
    assert found["/numbers_at_age"] == ("file", "cod.csv")
    assert found["/first_age"] == ("default", None)


def test_own_data_over_a_preset_names_what_remains_of_it():
    result = run("mean-length-mortality", **DOCKSIDE, samples=OWN_SAMPLES)
    assert "/life_history" in pointers(result, "preset_values_remain")
    assert "/samples" not in pointers(result, "preset_values_remain")


def test_a_presets_notes_are_cited_only_while_their_values_are_in_use():
    def made_up(**patch):
        cited = run("mean-length-mortality", **DOCKSIDE, **patch)["provenance"]["presets"]
        return [note for preset in cited for note in preset["made_up"]]

    assert set(made_up(samples=OWN_SAMPLES)) < set(made_up())


def test_entries_added_beside_a_presets_are_warned_of_unless_they_replace_them():
    process = CATALOG["restoration-appraisal"]
    crab = resolved_document(resolve(process, {"preset": "black-sea-bass"}))["other_species"]["stone_crab"]
    patch = {"preset": "black-sea-bass", "other_species": {"lobster": crab}}
    assert "/other_species/stone_crab" in pointers(run(process.id, **patch), "preset_values_remain")
    assert list(resolve(process, {**patch, "replace": ["/other_species"]}).other_species) == ["lobster"]
    assert "preset_values_remain" not in warnings(run(process.id, **patch, replace=["/other_species"]))


def test_a_pointer_to_replace_must_name_an_input():
    assert "/replace/0" in refusal("restoration-appraisal", preset="black-sea-bass", replace=["/other_specis"])


def test_a_change_of_unit_must_not_relabel_a_presets_table():
    assert "/records" in refusal("demand-fit", preset="example-market", weight_unit="kg")["/weight_unit"]


def test_an_own_history_over_made_up_trips_is_warned_of():
    history = [{"year": year, "fishing_mortality": 0.4} for year in range(2000, 2030)]
    resolved = resolve_request(CATALOG["fleet-fit"], {"preset": "example-fleets", "history": history})
    assert "/trips" in pointers(resolved._asdict(), "preset_values_remain")


def test_a_refusal_says_when_the_value_is_the_presets():
    own = {"preset": "black-sea-bass", "numbers_at_age": [[100, 50], [100, 50]]}
    assert refusal("leslie-fit", **own)["/max_fertility"].endswith("is the preset's.")
    assert "preset" not in refusal("leslie-fit", **own, max_fertility=[0, 1, 1])["/max_fertility"]
