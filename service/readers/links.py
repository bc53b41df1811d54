"""Larval links as an edge list: a source, a destination and a value on each row."""

import re
from collections import Counter

from engines.core.phrases import listing
from schemas.core.outline import Schema
from schemas.space.movement import MAX_MATRIX_ROWS
from service.readers.grid import Grid, as_text, extent, is_comment
from service.readers.header_rows import likely_header
from service.readers.headers import Fields, find_header, target_unit
from service.readers.labels import squeezed
from service.readers.numbers import counts_up, looks_numeric, to_number
from service.readers.other_columns import explain_repeats
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header


def _id(*names: str) -> Schema:
    spellings = [spelling for name in names for spelling in (name, f"{name}_id", f"{name}_cell", f"{name}_unit")]
    return {"type": "string", "x-identifier": True, "x-headers": spellings}


# These do not say which end is which, only that it is the matrix's row.
_ROWS = ("id1", "i", "row", "var1")
_VALUE_HEADERS = [
    "x",
    "freq",
    "share",
    "probability",
    "prob",
    "weight",
    "flow",
    "boundary",
    "connectivity",
    "strength",
    "larvae",
]
LINK_FIELDS: Fields = {
    "source": _id("source", "from", "origin", "src", "release", *_ROWS),
    "destination": _id(
        "destination", "to", "id2", "sink", "target", "dest", "dst", "settlement", "j", "col", "column", "var2"
    ),
    "value": {"type": "number", "x-unit": "fraction", "x-any-unit": True, "x-headers": _VALUE_HEADERS},
}


def read_links(grid: Grid, source: Source) -> Reading:
    if _lacks_a_header(grid):
        grid = grid.rewritten((_first_line_of_links(grid) - 1, list(LINK_FIELDS)))
    header = table_header(grid, LINK_FIELDS, source)
    if not header.columns and extent(likely_header(grid)[1]) > 4:
        raise FileError("Links need a source, a destination and a value on each row. Give a matrix as connectivity.")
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
    """Whether a file given for a matrix holds links. With no header, three rows of three are a matrix."""
    if not _lacks_a_header(grid):
        header = find_header(grid, LINK_FIELDS, source)
        below = {as_text(cell) for cells in grid.head_after(header.line) for cell in cells[:1]}
        # A matrix's own labels may be words such as 'source' and 'sink'.
        is_square = below <= set(header.names) or (
            header.position_of("i") is not None and "value" not in header.columns
        )
        return {"source", "destination"} <= header.columns.keys() and not is_square
    rows = grid.head_after(_first_line_of_links(grid) - 1)
    ids = [to_number(cell) for cells in rows for cell in cells[:2]]
    is_labelled_square = len(rows) == 2 or (len(rows) == 4 and counts_up(rows[0]))
    return len(rows) != 3 and not is_labelled_square and all(n is None or n.is_integer() for n in ids)


def matrix_of_links(grid: Grid, source: Source) -> Reading:
    """Laid out as `connectivity_direction` says, or else from column to row, as a stage matrix is."""
    links = read_links(grid, source).value
    ids = list(dict.fromkeys(link[end] for end in ("source", "destination") for link in links))
    if len(ids) > MAX_MATRIX_ROWS:
        raise FileError(f"A matrix may have {MAX_MATRIX_ROWS:,} rows, not {len(ids):,}. Give connectivity_links.")
    numbered = [re.fullmatch(r"(\D*)(\d{1,18})", name) for name in ids]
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
