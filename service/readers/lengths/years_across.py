"""A column for each year or date: of counts by bin, as in LBSPR and TropFishR, or of single lengths."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from service.readers.body import Body
from service.readers.columns import column_values
from service.readers.dates import first_year_in, looks_like_date, to_dates, year_in
from service.readers.grid import Cell, Grid, Row, as_text, cell_at
from service.readers.headers import Column, Fields, Header, target_unit
from service.readers.labels import quoted, words_of
from service.readers.length_types import descriptions
from service.readers.lengths.bin_labels import bin_in
from service.readers.lengths.fields import rows_of_wide_table
from service.readers.lengths.midpoints import warn_of_midpoints, with_midpoints
from service.readers.numbers import counts_up, is_missing, looks_numeric, to_number
from service.readers.source import FileError, Reading, Source
from service.readers.tables import read_body
from service.readers.wide import note_units_beside, side_position

_WANTED = "a year or a date"
_SEASON = "q[1-4]|spring|summer|autumn|fall|winter|wet|dry"
_PART_OF_A_YEAR = re.compile(
    rf"(?:x|(?:{_SEASON})[\W_]*)?(?P<year>(?:19|20)\d\d)(?:[.,]\d+|[01]\d[0-3]\d|[\W_]*(?:{_SEASON}))?", re.IGNORECASE
)
_OTHER_MEASURES = {"age", "ages", "weight", "wt", "depth", "month", "station", "site"}


def read_years_across(grid: Grid, row: Row, fields: Fields, source: Source) -> Reading | None:
    if not any(map(_is_period, row[1])):
        return None
    header = Header(grid, row, {"length_mm": fields["length_mm"]}, source)
    header.across = "year"
    keys = [p for p in header.free_positions() if _is_period(header.names[p])]
    if not keys:
        return None
    if "length_mm" not in header.columns:
        side = side_position(header, keys, bin_in)
        if side is None or _numbers_the_rows(header, side, keys):
            others = [header.names[p] for p in set(header.free_positions()) - {*keys, side}]
            return None if any(others) else _single_lengths(header, keys, fields)
        # Bins in millimetres may look like years, and then the years are down the side.
        corner = header.names[side]
        if bin_in(corner) or (words_of(corner) & {"year", "yr", "date"} and "/" not in corner):
            return None
        _refuse_unless_bins(header, side)
        header.columns["length_mm"] = header.column_at(side, target_unit(fields["length_mm"]))
    return _counts(header, keys, fields)


def _is_period(cell: Cell) -> bool:
    return bool(first_year_in(cell) or _year_of_part(cell) or looks_like_date(cell))


def _year_of_part(cell: Cell) -> int | None:
    """The year of a decimal date such as 2023.25, of 20230115, or of a season or quarter."""
    found = _PART_OF_A_YEAR.fullmatch(as_text(cell)[:100])
    return int(found["year"]) if found else None


def _counts(header: Header, keys: list[int], fields: Fields) -> Reading:
    body = read_body(header, [], keys)
    side = with_midpoints(body, header.columns["length_mm"], has_counts=True)
    if "binned_lengths" not in body.source.account.warnings:
        warn_of_midpoints(body.source)
    lengths = column_values(body, "length_mm", fields["length_mm"], side)
    counts = {p: column_values(body, "count", fields["count"], Column(p, header.names[p], None)) for p in keys}
    years, cells = _years(header, keys), _filled_cells(counts)
    values = {
        "year": [years[position] for _, position in cells],
        "length_mm": [lengths[index] for index, _ in cells],
        "count": [counts[position][index] for index, position in cells],
    }
    body.source.account.layout = "counts, with bins down and years or dates across"
    return rows_of_wide_table(values, [body.lines[index] for index, _ in cells], body, [side.description], _WANTED)


def _single_lengths(header: Header, keys: list[int], fields: Fields) -> Reading:
    body = read_body(header, [], keys)
    _refuse_zeros(body, keys)
    note_units_beside(body, "")
    lengths, headers = {}, []
    for position in keys:
        column = with_midpoints(body, header.column_at(position, target_unit(fields["length_mm"])), has_counts=False)
        headers += descriptions(body, column)
        lengths[position] = column_values(body, "length_mm", fields["length_mm"], column)
    years, cells = _years(header, keys), _filled_cells(lengths)
    values = {
        "year": [years[position] for _, position in cells],
        "length_mm": [lengths[position][index] for index, position in cells],
    }
    body.source.account.layout = "single lengths, under each year"
    return rows_of_wide_table(values, [body.lines[index] for index, _ in cells], body, headers, _WANTED)


def _filled_cells(columns: Mapping[int, list[Any]]) -> list[tuple[int, int]]:
    """The row and the column of each cell that is not blank."""
    rows = enumerate(zip(*columns.values(), strict=True))
    return [(index, p) for index, row in rows for p, value in zip(columns, row, strict=True) if value is not None]


def _years(header: Header, keys: list[int]) -> dict[int, int]:
    names = {position: header.names[position] for position in keys}
    dates, years = to_dates(list(names.values()), header.source, "year"), {}
    for position, name in names.items():
        day = dates[name]
        if not (year := first_year_in(name) or _year_of_part(name) or (day and day.year)):
            raise FileError(f"The header {quoted(name)} is not a date.")
        years[position] = year
    for year, count in Counter(filter(None, map(year_in, names.values()))).items():
        if count > 1:
            said = f"{count} columns are headed {year}, and were read as one. The option ignore leaves one out."
            header.source.warn("groups_pooled", said)
    return years


def _numbers_the_rows(header: Header, side: int, keys: list[int]) -> bool:
    """A first column of 1, 2, 3, ... with no header is an index beside single lengths, or else it is the bins."""
    rows = header.grid.head_after(header.last_line)
    if words_of(header.names[side]) - {"x", "unnamed", "index", "id", "no", "fish", "row"}:
        return False
    if not counts_up([cell_at(cells, side) for cells in rows]):
        return False
    numbers = [to_number(cell_at(cells, position)) for cells in rows for position in keys]
    if 0 in numbers:
        return False
    if any(number and number % 1 for number in numbers) or any(is_missing(cell_at(rows[-1], p)) for p in keys):
        return True
    raise FileError(
        "The first column counts 1, 2, 3 and could be the bins or only number the rows. Head it 'length' if it holds "
        "the bins, or else remove it."
    )


def _refuse_zeros(body: Body, keys: list[int]) -> None:
    for position in keys:
        if any(looks_numeric(cell) and not to_number(cell, body.decimal_mark) for cell in body.distinct[position]):
            raise FileError(
                f"The column {quoted(as_text(body.header.names[position]))} has lengths of 0. If it holds counts, add "
                "a first column of bins; if it holds lengths, leave blanks in place of 0."
            )


def _refuse_unless_bins(header: Header, side: int) -> None:
    """A column with an unknown header is taken for the bins, unless it seems to be another year or measure."""
    name = header.names[side]
    if words_of(name) & _OTHER_MEASURES or re.search(r"\d{4}", name):
        raise FileError(
            f"The first column is headed {quoted(name)}, which is not a length or a year. If it holds length bins, "
            f'name it with the option columns: {{"length_mm": "{name}"}}.'
        )
