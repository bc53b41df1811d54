"""Dates in their usual spellings. The order of day, month and year is settled once for a column."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date, timedelta
from typing import Literal

from service.readers.grid import Cell, as_text
from service.readers.numbers import RAISED_DIGITS, to_number
from service.readers.source import FileError, Source

# The finest part of a date that a table needs.
Precision = Literal["year", "month", "day"]

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"(?:t|,?\s+)\d{1,2}(?::\d\d|\s?[ap]m\b).*$|(?<=^\d{8})t?\d{4}(?:\d\d)?z?$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/._]?)(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/._])\s?(\d\d?)\2\s?(\d{4}|\d\d)")
_MONTH_ALONE = (
    re.compile(r"(?P<year>\d{4})(?:[-/_]|-?m)(?P<month>\d\d?)"),
    re.compile(r"(?P<year>(?:19|20)\d\d)\.?(?P<month>\d\d)"),
    re.compile(r"(?P<month>\d\d?)[-/.](?P<year>\d{4})"),
)
_SERIAL = re.compile(r"([1-7]\d{4})([.,]\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_FOOTNOTE = (
    rf"[*\u2020\u2021\u00a7#{RAISED_DIGITS}\u1d43-\u1d61]+|\^?[a-z]\)?|\(\D*\)|\(\d\)|\[\w\]|(?<=\s)\d[)/]|\.+"
    r"|\(n ?= ?\d+\)|prelim\w*\.?|prov\w*\.?|_(?:n|count|freq)"
)
_YEAR = re.compile(rf"(?:[xyn]|fy|yr|year|count|freq)?[\s_.]*((?:1[5-9]|2[01])\d\d)\s*(?:{_FOOTNOTE})?", re.IGNORECASE)


def year_in(cell: Cell) -> int | None:
    """The year in '2023', '2023.0', R's 'X2023', or '2023*' with its footnote mark."""
    number = to_number(cell)
    found = _YEAR.fullmatch(re.sub(",0+$", "", as_text(cell if number is None else number))[:100])
    return int(found[1]) if found else None


def first_year_in(cell: Cell) -> int | None:
    """A year, or the first of the two in a fishing year such as 2010/11 or 2010-2011."""
    found = re.fullmatch(r"[Xx]?(\d{4})\s?[-/\u2013]\s?(\d\d|\d{4})", as_text(cell))
    return year_in(found[1] if found and str(int(found[1]) + 1).endswith(found[2]) else cell)


def month_in(text: str) -> int | None:
    return MONTHS.index(text[:3].lower()) + 1 if text[:3].lower() in MONTHS and text.rstrip(".").isalpha() else None


def looks_like_date(cell: Cell) -> bool:
    """Whether the cell is written as a date or a month is, and not as a plain number."""
    text = _without_time(cell)
    if to_number(text) is not None:
        return False
    if any(form.fullmatch(text) for form in (_YEAR_FIRST, _YEAR_LAST)):
        return True
    if found := _month_alone(text):
        return 1 <= int(found["month"]) <= 12
    return bool(_named_months(text)) and bool(re.fullmatch(r"(\d+\W*)?[a-z]+[\W_]*\d+(\W+\d+)?|\d+\W*[a-z]+", text))


def to_dates(cells: Collection[Cell], source: Source, precision: Precision = "day") -> dict[Cell, date | None]:
    """The date of each cell, or None if it holds none."""
    texts = {cell: _without_time(cell) for cell in cells}
    days = set(texts.values())
    order = _order([found for text in days if (found := _YEAR_LAST.fullmatch(text))], source, precision)
    has_short_years = precision == "month" or _are_months_of_years(days)
    dates = {}
    for text in days:
        try:
            dates[text] = _whole_date(text, order, source) or _part_of_a_date(text, precision, has_short_years, source)
        except (ValueError, OverflowError):
            dates[text] = None
    return {cell: dates[text] for cell, text in texts.items()}


def full_year(digits: str, source: Source) -> int:
    if len(digits) > 2:
        return int(digits)
    source.warn("dates_assumed", "Two-digit years were read as 1950 to 2049.")
    return 1950 + (int(digits) - 50) % 100


def _without_time(cell: Cell) -> str:
    text = as_text(cell)[:100]
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub(f"[{RAISED_DIGITS}]", "", text))
    # R puts an X before a header that starts with a digit.
    return _TIME.sub("", text.lower()).removeprefix("x")


def _order(dates: list[re.Match[str]], source: Source, precision: Precision) -> str:
    if source.options.date_order:
        return source.options.date_order
    _refuse_if_the_year_may_be_first(dates)
    day_first = min((found[0] for found in dates if int(found[1]) > 12), default=None)
    month_first = min((found[0] for found in dates if int(found[3]) > 12), default=None)
    if day_first and month_first:
        raise FileError(f"The dates mix day first ({day_first}) and month first ({month_first}).")
    # Dates with points between their parts always have the day first.
    doubtful = min((found[0] for found in dates if found[2] != "." and int(found[1]) != int(found[3])), default=None)
    if day_first or month_first or not doubtful or precision == "year":
        return "month_first" if month_first else "day_first"
    # A spreadsheet writes a month as its first day.
    for order, day in (("day_first", 1), ("month_first", 3)):
        if precision == "month" and len(dates) > 2 and all(int(found[day]) == 1 for found in dates):
            source.warn("dates_assumed", f"'{doubtful}' and the other dates were read as the first days of months.")
            return order
    if source.usual.date_order:
        source.warn("dates_assumed", f"'{doubtful}' was read with the month first, as is usual in this layout.")
        return source.usual.date_order
    raise FileError(
        f"In '{doubtful}' the day or the month could be first. Give the option date_order as day_first or month_first."
    )


def _refuse_if_the_year_may_be_first(dates: list[re.Match[str]]) -> None:
    """23/05/20, 23/05/21 and 23/05/22 are more likely three days than three years."""
    if all(len(found[4]) == 2 and int(found[3]) <= 12 and 1 <= int(found[4]) <= 31 for found in dates):
        firsts, lasts = ({found[part] for found in dates} for part in (1, 4))
        if len(lasts) > 2 * len(firsts) and (len(lasts) > 20 or len(firsts) == 1 < int(min(firsts))):
            raise FileError(
                f"In '{min(found[0] for found in dates)}' the year could be first or last. Give the option date_order "
                "as year_first, day_first or month_first."
            )


def _whole_date(text: str, order: str, source: Source) -> date | None:
    if serial := _SERIAL.fullmatch(text):
        source.warn("dates_assumed", "Dates given as numbers were read as spreadsheet days, counted from 1900.")
        return _SPREADSHEET_EPOCH + timedelta(int(serial[1]))
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
        return date(int(found[1]), int(found[3]), int(found[4]))
    if found := _YEAR_LAST.fullmatch(text):
        groups = {"day_first": (4, 3, 1), "month_first": (4, 1, 3), "year_first": (1, 3, 4)}[order]
        year, month, day = (found[group] for group in groups)
        return date(full_year(year, source), int(month), int(day))
    numbers, months = re.findall(r"\d+", text), _named_months(text)
    if len(numbers) != 2 or len(months) != 1:
        return None
    year, day = numbers if len(numbers[0]) == 4 or order == "year_first" else reversed(numbers)
    return date(full_year(year, source), months[0], int(day))


def _part_of_a_date(text: str, precision: Precision, has_short_years: bool, source: Source) -> date | None:
    """A month or a year, as the day in its middle."""
    numbers, months = re.findall(r"\d+", text), _named_months(text)
    if found := _month_alone(text):
        year, month = found["year"], int(found["month"])
    elif len(numbers) == len(months) == 1 and _is_year_beside_month(numbers[0], text, precision, has_short_years):
        year, month = numbers[0], months[0]
    else:
        return date(whole, 7, 1) if precision == "year" and (whole := year_in(text)) else None
    if precision == "day":
        source.warn("dates_assumed", "Dates that give only a month were taken as its 15th.")
    return date(full_year(year, source), month, 15)


def _is_year_beside_month(digits: str, text: str, precision: Precision, has_short_years: bool) -> bool:
    """In a table of months, 'Jan-21' and '21-Jan' are in 2021. Elsewhere the 21 may be a day."""
    if len(digits) == 2:
        return has_short_years or (precision == "year" and text.endswith(digits))
    return len(digits) == 4


def _are_months_of_years(texts: Collection[str]) -> bool:
    """Jan-21, Feb-21 and Mar-21 go through the months, where Jan-21, Jan-22 and Jan-23 go through the days."""
    if not all(re.fullmatch(r"[a-z]+\W*\d\d|\d\d\W*[a-z]+", text) for text in texts):
        return False
    months = {month for text in texts for month in _named_months(text)}
    numbers = {int(re.sub(r"\D", "", text)) for text in texts}
    could_be_days = all(1 <= number <= 31 for number in numbers)
    if not could_be_days:
        return True
    are_in_a_row = bool(numbers) and max(numbers) - min(numbers) < len(numbers) < 28
    return are_in_a_row and (len(months) > len(numbers) or len(months) == len(MONTHS))


def _month_alone(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(text) for form in _MONTH_ALONE)), None)


def _named_months(text: str) -> list[int]:
    return [month for word in re.findall("[a-z]{3,}", text) if (month := month_in(word))]
