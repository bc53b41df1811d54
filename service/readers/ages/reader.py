"""Numbers by year and age: wide either way round, long, or in the Lowestoft layout that ICES uses."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from engines.core.phrases import listing
from schemas.core.outline import Schema
from service.readers.columns import Body
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import Column, describe_headers, find_header, squeezed
from service.readers.matrices import full_rectangle, read_matrix
from service.readers.numbers import looks_numeric, to_number
from service.readers.source import FileError, Reading, Source
from service.readers.tables import read_table

_LONG_FIELDS: dict[str, Schema] = {
    "year": {"type": "integer", "x-headers": ["yr"]},
    "age": {"type": "string"},
    "numbers": {
        "type": "number",
        "x-unit": "fish",
        "x-headers": ["number", "n", "abundance", "value", "count", "data", "numbers_at_age", "stock_n"],
    },
}
_AGE = re.compile(r"(?:ages?|[axn])?[\s_.-]*(\d{1,3})(?:[.,]0+)?[\s_]*(\+|plus|p|gp|\.)?", re.IGNORECASE)
_YEAR = re.compile(r"(?:x|y|year)?[\s_]*((?:1[5-9]|2[01])\d\d)(?:[.,]0+)?", re.IGNORECASE)
_SCALED = re.compile(r"thousand|million|['(]000|\b1,?000s\b", re.IGNORECASE)


class Age(NamedTuple):
    years: int
    is_plus: bool


def _label(cell: Cell) -> str:
    """A number in its plainest spelling, and other text as it is."""
    number = to_number(cell)
    return as_text(cell if number is None or as_text(cell).endswith(".") else number)


def year_in(cell: Cell) -> int | None:
    found = _YEAR.fullmatch(_label(cell))
    return int(found[1]) if found else None


def read_numbers_at_age(grid: Grid, source: Source) -> Reading:
    if lowestoft := _lowestoft(grid, source):
        return lowestoft
    if find_header(grid, _LONG_FIELDS, source).columns.keys() == _LONG_FIELDS.keys():
        return _long(grid, source)
    for row in grid.head[:50]:
        if reading := _wide(grid, row, source):
            return reading
    if not all(looks_numeric(cell) for _, cells in grid.head for cell in cells if as_text(cell)):
        raise FileError(
            "Found no table of numbers at age. Give a year column and a column for each age, or the columns year, "
            f"age and numbers. {describe_headers(grid)}"
        )
    reading = read_matrix(grid, source)
    if all(year_in(row[0]) for row in reading.value):
        raise FileError("The first column holds years, but no header gives the ages. Add one: year, 0, 1, 2, ...")
    return reading


def _age_in(cell: Cell) -> Age | None:
    found = _AGE.fullmatch(re.sub(r"\s*\(.*\)$", "", _label(cell)))
    return Age(int(found[1]), bool(found[2])) if found else None


def _wide(grid: Grid, header: Row, source: Source) -> Reading | None:
    """The table below this row, if the row lists its ages or its years."""
    line, cells = header
    below = next((row[1] for row in grid.head if row[0] > line), [])
    for across, down in ((_age_in, year_in), (year_in, _age_in)):
        keys = {position: key for position, cell in enumerate(cells) if (key := across(cell))}
        others = [position for position in range(min(len(cells), len(below))) if position not in keys]
        sides = [position for position in others if down(below[position]) and not looks_numeric(cells[position])]
        sides.sort(key=lambda position: not squeezed(as_text(cells[position])).startswith(("year", "yr", "age")))
        if len(keys) < 2 or not sides:
            continue
        body = Body(grid, header, [sides[0], *keys], source)
        labels = [down(cell) for cell in body.cells[sides[0]]]
        if None in labels:
            index, wanted = labels.index(None), "a year" if down is year_in else "an age"
            raise FileError(f"Line {body.lines[index]} has '{as_text(body.cells[sides[0]][index])[:40]}' for {wanted}.")
        rows = full_rectangle(body, [_number_column(position, cells[position]) for position in keys], "fish")
        _review_surroundings(grid, header, {sides[0], *keys}, source)
        pairs = [
            (label, key, n)
            for label, row in zip(labels, rows, strict=True)
            for key, n in zip(keys.values(), row, strict=True)
        ]
        return _arranged(pairs if down is year_in else [(key, label, n) for label, key, n in pairs])  # type: ignore[arg-type,misc]
    return None


def _number_column(position: int, header: Cell) -> Column:
    unit = re.search(r"\((.*)\)$", as_text(header))
    return Column(position, as_text(header), unit[1] if unit else None)


def _review_surroundings(grid: Grid, header: Row, used: set[int], source: Source) -> None:
    title = " ".join(as_text(cell) for line, cells in grid.head if line < header[0] for cell in cells)
    if (scale := _SCALED.search(title)) and "numbers" not in source.options.units:
        source.warn(
            "unit_not_converted",
            f"The title says '{scale[0]}', but the numbers were read as single fish. To scale them, give the option "
            'units: {"numbers": "thousands"}.',
        )
    if unused := [
        f"'{as_text(c)[:40]}'" for position, c in enumerate(header[1]) if as_text(c) and position not in used
    ]:
        source.warn("columns_ignored", f"The column {listing(unused)} names no age or year and was not used.")


def _long(grid: Grid, source: Source) -> Reading:
    table = read_table(grid, {"properties": _LONG_FIELDS, "required": list(_LONG_FIELDS)}, source)
    entries = []
    for line, row in zip(table.lines, table.value, strict=True):
        if not (age := _age_in(row["age"])):
            raise FileError(f"Line {line} has '{row['age'][:40]}' for an age.")
        entries.append((row["year"], age, row["numbers"]))
    return _arranged(entries)


def _arranged(entries: Sequence[tuple[int, Age, float]]) -> Reading:
    numbers = {(year, age.years): value for year, age, value in entries}
    if len(numbers) < len(entries):
        (year, age), _ = Counter((year, age.years) for year, age, _ in entries).most_common(1)[0]
        raise FileError(f"Age {age} in {year} is given more than once.")
    years, ages = (sorted({key[axis] for key in numbers}) for axis in (0, 1))
    for name, present in (("year", years), ("age", ages)):
        if gaps := [before + 1 for before, after in pairwise(present) if after != before + 1]:
            raise FileError(f"The {name}s must run without gaps, but {name} {listing(gaps)} is missing.")
    if len(numbers) < len(years) * len(ages):
        year, age = next((year, age) for year in years for age in ages if (year, age) not in numbers)
        raise FileError(f"There is no number for age {age} in {year}. Write 0 where none is meant.")
    plus_ages = {age.years for _, age, _ in entries if age.is_plus}
    if plus_ages - {ages[-1]}:
        raise FileError(f"Age {min(plus_ages)} is marked as a plus group, but is not the last.")
    rows = [[numbers[year, age] for age in ages] for year in years]
    return Reading(rows, {"first_year": years[0], "first_age": ages[0], "plus_group": bool(plus_ages)})


def _lowestoft(grid: Grid, source: Source) -> Reading | None:
    """A title; two codes; the first and last year; the first and last age; a layout code; the numbers."""
    top = grid.head[:5]
    words = [" ".join(map(as_text, cells)).split() for _, cells in top]
    counts = (2, 2, 2, 1)
    codes = [
        [int(w) for w in line[:n] if w.isdecimal() and len(w) < 6] for line, n in zip(words[1:], counts, strict=False)
    ]
    if tuple(map(len, codes)) != counts or any(
        looks_numeric(w) for line, n in zip(words[1:], counts, strict=True) for w in line[n : n + 1]
    ):
        return None
    _, (first_year, last_year), (first_age, last_age), (layout,) = codes
    if not year_in(float(first_year)) or last_year < first_year or last_age < first_age:
        return None
    if layout != 1:
        raise FileError(f"This Lowestoft file has layout {layout}; numbers at age need layout 1, a row for each year.")
    shape = (last_year - first_year + 1, last_age - first_age + 1)
    spaced = Grid(lambda: ((line, list(" ".join(map(as_text, cells)).split())) for line, cells in grid.rows()), " ")
    body = Body(spaced, (top[-1][0], [""] * shape[1]), range(shape[1]), source)
    if len(body.lines) != shape[0]:
        raise FileError(f"The header promises {shape[0]} years, but there are {len(body.lines)} rows.")
    columns = [Column(position, f"age {first_age + position}", None) for position in range(shape[1])]
    title = " ".join(words[0])[:100]
    source.warn(
        "lowestoft_layout",
        f"'{title}' was read as the stock's numbers at age. The Lowestoft layout also holds weights and catches, "
        "and does not mark a plus group: check the title, and set plus_group if the last age is one.",
    )
    return Reading(
        full_rectangle(body, columns, "fish"), {"first_year": first_year, "first_age": first_age}, body.lines
    )
