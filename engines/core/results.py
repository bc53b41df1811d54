"""From an engine's outcome to the result document, with no NaN or infinity let through."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from engines.core.inputs import resolved_sha256
from engines.core.lineage import Resolved, without_needless
from engines.core.process import Chunked, Json, Outcome, Process, Run, Table
from schemas.core.errors import NoSolutionError
from schemas.core.fields import Inputs
from schemas.core.outline import Schema


@cache
def reefcast_version() -> str:
    return version("reefcast")


def evaluate(process: Process, inputs: Inputs, run: Run, chunks: Iterable[bytes] | None = None) -> Outcome:
    """Call the engine. A study's `chunks` may have been run elsewhere; if not, they run here in turn."""
    engine = process.engine
    if not isinstance(engine, Chunked):
        return engine(inputs, run)
    if chunks is None:
        chunks = (engine.run(inputs, index, Run()) for index in range(engine.count(inputs)))
    return engine.combine(inputs, chunks, run)


def execute(
    process: Process,
    request: Resolved,
    chunks: Iterable[bytes] | None = None,
    progress: Callable[[float], None] = lambda share_done: None,
) -> Json:
    run = Run(progress)
    # Overflow is caught where it matters, when a number reaches the result.
    with np.errstate(all="ignore"):
        return _assemble(process, request, evaluate(process, request.inputs, run, chunks), run)


def _assemble(process: Process, request: Resolved, outcome: Outcome, run: Run) -> Json:
    summary = {name: summary_value(process, outcome, name) for name in process.summary_schema["properties"]}
    tables = {name: table_rows(process, outcome, name) for name in process.table_schemas}
    layers = {name: _layer(tables[name], geometries()) for name, geometries in outcome.layers.items()}
    outcome.diagnose()
    return {
        "summary": summary,
        "tables": tables,
        "layers": layers,
        "warnings": [*request.warnings, *without_needless(run.warnings, request.lineage)],
        "provenance": {
            "version": reefcast_version(),
            "inputs_sha256": resolved_sha256(request.inputs),
            "seed": outcome.seed,
            "references": list(process.references),
            **request.lineage,
        },
    }


def summary_value(process: Process, outcome: Outcome, name: str) -> Any:
    value = outcome.summary[name]
    schema = process.summary_schema["properties"][name]
    return _plain(value() if callable(value) else value, schema, name)


def table_rows(process: Process, outcome: Outcome, name: str) -> list[Json]:
    table: Table = outcome.tables[name]()
    fields = process.table_fields(name)
    if not table:
        return []
    given = table if isinstance(table, Mapping) else {key: [row[key] for row in table] for key in fields}
    columns = [_column(given[key], schema, f"{key} in the table {name}") for key, schema in fields.items()]
    # Filling copies of one row, a column at a time, takes a third as long as building each row.
    blank = dict.fromkeys(fields)
    rows = [blank.copy() for _ in columns[0]]
    for name, column in zip(fields, columns, strict=True):
        for row, value in zip(rows, column, strict=True):
            row[name] = value
    return rows


def _column(values: Any, schema: Schema, place: str) -> list[Any]:
    if isinstance(values, np.ndarray):
        kind = values.dtype.kind
        if kind in "biuU" or (kind == "f" and schema.get("type") != "integer" and np.isfinite(values).all()):
            return (values.astype(float) if schema.get("type") == "number" else values).tolist()
        values = values.tolist()
    if schema.get("type") == "string":
        return list(values)
    return [_plain(value, schema, place) for value in values]


def _plain(value: Any, schema: Schema, place: str) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        if math.isfinite(value):
            return int(value) if schema.get("type") == "integer" else value
        if math.isnan(value) and schema.get("nullable"):
            return None
        raise NoSolutionError(
            f"These inputs take {place} past the range of numbers that can be computed. "
            "Look for an input in the wrong unit, or shorten the run."
        )
    if type(value) is int and schema.get("type") == "number":
        # GIS clients take a field's type from its first values.
        return float(value)
    if isinstance(value, Mapping):
        fields, other = schema.get("properties", {}), schema.get("additionalProperties")
        other = other if isinstance(other, dict) else {}
        return {key: _plain(item, fields.get(key, other), place) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, schema.get("items", {}), place) for item in value]
    return value


def _layer(rows: list[Json], geometries: Any) -> Json:
    features = [
        {"type": "Feature", "id": number, "geometry": geometry, "properties": row}
        for number, (row, geometry) in enumerate(zip(rows, geometries, strict=True), 1)
    ]
    return {"type": "FeatureCollection", "features": features}
