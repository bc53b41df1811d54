"""Water temperatures by day of the run, or by date, and then reduced to daily means."""

from collections import defaultdict
from datetime import date
from itertools import pairwise
from statistics import fmean

from schemas.core.outline import Schema
from service.readers.body import Body
from service.readers.date_columns import DATE, DATE_PARTS
from service.readers.dates import looks_like_date
from service.readers.grid import Grid, cell_at
from service.readers.headers import Fields, find_header
from service.readers.labels import words_of
from service.readers.numbers import to_number
from service.readers.other_columns import (
    groups_in,
    how_to_choose,
    review_other_columns,
    splitting_columns,
    warn_of_pooling,
)
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, read_body, table_header, to_rows
from service.readers.temperatures.by_parameter import record_by_parameter
from service.readers.temperatures.hobo import hobo_record
from service.readers.temperatures.ndbc import ndbc_record
from service.readers.temperatures.nerrs import nerrs_record
from service.readers.temperatures.record import Record
from service.readers.temperatures.usgs import usgs_record
from service.readers.vocabulary import KIND_WORDS

# Each of these tidies the file, if it knows a row as its header.
LAYOUTS = (record_by_parameter, usgs_record, ndbc_record, nerrs_record, hobo_record)

_CELSIUS = {
    "type": "number",
    "x-unit": "degC",
    "x-label": "Temperature",
    "x-headers": ["water_temperature", "water_temp", "temperature_water", "sea_water_temperature", "wtemp", "wtmp"],
    "x-synonyms": [
        "temperature",
        "temp",
        "t",
        "tw",
        "sst",
        "sea_surface_temperature",
        "analysed_sst",
        "crw_sst",
        "mean_temp",
    ],
}
_DATE = {
    **DATE,
    "x-headers": [*DATE["x-headers"], "datetimestamp", "activity_start_date", "date_time_utc", "date_and_time"],
}
FIELDS: Fields = {"date": _DATE, "celsius": _CELSIUS}
# A mean over these would be the temperature of no water at all.
_NEVER_POOLED = {"station", "stationcode", "site", "location", "buoy", *KIND_WORDS, "statistic"}
# Loggers write values such as -999 for no reading, and no water is outside this range.
_COLDEST, _HOTTEST = -5.0, 60.0


def read_temperatures(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    records = (tidied(grid, row, source) for row in grid.head for tidied in LAYOUTS)
    if record := next(filter(None, records), None):
        return _daily_means(_readings(record, FIELDS), source)
    if _counts_days(grid, source):
        fields = {"day": row_schema["properties"]["day"], "celsius": _CELSIUS}
        return _readings(Record("a row for each day of the run", grid, source, is_agencys=False), fields)
    return _daily_means(_readings(Record("a row for each time", grid, source, is_agencys=False), FIELDS), source)


def _counts_days(grid: Grid, source: Source) -> bool:
    header = find_header(grid, DATE_PARTS | FIELDS, source)
    parts = header.columns.keys() & DATE_PARTS
    if "day" not in parts or {"year", "month"} <= parts or "year" in source.options.fill:
        return False
    days = [cell_at(cells, header.columns["day"].position) for cells in grid.head_after(header.last_line)]
    if parts == {"day"}:
        return not any(map(looks_like_date, days[:1]))
    # The input's own two columns are used as they stand, whatever is beside them.
    numbers = [to_number(day) or 0 for day in days]
    return "celsius" in map(str.lower, header.names) and all(a < b for a, b in pairwise(numbers))


def _readings(record: Record, fields: Fields) -> Reading:
    body = read_body(table_header(record.grid, fields, record.source), fields)
    _refuse_mixed_records(body)
    if not record.is_agencys:
        review_other_columns(body)
    elif depths := [p for p in splitting_columns(body) if body.header.names[p] in ("DEPTH", "time_series_id")]:
        warn_of_pooling(body, depths[0])
    table = to_rows(field_values(body), body.lines, fields, body.header)
    for line, row in zip(table.lines, table.value, strict=True):
        if not _COLDEST <= row["celsius"] <= _HOTTEST:
            raise FileError(
                f"Line {line} gives {row['celsius']:g} \u00b0C. Check the unit, or blank it if it marks a gap."
            )
    record.source.account.layout = record.layout
    return table


def _refuse_mixed_records(body: Body) -> None:
    for position in splitting_columns(body):
        if words_of(body.header.names[position]) & _NEVER_POOLED:
            raise FileError(
                "The record holds more than one station or kind of reading. "
                f"{groups_in(body, position)} {how_to_choose(body, position)}"
            )


def _daily_means(table: Reading, source: Source) -> Reading:
    by_text = defaultdict(list)
    for row in table.value:
        by_text[row["date"]].append(row["celsius"])
    by_date = {date.fromisoformat(text): readings for text, readings in by_text.items()}
    start = _start_date(min(by_date), source)
    source.warn(
        "daily_means",
        f"{len(table.value):,} readings from {min(by_date)} to {max(by_date)} became {len(by_date):,} daily means, "
        f"with {start} as day 1. The option start_date sets another.",
    )
    return Reading([{"day": (day - start).days + 1, "celsius": fmean(by_date[day])} for day in sorted(by_date)])


def _start_date(first: date, source: Source) -> date:
    source.honour("start_date")
    try:
        return date.fromisoformat(source.options.start_date) if source.options.start_date else first
    except ValueError:
        raise FileError("Give the option start_date as year-month-day, such as 2024-01-31.") from None
