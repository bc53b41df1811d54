"""Delimited text and workbooks as the same thing: numbered rows of cells."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile, islice
from typing import Any

Cell = str | float
Row = tuple[int, list[Cell]]

HEAD_ROWS = 300


@dataclass
class Grid:
    """`rows` leaves out the empty ones, and can be called again."""

    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    sheet: str | None = None

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def rows_after(self, line: int) -> Iterator[Row]:
        return dropwhile(lambda row: row[0] <= line, self.rows())

    def head_after(self, line: int, count: int = HEAD_ROWS) -> list[list[Cell]]:
        """The cells of the first few rows below a line, less any comments."""
        return list(islice((cells for number, cells in self.head if number > line and not is_comment(cells)), count))

    def text_above(self, line: int) -> list[str]:
        return [" ".join(map(as_text, cells)).strip() for number, cells in self.head if number < line]

    def in_words(self) -> "Grid":
        """The same grid split at its spaces, for files in which a line's cells are not what matters."""

        def rows() -> Iterator[Row]:
            return ((line, list(" ".join(map(as_text, cells)).split())) for line, cells in self.rows())

        return Grid(rows, " ", self.sheet)

    def rewritten(self, header: Row, rewrite: Callable[[Iterator[Row]], Iterator[Row]] = iter) -> "Grid":
        """The same grid with another header on that line, and with the rows below it passed through `rewrite`."""

        def rows() -> Iterator[Row]:
            yield from ((line, list(cells)) for line, cells in self.head if line < header[0])
            yield header[0], list(header[1])
            yield from rewrite(padded(row, len(header[1])) for row in self.rows_after(header[0]))

        return Grid(rows, self.separator, self.sheet)


def grid_of(rows: list[Row], separator: str | None = None) -> Grid:
    return Grid(lambda: ((line, list(cells)) for line, cells in rows), separator)


def grid_of_records(records: list[dict[str, Any]]) -> Grid:
    """JSON objects as a table, with its header on line 0 so that each record's number stands for its line."""
    names = list(dict.fromkeys(name for record in records for name in record))
    rows = [(number, [as_cell(record.get(name)) for name in names]) for number, record in enumerate(records, 1)]
    return grid_of([(0, list(names)), *rows])


def as_cell(value: object) -> Cell:
    """A value of JSON, or of a layer's attribute."""
    if value is None:
        return ""
    return value if isinstance(value, float) and math.isfinite(value) else str(value)


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return str(int(cell)) if cell.is_integer() else repr(cell)


def cell_at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def extent(cells: list[Cell]) -> int:
    """The width of a row, up to its last cell that holds anything."""
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if as_text(cell)), 0)


def padded(row: Row, width: int) -> Row:
    line, cells = row
    return row if len(cells) >= width else (line, [*cells, *[""] * (width - len(cells))])


def is_comment(cells: list[Cell]) -> bool:
    """'#12' may be a trip's number and '#N/A' a missing value, so a full row needs a space after its mark."""
    first = as_text(cells[0])
    if not first.startswith("#"):
        return False
    return first[1:2] in ("", " ", "#", "_") or (extent(cells) == 1 and not first.startswith("#N/A"))
