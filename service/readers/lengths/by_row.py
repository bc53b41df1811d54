"""A row for each fish, or for each bin with its count."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise, repeat

from service.readers.body import Body
from service.readers.grid import Grid
from service.readers.guesses import is_named_outright
from service.readers.headers import Fields
from service.readers.labels import words_of
from service.readers.lengths.doubtful_counts import review_doubtful_counts
from service.readers.lengths.midpoints import with_midpoints
from service.readers.numbers import is_missing, to_number
from service.readers.other_columns import unknown_numbers
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header
from service.readers.vocabulary import MEASUREMENT_WORDS


def read_by_row(grid: Grid, fields: Fields, required: Collection[str], source: Source) -> Reading:
    header = table_header(grid, fields, source)
    if "count" in header.columns and not is_named_outright(header, "count"):
        review_doubtful_counts(header)
    body = read_body(header, required)
    columns = body.header.columns
    if "count" in columns and all(map(is_missing, body.distinct[columns["count"].position])):
        del columns["count"]
    if "count" in columns:
        # A blank count is not one fish.
        required = [*required, "count"]
    columns["length_mm"] = with_midpoints(body, columns["length_mm"], has_counts="count" in columns)
    if "count" not in columns:
        _refuse_unnamed_counts(body)
    layout = "a row for each length, with its count" if "count" in columns else "a row for each fish"
    source.account.layout = source.account.layout or layout
    return finish_table(field_values(body), required, body)


def _refuse_unnamed_counts(body: Body) -> None:
    """Lengths that rise and never repeat within a year are bins, and some column must count their fish."""
    names, columns = body.header.names, body.header.columns
    totals = [p for p, tally in body.others.items() if tally.is_numeric and "total" in words_of(names[p])]
    unknown = [p for p in unknown_numbers(body) + totals if not words_of(names[p]) & MEASUREMENT_WORDS]
    unknown = [p for p in unknown if all(value.isdecimal() for value in body.others[p].counts() if value)]
    if not unknown:
        return
    lengths = [to_number(cell, body.decimal_mark) or 0 for cell in body.cells[columns["length_mm"].position][:1000]]
    period = columns.get("year") or columns.get("date")
    by_period = defaultdict(list)
    for key, length in zip(body.cells[period.position] if period else repeat(""), lengths, strict=False):
        by_period[key].append(length)
    if all(map(_look_like_bins, by_period.values())):
        name = names[unknown[0]]
        raise FileError(
            f"The lengths look like bins, and the column {body.header.title_of(unknown[0])} may count their fish. "
            f'Give the option columns: {{"count": "{name}"}}, or else the option ignore: ["{name}"].'
        )


def _look_like_bins(lengths: list[float]) -> bool:
    """Single fish that are sorted by length rise too, but by all manner of steps."""
    steps = [round(after - before, 9) for before, after in pairwise(lengths)]
    return len(steps) > 1 and min(steps) > 0 and len(set(steps)) <= max(4, len(steps) / 2)
