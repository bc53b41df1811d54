"""Which unit a column is in: by an option, its header, a column of units, or the file's title."""

import re

from schemas.core.outline import Schema
from service.readers.body import Body
from service.readers.grid import as_text, cell_at
from service.readers.header_rows import MAX_NAMED_COLUMNS
from service.readers.headers import Column, Header, target_unit
from service.readers.labels import MAX_HEADER_LETTERS, labels, quoted, squeezed, words_of
from service.readers.source import FileError
from service.readers.titles import unit_in_title, warn_of_scale_in_title
from service.readers.units import NEEDS_A_UNIT, Unit, find_unit, unit_for
from service.readers.vocabulary import GROUP_WORDS

_UNIT_HEADER = re.compile(r"(?:units?(?:of)?)?(.*?)(?:measure)*(?:units?(?:code|name)?|uom)?")
# A column of nothing but these holds units, whatever its header. Not so M, F or MT, which may be a sex or a state.
_PLAINLY_UNITS = {"mm", "cm", "in", "inch", "inches", "kg", "lb", "lbs"}


def find_unit_columns(header: Header) -> None:
    """Tie each column of units, such as 'length_unit' or 'Units', to the columns that it is about."""
    rows = header.grid.head_after(header.last_line)
    for position in header.free_positions()[:MAX_NAMED_COLUMNS]:
        name = squeezed(header.names[position][:MAX_HEADER_LETTERS])
        spellings = {as_text(cell_at(cells, position)) for cells in rows}
        if re.search("unit|uom", name) and (found := _UNIT_HEADER.fullmatch(name)):
            subject = found[1]
        elif _are_units(spellings) and not words_of(header.names[position]) & GROUP_WORDS:
            subject = ""
        else:
            continue
        fitting = {
            field: column
            for field, column in header.columns.items()
            if _is_about(subject, field, column, header.fields.get(field, {}), spellings)
        }
        # Among several columns, those with a unit of their own keep it.
        bare = {field: column for field, column in fitting.items() if not column.unit}
        for field, column in (bare or fitting).items():
            header.columns[field] = column._replace(unit_position=position)


def _are_units(spellings: set[str]) -> bool:
    return {spelling.lower() for spelling in spellings} - {""} <= _PLAINLY_UNITS


def _is_about(subject: str, field: str, column: Column, schema: Schema, spellings: set[str]) -> bool:
    target = target_unit(schema)
    if target is None or target.dimension == "age":
        return False
    if subject in {label.name for text in (field, column.header) for label in labels(text)} - {""}:
        return True
    is_general = subject in ("", "value", "result", "resultmeasure", target.dimension, "temp", "len")
    units = [find_unit(spelling) for spelling in spellings]
    return is_general and any(unit and unit.dimension == target.dimension for unit in units)


def column_unit(body: Body, name: str, schema: Schema, column: Column) -> Unit | None:
    """The unit of the column's bare numbers, or None if they are to be read as they stand."""
    source, target = body.source, target_unit(schema)
    own = unit_for(column.unit, target)
    if name in source.options.units:
        spelling: str | None = source.options.units[name]
        source.honour("units")
        stated = column.unit if own else unit_in_title(body, target)
        if stated and unit_for(spelling, target) not in (unit_for(stated, target), None):
            source.warn(
                "file_overruled", f"The file gives its unit as {stated}, but was read in {spelling} as you asked."
            )
    elif own or (column.unit and name not in source.usual.units):
        spelling = column.unit
    elif spelling := unit_in_title(body, target):
        what = body.header.in_words(name)
        source.warn("unit_from_title", f"The unit of {what} was taken from the file's title or notes: '{spelling}'.")
    else:
        spelling = source.usual.units.get(name)
    if spelling == schema.get("x-unit") and not target:
        return None
    if unit := unit_for(spelling, target):
        source.account.units[name] = spelling or ""
    elif name in source.options.units or (target and target.dimension in NEEDS_A_UNIT) or _is_per(spelling, target):
        raise _no_unit(name, schema, column, spelling)
    elif spelling and "x-unit" in schema and not schema.get("x-any-unit"):
        said = f"{quoted(column.header)} was read as it stands, as {name} in {schema['x-unit']}."
        source.warn("unit_not_converted", said)
    if target and target.dimension in ("weight", "money", "count") and name not in source.options.units:
        warn_of_scale_in_title(body, name, spelling)
    return unit


def _is_per(spelling: str | None, target: Unit | None) -> bool:
    """A price for some other quantity, such as '$/dozen', cannot be read as it stands."""
    return bool(target and target.dimension == "price" and re.search(r"/|\bper\b", spelling or ""))


def _no_unit(name: str, schema: Schema, column: Column, spelling: str | None) -> FileError:
    subject = f"The column {quoted(column.header)}" if column.header else f"The file's {name}"
    if not target_unit(schema):
        return FileError(f"{subject} is read as it stands, so the option units cannot name {name}.")
    fault = f"is in '{spelling}', which is not a unit of {name} that Reefcast knows" if spelling else "has no unit"
    return FileError(f'{subject} {fault}. Give its unit in the option units, as in {{"{name}": "{schema["x-unit"]}"}}.')
