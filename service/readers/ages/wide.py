"""Years down and ages across, or ages down and years across."""

from service.readers.ages.table import FIELDS, NUMBERS, age_in, arranged, number_column
from service.readers.body import Body, late_conditions
from service.readers.dates import first_year_in
from service.readers.grid import Grid, Row, cell_at
from service.readers.header_rows import possible_headers
from service.readers.headers import Column, Header, names_of
from service.readers.numbers import counts_up
from service.readers.other_columns import refuse_unknown_numbers, review_other_columns
from service.readers.selection import kept_indexes
from service.readers.source import Reading, Source
from service.readers.wide import full_rectangle, note_units_beside, row_labels, side_position

_LABELS = {"year": first_year_in, "age": age_in}
_WANTED = {"year": "a year", "age": "an age"}


def read_wide(grid: Grid, source: Source, *, is_summed: bool = False) -> Reading | None:
    for row in possible_headers(grid, names_of(FIELDS, source)):
        for down, across in (("year", "age"), ("age", "year")):
            if header := _header(grid, row, down, across, source):
                return _read(header, down, across, is_summed)
    return None


def _header(grid: Grid, row: Row, down: str, across: str, source: Source) -> Header | None:
    if sum(bool(_LABELS[across](cell)) for cell in row[1]) < 2:
        return None
    header = Header(grid, row, {down: FIELDS[down]}, source)
    header.across = across
    if down not in header.columns:
        keys = _keys(header, across)
        if len(keys) < 2 or (side := side_position(header, keys, _LABELS[down])) is None:
            return None
        header.columns[down] = Column(side, header.names[side], None)
    return header


def _keys(header: Header, across: str) -> list[int]:
    keys = [position for position in header.free_positions() if _LABELS[across](header.names[position])]
    # R's readr heads an index X1.
    is_index = header.names[0] == "X1" and counts_up([cell_at(row, 0) for row in header.grid.head_after(header.line)])
    return [position for position in keys if position or not is_index]


def _read(header: Header, down: str, across: str, is_summed: bool) -> Reading:
    source, side, keys = header.source, header.columns[down], _keys(header, across)
    body = Body(header, [side.position, *keys])
    for name in late_conditions(header):
        keys = [keys[i] for i in kept_indexes([(name, [header.names[position] for position in keys])], source)]
    note_units_beside(body, side.header)
    refuse_unknown_numbers(body, _WANTED[across])
    labels = row_labels(body, side.position, _LABELS[down], _WANTED[down])
    rows = full_rectangle(body, [number_column(header, position) for position in keys], "numbers", NUMBERS)
    tops = [_LABELS[across](header.names[position]) for position in keys]
    entries = [
        (label, top, number) if down == "year" else (top, label, number)
        for label, row in zip(labels, rows, strict=True)
        for top, number in zip(tops, row, strict=True)
    ]
    review_other_columns(body, is_pooled=len(set(labels)) < len(labels))
    source.account.columns[down] = side.header
    source.account.layout = source.account.layout or f"{down}s down and {across}s across"
    return arranged(entries, body, is_summed=is_summed)  # type: ignore[arg-type]
