"""Choose the layout of a file of lengths."""

from schemas.core.outline import Schema
from service.readers.date_columns import date_fields
from service.readers.grid import Grid
from service.readers.header_rows import possible_headers
from service.readers.headers import Fields, check_option_names, names_of
from service.readers.lengths.bins_across import read_bins_across
from service.readers.lengths.by_row import read_by_row
from service.readers.lengths.fields import length_fields, without_empty_bins
from service.readers.lengths.groups_across import stacked_groups
from service.readers.lengths.no_header import headed
from service.readers.lengths.stock_synthesis import length_compositions
from service.readers.lengths.two_edges import joined_edges
from service.readers.lengths.years_across import read_years_across
from service.readers.source import Reading, Source

# Each of these, if it knows the file, rewrites it as one of the layouts below.
REWRITERS = (length_compositions, joined_edges, stacked_groups, headed)
# Each of these reads the table below a row, if it knows that row as a header.
WIDE_LAYOUTS = (read_years_across, read_bins_across)


def read_lengths(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    fields = length_fields(row_schema, source)
    check_option_names(fields | date_fields(fields), source)
    for rewrite in REWRITERS:
        grid, source = rewrite(grid, fields, source) or (grid, source)
    reading = _read_wide(grid, fields, source) or read_by_row(grid, fields, row_schema.get("required", []), source)
    return without_empty_bins(reading, source)


def _read_wide(grid: Grid, fields: Fields, source: Source) -> Reading | None:
    for row in possible_headers(grid, names_of(fields | date_fields(fields), source)):
        for read in WIDE_LAYOUTS:
            if reading := read(grid, row, fields, source):
                return reading
    return None
