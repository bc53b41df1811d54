"""Counts with a column for each length bin, and a row for each year, date or trip."""

from collections import Counter

from service.readers.column_units import column_unit
from service.readers.columns import column_values
from service.readers.date_columns import DATE
from service.readers.dates import looks_like_date, year_in
from service.readers.grid import Cell, Grid, Row, as_text, cell_at
from service.readers.headers import Column, Fields, Header, target_unit
from service.readers.labels import quoted
from service.readers.lengths.bin_labels import bin_in, unmangled
from service.readers.lengths.fields import rows_of_wide_table
from service.readers.lengths.midpoints import is_titled_as_edges, midpoints, shared_unit
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, read_body
from service.readers.units import convert
from service.readers.wide import note_units_beside, side_position


def read_bins_across(grid: Grid, row: Row, fields: Fields, source: Source) -> Reading | None:
    labels = unmangled([as_text(cell) for cell in row[1]])
    if sum(bool(bin_in(label)) for label in labels) < 2:
        return None
    header = Header(grid, row, {name: fields[name] for name in ("year", "trip") if name in fields}, source)
    header.across = "length_mm"
    if "length_mm" not in source.options.columns and Header(grid, row, fields, source).columns.get("length_mm"):
        return None
    bins = {position: label for position in header.free_positions() if (label := bin_in(labels[position]))}
    if len(bins) < 2 or not _find_year(header, list(bins)):
        return None
    corner = next((header.columns[name].header for name in ("year", "date") if name in header.columns), "")
    body = read_body(header, [], bins)
    note_units_beside(body, corner)

    if is_titled_as_edges(body):
        source = source.with_usual(bin_labels="lower_edges")
    middles = midpoints({labels[position]: label for position, label in bins.items()}, body, source, is_every_bin=True)
    _review_headers([labels[position] for position in bins], middles, source)
    schema = fields["length_mm"]
    unit = column_unit(body, "length_mm", schema, Column(0, "", shared_unit(bins.values())))
    target = target_unit(schema)
    lengths = {p: convert(middles[labels[p]], unit, target) if unit and target else middles[labels[p]] for p in bins}

    sides = field_values(body)
    counts = {p: column_values(body, "count", fields["count"], Column(p, header.names[p], None)) for p in bins}
    cells = [(index, p) for index in range(len(body.lines)) for p in bins if counts[p][index] is not None]
    values = {name: [column[index] for index, _ in cells] for name, column in sides.items()}
    values |= {"length_mm": [lengths[p] for _, p in cells], "count": [counts[p][index] for index, p in cells]}
    source.account.layout = source.account.layout or "counts, with years down and bins across"
    headers = [corner, *(header.names[position] for position in bins)]
    return rows_of_wide_table(values, [body.lines[index] for index, _ in cells], body, headers, "a length")


def _find_year(header: Header, keys: list[int]) -> bool:
    if "year" in header.columns or header.find("date", DATE):
        return True
    side = side_position(header, keys, lambda cell: year_in(cell) or looks_like_date(cell))
    if side is not None:
        is_year = year_in(cell_at(header.grid.head_after(header.last_line, 1)[0], side))
        header.columns["year" if is_year else "date"] = Column(side, header.names[side], None)
    # With no years to show that it is a header, it must at least be in order.
    lows = [label.ends(".") for position in keys if (label := bin_in(header.names[position])) and not label.is_open]
    is_ordered = len(lows) > 2 and None not in lows and lows == sorted(set(filter(None, lows)))
    return side is not None or (is_ordered and "year" in header.source.options.fill)


def _review_headers(labels: list[str], middles: dict[Cell, float], source: Source) -> None:
    for label in labels:
        if label not in middles:
            raise FileError(f"The header {quoted(label)} is not a length, with the decimal mark that the others have.")
    if (count := max(Counter(middles[label] for label in labels).values())) > 1:
        source.warn(
            "groups_pooled", f"Bins appear {count} times across the header, as for each sex, and were read as one."
        )
