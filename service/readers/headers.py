"""Find a table's header row, and which column holds each field."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from engines.core.phrases import listing
from schemas.core.fields import suggest
from schemas.core.outline import Schema
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.numbers import looks_numeric
from service.readers.source import FileError, Source
from service.readers.units import find_unit


class Label(NamedTuple):
    """One way to read a header: a name, and perhaps a unit."""

    name: str
    unit: str | None


class Column(NamedTuple):
    position: int
    header: str
    unit: str | None


@dataclass
class Header:
    line: int
    cells: list[Cell]
    columns: dict[str, Column]


def squeezed(text: str) -> str:
    """Letters and digits alone, so that case, spacing and punctuation do not matter."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def labels(header: Cell) -> list[Label]:
    """'Length (cm)', 'length_cm' and 'Length in cm' are all a length, in centimetres."""
    text = unicodedata.normalize("NFKC", as_text(header)[:300])
    if bracketed := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text, re.DOTALL):
        return [Label(squeezed(bracketed[1]), bracketed[2].strip()), Label(squeezed(text), None)]
    found = []
    for gap in re.finditer(r"[\s_.,]+(?:in[\s_]+)?|(?<=[a-z])(?=[A-Z])|(?<=\w)(?=[%\u00b0])", text):
        if gap.start() and find_unit(text[gap.end() :]):
            found.append(Label(squeezed(text[: gap.start()]), text[gap.end() :]))
    return [*found, Label(squeezed(text), None)]


def find_header(grid: Grid, fields: dict[str, Schema], source: Source) -> Header:
    """The row near the top that names the most fields."""
    for option, named in (("columns", source.options.columns), ("units", source.options.units)):
        for name in named.keys() - fields.keys():
            raise FileError(f"The option {option} names '{name}', which is not a field. {suggest(name, fields)}")
    names = {name: _names(name, schema, source) for name, schema in fields.items()}
    line, cells = max(grid.head, key=lambda row: _fields_named(row, names.values()))
    readings = [labels(cell) for cell in cells]
    columns = {}
    for name, schema in fields.items():
        if column := _column_for(name, schema, names[name], cells, readings, source):
            columns[name] = column
        elif name in source.options.columns:
            raise FileError(f"No column is headed '{source.options.columns[name]}'. {describe_headers(grid)}")
    # A column that the user has assigned holds no other field.
    assigned = {columns[name].position for name in source.options.columns}
    columns = {name: c for name, c in columns.items() if name in source.options.columns or c.position not in assigned}
    return _with_units_row(Header(line, cells, columns), grid)


def likely_header(grid: Grid) -> Row:
    """The first of the fullest rows near the top."""
    return max(grid.head[:50], key=lambda row: sum(bool(as_text(cell)) for cell in row[1]))


def describe_headers(grid: Grid) -> str:
    headers = (f"'{as_text(cell)[:40]}'" for cell in likely_header(grid)[1] if as_text(cell))
    return f"The file's columns are {listing(headers, limit=30)}."


def _names(name: str, schema: Schema, source: Source) -> set[str]:
    if name in source.options.columns:
        return {squeezed(source.options.columns[name])}
    own_unit = find_unit(schema.get("x-unit", ""))
    stems = {label.name for label in labels(name) if label.unit is None or find_unit(label.unit) == own_unit}
    return stems | {squeezed(alias) for alias in schema.get("x-headers", ())}


def _fields_named(row: Row, names: Iterable[set[str]]) -> int:
    present = {label.name for cell in row[1][:1000] if isinstance(cell, str) for label in labels(cell)}
    return sum(bool(present & known) for known in names)


def _column_for(
    name: str, schema: Schema, known: set[str], cells: list[Cell], readings: list[list[Label]], source: Source
) -> Column | None:
    matches: dict[bool, list[Column]] = {True: [], False: []}
    for position, options in enumerate(readings):
        if label := next((label for label in options if label.name in known), None):
            is_own_name = options[-1].name == squeezed(name)
            # A header that the user named whole may still carry a unit.
            unit = label.unit or (options[0].unit if name in source.options.columns else None)
            unit = unit or (schema.get("x-unit") if is_own_name else None)
            matches[is_own_name].append(Column(position, as_text(cells[position]), unit))
    candidates = matches[True] or matches[False]
    if len(candidates) > 1:
        rivals = listing(f"'{column.header}'" for column in candidates)
        raise FileError(
            f'{rivals} could each be {name}. Remove one, or choose with the option columns: {{"{name}": ...}}.'
        )
    return candidates[0] if candidates else None


def _with_units_row(header: Header, grid: Grid) -> Header:
    line, cells = next((row for row in grid.head if row[0] > header.line), (0, []))
    texts = [as_text(cell).strip("()[]") for cell in cells]
    below = {name: texts[c.position] for name, c in header.columns.items() if c.position < len(texts)}
    if any(map(looks_numeric, texts)) or not any(map(find_unit, below.values())):
        return header
    columns = {
        name: column._replace(unit=below[name]) if find_unit(below.get(name, "")) else column
        for name, column in header.columns.items()
    }
    return Header(line, header.cells, columns)
