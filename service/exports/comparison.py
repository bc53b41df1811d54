"""Two finished runs side by side."""

from typing import Any

import orjson

from engines.catalog import CATALOG
from engines.core.process import Json
from schemas.core.outline import Schema, outline
from schemas.core.pointers import to_pointer
from service.exports.report import in_brief
from service.exports.spreadsheets import leaves

Run = tuple[str, bytes, bytes]


def compare_runs(*runs: Run) -> tuple[Json, list[Json]]:
    """Given each run's process, result and inputs: what differs, and what the page shows of each side."""
    sides: list[Json] = []
    summaries, inputs = [], []
    for process_id, result_json, inputs_json in runs:
        process, result = CATALOG[process_id], orjson.loads(result_json)
        charts = [{"id": chart.id, "title": chart.title} for chart in process.charts if chart.draw(result)]
        sides.append({"answer": process.answer(result), "warnings": result["warnings"], "charts": charts})
        summaries.append(_by_pointer(result["summary"], process.summary_schema))
        inputs.append(_by_pointer(orjson.loads(inputs_json), outline(process.inputs)))
    return {"summary": _paired(*summaries, keep_equal=True), "inputs": _paired(*inputs, keep_equal=False)}, sides


def _by_pointer(document: Json, schema: Schema) -> dict[str, Any]:
    return {to_pointer(path): value for path, value, _, _ in leaves(document, schema)}


def _paired(left: dict[str, Any], right: dict[str, Any], *, keep_equal: bool) -> list[Json]:
    return [
        {"pointer": pointer, "left": in_brief(left.get(pointer)), "right": in_brief(right.get(pointer))}
        for pointer in left | right
        if keep_equal or left.get(pointer) != right.get(pointer)
    ]
