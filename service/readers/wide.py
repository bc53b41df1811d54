"""What tables share that have a column for each year, age, length or place."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from engines.core.phrases import listing
from schemas.core.outline import Schema
from service.readers.body import Body
from service.readers.columns import Unreadable, column_values
from service.readers.grid import Cell, as_text, cell_at
from service.readers.headers import Column, Header
from service.readers.labels import quoted, words_of
from service.readers.numbers import counts_up, is_missing, looks_numeric
from service.readers.other_columns import groups_in, how_to_choose
from service.readers.source import FileError
from service.readers.units import find_unit


def side_position(header: Header, keys: Collection[int], is_label: Callable[[Cell], object]) -> int | None:
    """The column that labels the rows, where its header does not say so: the first, or the one after an index."""
    rows = header.grid.head_after(header.last_line, 5)
    before = [p for p in header.free_positions()[:2] if p < min(keys) and not looks_numeric(header.names[p])]
    fitting = [p for p in before if rows and is_label(cell_at(rows[0], p))]
    if len(fitting) > 1 and counts_up([cell_at(cells, fitting[0]) for cells in rows]):
        return fitting[1]
    return fitting[0] if fitting else None


def note_units_beside(body: Body, corner: str) -> None:
    """The corner of the table, or a column beside it, may give the unit that its headers have no room for."""
    body.notes.append(corner)
    for position in [p for p in body.others if words_of(body.header.names[p]) & {"unit", "units"}]:
        spellings = [value for value in body.others[position].counts() if find_unit(value)]
        if len({find_unit(spelling) for spelling in spellings}) > 1:
            raise FileError(
                f"The rows are in different units. {groups_in(body, position)} {how_to_choose(body, position)}"
            )
        if spellings:
            body.notes.append(f"unit: {spellings[0]}")
            del body.others[position]


def full_rectangle(body: Body, columns: Sequence[Column], name: str, schema: Schema) -> list[list[float]]:
    """These columns as rows of numbers, with none missing."""
    body.numeric_positions = [column.position for column in columns]
    if empty := [c.header for c in columns if all(map(is_missing, body.distinct[c.position]))]:
        names = _as_runs([header.removeprefix("column ") for header in empty])
        raise FileError(
            f"{len(empty)} of the {len(columns)} columns hold no numbers, only nan or blanks: column "
            f"{listing(names, limit=40)}. Write 0 where none is meant."
        )
    values = [column_values(body, name, schema, column) for column in columns]
    for column, cells in zip(columns, values, strict=True):
        if {type(None), Unreadable} & set(map(type, cells)):
            _refuse_first_gap(body, column, cells)
    return [list(row) for row in zip(*values, strict=True)]


def row_labels(body: Body, position: int, read: Callable[[Cell], Any], wanted: str) -> list[Any]:
    found = {cell: read(cell) for cell in body.distinct[position]}
    for line, cell in zip(body.lines, body.cells[position], strict=True):
        if found[cell] is None:
            raise FileError(f"Line {line} has {quoted(cell) if as_text(cell) else 'nothing'} for {wanted}.")
    return [found[cell] for cell in body.cells[position]]


def _refuse_first_gap(body: Body, column: Column, values: list[Any]) -> None:
    for line, value in zip(body.lines, values, strict=True):
        if isinstance(value, Unreadable):
            raise value.on_line(line)
        if value is None:
            raise FileError(f"Line {line} has no number under {quoted(column.header)}. Write 0 where none is meant.")


def _as_runs(names: list[str]) -> list[str]:
    """1, 2, 3, 7 as '1 to 3', '7'."""
    if not all(name.isdecimal() for name in names):
        return names
    numbers = set(map(int, names))
    starts, ends = (sorted(n for n in numbers if n + step not in numbers) for step in (-1, 1))
    return [str(start) if start == end else f"{start} to {end}" for start, end in zip(starts, ends, strict=True)]
