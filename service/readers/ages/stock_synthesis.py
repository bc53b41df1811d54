"""Numbers at age from Stock Synthesis: its Report file, or that table alone, as r4ss gives it."""

from collections.abc import Iterator
from itertools import islice, takewhile

from service.readers.ages.wide import read_wide
from service.readers.body import warn_skipped
from service.readers.grid import Cell, Grid, Row, as_text, grid_of
from service.readers.labels import squeezed
from service.readers.numbers import looks_numeric
from service.readers.source import FileError, Reading, Source

# The table also holds the middle of each year, the unfished stock and a forecast.
_KEPT = {"begmid": "B", "era": "TIME", "seas": "1"}


def read_stock_synthesis(grid: Grid, source: Source) -> Reading | None:
    if as_text(grid.head[0][1][0]).startswith("#V3"):
        grid = _section(grid)
    header = next((row for row in grid.head if _is_header(row[1])), None)
    if header is None:
        return None
    names = [as_text(cell) for cell in header[1]]
    settled = [name for name in names if squeezed(name) in _KEPT]
    chosen = {squeezed(name) for name in source.options.where}
    kept = {names.index(name): _KEPT[squeezed(name)] for name in settled if squeezed(name) not in chosen}

    def is_kept(cells: list[Cell]) -> bool:
        return all(position < len(cells) and as_text(cells[position]) == value for position, value in kept.items())

    def kept_rows(rows: Iterator[Row]) -> Iterator[Row]:
        return (row for row in rows if is_kept(row[1]))

    skipped = [line for line, cells in grid.rows_after(header[0]) if not is_kept(cells)]
    warn_skipped(skipped, "as not from the start of an assessed year", source)
    source.warn(
        "stock_synthesis_layout",
        "Sexes, areas and growth patterns were summed, unless the option where chose among them. Stock Synthesis "
        "counts in thousands and its oldest age is a plus group, but the table says neither: set plus_group, and "
        'give the option units as {"numbers": "thousands"}, if they hold here.',
    )
    source.account.layout = "Stock Synthesis numbers at age"
    source = source.with_options(ignore=[*source.options.ignore, *settled])
    return read_wide(grid.rewritten(header, kept_rows), source, is_summed=True)


def _is_header(cells: list[Cell]) -> bool:
    names = {squeezed(as_text(cell)) for cell in cells}
    return bool(names & {"yr", "year"} and names & {"biopattern", "begmid"})


def _section(grid: Grid) -> Grid:
    lines = grid.in_words().rows()
    # The list of contents at the top names the section too.
    for _, words in lines:
        if words[0] == "NUMBERS_AT_AGE" and (header := [row for row in islice(lines, 1) if _is_header(row[1])]):
            return grid_of(header + list(takewhile(lambda row: looks_numeric(row[1][0]), lines)), " ")
    raise FileError("This Stock Synthesis file has no table NUMBERS_AT_AGE. Send its Report.sso.")
