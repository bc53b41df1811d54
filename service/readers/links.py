"""Larval links as an edge list: a source, a destination and a value on each row."""

from collections import Counter

from engines.core.phrases import listing
from schemas.core.outline import Schema
from schemas.space.movement import MAX_MATRIX_ROWS
from service.readers.grid import Grid, extent, is_comment
from service.readers.header_rows import likely_header
from service.readers.headers import Fields, find_header
from service.readers.labels import squeezed
from service.readers.numbers import counts_up, looks_numeric, to_number
from service.readers.other_columns import explain_repeats
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header


def _id(*names: str) -> Schema:
    spellings = [spelling for name in names for spelling in (name, f"{name}_id", f"{name}_cell", f"{name}_unit")]
    return {"type": "string", "x-identifier": True, "x-headers": spellings}


_VALUE_HEADERS = ["share", "probability", "prob", "weight", "flow", "boundary", "connectivity", "strength", "larvae"]
LINK_FIELDS: Fields = {
    "source": _id("source", "from", "id1", "origin", "src", "release"),
    "destination": _id("destination", "to", "id2", "sink", "target", "dest", "dst", "settlement"),
    "value": {"type": "number", "x-unit": "fraction", "x-any-unit": True, "x-headers": _VALUE_HEADERS},
}


def read_links(grid: Grid, source: Source) -> Reading:
    if _lacks_a_header(grid):
        grid = grid.rewritten((_first_line_of_links(grid) - 1, list(LINK_FIELDS)))
    header = table_header(grid, LINK_FIELDS, source)
    if not header.columns and extent(likely_header(grid)[1]) > 4:
        raise FileError("Links need a source, a destination and a value on each row. Give a matrix as connectivity.")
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
        return {"source", "destination"} <= find_header(grid, LINK_FIELDS, source).columns.keys()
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
    if all(name.isdecimal() for name in ids):
        ids.sort(key=int)
    if not counts_up(ids):
        source.warn("labels_assumed", f"The links became a matrix in the order {listing(ids)}.")
    direction = source.neighbours.get("connectivity_direction")
    if direction is None and "connectivity_direction" in source.neighbours:
        source.supply("connectivity_direction", direction := "rows_are_sources")
    # The headers id1 and id2 do not say which end is which, so id1 is the row whatever the direction.
    is_row_first = direction == "rows_are_sources" or (
        direction and squeezed(source.account.columns["source"]) == "id1"
    )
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
