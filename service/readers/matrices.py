"""A rectangle of numbers, with or without labels along its top and either side."""

from collections.abc import Iterator, Sequence

from service.readers.body import Body
from service.readers.grid import Cell, Grid, Row, as_text, cell_at, extent, is_comment
from service.readers.headers import Column, Header
from service.readers.labels import quoted, squeezed
from service.readers.matrix_labels import as_its_corner_says, in_order, labels_in
from service.readers.numbers import counts_up, is_missing, looks_numeric, to_number
from service.readers.source import FileError, Reading, Source
from service.readers.wide import full_rectangle

NUMBER = {"type": "number"}


def read_matrix(grid: Grid, source: Source) -> Reading:
    body, above = rows_of_numbers(_labels_on_the_left(grid), source)
    positions = filled_positions(body)
    if above and squeezed(as_text(cell_at(above, positions[-1]))) in ("total", "sum"):
        source.warn("columns_ignored", f"The column {quoted(above[positions.pop()])} was not used.")
    if not above and _first_row_is_labels(body, positions):
        above = take_first_row(body)
    side = body.cells[positions.pop(0)] if _first_column_is_labels(body, positions, above) else []
    top = [cell_at(above, position) for position in positions] if above else []
    corner = as_text(cell_at(above, positions[0] - 1)) if side else ""
    if side and above and not as_text(top[-1]):
        # The header has no corner, so it stands one column to the left.
        corner, top = "", [cell_at(above, position - 1) for position in positions]
    columns = [Column(position, f"column {number}", None) for number, position in enumerate(positions, 1)]
    reading = Reading(full_rectangle(body, columns, "value", NUMBER), body.lines)
    source.account.layout = "a matrix"
    if len(body.lines) != len(positions):
        words = [cell for cell in top if _is_word(cell)]
        if len(body.lines) == len(positions) - 1 and 0 < len(words) < len(top):
            raise FileError(f"The first row of the matrix has {quoted(words[0])}, where a number is needed.")
        return reading
    reading = in_order(reading, labels_in(top), labels_in(side), source)
    return as_its_corner_says(reading, corner, source)


def rows_of_numbers(grid: Grid, source: Source) -> tuple[Body, list[Cell]]:
    """Every column from the first row of numbers on, and the row above it if that is wide enough to label them."""
    rows = [row for row in grid.head if not is_comment(row[1])]
    first = next((row for row in rows if _is_numbers(row[1]) and not _is_caption(row, grid)), None)
    if first is None:
        raise FileError("No row holds only numbers. A matrix may have labels along its top and one side alone.")
    above = next((cells for line, cells in reversed(rows) if line < first[0]), [])
    is_title = extent(above) < max(2, extent(first[1]) - 1) or (grid.separator == " " and len(above) > len(first[1]))
    if is_title:
        above = []
    width = max(len(first[1]), len(above))
    header = Header(grid, (first[0], [""] * width), {}, source)
    header.last_line = first[0] - 1
    return Body(header, range(width)), above


def filled_positions(body: Body) -> list[int]:
    filled = [position for position, cells in body.distinct.items() if any(map(as_text, cells))]
    return list(range(filled[0], filled[-1] + 1))


def take_first_row(body: Body) -> list[Cell]:
    """Remove the first row from the body, once it has turned out to be a header."""
    first = [cells[0] for cells in body.cells.values()]
    del body.lines[0]
    for position, cells in body.cells.items():
        body.set_column(position, cells[1:])
    return first


def _labels_on_the_left(grid: Grid) -> Grid:
    """The same grid, with its last column first if that is the one that labels the rows."""
    last = next((cells for _, cells in reversed(grid.head) if extent(cells) > 2 and not is_comment(cells)), [])
    width = extent(last)
    if not (width and _is_word(last[width - 1]) and all(map(looks_numeric, last[: width - 1]))):
        return grid
    numeric = [cells for _, cells in grid.head if looks_numeric(cells[0])]
    if not all(_is_word(cell_at(cells, width - 1)) for cells in numeric[1:]) or len(numeric) < 2:
        return grid

    def rows() -> Iterator[Row]:
        for line, cells in grid.rows():
            is_in_table = extent(cells) >= width - 1 and not is_comment(cells)
            yield line, [cell_at(cells, width - 1), *cells[: width - 1], *cells[width:]] if is_in_table else cells

    return Grid(rows, grid.separator, grid.sheet)


def _is_numbers(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if as_text(cell)]
    # The first cell may be the row's label.
    return all(looks_numeric(cell) or is_missing(cell) for cell in filled[1:] or filled)


def _is_caption(row: Row, grid: Grid) -> bool:
    """Such as 'Year, 2020' above a wider table."""
    below = grid.head_after(row[0], 1)
    return _is_word(row[1][0]) and bool(below) and extent(row[1]) < extent(below[0])


def _is_word(cell: Cell) -> bool:
    return not (looks_numeric(cell) or is_missing(cell))


def _are_ids(cells: Sequence[Cell]) -> bool:
    numbers = [to_number(cell) for cell in cells]
    return len(set(numbers)) == len(numbers) > 1 and all(n is not None and n.is_integer() for n in numbers)


def _first_row_is_labels(body: Body, positions: list[int]) -> bool:
    """Numbers label the columns if the corner is not a number, or if a square has a row too many."""
    corner, *side = body.cells[positions[0]]
    top = [body.cells[position][0] for position in positions[1:]]
    if not looks_numeric(corner):
        return len(side) == len(top) and _are_ids(top) and as_text(corner).lower() != "nan"
    if len(side) == len(positions):
        return counts_up([corner, *top])
    # A program that has no blank for the corner writes 0 there.
    are_numbered = len(side) == len(top) > 2 and counts_up(top) and counts_up(side)
    return to_number(corner) == 0 and are_numbered and not _is_symmetric(body, positions)


def _is_symmetric(body: Body, positions: list[int]) -> bool:
    columns = [tuple(map(to_number, body.cells[position])) for position in positions]
    return columns == list(zip(*columns, strict=True))


def _first_column_is_labels(body: Body, positions: list[int], above: list[Cell]) -> bool:
    cells = body.cells[positions[0]]
    if len(positions) > 1 and all(map(_is_word, cells)):
        return True
    is_one_too_many = len(positions) == len(cells) + 1
    return is_one_too_many and (any(map(_is_word, cells)) or counts_up(cells) or (bool(above) and _are_ids(cells)))
