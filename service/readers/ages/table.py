"""Ages as people label them, and the table by year and age that every layout ends in."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from engines.core.phrases import listing
from service.readers.body import Body
from service.readers.grid import Cell, as_text
from service.readers.headers import Column, Fields, Header, target_unit
from service.readers.labels import quoted
from service.readers.numbers import RAISED_DIGITS, to_number
from service.readers.other_columns import explain_repeats
from service.readers.source import FileError, Reading, Source
from service.readers.titles import refuse_weights_by_title
from service.readers.units import dimension_of

NUMBERS = {
    "type": "number",
    "x-unit": "fish",
    "x-headers": ["number", "n", "abundance", "value", "count", "data", "numbers_at_age", "stock_n"],
    "x-synonyms": ["naa", "natage", "freq", "estimate", "stock_numbers", "stock_size", "population"],
}
FIELDS: Fields = {
    "year": {"type": "integer"},
    "age": {"type": "string", "x-identifier": True, "x-headers": ["ages", "age_class", "age_group"]},
    "numbers": NUMBERS,
}
_PLUS_GROUP = r"(?:\+|plus)[\s_.-]*(?:gp|grp|group)?|gp|pg"
# R turns the header 6+ into X6. with a point.
_PLUS = rf"{_PLUS_GROUP}|p|\.|(?:and|or|&)[\s_.]*(?:older|over|up|above|more)"
_YEARS_OLD = r"[\s_-]*(?:(?:years?|yrs?|y)(?:[\s_-]old)?|yo)|-group"
_AGE = re.compile(
    rf"(?:(?:n|no|num|numbers?)?[\s_.]*(?:at[\s_.])?ages?|n|a|x(?!\.))?(?!\.\.\.)[\s_.-]*(?P<above>>|\u2265|>=|x\.+)?\s*(?P<years>[0-9]{{1,3}})(?:[.,]0+)?"
    rf"(?:{_YEARS_OLD})?[\s_.]*?(?P<plus>{_PLUS})?(?:{_YEARS_OLD})?[*{RAISED_DIGITS}]?"
)
_PLUS_ALONE = re.compile(rf"(?:x\.|age[\s_]*)?(?:{_PLUS_GROUP}|older)")


class Age(NamedTuple):
    """A plus group has no `years` if, like '+gp' or '>5', it is whatever follows the last age."""

    years: int | None
    is_plus: bool = False
    above: int | None = None


def age_in(cell: Cell) -> Age | None:
    number = to_number(cell)
    text = as_text(cell if number is None or as_text(cell).endswith(".") else number)
    text = re.sub(r"^n[(\[](\d+\+?)[)\]]$", r"\1", text[:100].lower())
    text = re.sub(r"\s*\(.*\)$|[\s_.]+(thousands|millions)\.?$", "", text)
    if text == "yoy":
        return Age(0)
    if _PLUS_ALONE.fullmatch(text):
        return Age(None, True)
    if not (found := _AGE.fullmatch(text)):
        return None
    if found["above"]:
        return Age(None, True, int(found["years"]))
    return Age(int(found["years"]), bool(found["plus"]))


def number_column(header: Header, position: int) -> Column:
    """The remark in a header such as 'Age 1 (thousands)' or '2023 (provisional)' may or may not be a unit."""
    column = header.column_at(position, target_unit(NUMBERS))
    dimension = dimension_of(column.unit)
    if dimension == "weight":
        raise FileError(f"The column {quoted(column.header)} holds weights, where numbers of fish are needed.")
    return column if dimension not in (None, "age") else column._replace(unit=None)


def settled_ages(labels: Iterable[Age], source: Source) -> dict[Age, int]:
    """The years of each label. The file supplies the first age, and whether the last is a plus group."""
    distinct = list(dict.fromkeys(labels))
    last = max((age.years for age in distinct if age.years is not None), default=-1)
    years = {age: max(last + 1, age.above or 0) if age.years is None else age.years for age in distinct}
    _refuse_gaps("age", years.values())
    plus = {years[age] for age in distinct if age.is_plus}
    # Some write every age so: a 1+ fish is in its second year.
    if len(distinct) > 2 and all(age.is_plus for age in distinct):
        plus = set()
    if plus - {max(years.values())}:
        raise FileError(f"Age {min(plus)} is marked as a plus group, but is not the last.")
    source.supply("first_age", min(years.values()))
    source.supply("plus_group", bool(plus))
    return years


def arranged(entries: Sequence[tuple[int, Age, float]], body: Body, *, is_summed: bool = False) -> Reading:
    """Rows for the same year and age are summed if `is_summed`, or if the option where asks for several groups."""
    source = body.source
    refuse_weights_by_title(body)
    in_years = settled_ages((age for _, age, _ in entries), source)
    numbers: dict[tuple[int, int], float] = defaultdict(float)
    for year, age, number in entries:
        numbers[year, in_years[age]] += number
    repeats = Counter((year, in_years[age]) for year, age, _ in entries)
    (year, years_old), most = repeats.most_common(1)[0]
    if most > 1:
        cause = explain_repeats(body)
        is_asked = not cause and any(len(values) > 1 for values in source.options.where.values())
        if not (is_summed or is_asked):
            raise FileError(f"Age {years_old} in {year} is given more than once.{cause}")
        (sparse_year, _), fewest = repeats.most_common()[-1]
        if fewest < most:
            counts = f"{year} has {most} and {sparse_year} has {fewest}"
            raise FileError(f"To be summed, every year and age needs the same number of rows, but {counts}.")
    years, ages = (sorted({key[axis] for key in numbers}) for axis in (0, 1))
    _refuse_gaps("year", years)
    for year, years_old in product(years, ages):
        if (year, years_old) not in numbers:
            raise FileError(f"There is no number for age {years_old} in {year}. Write 0 where none is meant.")
    source.supply("first_year", years[0])
    return Reading([[numbers[year, age] for age in ages] for year in years])


def _refuse_gaps(name: str, present: Iterable[int]) -> None:
    if gaps := [before + 1 for before, after in pairwise(sorted(set(present))) if after != before + 1]:
        raise FileError(f"The {name}s must run without gaps, but {name} {listing(gaps)} is missing.")
