"""Larval links as an edge list: a source, a destination and a value on each row."""

import re
from collections import Counter

from engines.core.phrases import listing
from schemas.core.outline import Schema
from schemas.space.movement import MAX_MATRIX_ROWS
from service.readers.grid import Cell, Grid, as_text, extent, is_comment
from service.readers.header_rows import likely_header
from service.readers.headers import Fields, Header, find_header, target_unit
from service.readers.labels import squeezed
from service.readers.numbers import counts_up, looks_numeric, to_number
from service.readers.other_columns import explain_repeats
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header


def _id(*names: str) -> Schema:
    places = ("", "id", "cell", "unit", "site", "reef", "patch", "node", "pu")
    return {"type": "string", "x-identifier": True, "x-headers": [name + place for name in names for place in places]}


# These do not say which end is which, only that it is the matrix's row.
_ROWS = ("id1", "i", "row", "var1")
_COLUMNS = ("id2", "j", "col", "column", "var2")
_VALUES = ["x", "freq", "share", "probability", "prob", "weight", "flow", "boundary", "connectivity", "strength"]
LINK_FIELDS: Fields = {
    "source": _id("source", "from", "origin", "src", "release", "donor", *_ROWS),
    "destination": _id(
        "destination", "to", "sink", "target", "dest", "dst", "settlement", "settle", "recipient", *_COLUMNS
    ),
    "value": {"type": "number", "x-unit": "fraction", "x-any-unit": True, "x-headers": [*_VALUES, "larvae"]},
}


def read_links(grid: Grid, source: Source) -> Reading:
    if _lacks_a_header(grid):
        grid = grid.rewritten((_first_line_of_links(grid) - 1, list(LINK_FIELDS)))
    header = table_header(grid, LINK_FIELDS, source)
    if not header.columns and extent(likely_header(grid)[1]) > 4:
        raise FileError("Links need a source, a destination and a value on each row. Give a matrix as connectivity.")
    if not header.columns.keys() & {"source", "destination"}:
        _take_ends_in_order(header)
    rest = [position for position in header.free_positions() if header.names[position]]
    if header.columns.keys() == {"source", "destination"} and len(rest) == 1:
        header.columns["value"] = header.column_at(rest[0], target_unit(LINK_FIELDS["value"]))
    body = read_body(header, LINK_FIELDS)
    source.account.layout = "a row for each link"
    reading = finish_table(field_values(body), LINK_FIELDS, body)
    pairs = Counter((link["source"], link["destination"]) for link in reading.value)
    if len(pairs) < len(reading.value):
        (start, end), count = pairs.most_common(1)[0]
        raise FileError(f"The link from {start} to {end} is given {count} times.{explain_repeats(body)}")
    return reading


def is_edge_list(grid: Grid, source: Source) -> bool:
    """Whether a file given for a matrix holds links."""
    if _lacks_a_header(grid):
        rows = grid.head_after(_first_line_of_links(grid) - 1)
        is_labelled_square = len(rows) == 2 or (len(rows) == 4 and counts_up(rows[0]))
        if is_labelled_square or not _are_links([cells for cells in rows if extent(cells) == 3]):
            return False
        return len(rows) != 3 or _three_are_links(rows, source)
    header = find_header(grid, LINK_FIELDS, source)
    rows = grid.head_after(header.last_line)
    # A matrix's own labels may be words such as 'source' and 'sink'.
    if {as_text(cells[0]) for cells in rows} <= set(header.names):
        return False
    # Three columns with more than three rows are no matrix, whatever their headers.
    is_long = len(rows) > 3 and _are_links(rows)
    is_lettered = header.position_of("i") is not None and "value" not in header.columns
    return is_long or ({"source", "destination"} <= header.columns.keys() and not is_lettered)


def _are_links(rows: list[list[Cell]]) -> bool:
    """Whether each row is two ids, which are names or whole numbers, and a number."""
    ids = [to_number(cell) for cells in rows for cell in cells[:2]]
    are_triples = all(extent(cells) == 3 and looks_numeric(cells[2]) for cells in rows)
    return bool(rows) and are_triples and all(number is None or number.is_integer() for number in ids)


def _three_are_links(rows: list[list[Cell]], source: Source) -> bool:
    """Three links with no header look like a matrix of three rows."""
    if not any(looks_numeric(cell) for cells in rows for cell in cells[:2]):
        return True
    ids = [to_number(cell) or 0 for cells in rows for cell in cells[:2]]
    has_fractions = any((to_number(cells[2]) or 0) % 1 for cells in rows)
    if not has_fractions or max(ids) < 2 or len({tuple(cells[:2]) for cells in rows}) < 3:
        return False
    # Shares of larvae are not whole numbers above 1, but a stage matrix's fertilities may be.
    are_links = "connectivity_direction" in source.neighbours
    reading = "three links, and not as a matrix" if are_links else "a matrix, and not as three links"
    advice = "label its rows and columns" if are_links else "head them source, destination and value"
    source.warn("labels_assumed", f"The three rows were read as {reading}. If that is wrong, {advice}.")
    return are_links


def _take_ends_in_order(header: Header) -> None:
    named = [position for position, name in enumerate(header.names) if name]
    if len(named) == len(LINK_FIELDS) and set(named[:2]) <= set(header.free_positions()):
        header.columns |= {"source": header.column_at(named[0]), "destination": header.column_at(named[1])}
        header.guessed |= {"source", "destination"}


def matrix_of_links(grid: Grid, source: Source) -> Reading:
    """Laid out as `connectivity_direction` says, or else from column to row, as a stage matrix is."""
    links = read_links(grid, source).value
    ids = list(dict.fromkeys(link[end] for end in ("source", "destination") for link in links))
    if len(ids) > MAX_MATRIX_ROWS:
        raise FileError(f"A matrix may have {MAX_MATRIX_ROWS:,} rows, not {len(ids):,}. Give connectivity_links.")
    numbered = [re.fullmatch(r"(\D*)(\d{1,18})", name) for name in ids]
    sources = [link["source"] for link in links]
    if not all(numbered) and sources == sorted(sources):
        ids.sort()
    if all(numbered):
        ids = [found[0] for found in sorted(filter(None, numbered), key=lambda found: (found[1], int(found[2])))]
    if not counts_up(ids):
        source.warn("labels_assumed", f"The links became a matrix in the order {listing(ids)}.")
    direction = source.neighbours.get("connectivity_direction")
    if direction is None and "connectivity_direction" in source.neighbours:
        source.supply("connectivity_direction", direction := "rows_are_sources")
    is_row_first = direction == "rows_are_sources" or squeezed(source.account.columns["source"]) in _ROWS
    row_end, column_end = ("source", "destination") if is_row_first else ("destination", "source")
    index, matrix = {name: i for i, name in enumerate(ids)}, [[0.0] * len(ids) for _ in ids]
    for link in links:
        matrix[index[link[row_end]]][index[link[column_end]]] = link["value"]
    return Reading(matrix, labels=ids)


def _first_line_of_links(grid: Grid) -> int:
    return next((line for line, cells in grid.head if extent(cells) > 2 and not is_comment(cells)), 0)


def _lacks_a_header(grid: Grid) -> bool:
    rows = grid.head_after(_first_line_of_links(grid) - 1, 1)
    return bool(rows) and extent(rows[0]) == 3 and looks_numeric(rows[0][2]) and bool(str(rows[0][0]).strip())
