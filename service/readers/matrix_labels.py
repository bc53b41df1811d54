"""A matrix's rows and columns, matched by their labels."""

import re
from collections import Counter
from collections.abc import Sequence

from engines.core.phrases import listing
from service.readers.columns import identifier
from service.readers.grid import Cell
from service.readers.labels import quoted, squeezed
from service.readers.numbers import counts_up
from service.readers.source import FileError, Reading, Source

_DIRECTIONS = {
    **dict.fromkeys(("from", "source", "origin"), "rows_are_sources"),
    **dict.fromkeys(("to", "destination", "sink"), "rows_are_destinations"),
}


def labels_in(cells: Sequence[Cell]) -> list[str]:
    """R writes V1, V2, ... for no labels at all, and puts an X before those that are numbers."""
    names = [re.sub(r"^X(?=\d)", "", identifier(cell)) for cell in cells]
    are_defaults = names == [f"V{number}" for number in range(1, len(names) + 1)]
    return [] if are_defaults or not all(names) else names


def in_order(reading: Reading, top: list[str], side: list[str], source: Source) -> Reading:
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
        if fractions := [label for label in (*top, *side) if re.fullmatch(r"\d+/\d+", label)]:
            raise FileError(f"The matrix has {quoted(fractions[0])}, where a number is needed. Write it as a decimal.")
        if not counts_up(top):
            source.warn("labels_assumed", "The rows and columns have different labels, and were taken in one order.")
        return side, in_place
    rows_only, columns_only = (listing(quoted(n) for n in names if squeezed(n) not in shared) for names in (side, top))
    raise FileError(
        f"Rows and columns must have the same labels, but {rows_only} is only a row and {columns_only} only a column."
    )


def _bare(label: str) -> str:
    return re.sub(r"^(from|to|source|destination|sink|age|stage|cell|site|unit|pu)", "", squeezed(label))


def as_its_corner_says(reading: Reading, corner: str, source: Source) -> Reading:
    """A corner such as 'from\\to' says which way the matrix reads."""
    words = re.findall("[a-z]+", corner.lower())
    direction = _DIRECTIONS.get(words[0]) if words else None
    if direction and "connectivity_direction" in source.neighbours:
        source.supply("connectivity_direction", direction)
    elif direction == "rows_are_sources":
        source.warn(
            "labels_assumed",
            f"The corner {quoted(corner)} says that the matrix reads from row to column, so it was transposed.",
        )
        reading.value = [list(column) for column in zip(*reading.value, strict=True)]
    return reading
