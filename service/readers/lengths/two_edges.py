"""Bins given by two columns, their lower and upper edges."""

import re
from collections.abc import Iterator

from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.header_rows import best_named_row
from service.readers.headers import Fields, Header, find_header, names_of, target_unit
from service.readers.labels import quoted
from service.readers.length_types import length_type_in
from service.readers.numbers import is_missing
from service.readers.source import FileError, Source
from service.readers.units import unit_for

_MEASURES = ("", "length", "len", "size", "bin", "class", "edge", "limit", "bound", "l", "fl", "tl", "sl")
_EDGES = {
    "lower": ("lower", "low", "lo", "lwr", "min", "from", "start", "l1"),
    "upper": ("upper", "high", "hi", "upr", "max", "to", "end", "l2"),
}
_FIELDS: Fields = {
    name: {
        "type": "number",
        "x-unit": "mm",
        "x-headers": [joined for word in words for of in _MEASURES for joined in (word + of, of + word)],
    }
    for name, words in _EDGES.items()
}


def joined_edges(grid: Grid, fields: Fields, source: Source) -> tuple[Grid, Source] | None:
    """The same table with one column of ranges in place of the two."""
    plain = source.with_options(columns={}, ignore=[])
    row = best_named_row(grid, names_of(_FIELDS, plain))
    try:
        header = Header(grid, row, _FIELDS, plain)
    except FileError:
        return None
    # L1 and L2 are two edges, unless L3 shows them to be bins.
    if len(header.columns) < 2 or "length_mm" in source.options.columns or "L3" in map(str.upper, header.names):
        return None
    lower, upper = header.columns["lower"], header.columns["upper"]
    own = find_header(grid, {"length_mm": fields["length_mm"]}, plain).columns.get("length_mm")
    if own and own.position not in (lower.position, upper.position):
        return None
    if len({unit_for(column.unit, target_unit(_FIELDS["lower"])) for column in (lower, upper)} - {None}) > 1:
        raise FileError(f"{quoted(lower.header)} and {quoted(upper.header)} are in different units. Use one.")
    unit, kind = lower.unit or upper.unit, length_type_in(lower.header)
    names: list[Cell] = list(header.names)
    names[lower.position] = " ".join(filter(None, [kind, "length", unit and f"({unit})"]))
    names[upper.position] = ""

    def joined(rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in rows:
            if line > header.last_line:
                cells[lower.position], cells[upper.position] = _range(cells[lower.position], cells[upper.position]), ""
                yield line, cells

    return grid.rewritten((header.line, names), joined), source


def _range(lower: Cell, upper: Cell) -> Cell:
    if not re.search(r"\d", as_text(lower)):
        return f"<{as_text(upper)}" if is_missing(lower) and not is_missing(upper) else lower
    if is_missing(upper) or as_text(upper).lower() in ("inf", "+"):
        return f"{as_text(lower).rstrip('+')}+"
    return f"{as_text(lower)} to {as_text(upper)}"
