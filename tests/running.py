"""Run a process in the test's own process, as a user's request would be."""

import pytest

from engines.catalog import CATALOG
from engines.core.lineage import WARNINGS, resolve_request
from engines.core.results import execute
from schemas.core.errors import InvalidInputsError


def run(process_id, /, **inputs):
    process = CATALOG[process_id]
    result = execute(process, resolve_request(process, inputs))
    process.result.model_validate(result)
    studied = process.find_studied(result["summary"]["process"]).warnings if process.find_studied else {}
    undeclared = set(warnings(result)) - {*process.warnings, *studied, *WARNINGS}
    assert not undeclared, f"{process_id} does not declare {undeclared}"
    return result


def refusal(process_id, /, **inputs):
    """What is said of bad inputs, by pointer."""
    with pytest.raises(InvalidInputsError) as caught:
        resolve_request(CATALOG[process_id], inputs)
    return dict(caught.value.problems)


def row(result, table, /, **where):
    (found,) = [r for r in result["tables"][table] if all(r[key] == value for key, value in where.items())]
    return found


def column(result, table, name, /, **where):
    return [r[name] for r in result["tables"][table] if all(r[key] == value for key, value in where.items())]


def warnings(result):
    """Messages by code."""
    return {warning["code"]: warning["message"] for warning in result["warnings"]}


def pointers(result, code):
    """The inputs that the warnings with this code are about."""
    return [p for warning in result["warnings"] if warning["code"] == code for p in warning.get("pointers", ())]


def without_lineage(result):
    """A repeated run differs only in where its inputs came from."""
    provenance = {name: value for name, value in result["provenance"].items() if name not in ("origins", "presets")}
    return {**result, "provenance": provenance}
