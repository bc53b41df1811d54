"""Which unit a column is in: by an option, its header, a column of units, or the file's title."""

import re

from schemas.core.outline import Schema
from service.readers.body import MAX_NOTE_LETTERS, Body
from service.readers.grid import as_text, cell_at
from service.readers.headers import Column, Header, target_unit
from service.readers.labels import MAX_HEADER_LETTERS, labels, quoted, squeezed
from service.readers.source import FileError
from service.readers.units import NEEDS_A_UNIT, Unit, find_unit, unit_for

_UNIT_HEADER = re.compile(r"(?:units?(?:of)?)?(.*?)(?:measure)*(?:units?(?:code|name)?|uom)?")
_SCALE = re.compile(r"thousand|million|billion|['(\u2019]000|\b1,?000s\b|\bx ?1,?000\b|10\^[36]", re.IGNORECASE)
# In a title a unit stands in brackets, after "in", "unit:" or a comma, or after what it measures.
_IN_A_TITLE = re.compile(r"[(\[,;:]|\b(?:in|units?|lengths?|numbers?|temperatures?)\b", re.IGNORECASE)


def find_unit_columns(header: Header) -> None:
    """Tie each column of units, such as 'length_unit' or 'Units', to the columns that it is about."""
    for position in header.free_positions():
        name = squeezed(header.names[position][:MAX_HEADER_LETTERS])
        found = _UNIT_HEADER.fullmatch(name)
        if not found or not re.search("unit|uom", name):
            continue
        subject = found[1]
        spellings = {as_text(cell_at(cells, position)) for cells in header.grid.head_after(header.last_line)}
        fitting = {
            field: column
            for field, column in header.columns.items()
            if _is_about(subject, field, column, header.fields.get(field, {}), spellings)
        }
        # Among several columns, those with a unit of their own keep it.
        bare = {field: column for field, column in fitting.items() if not column.unit}
        for field, column in (bare or fitting).items():
            header.columns[field] = column._replace(unit_position=position)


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
        if own and unit_for(spelling, target) not in (own, None):
            said = f"{quoted(column.header)} is in {column.unit} by the file, but was read in {spelling} as you asked."
            source.warn("file_overruled", said)
    elif own or (column.unit and name not in source.usual.units):
        spelling = column.unit
    else:
        spelling = _unit_in_title(body, name, target) or source.usual.units.get(name)
    if spelling == schema.get("x-unit") and not target:
        return None
    if unit := unit_for(spelling, target):
        source.account.units[name] = spelling or ""
    elif name in source.options.units or (target and target.dimension in NEEDS_A_UNIT):
        raise _no_unit(name, schema, column, spelling)
    elif spelling and "x-unit" in schema and not schema.get("x-any-unit"):
        said = f"{quoted(column.header)} was read as it stands, as {name} in {schema['x-unit']}."
        source.warn("unit_not_converted", said)
    if target and target.dimension in ("weight", "money", "count") and name not in source.options.units:
        _warn_of_scale_in_title(body, name, spelling)
    return unit


def _no_unit(name: str, schema: Schema, column: Column, spelling: str | None) -> FileError:
    subject = f"The column {quoted(column.header)}" if column.header else f"The file's {name}"
    if not target_unit(schema):
        return FileError(f"{subject} is read as it stands, so the option units cannot name {name}.")
    fault = f"is in '{spelling}', which is not a unit of {name} that Reefcast knows" if spelling else "has no unit"
    return FileError(f'{subject} {fault}. Give its unit in the option units, as in {{"{name}": "{schema["x-unit"]}"}}.')


def _unit_in_title(body: Body, name: str, target: Unit | None) -> str | None:
    if target is None or target.dimension not in (*NEEDS_A_UNIT, "count", "price"):
        return None
    found: dict[Unit, str] = {}
    for note in body.notes:
        for spelling in _units_named(note[:MAX_NOTE_LETTERS], target):
            found.setdefault(unit_for(spelling, target) or target, spelling)
    if target.dimension == "count":
        found.pop(target, None)
    if len(found) != 1:
        return None
    (spelling,) = found.values()
    said = (
        f"The file's title or notes say '{spelling}', so {name} was read in that unit. The option units sets another."
    )
    body.source.warn("unit_from_title", said)
    return spelling


def _units_named(note: str, target: Unit) -> list[str]:
    spellings = []
    for start in _IN_A_TITLE.finditer(note):
        # 'Depth (m)' is not about the fish.
        if re.search(r"(depth|distance|mesh|elevation|altitude|height|air temp\w*)\W*$", note[: start.start()], re.I):
            continue
        words = re.split(r"[)\];:(]|,\s|\.\s", note[start.end() :])[0].split()[:4]
        phrases = [" ".join(words[:count]) for count in range(len(words), 0, -1)]
        # The word 'in' is inches only if it stands alone, and a bare 1000 is only a number.
        phrases = [p for p in phrases if not p.isdecimal() and (p.lower() != "in" or len(words) == 1)]
        phrase = next(filter(find_unit, phrases), "")
        unit = find_unit(phrase)
        if unit and unit.dimension == target.dimension:
            spellings.append(re.sub(r"(?i)^in\s+", "", phrase).rstrip("."))
    return spellings


def _warn_of_scale_in_title(body: Body, name: str, spelling: str | None) -> None:
    scale = _SCALE.search(" ".join(body.notes))
    if scale and not _SCALE.search(spelling or "") and "000" not in (spelling or ""):
        body.source.warn(
            "unit_not_converted",
            f"The title says '{scale[0]}', but {name} was not scaled. If it should be, give its unit in the option "
            "units.",
        )
