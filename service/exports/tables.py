"""Tables as a report lays them out, none of them wider than a printed page."""

from collections.abc import Callable
from itertools import takewhile
from typing import Any, NamedTuple

from engines.core.process import Json
from schemas.core.labels import field_label, path_label
from schemas.core.outline import Schema, child
from schemas.core.pointers import to_path
from service.exports.entries import Entry, named_units, study_of
from service.exports.runs import FinishedRun
from service.exports.studies import Study
from service.exports.wording import Column, column_of, is_number

# About twenty printed pages. A longer table is data for a spreadsheet, so a report gives only its start.
MAX_WHOLE_ROWS = 1000
FIRST_ROWS = 50
MAX_INPUT_ROWS = 100
MAX_KEY_COLUMNS = 3

# What fits across a printed page, and the length past which a word may be broken.
_PAGE_LETTERS = 104
_LONG_WORD = 20
_WRAPPED_LETTERS = 36


class Cells(NamedTuple):
    """One column of a table, as text."""

    column: Column
    texts: list[str]
    is_numeric: bool

    @property
    def style(self) -> str:
        """Its class in report.css."""
        if max(map(len, self.texts)) <= _LONG_WORD:
            return "number" if self.is_numeric else "short"
        return "long" if any(len(word) > _LONG_WORD for text in self.texts for word in text.split()) else "text"

    @property
    def width(self) -> int:
        """In letters, with its margins. Longer text wraps."""
        heading = max(map(len, self.column.title.split()))
        return max(heading, min(max(map(len, self.texts)), _WRAPPED_LETTERS)) + 2


class Table(NamedTuple):
    """A wide table comes in several `parts`, each of which starts with the columns that tell its rows apart."""

    name: str
    title: str
    description: str
    columns: list[Column]
    parts: list[list[Cells]]
    row_count: int

    @property
    def shown_count(self) -> int:
        return len(self.parts[0][0].texts)


def result_columns(run: FinishedRun, name: str) -> dict[str, Column]:
    units = named_units(run)
    return {key: column_of(key, field, run.currency, units) for key, field in run.process.table_fields(name).items()}


def result_tables(run: FinishedRun) -> list[Table]:
    tables, study = [], study_of(run)
    for name, rows in run.result["tables"].items():
        schema, shown = run.process.table_schemas[name], rows if len(rows) <= MAX_WHOLE_ROWS else rows[:FIRST_ROWS]
        cells = _cells(result_columns(run, name), shown, Column.shown)
        if study:
            fields = run.process.table_fields(name)
            cells = {key: _of_study(each, key, fields[key], shown, study) for key, each in cells.items()}
        elif "pointer" in cells:
            labels = [path_label(to_path(row["pointer"]), run.input_schema) for row in shown]
            cells["pointer"] = cells["pointer"]._replace(texts=labels)
        if cells:
            description = column_of(name, schema).description
            tables.append(_table(name, field_label(name, schema), description, cells, shown, len(rows)))
    return tables


def _of_study(cells: Cells, key: str, field: Schema, rows: list[Json], study: Study) -> Cells:
    column = study.heading(key) or cells.column
    texts = [study.cell(key, field, row) for row in rows]
    filled = [column.shown(row.get(key)) if text is None else text for text, row in zip(texts, rows, strict=True)]
    return Cells(column, filled, cells.is_numeric)


def input_tables(run: FinishedRun, inputs: list[Entry]) -> list[Table]:
    """The inputs that are short lists of records. The workbook has the longer ones."""
    tables = []
    for entry in inputs:
        rows = entry.value
        if isinstance(rows, list) and 0 < len(rows) <= MAX_INPUT_ROWS and all(isinstance(row, dict) for row in rows):
            record: Schema = child(entry.field, 0)
            keys = dict.fromkeys(key for row in rows for key in row)
            columns = {key: column_of(key, child(record, key), run.currency, run.inputs) for key in keys}
            if cells := _cells(columns, rows, Column.exact):
                tables.append(_table(entry.pointer, entry.name, entry.column.gloss, cells, rows, len(rows)))
    return tables


def _cells(columns: dict[str, Column], rows: list[Json], as_text: Callable[[Column, Any], str]) -> dict[str, Cells]:
    """A column with nothing in it is left out."""
    cells = {}
    for key, column in columns.items():
        values = [row.get(key) for row in rows]
        if any(value not in (None, "", []) for value in values):
            cells[key] = Cells(column, [as_text(column, value) for value in values], any(map(is_number, values)))
    return cells


def _table(name: str, title: str, description: str, cells: dict[str, Cells], rows: list[Json], count: int) -> Table:
    def names_a_row(key: str) -> bool:
        return not any(isinstance(row.get(key), float) for row in rows)

    every = list(cells.values())
    key_count = max(len(list(takewhile(names_a_row, list(cells)[:MAX_KEY_COLUMNS]))), 1)
    keys, others = every[:key_count], every[key_count:]
    room = _PAGE_LETTERS - sum(each.width for each in keys)
    parts: list[list[Cells]] = [[]]
    for each in others:
        if parts[-1] and sum(placed.width for placed in parts[-1]) + each.width > room:
            parts.append([])
        parts[-1].append(each)
    explained = [each.column for each in every if each.column.gloss]
    return Table(name, title, description, explained, [keys + part for part in parts], count)
