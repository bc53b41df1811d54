"""Requests with known answers, from tests/cases. Each expected value says where it is from."""

import base64
import json
from pathlib import Path

import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.results import execute
from schemas.core.errors import InvalidInputsError, NoSolutionError
from schemas.core.pointers import to_path, value_at
from service.intake.request import read_inputs
from service.settings import Settings
from tests.running import warnings

FOLDER = Path(__file__).parent / "cases"
CASES = [
    pytest.param(case, id=f"{path.stem}: {case['name']}")
    for path in sorted(FOLDER.glob("*.json"))
    for case in json.loads(path.read_text())
]


def with_files(value):
    if not isinstance(value, dict):
        return value
    members = {key: with_files(member) for key, member in value.items()}
    if name := members.pop("$file", None):
        members |= {"value": base64.b64encode((FOLDER / name).read_bytes()).decode(), "encoding": "base64"}
    return members


def outcome_of(case):
    """The result, or the error."""
    process = CATALOG[case["process"]]
    try:
        return execute(process, read_inputs(process, with_files(case["inputs"]), {}, Settings()))
    except (InvalidInputsError, NoSolutionError) as error:
        return error


def is_met(expected, outcome):
    has_failed = isinstance(outcome, Exception)
    if "any" in expected:
        return any(is_met(choice, outcome) for choice in expected["any"])
    if "says" in expected:
        return expected["says"].lower() in (str(outcome) if has_failed else json.dumps(outcome["warnings"])).lower()
    if "refused" in expected:
        return isinstance(outcome, InvalidInputsError) and expected["refused"] in f"/inputs{outcome}"
    if has_failed:
        return False
    if "warning" in expected:
        return expected["warning"] in warnings(outcome)
    if "no_warning" in expected:
        return expected["no_warning"] not in warnings(outcome)
    return has_figure(expected, outcome)


def has_figure(expected, result):
    found = value_at(result, to_path(expected["at"]))
    if "where" in expected:
        (found,) = [row[expected["column"]] for row in found if expected["where"].items() <= row.items()]
    if "between" in expected:
        return found is not None and expected["between"][0] <= found <= expected["between"][1]
    if expected.keys() & {"rel", "abs"}:
        return found == approx(expected["is"], rel=expected.get("rel", 0), abs=expected.get("abs", 0))
    return found == expected["is"]


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    outcome = outcome_of(case)
    unmet = [expected for expected in case["expect"] if not is_met(expected, outcome)]
    assert unmet == [], outcome if isinstance(outcome, Exception) else outcome["summary"]
