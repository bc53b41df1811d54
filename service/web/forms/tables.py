"""A table or a matrix as the cells of a form, and back."""

from typing import Any

from schemas.core.outline import Schema, child
from service.web.forms.controls import control_for, fields_of
from service.web.forms.typed import as_typed, from_typed

Cells = list[list[str]]


def columns_of(schema: Schema) -> dict[str, Schema]:
    """A table's fields. A matrix has none."""
    return fields_of(child(schema, 0))


def as_cells(rows: list[Any], schema: Schema) -> Cells:
    if control_for(schema) == "matrix":
        return [[as_typed(number, {}) for number in row] for row in rows]
    columns = columns_of(schema)
    return [[as_typed(row.get(name), field) for name, field in columns.items()] for row in rows]


def from_cells(cells: Cells, schema: Schema) -> list[Any] | None:
    """Blank rows are left out. None if there are no others."""
    filled = [row for row in cells if any(cell.strip() for cell in row)]
    if control_for(schema) == "matrix":
        number, unit = child(child(schema, 0), 0), schema.get("x-unit")
        width = max((index + 1 for row in filled for index, cell in enumerate(row) if cell.strip()), default=0)
        return [[from_typed(cell, number, unit) for cell in row[:width]] for row in filled] or None
    columns = columns_of(schema).items()
    return [
        {name: from_typed(cell, field) for (name, field), cell in zip(columns, row, strict=False) if cell.strip()}
        for row in filled
    ] or None
