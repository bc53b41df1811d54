"""Run a process in the test's own process, as a user's request would be."""

import pytest

from engines.catalog import CATALOG
from engines.core.inputs import resolve
from engines.core.results import execute
from schemas.core.errors import InvalidInputsError


def run(process_id, /, **inputs):
    process = CATALOG[process_id]
    result = execute(process, resolve(process, inputs))
    process.result.model_validate(result)
    return result


def refusal(process_id, /, **inputs):
    """What is said of bad inputs, by pointer."""
    with pytest.raises(InvalidInputsError) as caught:
        resolve(CATALOG[process_id], inputs)
    return dict(caught.value.problems)


def row(result, table, /, **where):
    (found,) = [r for r in result["tables"][table] if all(r[key] == value for key, value in where.items())]
    return found


def column(result, table, name, /, **where):
    return [r[name] for r in result["tables"][table] if all(r[key] == value for key, value in where.items())]


def warnings(result):
    """Messages by code."""
    return {warning["code"]: warning["message"] for warning in result["warnings"]}
