"""Two finished runs side by side."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from engines.core.phrases import figure
from engines.core.process import Json
from schemas.core.outline import Schema, outline
from schemas.core.pointers import to_pointer
from service.exports.charts import drawn_charts, to_data_url
from service.exports.entries import Entry, figures_of, inputs_of, key_figures, leaves, named_units
from service.exports.paired_charts import side_by_side
from service.exports.runs import FinishedRun
from service.exports.sources import citations_of
from service.exports.terms import terms_in
from service.exports.wording import NO_VALUE, Column, in_brief, is_number


class Pair(NamedTuple):
    name: str
    unit: str
    older: str
    newer: str
    change: str
    differs: bool


def compare_runs(left: FinishedRun, right: FinishedRun) -> Json:
    """For programs: every figure, and the inputs that differ."""
    summaries = [_by_pointer(run.result["summary"], run.process.summary_schema) for run in (left, right)]
    inputs = [_by_pointer(run.inputs, outline(run.process.inputs)) for run in (left, right)]
    return {"summary": _paired(*summaries, keep_equal=True), "inputs": _paired(*inputs, keep_equal=False)}


def lay_out_comparison(older: FinishedRun, newer: FinishedRun) -> Json:
    """For people: what the page shows."""
    runs = (older, newer)
    figures = [figures_of(run) for run in runs]
    keys = {key.pointer for run, own in zip(runs, figures, strict=True) for key in key_figures(run.process, own)}
    pairs = _pairs(figures[0], figures[1], Column.shown)
    inputs = [pair for pair in _pairs(inputs_of(older), inputs_of(newer), Column.exact).values() if pair.differs]
    sides = [_side(run) for run in runs]
    charts = list(_charts(older, newer))
    texts = [*(side["answer"] for side in sides), *(pair.name for pair in [*pairs.values(), *inputs])]
    return {
        "sides": sides,
        "inputs": inputs,
        "key_figures": [pair for pointer, pair in pairs.items() if pointer in keys],
        "other_figures": [pair for pointer, pair in pairs.items() if pointer not in keys],
        "charts": charts,
        "terms": terms_in([*texts, *(chart["finding"] for chart in charts)]),
    }


def _by_pointer(document: Json, schema: Schema) -> dict[str, Any]:
    return {to_pointer(path): value for path, value, _, _ in leaves(document, schema)}


def _paired(left: dict[str, Any], right: dict[str, Any], *, keep_equal: bool) -> list[Json]:
    return [
        {"pointer": pointer, "left": in_brief(left.get(pointer)), "right": in_brief(right.get(pointer))}
        for pointer in left | right
        if keep_equal or left.get(pointer) != right.get(pointer)
    ]


def _side(run: FinishedRun) -> Json:
    return {
        "heading": run.heading,
        "answer": run.answer,
        "caveats": run.caveats,
        "citations": citations_of(run),
    }


def _pairs(older: list[Entry], newer: list[Entry], as_text: Callable[[Column, Any], str]) -> dict[str, Pair]:
    before, after = ({entry.pointer: entry for entry in side if entry.value is not None} for side in (older, newer))
    pairs = {}
    for pointer, entry in (before | after).items():
        old, new = (side.get(pointer, entry._replace(value=None)) for side in (before, after))
        texts = [as_text(each.column, each.value) for each in (old, new)]
        if old.column.unit == new.column.unit:
            unit, change = entry.column.unit, _change(old.value, new.value, entry.column)
        else:
            texts = [f"{text} {each.column.unit}" for text, each in zip(texts, (old, new), strict=True)]
            unit, change = "", "other units"
        pairs[pointer] = Pair(entry.name, unit, texts[0], texts[1], change, old.value != new.value)
    return pairs


def _change(old: Any, new: Any, column: Column) -> str:
    if old == new:
        return NO_VALUE
    if old is None or new is None:
        return "added" if old is None else "removed"
    if not (is_number(old) and is_number(new)):
        return "changed"
    size = abs(new - old)
    text = f"{figure(100 * size)} points" if column.kind == "share" else column.shown(size)
    return f"+{text}" if new > old else f"-{text}"


def _charts(older: FinishedRun, newer: FinishedRun) -> Iterator[Json]:
    """Two charts share their scales only if they measure the same thing."""
    before, after = ({chart.id: chart for chart in drawn_charts(run)} for run in (older, newer))
    units = [(run.process_id, named_units(run)) for run in (older, newer)]
    are_alike = units[0] == units[1] and len({older.currency, newer.currency} - {None}) < 2
    for chart_id in before | after:
        old, new = before.get(chart_id), after.get(chart_id)
        # What a study's chart measures depends on its targets.
        if old and new and are_alike and not (older.process.find_studied and old.titles != new.titles):
            source = to_data_url(side_by_side(old.specification, new.specification))
            yield {"source": source, "finding": f"Older run: {old.finding} Newer run: {new.finding}", "side": None}
            continue
        for side, chart in (("Older run", old), ("Newer run", new)):
            if chart:
                yield {"source": to_data_url(chart.specification), "finding": chart.finding, "side": side}
