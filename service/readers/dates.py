"""Dates in their usual spellings. Whether the day or the month is first is settled once for a column."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date, timedelta

from service.readers.grid import Cell, as_text
from service.readers.source import FileError, Source

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"(?:t|,?\s+)\d{1,2}:\d\d.*$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])\s?(\d\d?)\2\s?(\d{4}|\d\d)")
_SERIAL = re.compile(r"([1-7]\d{4})([.,]\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def to_dates(cells: Collection[Cell], source: Source, *, year_only: bool = False) -> dict[Cell, date | None]:
    """The date of each cell, or None if it holds none. With `year_only` the order of day and month is moot."""
    texts = {cell: _TIME.sub("", unicodedata.normalize("NFKC", as_text(cell)).lower()) for cell in cells}
    days = set(texts.values())
    day_first = _is_day_first([found for text in days if (found := _YEAR_LAST.fullmatch(text))], source, year_only)
    dates = {text: _to_date(text, day_first, source) for text in days}
    return {cell: dates[text] for cell, text in texts.items()}


def _is_day_first(dates: list[re.Match[str]], source: Source, year_only: bool) -> bool:
    if source.options.date_order:
        return source.options.date_order == "day_first"
    day_first = min((found[0] for found in dates if int(found[1]) > 12), default=None)
    month_first = min((found[0] for found in dates if int(found[3]) > 12), default=None)
    if day_first and month_first:
        raise FileError(f"The dates mix day first ({day_first}) and month first ({month_first}).")
    # Dates with points between their parts always have the day first.
    doubtful = min((found[0] for found in dates if found[2] != "." and int(found[1]) != int(found[3])), default=None)
    if doubtful and not (day_first or month_first or year_only):
        raise FileError(
            f"In '{doubtful}' the day or the month could be first. Give the option date_order as day_first or "
            "month_first."
        )
    return not month_first


def _to_date(text: str, day_first: bool, source: Source) -> date | None:
    try:
        if serial := _SERIAL.fullmatch(text):
            source.warn("dates_assumed", "Dates given as numbers were read as spreadsheet days, counted from 1900.")
            return _SPREADSHEET_EPOCH + timedelta(int(serial[1]))
        if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
            return date(int(found[1]), int(found[3]), int(found[4]))
        if found := _YEAR_LAST.fullmatch(text):
            day, month = (found[1], found[3]) if day_first else (found[3], found[1])
            return date(full_year(found[4], source), int(month), int(day))
        (month_number,) = {MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]{3,}", text) if word[:3] in MONTHS}
        first, second = re.findall(r"\d+", text)
        day, year = (second, first) if len(first) == 4 else (first, second)
        return date(full_year(year, source), month_number, int(day))
    except (ValueError, OverflowError):
        return None


def full_year(digits: str, source: Source) -> int:
    if len(digits) > 2:
        return int(digits)
    source.warn("dates_assumed", "Two-digit years were read as 1950 to 2049.")
    return 1950 + (int(digits) - 50) % 100
