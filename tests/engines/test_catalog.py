"""What every process must honour, whatever its engine."""

from importlib import import_module

import pytest

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document, resolved_json
from schemas.core.outline import branches, outline
from tests.contract import Contract

PRESETS = [(process.id, name) for process in CATALOG.values() for name in process.presets]


def walk(schema, place="", unit=None):
    """Every schema inside this one, with its place and the unit that applies to it."""
    unit = schema.get("x-unit", unit)
    for branch in branches(schema):
        branch_unit = branch.get("x-unit", unit)
        yield place, branch, branch_unit
        for name, field in branch.get("properties", {}).items():
            assert field.get("description") or not place, f"{place}/{name} has no description"
            yield from walk(field, f"{place}/{name}")
        for key in ("items", "additionalProperties"):
            if isinstance(branch.get(key), dict):
                yield from walk(branch[key], f"{place}/*", branch_unit)


@pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)
def test_every_field_has_a_description_and_every_number_a_unit(process):
    assert all(field.get("description") for field in outline(process.inputs)["properties"].values())
    for model in (process.inputs, process.result):
        for place, schema, unit in walk(outline(model)):
            assert unit or schema.get("type") not in ("number", "integer"), f"{place} has no unit"


@pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)
def test_every_list_of_inputs_has_a_limit(process):
    for place, schema, _ in walk(outline(process.inputs)):
        assert schema.get("type") != "array" or "maxItems" in schema, f"{place} has no limit"


@pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)
def test_every_process_has_a_preset_and_a_chart(process):
    assert process.presets
    assert process.charts


@pytest.mark.parametrize("family", sorted({process.inputs.__module__.split(".")[1] for process in CATALOG.values()}))
def test_every_family_is_held_to_the_contract(family):
    members = vars(import_module(f"tests.engines.{family}.test_contract"))
    collected = [member for name, member in members.items() if name.startswith("Test")]
    assert family in [member.FAMILY for member in collected if issubclass(member, Contract)]


@pytest.mark.parametrize(("process_id", "preset"), PRESETS)
def test_resolved_inputs_resolve_to_themselves(process_id, preset):
    process = CATALOG[process_id]
    inputs = resolve(process, {"preset": preset})
    assert resolved_json(resolve(process, resolved_document(inputs))) == resolved_json(inputs)
