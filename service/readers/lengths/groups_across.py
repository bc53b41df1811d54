"""Counts with a row for each bin, and a column for each month or sex."""

from collections.abc import Iterator

from service.readers.dates import month_in
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import Fields, find_header
from service.readers.labels import squeezed
from service.readers.numbers import is_missing, looks_numeric
from service.readers.source import FileError, Source

_SEXES = {"male", "female", "unsexed", "unknown", "undetermined", "immature", "juvenile"}


def stacked_groups(grid: Grid, fields: Fields, source: Source) -> tuple[Grid, Source] | None:
    """The same table with a row for each bin and group, and one column of counts."""
    try:
        header = find_header(grid, fields, source)
    except FileError:
        return None
    if "length_mm" not in header.columns or "count" in header.columns:
        return None
    free = header.free_positions()
    months = [position for position in free if month_in(header.names[position])]
    sexes = [position for position in free if squeezed(header.names[position]).removesuffix("s") in _SEXES]
    group, counts = ("month", months) if months else ("sex", sexes)
    cells = [cell for row in grid.head_after(header.last_line) for p, cell in enumerate(row) if p in counts]
    if len(counts) < 2 or not all(looks_numeric(cell) or is_missing(cell) for cell in cells):
        return None
    kept = [p for p, name in enumerate(header.names) if p not in counts and squeezed(name) not in ("total", "sum")]
    names: list[Cell] = [header.names[position] for position in kept]
    length = header.columns["length_mm"]
    names[kept.index(length.position)] = length.description

    def stacked(rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in rows:
            sides = [cells[position] for position in kept]
            if as_text(cells[length.position]).lower() == "total":
                source.warn("rows_skipped", f"The totals on line {line} were left out.")
            elif line > header.last_line:
                yield from ((line, [*sides, header.names[p], cells[p]]) for p in counts if not is_missing(cells[p]))

    source.account.layout = f"counts, with bins down and a column for each {group}"
    widened = grid.rewritten((header.line, list(header.names)), stacked)
    return widened.rewritten((header.line, [*names, group, "count"])), source
