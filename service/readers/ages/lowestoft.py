"""ICES's Lowestoft layout: a title; two codes; the first and last year; the first and last age; a code; the numbers."""

from collections.abc import Iterator
from itertools import takewhile

from service.readers.ages.table import NUMBERS
from service.readers.body import Body
from service.readers.dates import year_in
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import Column, Header
from service.readers.numbers import looks_numeric
from service.readers.source import FileError, Reading, Source
from service.readers.titles import refuse_weights_by_title
from service.readers.wide import full_rectangle

_CODES_ON_EACH_LINE = (2, 2, 2, 1)


def read_lowestoft(grid: Grid, source: Source) -> Reading | None:
    words = grid.in_words()
    numbered = Grid(lambda: _without_comments(words), " ")
    # The title may be blank, or start with a number.
    starts = (numbered.head[skipped : skipped + len(_CODES_ON_EACH_LINE)] for skipped in (0, 1))
    top = next((rows for rows in starts if tuple(len(cells) for _, cells in rows) == _CODES_ON_EACH_LINE), None)
    if top is None:
        return None
    codes = [as_text(cell) for _, cells in top for cell in cells]
    if not all(code.isdecimal() and len(code) < 6 for code in codes):
        return None
    first_year, last_year, first_age, last_age, layout = map(int, codes[2:])
    if not year_in(float(first_year)) or last_year < first_year or not first_age <= last_age < 1000:
        return None
    if layout != 1:
        raise FileError(f"This Lowestoft file has layout {layout}; numbers at age need layout 1, a row for each year.")
    ages, years = range(first_age, last_age + 1), last_year - first_year + 1
    body = Body(Header(numbered, (top[-1][0], [""] * len(ages)), {}, source), range(len(ages)))
    if len(body.lines) != years:
        raise FileError(f"The header promises {years} years, but there are {len(body.lines)} rows.")
    body.notes = words.text_above(body.lines[0])
    refuse_weights_by_title(body)
    source.warn(
        "lowestoft_layout",
        f"'{body.notes[0][:200]}' was read as the stock's numbers at age. The Lowestoft layout also holds weights and "
        "catches, and does not mark a plus group: check the title, and set plus_group if the last age is one.",
    )
    source.supply("first_year", first_year)
    source.supply("first_age", first_age)
    source.account.layout = "Lowestoft"
    columns = [Column(position, f"age {age}", None) for position, age in enumerate(ages)]
    return Reading(full_rectangle(body, columns, "numbers", NUMBERS), body.lines)


def _without_comments(words: Grid) -> Iterator[Row]:
    """Whatever follows the numbers on a line is a comment."""
    for line, cells in words.rows():
        before_mark: list[Cell] = list(" ".join(map(as_text, cells)).partition("#")[0].split())
        trimmed = (as_text(word).rstrip(",") for word in before_mark)
        if numbers := list(takewhile(lambda word: looks_numeric(word) or word.upper() == "NA", trimmed)):
            yield line, list(numbers)
