"""A table with a row for each record, read into the rows that a schema describes."""

from datetime import date
from typing import Any

from engines.core.phrases import listing
from engines.core.process import Json
from schemas.core.outline import Schema
from service.readers.columns import Body, Unreadable, is_numeric, warn_skipped
from service.readers.dates import MONTHS
from service.readers.grid import Grid, as_text
from service.readers.headers import Header, describe_headers, find_header, squeezed
from service.readers.numbers import is_missing
from service.readers.source import FileError, Reading, Source

DATE = {"type": "string", "format": "date", "x-headers": ["datetime", "timestamp", "sample_date", "landing_date"]}
_SPECIES_HEADERS = ("species", "commonname", "scientificname", "speciesname", "speciescode")


def read_table(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    fields, required = row_schema["properties"], row_schema.get("required", [])
    header = find_header(grid, {"date": DATE, **fields} if "year" in fields else fields, source)
    from_date = [name for name in ("year", "month") if name in fields.keys() - header.columns.keys()]
    if "date" not in fields and not from_date:
        header.columns.pop("date", None)
    supplied = {*header.columns, *(from_date if "date" in header.columns else ())}
    if absent := [name for name in required if name not in supplied]:
        raise FileError(
            f"No column holds {listing(absent)}. {describe_headers(grid)} Rename one, or name it with the option "
            f'columns: {{"{absent[0]}": ...}}.'
        )
    species = _species_column(header)
    positions = [column.position for column in header.columns.values()]
    body = Body(grid, (header.line, header.cells), [*positions, *species], source)
    values = _values(body, header, fields, from_date)
    _review_other_columns(body, header, fields, species, source)
    return _rows(values, required, body, source)


def _values(body: Body, header: Header, fields: dict[str, Schema], from_date: list[str]) -> dict[str, list[Any]]:
    body.settle_decimal_mark(c.position for name, c in header.columns.items() if is_numeric(fields.get(name, DATE)))
    values = {}
    for name, column in header.columns.items():
        year_only = name not in fields and from_date == ["year"]
        values[name] = body.values(name, fields.get(name, DATE), column, year_only=year_only)
        if name == "month" and is_numeric(fields[name]):
            values[name] = [_month_number(value) for value in values[name]]
    if "date" in values:
        for name in from_date:
            values[name] = [getattr(day, name) if isinstance(day, date) else day for day in values["date"]]
        values["date"] = [day.isoformat() if isinstance(day, date) else day for day in values["date"]]
    return {name: values[name] for name in fields if name in values}


def _month_number(value: Any) -> Any:
    name = as_text(value.cell).lower()[:3] if isinstance(value, Unreadable) else None
    return MONTHS.index(name) + 1 if name in MONTHS else value


def _rows(values: dict[str, list[Any]], required: list[str], body: Body, source: Source) -> Reading:
    names = list(values)
    rows: list[Json] = [dict(zip(names, row, strict=False)) for row in zip(*values.values(), strict=True)]
    flawed = {name: column for name, column in values.items() if {type(None), Unreadable} & set(map(type, column))}
    gaps = {name: [i for i, value in enumerate(column) if value is None] for name, column in flawed.items()}
    skipped = {index for name in required for index in gaps.get(name, ())}
    for name, column in flawed.items():
        for index in gaps[name]:
            del rows[index][name]
        for index, value in enumerate(column):
            if isinstance(value, Unreadable) and index not in skipped:
                raise value.on_line(body.lines[index])
    lacking = " or ".join(name for name in required if gaps.get(name))
    if len(skipped) == len(rows):
        raise FileError(f"Every row lacks {lacking}.")
    if not skipped:
        return Reading(rows, lines=body.lines)
    warn_skipped([body.lines[index] for index in sorted(skipped)], f"for having no {lacking}", source)
    kept = [index for index in range(len(rows)) if index not in skipped]
    return Reading([rows[index] for index in kept], lines=[body.lines[index] for index in kept])


def _species_column(header: Header) -> list[int]:
    used = {column.position for column in header.columns.values()}
    named = [position for position, cell in enumerate(header.cells) if squeezed(as_text(cell)) in _SPECIES_HEADERS]
    return [position for position in named if position not in used][:1]


def _review_other_columns(
    body: Body, header: Header, fields: dict[str, Schema], species: list[int], source: Source
) -> None:
    for position in species:
        names = sorted({as_text(cell) for cell in body.distinct[position] if not is_missing(cell)})
        if len(names) > 1:
            source.warn("several_species", f"All rows were read as one species, but the file has {listing(names)}.")
    used = {column.position for column in header.columns.values()}
    unused = [f"'{as_text(c)[:40]}'" for position, c in enumerate(header.cells) if as_text(c) and position not in used]
    # Only worth saying if one of them could be a field that was not found.
    if unused and (unfilled := [name for name in fields if name not in header.columns]):
        source.warn(
            "columns_ignored",
            f"The column {listing(unused)} was not used, and none was found for {listing(unfilled)}. "
            "The option columns says which holds what.",
        )
