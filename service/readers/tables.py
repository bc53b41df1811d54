"""A table with a row for each record, read into the rows that a schema describes."""

from collections.abc import Collection, Iterable, Sequence
from itertools import repeat
from typing import Any

from engines.core.phrases import listing
from engines.core.process import Json
from schemas.core.outline import Schema
from service.readers.body import Body, late_conditions, warn_skipped
from service.readers.column_units import find_unit_columns
from service.readers.columns import Unreadable, column_values, is_numeric
from service.readers.date_columns import date_fields, date_precision, find_date_columns, with_dates
from service.readers.grid import Cell, Grid
from service.readers.guesses import give_up_misfits, guess_columns, warn_of_guesses
from service.readers.header_rows import best_named_row
from service.readers.headers import Column, Fields, Header, check_option_names, names_of
from service.readers.length_types import descriptions, settle_length_type, stated_length_type, type_column
from service.readers.numbers import to_number
from service.readers.other_columns import review_other_columns
from service.readers.selection import kept_indexes
from service.readers.source import FileError, Reading, Source

Values = dict[str, list[Any]]

# Rows that differ in these stand each by itself, and are not pooled.
_KEYS = ("id", "study", "year", "month")
# It makes no sense for every row to have the same value of these.
_NEVER_FILLED = ("length_mm", "celsius", "date", "day", "id", "longitude", "latitude", "source", "destination", "value")


def read_table(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    required = row_schema.get("required", [])
    body = read_body(table_header(grid, row_schema["properties"], source), required)
    return finish_table(field_values(body), required, body)


def table_header(grid: Grid, fields: Fields, source: Source) -> Header:
    known = fields | date_fields(fields)
    check_option_names(known, source)
    header = Header(grid, best_named_row(grid, names_of(known, source)), fields, source)
    guess_columns(header)
    return header


def read_body(header: Header, required: Collection[str], amounts: Iterable[int] = ()) -> Body:
    """The cells of the header's fields, and of the columns of a wide table, whose positions are `amounts`."""
    derived, fill = find_date_columns(header), header.source.options.fill
    if absent := [name for name in required if name not in {*header.columns, *derived, *fill}]:
        raise _no_column(absent, header)
    find_unit_columns(header)
    give_up_misfits(header, required)
    schemas, amounts = header.fields | date_fields(header.fields), list(amounts)
    used = [p for column in header.columns.values() for p in (column.position, column.unit_position) if p is not None]
    body = Body(header, [*used, *amounts, *type_column(header)])
    body.numeric_positions = [c.position for name, c in header.columns.items() if is_numeric(schemas[name])] + amounts
    header.source.account.columns |= {name: column.header for name, column in header.columns.items()}
    for name, text in fill.items():
        is_dated = name in derived and "date" in header.columns
        if name in schemas and name not in header.columns and not is_dated:
            _fill(body, name, schemas[name], text)
        else:
            header.source.honour("fill")
            header.source.warn(
                "option_unused", f"The file gives {name} itself, so the option fill was not used for it."
            )
    return body


def field_values(body: Body) -> Values:
    header = body.header
    warn_of_guesses(header)
    schemas, precision = header.fields | date_fields(header.fields), date_precision(header)
    values = {
        name: column_values(body, name, schemas[name], column, precision) for name, column in header.columns.items()
    }
    values = with_dates(values, body)
    return {name: values[name] for name in header.fields if name in values}


def finish_table(values: Values, required: Collection[str], body: Body) -> Reading:
    """Account for what the table says beyond its fields, and make its rows."""
    lengths = [column for name, column in body.header.columns.items() if name.endswith("length_mm")]
    if lengths and "length_type" not in values:
        stated = stated_length_type(body, [text for column in lengths for text in descriptions(body, column)])
        if stated and "length_type" in body.header.fields:
            values["length_type"] = [stated] * len(body.lines)
        else:
            settle_length_type(body, stated)
    keys = [values[name] for name in _KEYS if name in values and not {"length_mm", "date"} & values.keys()]
    review_other_columns(body, is_pooled=not keys or len(set(zip(*keys, strict=True))) < len(body.lines))
    body.source.account.layout = body.source.account.layout or "a row for each record"
    return to_rows(values, body.lines, required, body.header)


def to_rows(values: Values, lines: Sequence[int], required: Collection[str], header: Header) -> Reading:
    """A row for each line, without its blanks. A row that lacks a required value is skipped."""
    if late := [(name, values[name.lower()]) for name in late_conditions(header) if name.lower() in values]:
        values, lines = _only(kept_indexes(late, header.source), values, lines)
    gaps = {
        name: {i for i, value in enumerate(values[name]) if value is None} for name in required if None in values[name]
    }
    if skipped := set().union(*gaps.values()):
        if len(skipped) == len(lines):
            raise FileError(f"Every row lacks {' or '.join(gaps)}.")
        lacking = " or ".join(map(header.in_words, gaps))
        warn_skipped((lines[index] for index in skipped), f"for having no {lacking}", header.source)
        values, lines = _only([index for index in range(len(lines)) if index not in skipped], values, lines)
    kinds = {name: set(map(type, column)) for name, column in values.items()}
    for name in (name for name in values if Unreadable in kinds[name]):
        index, value = next((i, value) for i, value in enumerate(values[name]) if isinstance(value, Unreadable))
        raise value.on_line(lines[index])
    names = list(values)
    rows: list[Json] = list(map(dict, map(zip, repeat(names), zip(*values.values(), strict=True))))
    for name in (name for name in names if type(None) in kinds[name]):
        for row in rows:
            if row[name] is None:
                del row[name]
    return Reading(rows, lines)


def _only(indexes: list[int], values: Values, lines: Sequence[int]) -> tuple[Values, Sequence[int]]:
    return {name: [column[i] for i in indexes] for name, column in values.items()}, [lines[i] for i in indexes]


def _fill(body: Body, name: str, schema: Schema, text: str) -> None:
    """Add the option's value as one more column, so that it is read as the file's own are."""
    number = to_number(text) if is_numeric(schema) else None
    cell: Cell = text if number is None else number
    position = len(body.header.names) + len(body.cells)
    body.set_column(position, [cell] * len(body.lines))
    unit = None if name in body.source.options.units else schema.get("x-unit")
    body.header.columns[name] = Column(position, "the option fill", unit)
    body.source.honour("fill")


def _no_column(absent: list[str], header: Header) -> FileError:
    name, ways = absent[0], []
    if name == "date" and {"month", "day"} <= header.columns.keys():
        return FileError('The dates have no year. Give it with the option fill, as in {"year": 2024}.')
    if any(header.names[position] for position in header.free_positions()):
        ways.append(f'name its column with the option columns: {{"{name}": "its header"}}')
    if name not in _NEVER_FILLED:
        ways.append(
            f'give one value for every row with the option fill: {{"{name}": {2024 if name == "year" else "..."}}}'
        )
    advice = ", or ".join(["Add it", *ways])
    return FileError(f"No column holds {listing(absent)}. {header.described()} {advice}.")
