"""A date from the columns year, month and day, and a year and month from a date."""

import re
from datetime import date, timedelta
from functools import cache
from typing import Any

from service.readers.body import Body
from service.readers.columns import Unreadable
from service.readers.dates import Precision, full_year, looks_like_date
from service.readers.grid import as_text, cell_at
from service.readers.header_rows import MAX_NAMED_COLUMNS
from service.readers.headers import Fields, Header
from service.readers.labels import words_of

DATE = {"type": "string", "format": "date", "x-headers": ["datetime", "timestamp", "sample_date", "landing_date"]}
DATE_PARTS: Fields = {
    "date": DATE,
    "year": {"type": "integer"},
    "month": {"type": "integer", "x-headers": ["mm"]},
    "day": {"type": "number", "x-headers": ["dd", "dy", "day_of_month"]},
    "day_of_year": {"type": "number", "x-headers": ["doy", "julian_day", "jday", "yday", "year_day"]},
}
_COMPACT_MONTH = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])")
# Dates under these are not when the row's fish or water was measured.
_NOT_WHEN = {"entered", "entry", "modified", "updated", "created", "birth", "id", "code", "version"}


def date_fields(fields: Fields) -> Fields:
    """The further columns that may date a table with these fields."""
    if "date" in fields:
        return {name: schema for name, schema in DATE_PARTS.items() if name not in fields}
    return {"date": DATE} if "year" in fields else {}


def find_date_columns(header: Header) -> set[str]:
    """Add the columns that the table's date, year or month can be had from, and name the fields so supplied."""
    wanted = {"date", "year", "month"} & header.fields.keys() if date_fields(header.fields) else set()
    for name in wanted & {"month", "year"}:
        # A column headed 'Month' may hold 'Jan-21'.
        if name in header.columns and _holds_dates(header, header.columns[name].position):
            header.columns["date"] = header.columns.pop(name)
    filled = header.source.options.fill.keys()
    if wanted <= header.columns.keys() | filled:
        return set()
    if "date" in wanted:
        return _find_parts(header)
    is_dated = "date" in {*header.columns, *filled} or header.find("date", DATE) or _month_as_date(header)
    return wanted if is_dated or _find_by_content(header) else set()


def _find_parts(header: Header) -> set[str]:
    # A column headed 'Time' may hold whole dates, or only the time of day.
    time = header.position_of("time")
    if time is not None and _holds_dates(header, time):
        header.columns["date"] = header.column_at(time)
        return {"date"}
    found = {name for name, schema in date_fields(header.fields).items() if header.find(name, schema)}
    for name in found & {"day", "month"}:
        if "date" not in header.columns and _holds_dates(header, header.columns[name].position):
            header.columns["date"] = header.columns.pop(name)
    found |= header.source.options.fill.keys()
    has_parts = "year" in found and found & {"month", "day", "day_of_year"}
    return {"date"} if has_parts or "date" in header.columns or _find_by_content(header) else set()


def _find_by_content(header: Header) -> bool:
    """Take the one free column that holds dates, whatever its header."""
    dated = [position for position in header.free_positions()[:MAX_NAMED_COLUMNS] if _holds_dates(header, position)]
    rows = header.grid.head_after(header.last_line, 20)
    dated = [p for p in dated if all(looks_like_date(cell_at(cells, p)) for cells in rows)]
    if len(dated) != 1 or words_of(header.names[dated[0]]) & _NOT_WHEN:
        return False
    header.columns["date"] = header.column_at(dated[0])
    if header.names[dated[0]]:
        header.guessed.add("date")
    return True


def _month_as_date(header: Header) -> bool:
    position = header.position_of("month")
    if position is None or not _holds_dates(header, position):
        return False
    header.columns["date"] = header.column_at(position)
    return True


def _holds_dates(header: Header, position: int) -> bool:
    cells = [cell_at(cells, position) for cells in header.grid.head_after(header.last_line, 5)]
    is_period = words_of(header.names[position]) & {"year", "month"}
    return any(looks_like_date(cell) or (is_period and _COMPACT_MONTH.fullmatch(as_text(cell))) for cell in cells)


def date_precision(header: Header) -> Precision:
    if "date" in header.fields:
        return "day"
    return "month" if "month" in header.fields.keys() - header.columns.keys() else "year"


def with_dates(values: dict[str, list[Any]], body: Body) -> dict[str, list[Any]]:
    """The values, with the date's parts from the date or the date from its parts, and dates as text."""
    fields = body.header.fields
    if "date" in fields and "date" not in values and "year" in values:
        values["date"] = _from_parts(values, body)
    if "date" in values:
        for name in ({"year", "month"} & fields.keys()) - values.keys():
            values[name] = [getattr(day, name) if isinstance(day, date) else day for day in values["date"]]
    if "date" in values and "date" in fields:
        values["date"] = [day.isoformat() if isinstance(day, date) else day for day in values["date"]]
    return values


def _from_parts(values: dict[str, list[Any]], body: Body) -> list[Any]:
    has_month = "month" in values and ("day" in values or "day_of_year" not in values)
    day_name = "day" if has_month or "day_of_year" not in values else "day_of_year"
    names = [name for name in ("year", "month" if has_month else "", day_name) if name in values]
    if names == ["year", "month"]:
        body.source.warn("dates_assumed", "Dates that give only a month were taken as its 15th.")
    column = body.header.columns[names[-1]]

    @cache
    def joined(*parts: Any) -> Any:
        for part in parts:
            if part is None or isinstance(part, Unreadable):
                return part
        try:
            year = full_year(str(parts[0]), body.source)
            if has_month:
                return date(year, parts[1], int(parts[2]) if len(parts) == 3 else 15)
            if (day := date(year, 1, 1) + timedelta(int(parts[1]) - 1)).year == year:
                return day
        except (ValueError, TypeError, OverflowError):
            pass
        return Unreadable("-".join(f"{part:g}" for part in parts), column, "a date")

    return list(map(joined, *(values[name] for name in names)))
