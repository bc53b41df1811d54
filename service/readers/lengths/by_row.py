"""A row for each fish, or for each bin with its count."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise, repeat

from service.readers.body import Body
from service.readers.grid import Grid
from service.readers.headers import Fields
from service.readers.labels import quoted, words_of
from service.readers.lengths.midpoints import with_midpoints
from service.readers.numbers import is_missing, to_number
from service.readers.other_columns import unknown_numbers
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header
from service.readers.vocabulary import MEASUREMENT_WORDS


def read_by_row(grid: Grid, fields: Fields, required: Collection[str], source: Source) -> Reading:
    body = read_body(table_header(grid, fields, source), required)
    columns = body.header.columns
    if "count" in columns and all(map(is_missing, body.distinct[columns["count"].position])):
        del columns["count"]
    if "count" in columns:
        _refuse_serial_numbers(body)
        # A blank count is not one fish.
        required = [*required, "count"]
    columns["length_mm"] = with_midpoints(body, columns["length_mm"], has_counts="count" in columns)
    if "count" not in columns:
        _refuse_unnamed_counts(body)
    source.account.layout = "a row for each length, with its count" if "count" in columns else "a row for each fish"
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
    if all(len(run) > 2 and run == sorted(set(run)) for run in by_period.values()):
        name = names[unknown[0]]
        raise FileError(
            f"The lengths look like bins, and the column {body.header.title_of(unknown[0])} may count their fish. "
            f'Give the option columns: {{"count": "{name}"}}, or else the option ignore: ["{name}"].'
        )


def _refuse_serial_numbers(body: Body) -> None:
    """A column headed 'No.' may number the fish rather than count them."""
    column = body.header.columns["count"]
    if "count" in body.source.options.columns or column.header.lower() in ("count", "frequency"):
        return
    numbers = [to_number(cell) or 0 for cell in body.cells[column.position][:200]]
    steps = [after == before + 1 for before, after in pairwise(numbers) if after != 1]
    if len(steps) > 1 and sum(steps) > 0.9 * len(steps) and 2 * len(steps) > len(numbers):
        raise FileError(
            f"{quoted(column.header)} goes up by one, so it may number the fish rather than count them. Give the "
            f'option ignore: ["{column.header}"], or the option columns: {{"count": "{column.header}"}}.'
        )
