"""The figures that a study follows: checked against the result's schema, and read from a result."""

import re
from dataclasses import dataclass, field
from typing import Any

from engines.core.process import Json
from schemas.core.fields import RefusalError, suggest
from schemas.core.outline import Schema, branches, child, field_names
from schemas.core.pointers import to_path, to_pointer

_TABLE_FORM = "/tables/NAME/ROW/COLUMN, where ROW is a number from 0 or conditions such as strategy=inaction,year=30"


class AbsentError(Exception):
    """A result has nothing at a target's place."""


@dataclass(frozen=True)
class Target:
    """`name` is a summary value or a table. `inside` leads on from that value, or from a row."""

    pointer: str
    name: str
    inside: tuple[str, ...]
    unit: str | None
    is_number: bool
    in_table: bool = False
    row_number: int | None = None
    conditions: dict[str, Any] = field(default_factory=dict)
    is_column: bool = False

    def read(self, part: Any) -> Any:
        """The value within its summary value or table; a column gives a list. None if it is null."""
        if not self.in_table:
            return self._within(part)
        if self.row_number is not None:
            if self.row_number >= len(part):
                raise AbsentError(f"The table {self.name} has only {len(part)} rows.")
            return self._within(part[self.row_number])
        rows: list[Json] = part
        for column, wanted in self.conditions.items():
            candidates, rows = rows, [row for row in rows if row[column] == wanted]
            if not rows:
                hint = suggest(wanted, sorted({str(row[column]) for row in candidates})) if type(wanted) is str else ""
                raise AbsentError(f"The table {self.name} has no such row with {column} {wanted}. {hint}".strip())
        if not rows:
            raise AbsentError(f"The table {self.name} is empty.")
        if self.is_column:
            values = [self._within(row) for row in rows]
            return None if None in values else values
        if len(rows) > 1:
            raise AbsentError(f"{len(rows)} rows of the table {self.name} meet the conditions; add another.")
        return self._within(rows[0])

    def _within(self, value: Any) -> Any:
        for key in self.inside:
            if value is None:
                return None
            if isinstance(value, list):
                if int(key) >= len(value):
                    raise AbsentError(f"The list in {self.name} has only {len(value)} entries.")
                value = value[int(key)]
            elif key in value:
                value = value[key]
            else:
                raise AbsentError(f"There is no '{key}' in {self.name}. {suggest(key, value)}".strip())
        return value


def find_target(pointer: str, result: Schema) -> Target:
    """Raises RefusalError unless the pointer can name one value, or one column, of such a result."""
    parts = result["properties"]
    path = to_path(pointer) if pointer.startswith("/") else ()
    if len(path) < 2 or path[0] not in ("summary", "tables"):
        known = [f"/summary/{name}" for name in field_names(parts["summary"])]
        hint = suggest(f"/summary/{pointer.rpartition('/')[2]}", known)
        raise RefusalError(f"A target starts with /summary/ or /tables/. {hint}".strip())
    schema = _step(parts[path[0]], path[1], path[:1])
    if path[0] == "summary":
        return Target(pointer, path[1], path[2:], *_leaf(schema, path, 2))
    if len(path) < 4:
        raise RefusalError(f"A target in a table is {_TABLE_FORM}.")
    row, spec = schema["items"], path[2]
    cell = (pointer, path[1], path[3:], *_leaf(row, path, 3))
    if spec.isdecimal():
        return Target(*cell, in_table=True, row_number=int(spec))
    terms = re.split(r",\s*(?=\w+=)", spec)
    conditions = dict(_condition(term, row, path[:2]) for term in terms if term != "*")
    return Target(*cell, in_table=True, conditions=conditions, is_column="*" in terms)


def _step(schema: Schema, key: str, before: tuple[str, ...]) -> Schema:
    found = child(schema, key) or (child(schema, int(key)) if key.isdecimal() else {})
    if not found:
        raise RefusalError(f"There is no '{key}' in {to_pointer(before)}. {suggest(key, field_names(schema))}".strip())
    return found


def _leaf(schema: Schema, path: tuple[str, ...], start: int) -> tuple[str | None, bool]:
    """The unit of the value that the rest of the path leads to, and whether it is a number."""
    unit = schema.get("x-unit")
    for depth in range(start, len(path)):
        schema = _step(schema, path[depth], path[:depth])
        unit = schema.get("x-unit", unit)
    types = {branch.get("type") for branch in branches(schema)}
    if not types <= {"number", "integer", "string", "boolean"}:
        inside = "0" if "array" in types else next(iter(field_names(schema)), "NAME")
        raise RefusalError(f"This holds several values. Point to one, as in {to_pointer(path)}/{inside}.")
    return unit, types <= {"number", "integer"}


def _condition(term: str, row: Schema, table: tuple[str, ...]) -> tuple[str, Any]:
    column, equals, text = term.partition("=")
    if not equals:
        raise RefusalError(f"'{term}' picks no row. A target in a table is {_TABLE_FORM}.")
    schema = _step(row, column, table)
    if schema.get("type") == "string":
        if text not in schema.get("enum", [text]):
            raise RefusalError(f"The column {column} is never '{text}'. {suggest(text, schema['enum'])}")
        return column, text
    try:
        return column, {"true": True, "false": False}[text] if schema.get("type") == "boolean" else float(text)
    except (KeyError, ValueError):
        raise RefusalError(f"The column {column} is of type {schema.get('type')}; '{text}' is not.") from None
