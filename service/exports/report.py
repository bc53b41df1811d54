"""The report of a finished job. It is rendered in a child process, since results can be large."""

from typing import Any, NamedTuple

import orjson

from engines.catalog import CATALOG
from engines.core.process import Json, Process
from schemas.core.labels import path_label
from schemas.core.outline import Schema, outline
from service.exports.spreadsheets import leaves
from service.exports.templating import render

SHOWN_ROWS = 100
OPEN_ROWS = 16
KEY_FIGURES = 14


class Entry(NamedTuple):
    name: str
    value: Any
    unit: str
    description: str


class Table(NamedTuple):
    name: str
    description: str
    fields: dict[str, Schema]
    rows: list[Json]
    row_count: int


def render_report(process_id: str, preset: str | None, result_json: bytes, inputs_json: bytes, address: str) -> str:
    process, result = CATALOG[process_id], orjson.loads(result_json)
    figures = [entry for entry in _entries(result["summary"], process.summary_schema) if entry.value is not None]
    return render(
        "report.html",
        address=address,
        answer=process.answer(result),
        result=result,
        preset=process.presets.get(preset or ""),
        figures=figures[:KEY_FIGURES],
        more_figures=figures[KEY_FIGURES:],
        charts=[chart for chart in process.charts if chart.draw(result) is not None],
        tables=[_table(process, name, rows) for name, rows in result["tables"].items() if rows],
        inputs=_entries(orjson.loads(inputs_json), outline(process.inputs)),
        open_rows=OPEN_ROWS,
    )


def in_brief(value: Any) -> Any:
    """A table or a layer by its size; any other value as it is."""
    if isinstance(value, dict):
        return f"a layer of {len(value.get('features', [value])):,} features"
    if isinstance(value, list) and any(isinstance(item, list | dict) for item in value[:1]):
        return f"a table of {len(value):,} rows"
    return value


def _entries(document: Json, schema: Schema) -> list[Entry]:
    """The plain values first, then those inside objects."""
    found = sorted(leaves(document, schema), key=lambda leaf: len(leaf[0]) > 1)
    return [
        Entry(path_label(path, schema), in_brief(value), unit, field.get("description", ""))
        for path, value, field, unit in found
    ]


def _table(process: Process, name: str, rows: list[Json]) -> Table:
    description = process.table_schemas[name]["description"]
    fields = {
        key: field
        for key, field in process.table_fields(name).items()
        if any(row.get(key) not in (None, "") for row in rows)
    }
    return Table(name, description, fields, rows[:SHOWN_ROWS], len(rows))
