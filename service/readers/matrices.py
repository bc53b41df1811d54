"""A rectangle of numbers, with or without labels along its top and side. Labels are matched by name."""

import re
from collections import Counter
from collections.abc import Sequence

from engines.core.phrases import listing
from service.readers.body import Body
from service.readers.columns import identifier
from service.readers.grid import Cell, Grid, Row, as_text, cell_at, extent, is_comment
from service.readers.headers import Column, Header
from service.readers.labels import quoted, squeezed
from service.readers.numbers import counts_up, is_missing, looks_numeric, to_number
from service.readers.source import FileError, Reading, Source
from service.readers.wide import full_rectangle

NUMBER = {"type": "number"}


def read_matrix(grid: Grid, source: Source) -> Reading:
    body, above = rows_of_numbers(grid, source)
    positions = filled_positions(body)
    if above and squeezed(as_text(cell_at(above, positions[-1]))) in ("total", "sum"):
        source.warn("columns_ignored", f"The column {quoted(above[positions.pop()])} was not used.")
    if not above and _first_row_is_labels(body, positions):
        above = take_first_row(body)
    side = body.cells[positions.pop(0)] if _first_column_is_labels(body, positions, above) else []
    top = [cell_at(above, position) for position in positions] if above else []
    if side and above and not as_text(top[-1]):
        # The header has no corner, so it stands one column to the left.
        top = [cell_at(above, position - 1) for position in positions]
    columns = [Column(position, f"column {number}", None) for number, position in enumerate(positions, 1)]
    reading = Reading(full_rectangle(body, columns, "value", NUMBER), body.lines)
    source.account.layout = "a matrix"
    if len(body.lines) != len(positions):
        words = [cell for cell in top if _is_word(cell)]
        if len(body.lines) == len(positions) - 1 and 0 < len(words) < len(top):
            raise FileError(f"The first row of the matrix has {quoted(words[0])}, where a number is needed.")
        return reading
    return _in_order(reading, _labels(top), _labels(side), source)


def rows_of_numbers(grid: Grid, source: Source) -> tuple[Body, list[Cell]]:
    """Every column from the first row of numbers on, and the row above it if that is wide enough to label them."""
    rows = [row for row in grid.head if not is_comment(row[1])]
    first = next((row for row in rows if _is_numbers(row[1]) and not _is_caption(row, grid)), None)
    if first is None:
        raise FileError("No row holds only numbers. A matrix may have labels in its first row and first column alone.")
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


def _labels(cells: Sequence[Cell]) -> list[str]:
    """R writes V1, V2, ... for no labels at all, and puts an X before those that are numbers."""
    names = [re.sub(r"^X(?=\d)", "", identifier(cell)) for cell in cells]
    are_defaults = names == [f"V{number}" for number in range(1, len(names) + 1)]
    return [] if are_defaults or not all(names) else names


def _in_order(reading: Reading, top: list[str], side: list[str], source: Source) -> Reading:
    for name, count in (*Counter(top).most_common(1), *Counter(side).most_common(1)):
        if count > 1:
            raise FileError(f"The label {quoted(name)} is used {count} times. Give each row and column its own.")
    size = len(reading.value)
    labels, rows = _matched(top, side, source) if top and side else (top or side, list(range(size)))
    order = list(range(size))
    # Sorted as text, 10 comes before 2.
    if labels and all(label.isdecimal() for label in labels):
        order.sort(key=lambda index: int(labels[index]))
    rows, labels = [rows[index] for index in order], labels and [labels[index] for index in order]
    if rows != sorted(rows) or order != sorted(order):
        source.warn("labels_assumed", f"Rows and columns were matched by their labels, in the order {listing(labels)}.")
    value = [[reading.value[row][column] for column in order] for row in rows]
    return Reading(value, [reading.lines[row] for row in rows], labels or None)


def _matched(top: list[str], side: list[str], source: Source) -> tuple[list[str], list[int]]:
    """The labels in the columns' order, and the row that has each."""
    in_place = list(range(len(side)))
    for key in (str, squeezed, _bare):
        rows = {key(label): index for index, label in enumerate(side)}
        if len(rows) == len(side) and rows.keys() == set(map(key, top)):
            return [side[rows[key(label)]] for label in top], [rows[key(label)] for label in top]
    shared = set(map(squeezed, top)) & set(map(squeezed, side))
    if counts_up(side) and (counts_up(top) or not shared):
        return top, in_place
    if not shared:
        if not counts_up(top):
            source.warn("labels_assumed", "The rows and columns have different labels, and were taken in one order.")
        return side, in_place
    rows_only, columns_only = (listing(quoted(n) for n in names if squeezed(n) not in shared) for names in (side, top))
    raise FileError(
        f"Rows and columns must have the same labels, but {rows_only} is only a row and {columns_only} only a column."
    )


def _bare(label: str) -> str:
    return re.sub(r"^(from|to|source|destination|sink|age|stage|cell|site|unit|pu)", "", squeezed(label))
