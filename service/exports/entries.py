"""A run's figures and inputs, one value to an entry, with their labels and units."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from engines.core.process import Json, Process
from schemas.core.labels import path_label
from schemas.core.outline import Schema, child
from schemas.core.pointers import Path, is_mergeable, is_within, to_pointer, value_at
from service.exports.runs import FinishedRun
from service.exports.studies import Study
from service.exports.wording import Column, column_of, spaced

MAX_KEY_FIGURES = 12


class Entry(NamedTuple):
    pointer: str
    name: str
    value: Any
    column: Column
    field: Schema


def leaves(value: Any, schema: Schema, path: Path = (), unit: str = "") -> Iterator[tuple[Path, Any, Schema, str]]:
    """Each plain value or list in a document, with its path, its schema and its unit."""
    unit = schema.get("x-unit", unit)
    is_layer = "x-file" in schema and not is_mergeable(value)
    if isinstance(value, dict) and not is_layer:
        for key, item in value.items():
            yield from leaves(item, child(schema, key), (*path, key), unit)
    else:
        yield path, value, schema, unit


def named_units(run: FinishedRun) -> Json:
    """The values, such as `weight_unit`, that the units of a result may name."""
    return {name: value for name, value in (run.inputs | run.result["summary"]).items() if name.endswith("_unit")}


def figures_of(run: FinishedRun) -> list[Entry]:
    return _entries(run.result["summary"], run.process.summary_schema, run.currency, named_units(run), study_of(run))


def inputs_of(run: FinishedRun) -> list[Entry]:
    return _entries(run.inputs, run.input_schema, run.currency, {}, study_of(run))


def key_figures(process: Process, figures: list[Entry]) -> list[Entry]:
    """The declared ones that have a value. One that is an object stands for its members."""
    present = [figure for figure in figures if figure.value is not None]
    chosen = [each for pointer in process.key_figures for each in present if is_within(each.pointer, pointer)]
    return chosen[:MAX_KEY_FIGURES]


def study_of(run: FinishedRun) -> Study | None:
    return Study(run.result) if run.process.find_studied else None


def _entries(document: Json, schema: Schema, currency: str | None, units: Json, study: Study | None) -> list[Entry]:
    """The plain values first, then those inside objects."""
    entries = []
    for path, value, field, unit in sorted(leaves(document, schema), key=lambda leaf: len(leaf[0]) > 1):
        near = dict(units)
        for depth in range(len(path) if "_unit" in unit else 0):
            near |= value_at(document, path[:depth])
        # The field that tells the kinds of a union apart is declared by each kind, and we have only the first's.
        own = {"const": value} if "const" in field else {}
        column = column_of(str(path[-1]), {**field, **own, "x-unit": unit}, currency, near)
        entry = Entry(to_pointer(path), spaced(path_label(path, schema)), value, column, field)
        entries.append(_in_study(entry, path, unit, study) if study else entry)
    return entries


def _in_study(entry: Entry, path: Path, unit: str, study: Study) -> Entry:
    """What a study varies or estimates is listed under pointers."""
    pointer = str(path[1]) if len(path) > 1 else ""
    if not pointer.startswith("/"):
        return entry._replace(value=study.named(path[0], entry.value))
    column = study.column(pointer) if unit.startswith("the ") else entry.column
    return entry._replace(name=entry.name.replace(spaced(pointer), study.name(pointer), 1), column=column)
