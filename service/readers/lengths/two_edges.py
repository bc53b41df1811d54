"""Bins given by two columns, their lower and upper edges."""

import re
from collections.abc import Iterator

from service.readers.grid import Cell, Grid, Row, as_text, cell_at
from service.readers.header_rows import MAX_NAMED_COLUMNS, best_named_row
from service.readers.headers import Column, Fields, Header, names_of
from service.readers.labels import MAX_HEADER_LETTERS, labels, quoted
from service.readers.length_types import length_type_in
from service.readers.numbers import is_missing, to_number
from service.readers.source import FileError, Source
from service.readers.units import MILLIMETRE, unit_for

_MEASURES = "length|len|size|bin|class|edge|limit|bound|[fts]?l|fork|total|standard"
_LOWER, _UPPER = (
    re.compile(f"(?:{_MEASURES}){{0,3}}(?:{words})(?:{_MEASURES}){{0,3}}")
    for words in ("lower|low|lo|lwr|min|minimum|left|from|start|l1", "upper|high|hi|upr|max|maximum|right|to|end|l2")
)
_UNIT = re.compile(r"(?<![a-z])(in )?([cm]m|(centi|milli)met[er]+s?|in|inch|inches)(?![a-z])", re.IGNORECASE)
_HEADER_ROWS = 30


def joined_edges(grid: Grid, fields: Fields, source: Source) -> tuple[Grid, Source] | None:
    """The same table with one column of ranges in place of the two."""
    if "length_mm" in source.options.columns or not (found := _edges(grid, fields, source)):
        return None
    header, lower, upper = found
    if len({unit_for(column.unit, MILLIMETRE) for column in (lower, upper)} - {None}) > 1:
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


def _edges(grid: Grid, fields: Fields, source: Source) -> tuple[Header, Column, Column] | None:
    plain = source.with_options(columns={}, ignore=[])
    marked = (row for row in grid.head[:_HEADER_ROWS] if len(row[1]) > 1 and _marked(row[1], _UPPER))
    row = next(marked, None) or best_named_row(grid, names_of(fields, plain))
    try:
        header = Header(grid, row, {"length_mm": fields["length_mm"]}, plain)
    except FileError:
        return None
    lowers, uppers, own = _marked(row[1], _LOWER), _marked(row[1], _UPPER), header.columns.get("length_mm")
    # L1 and L2 are two edges, unless L3 shows them to be bins.
    if len(lowers) == len(uppers) == 1 and "L3" not in map(str.upper, header.names):
        is_spare = own and own.position not in lowers + uppers
        return None if is_spare else (header, _edge(header, lowers[0]), _edge(header, uppers[0]))
    # One header may span both columns.
    if own and _are_joined(header, own.position):
        return header, own, _edge(header, own.position + 1)
    return None


def _marked(cells: list[Cell], edge: re.Pattern[str]) -> list[int]:
    """The positions of the headers that name this edge, with their unit anywhere among their words."""
    texts = (_UNIT.sub("", as_text(cell)[:MAX_HEADER_LETTERS]) for cell in cells[:MAX_NAMED_COLUMNS])
    return [p for p, text in enumerate(texts) if any(edge.fullmatch(label.name) for label in labels(text))]


def _edge(header: Header, position: int) -> Column:
    column, unit = header.column_at(position, MILLIMETRE), _UNIT.search(header.names[position])
    return column._replace(unit=column.unit or (unit[0] if unit else None))


def _are_joined(header: Header, position: int) -> bool:
    """Whether the next column is unnamed or an upper edge, and each bin so made starts where the last one ends."""
    beside = header.names[position + 1 : position + 2]
    if beside != [""] and not _marked(list(beside), _UPPER):
        return False
    rows = header.grid.head_after(header.last_line, 3)
    lows, highs = ([to_number(cell_at(cells, p)) for cells in rows] for p in (position, position + 1))
    return len(rows) > 1 and None not in lows and lows[1:] == highs[:-1] and lows != highs


def _range(lower: Cell, upper: Cell) -> Cell:
    if not re.search(r"\d", as_text(lower)):
        return f"<{as_text(upper)}" if is_missing(lower) and not is_missing(upper) else lower
    if is_missing(upper) or as_text(upper).lower() in ("inf", "+"):
        return f"{as_text(lower).rstrip('+')}+"
    return f"{as_text(lower)} to {as_text(upper)}"
