"""Fish lengths: a row for each fish or bin, or a table of counts by length bin and year."""

import re
from collections.abc import Iterator
from dataclasses import replace

from schemas.core.outline import Schema
from service.readers.ages.reader import year_in
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import find_header, labels
from service.readers.numbers import is_missing, looks_numeric, to_number
from service.readers.source import FileError, Reading, Source
from service.readers.tables import read_table

_RANGE = re.compile(r"[\[(]?\s*([\d.,]+?)\s*(?:-|\u2013|to|;)\s*([\d.,]+)\s*[\])]?")
_BIN_HEADERS = ["bin", "length_bin", "length_class", "size_class", "lmids", "len"]


def read_lengths(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    fields = dict(row_schema["properties"])
    fields["length_mm"] = {**fields["length_mm"], "x-headers": [*fields["length_mm"]["x-headers"], *_BIN_HEADERS]}
    found = find_header(grid, fields, source)
    if "length_mm" in found.columns and "year" in found.columns:
        wide = None
    else:
        wide = next(filter(None, (_as_long(grid, row, source) for row in grid.head[:50])), None)
    if wide:
        source.warn("binned_lengths", "Each bin's label was taken as its midpoint.")
        # The long table has headers of its own.
        options = source.options.model_copy(update={"columns": {}})
        grid, source = wide, replace(source, file=replace(source.file, options=options))
    elif "length_mm" in found.columns and any(_midpoint(cell) != cell for _, row in grid.head for cell in row):
        grid = _with_midpoints(grid, found.line, found.columns["length_mm"].position)
    reading = read_table(grid, {**row_schema, "properties": fields}, source)
    if (wide or "count" in found.columns) and any(row.get("count") == 0 for row in reading.value):
        kept = [(row, line) for row, line in zip(reading.value, reading.lines, strict=True) if row.get("count") != 0]
        return Reading([row for row, _ in kept], lines=[line for _, line in kept])
    return reading


def _midpoint(cell: Cell) -> Cell:
    if isinstance(cell, str) and (bounds := _RANGE.fullmatch(cell.strip())):
        low, high = (to_number(bound.replace(",", ".")) for bound in bounds.groups())
        if low is not None and high is not None and low < high:
            return (low + high) / 2
    return cell


def _with_midpoints(grid: Grid, header_line: int, position: int) -> Grid:
    def rows() -> Iterator[Row]:
        for line, cells in grid.rows():
            if line > header_line and position < len(cells):
                cells[position] = _midpoint(cells[position])
            yield line, cells

    return Grid(rows, grid.separator, grid.sheet)


def _as_long(grid: Grid, header: Row, source: Source) -> Grid | None:
    """If this row heads a table of counts, with years across or down, the same counts a row each."""
    line, cells = header
    named = [position for position, cell in enumerate(cells) if as_text(cell) and not _is_label(cell)]
    across = {position: cell for position, cell in enumerate(cells) if _is_label(cell)}
    below = next((row[1] for row in grid.head if row[0] > line), [])
    side = next((p for p in [*named, 0] if p not in across and p < len(below) and _is_label(below[p])), None)
    if not across or side is None:
        return None
    years_across = all(map(year_in, across.values()))
    if not years_across and not (len(across) > 1 and year_in(below[side])):
        return None
    _refuse_other_measures(as_text(cells[side]), source)
    unit = labels(cells[side])[0].unit if years_across else None

    def rows() -> Iterator[Row]:
        yield line, ["year", f"length ({unit})" if unit else "length", "count"]
        for number, row in grid.rows_after(line):
            if any(map(as_text, row[len(cells) :])):
                raise FileError(f"Line {number} has {len(row)} cells and the header has {len(cells)}.")
            if side < len(row) and as_text(row[side]).lower().startswith("total"):
                source.warn("rows_skipped", f"The totals on line {number} were left out.")
                continue
            for position, label in across.items():
                if max(position, side) < len(row) and not is_missing(row[position]):
                    year, length = (label, row[side]) if years_across else (row[side], label)
                    yield number, [float(year_in(year) or 0) or year, _midpoint(length), row[position]]

    return Grid(rows, grid.separator, grid.sheet)


def _is_label(cell: Cell) -> bool:
    return looks_numeric(_midpoint(cell)) or year_in(cell) is not None


def _refuse_other_measures(header: str, source: Source) -> None:
    if (
        re.search(r"\b(total|standard|tl|sl|age|weight)\b", header.lower().replace("_", " "))
        and not source.options.columns
    ):
        raise FileError(
            f"The bins are headed '{header[:40]}', which is not fork length. If they are lengths, name them with the "
            f'option columns, {{"length_mm": "{header[:40]}"}}, and set length_type.'
        )
