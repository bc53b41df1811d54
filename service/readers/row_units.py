"""Tables whose rows name their own unit of length, as life-history studies do."""

from schemas.core.outline import Schema
from service.readers.grid import Grid
from service.readers.headers import Fields
from service.readers.source import Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header
from service.readers.units import MILLIMETRE, convert, find_unit, unit_for

_UNIT_FIELD = "length_unit"


def has_row_units(fields: Fields) -> bool:
    return _UNIT_FIELD in fields


def read_row_units(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    """A column such as 'Linf (cm)' is converted to each row's unit, or gives the rows theirs."""
    fields, required = row_schema["properties"], row_schema.get("required", [])
    in_mm = {name: {**schema, "x-unit": "mm"} for name, schema in fields.items() if schema.get("x-unit") == _UNIT_FIELD}
    header = table_header(grid, fields | in_mm, source)
    spellings = {name: source.options.units.get(name, c.unit) for name, c in header.columns.items() if name in in_mm}
    stated = {name: unit for name, spelling in spellings.items() if (unit := unit_for(spelling, MILLIMETRE))}
    header.fields |= {name: fields[name] for name in in_mm if name not in stated}
    # Only if every length is in one unit can that be the unit of the weight's coefficient too.
    shared = [name for name in fields[_UNIT_FIELD]["enum"] if {find_unit(name)} == set(stated.values())]
    is_supplied = shared and _UNIT_FIELD not in {*header.columns, *source.options.fill}
    body = read_body(header, [name for name in required if not (is_supplied and name == _UNIT_FIELD)])
    values = field_values(body)
    units = values.setdefault(_UNIT_FIELD, shared * len(body.lines))
    for name in stated:
        values[name] = [
            convert(value, MILLIMETRE, find_unit(unit or "") or MILLIMETRE) if isinstance(value, float) else value
            for value, unit in zip(values[name], units, strict=True)
        ]
    return finish_table(values, required, body)
