"""LBSPR's files with no header: one column of lengths, or two of bins and counts."""

from itertools import pairwise

from service.readers.dates import year_in
from service.readers.grid import Grid, extent
from service.readers.headers import Fields
from service.readers.numbers import is_missing, looks_numeric, to_number
from service.readers.source import Source


def headed(grid: Grid, fields: Fields, source: Source) -> tuple[Grid, Source] | None:
    first = grid.head[0][1]
    if year_in(first[0]) or not all(looks_numeric(c) or is_missing(c) for _, cells in grid.head for c in cells):
        return None
    width = max(extent(cells) for _, cells in grid.head)
    bins = [to_number(cells[0]) or 0 for _, cells in grid.head]
    are_bins = len(bins) > 2 and len({round(high - low, 9) for low, high in pairwise(bins)}) == 1
    if width == 1 or (width == 2 and are_bins):
        return grid.rewritten((0, list(["length", "count"][:width]))), source
    return None
