"""A row for each year, in order, with no column to say which. The input first_year does."""

from itertools import pairwise

from service.readers.ages.table import NUMBERS, age_in, number_column, settled_ages
from service.readers.body import Body
from service.readers.dates import year_in
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.header_rows import likely_header
from service.readers.headers import Column, Header
from service.readers.labels import squeezed
from service.readers.matrices import filled_positions, rows_of_numbers
from service.readers.numbers import counts_up, is_missing, looks_numeric
from service.readers.other_columns import refuse_unknown_numbers, review_other_columns
from service.readers.source import FileError, Reading, Source
from service.readers.wide import full_rectangle, note_units_beside


def read_without_years(grid: Grid, source: Source) -> Reading | None:
    row = likely_header(grid)
    if _lists_ages(row[1]):
        return _below_ages(grid, row, source)
    if not all(looks_numeric(cell) or is_missing(cell) or _is_default(cell) for cell in row[1]):
        return None
    body, above = rows_of_numbers(grid, source)
    positions = filled_positions(body)
    if above and not as_text(above[0]) and counts_up(body.cells[0]):
        positions.remove(0)
    first = body.cells[positions[0]]
    if _are_years(first):
        raise FileError("The first column holds years, but no header gives the ages. Add one: year, 0, 1, 2, ...")
    if len(first) > 2 and counts_up(first):
        raise FileError("The first column counts up by one, so it is not a number of fish. Add a header, or remove it.")
    tops = [year_in(body.cells[position][0]) for position in positions]
    if all(a and b == a + 1 for a, b in pairwise(tops)):
        raise FileError("The first row holds years, but no column gives the ages. Add one, headed age.")
    source.account.layout = "a row for each year and a column for each age, with no labels"
    columns = [Column(position, f"column {number}", None) for number, position in enumerate(positions, 1)]
    return Reading(full_rectangle(body, columns, "numbers", NUMBERS), body.lines)


def _are_years(cells: list[Cell]) -> bool:
    years = [year_in(cell) for cell in cells]
    return all(years) and all(a and b and abs(a - b) <= 1 for a, b in pairwise(years))


def _is_default(cell: Cell) -> bool:
    """R's name for a column that has none."""
    return isinstance(cell, str) and squeezed(cell)[:1] == "v" and squeezed(cell)[1:].isdecimal()


def _lists_ages(cells: list[Cell]) -> bool:
    """Bare numbers are ages only if they go up by one, as a year's fish would not."""
    ages = [age.years for cell in cells if (age := age_in(cell)) and age.years is not None]
    if any(age_in(cell) and not looks_numeric(cell) for cell in cells):
        return len(ages) > 1
    is_whole_row = len(ages) == sum(map(looks_numeric, cells))
    return is_whole_row and len(ages) > 1 and all(after == before + 1 for before, after in pairwise(ages))


def _below_ages(grid: Grid, row: Row, source: Source) -> Reading:
    header = Header(grid, row, {}, source)
    labels = {position: age for position in header.free_positions() if (age := age_in(header.names[position]))}
    body = Body(header, labels)
    first = body.cells[min(labels)]
    if len(first) > 2 and counts_up(first):
        raise FileError(f"The column '{header.names[min(labels)]}' counts up by one, so it is not an age. Remove it.")
    if len(first) > 2 and _are_years(first):
        raise FileError(f"The column '{header.names[min(labels)]}' holds years, so it is not an age. Head it year.")
    note_units_beside(body, "")
    refuse_unknown_numbers(body, "an age, nor does it hold years")
    review_other_columns(body)
    ages = settled_ages(labels.values(), source)
    if len(set(ages.values())) < len(labels):
        raise FileError(f"An age heads more than one column. {header.described()}")
    columns = [number_column(header, position) for position in sorted(labels, key=lambda p: ages[labels[p]])]
    source.account.layout = "ages across, with no years"
    return Reading(full_rectangle(body, columns, "numbers", NUMBERS), body.lines)
