"""A rectangle of numbers, with or without labels along its top and side."""

from collections.abc import Sequence

from engines.core.phrases import listing
from service.readers.columns import Body, Unreadable
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import Column
from service.readers.numbers import is_missing, looks_numeric
from service.readers.source import FileError, Reading, Source

NUMBER = {"type": "number"}


def read_matrix(grid: Grid, source: Source) -> Reading:
    first = next((row for row in grid.head if _is_numbers(row[1])), None)
    if first is None:
        raise FileError("The file has no rows of numbers.")
    above = [row for row in grid.head if row[0] < first[0]]
    width = max(index for index, cell in enumerate(first[1]) if as_text(cell)) + 1
    if _is_numbered_header(first[1][:width]):
        above.append(first)
    header: Row = (above[-1][0] if above else 0, [""] * max(len(first[1]), len(above[-1][1]) if above else 0))
    body = Body(grid, header, range(len(header[1])), source)
    filled = [position for position, cells in body.distinct.items() if any(map(as_text, cells))]
    positions = list(range(filled[0], filled[-1] + 1))
    labelled = not any(looks_numeric(cell) or is_missing(cell) for cell in body.distinct[positions[0]])
    numbered = bool(above) and len(positions) == len(body.lines) + 1 and _counts_up(body.cells[positions[0]])
    positions = positions[1:] if labelled or numbered else positions
    columns = [Column(position, f"column {number}", None) for number, position in enumerate(positions, 1)]
    return Reading(full_rectangle(body, columns), lines=body.lines)


def full_rectangle(body: Body, columns: Sequence[Column], unit: str | None = None) -> list[list[float]]:
    """These columns as rows of numbers, with none missing."""
    body.settle_decimal_mark(column.position for column in columns)
    schema = {**NUMBER, "x-unit": unit} if unit else NUMBER
    values = [body.values("numbers", schema, column) for column in columns]
    if empty := [
        c.header.removeprefix("column ") for c, cells in zip(columns, values, strict=True) if set(cells) == {None}
    ]:
        raise FileError(
            f"{len(empty)} of the {len(columns)} columns hold no numbers, only nan or blanks: column "
            f"{listing(_as_runs(empty), limit=40)}. Write 0 where none is meant."
        )
    for column, cells in zip(columns, values, strict=True):
        for line, value in zip(body.lines, cells, strict=True):
            if isinstance(value, Unreadable):
                raise value.on_line(line)
            if value is None:
                raise FileError(f"Line {line} has no number under '{column.header}'. Write 0 where none is meant.")
    return [list(row) for row in zip(*values, strict=True)]


def _is_numbers(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if as_text(cell)]
    # The first cell may be the row's label.
    return all(looks_numeric(cell) or is_missing(cell) for cell in filled[1:] or filled)


def _is_numbered_header(cells: list[Cell]) -> bool:
    """Data frames write an empty corner and then 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(cells) > 2 and not as_text(cells[0]) and _counts_up(cells[1:])


def _counts_up(cells: Sequence[Cell]) -> bool:
    texts = list(map(as_text, cells))
    return any(texts == [str(start + step) for step in range(len(texts))] for start in (0, 1))


def _as_runs(names: list[str]) -> list[str]:
    """1, 2, 3, 7 as '1 to 3', '7'."""
    if not all(name.isdecimal() for name in names):
        return names
    numbers = set(map(int, names))
    starts, ends = (sorted(n for n in numbers if n + step not in numbers) for step in (-1, 1))
    return [str(start) if start == end else f"{start} to {end}" for start, end in zip(starts, ends, strict=True)]
