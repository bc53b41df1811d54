"""What every process must honour. Each family subclasses `Contract`, in its test_contract.py."""

import ast
import json
import os
import re
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.lineage import WARNINGS
from schemas.core.outline import child, outline
from schemas.core.pointers import overlaps, to_path, value_at, with_value
from tests.nudging import inert_inputs, places
from tests.running import run, warnings

ROOT = Path(__file__).parent.parent
SNAKE_CASE = re.compile(r"(?<![/\w])[a-z][a-z0-9]*(?:_[a-z0-9]+)+")
# The studies' presets take minutes at their full size.
SMALLER = {
    ("uncertainty", "restoration-or-cut"): {"draws": 100},
    ("sensitivity", "reef-area"): {"draws": 256, "on_ranks": True},
    ("sensitivity", "transient-fish"): {
        "vary": {"/groups/oysters/growth_rate": {"distribution": "plus_or_minus", "fraction": 0.75}},
        "replace": ["/vary"],
    },
    ("sweep", "cost-and-crabs"): {"steps": 7},
    ("calibration", "food-web"): {"starts": 1, "draws": 8},
}


@cache
def preset_result(process_id, preset):
    return run(process_id, preset=preset, **SMALLER.get((process_id, preset), {}))


@cache
def preset_inputs(process_id, preset):
    return resolved_document(resolve(CATALOG[process_id], {"preset": preset}))


@cache
def text_of_tests():
    return "".join(path.read_text() for path in (ROOT / "tests").rglob("*.py"))


def codes_raised_in(package):
    """The codes that are written out in calls of `warn`."""
    return {
        node.args[0].value
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "warn"
        if node.args and isinstance(node.args[0], ast.Constant)
    }


def schema_at(model, pointer):
    schema = outline(model)
    for key in to_path(pointer):
        schema = child(schema, int(key) if key.isdecimal() else key)
    return schema


def has_value(document, pointer):
    try:
        return value_at(document, to_path(pointer)) not in (None, [], {})
    except LookupError:
        return False


def nearly(value):
    if isinstance(value, dict):
        return {key: nearly(member) for key, member in value.items()}
    if isinstance(value, list):
        return [nearly(item) for item in value]
    return approx(value, rel=1e-5, abs=1e-9) if isinstance(value, float) else value


def rounded(document):
    return json.loads(json.dumps(document), parse_float=lambda text: float(f"{float(text):.7g}"))


class Contract:
    """`INERT` gives the reason for each input, as a pointer with * for any name, that may change nothing unwarned."""

    FAMILY = ""
    INERT = {}

    def pytest_generate_tests(self, metafunc):
        processes = [p for p in CATALOG.values() if p.inputs.__module__.startswith(f"schemas.{self.FAMILY}.")]
        if "preset" in metafunc.fixturenames:
            pairs = [pytest.param(p, name, id=f"{p.id}.{name}") for p in processes for name in p.presets]
            metafunc.parametrize(("process", "preset"), pairs)
        elif "process" in metafunc.fixturenames:
            metafunc.parametrize("process", processes, ids=[p.id for p in processes])

    def test_what_a_preset_says_is_as_recorded(self, process, preset):
        """These are regression values. `make snapshots` records them afresh."""
        result = preset_result(process.id, preset)
        said = {"answer": process.answer(result), "summary": result["summary"], "warnings": result["warnings"]}
        path = ROOT / "tests" / "engines" / self.FAMILY / "snapshots" / f"{process.id}.{preset}.json"
        if os.environ.get("RECORD_SNAPSHOTS"):
            path.parent.mkdir(exist_ok=True)
            path.write_text(json.dumps(rounded(said), indent=1, ensure_ascii=False) + "\n")
        assert said == nearly(json.loads(path.read_text()))

    def test_an_untouched_preset_is_cited_and_not_warned_of(self, process, preset):
        result, declared = preset_result(process.id, preset), process.presets[preset]
        assert not set(warnings(result)) & set(WARNINGS)
        assert result["provenance"]["presets"][0]["made_up"] == declared.made_up
        assert result["provenance"]["presets"][0]["inferred"] == declared.inferred

    def test_a_presets_notes_point_at_its_inputs(self, process, preset):
        paths = [path for path, _ in places(process.presets[preset].inputs)]
        for note in process.presets[preset].notes:
            for pointer in note.pointers:
                depth = len(to_path(pointer))
                assert any(overlaps(pointer, path) and len(path) == depth for path in paths), pointer

    def test_a_preset_speaks_in_labels_and_its_charts_give_their_finding(self, process, preset):
        result = preset_result(process.id, preset)
        charts = [chart for chart in (declared.draw(result) for declared in process.charts) if chart]
        json.dumps([result, charts], allow_nan=False)
        assert charts
        sentences = [process.answer(result), *warnings(result).values(), *(chart["description"] for chart in charts)]
        titles = re.findall(r'"title": "([^"]*)"', json.dumps(charts))
        names = {str(key) for path, _ in places(preset_inputs(process.id, preset)) for key in path}
        names |= {value for _, value in places(preset_inputs(process.id, preset)) if isinstance(value, str)}
        users_names = names - set(re.findall(r"\w+", json.dumps(outline(process.inputs))))
        assert all(sentence.endswith(".") for sentence in sentences)
        for text in sentences + titles:
            assert set(SNAKE_CASE.findall(text)) <= users_names, text
        assert not any("money" in title.lower() for title in titles)

    def test_every_input_changes_the_result_or_is_warned_of(self, process, preset):
        assert inert_inputs(process, preset_inputs(process.id, preset), skip=self.INERT) == []

    def test_every_warning_is_declared(self):
        processes = [p for p in CATALOG.values() if p.inputs.__module__.startswith(f"schemas.{self.FAMILY}.")]
        declared = {code for process in processes for code in process.warnings}
        assert codes_raised_in(f"engines/{self.FAMILY}") <= declared | set(WARNINGS)

    def test_every_declared_warning_is_in_a_test(self, process):
        assert [code for code in process.warnings if f'"{code}"' not in text_of_tests()] == []

    def test_key_figures_and_sliders_point_at_fields(self, process):
        assert len(process.key_figures) <= 6
        assert all(schema_at(process.result, f"/summary{pointer}") for pointer in process.key_figures)
        for slider in process.sliders:
            assert schema_at(process.inputs, slider.pointer)["type"] in ("number", "integer")

    def test_what_a_next_step_carries_is_accepted(self, process):
        """With the first preset that offers the step."""
        for step in process.leads_to:
            offering = (
                name
                for name in process.presets
                if all(has_value(preset_result(process.id, name), at) for at in step.from_result.values())
            )
            preset = next(offering, None)
            assert preset, f"No preset offers '{step.title}'"
            result, inputs = preset_result(process.id, preset), preset_inputs(process.id, preset)
            carried = dict(step.values)
            for document, pointers in ((inputs, step.places_in(inputs)), (result, step.from_result)):
                carried |= {
                    to: value_at(document, to_path(at)) for to, at in pointers.items() if has_value(document, at)
                }
            patch = {"preset": step.preset, "replace": list(carried)}
            for pointer, value in carried.items():
                patch = with_value(patch, to_path(pointer), value)
            assert run(step.process_id, **patch)["summary"]
