"""The cells below a header, column by column, turned into the values of fields.

Long files repeat themselves, so each distinct cell is kept and converted only once.
"""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from engines.core.phrases import listing
from schemas.core.outline import Schema, branches
from service.readers.dates import to_dates
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import Column, squeezed
from service.readers.numbers import decimal_mark, is_missing, to_number
from service.readers.source import FileError, Source
from service.readers.units import NEEDS_A_UNIT, Unit, convert, find_unit

_BATCH_ROWS = 500
_TOTAL = re.compile(r"(grand\s+)?(totals?|sum|mean|average|all years)\W*", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"\s*([$\u20ac\u00a3]?)\s*([-+]?[\d.,][\d.,\s]*?)\s*([^\d.,\s].{0,12})?\s*")
_TRUTH = {"true": True, "yes": True, "y": True, "1": True, "false": False, "no": False, "n": False, "0": False}


class Body:
    """The chosen columns of the rows below a header line."""

    def __init__(self, grid: Grid, header: Row, positions: Iterable[int], source: Source) -> None:
        self.grid, self.source = grid, source
        self.lines = array("q")
        self.cells: dict[int, list[Cell]] = {position: [] for position in positions}
        self.distinct: dict[int, dict[Cell, Cell]] = {position: {} for position in self.cells}
        self._mark: str | None = None
        rows = self._checked(grid.rows_after(header[0]), len(header[1]))
        while batch := list(islice(rows, _BATCH_ROWS)):
            lines, batch_cells = zip(*batch, strict=True)
            self.lines.extend(lines)
            self._refuse_excess()
            for position, kept in self.cells.items():
                cells = list(map(itemgetter(position), batch_cells))
                kept.extend(map(self.distinct[position].setdefault, cells, cells))
        if not self.lines:
            raise FileError("The file has a header but no rows.")

    def settle_decimal_mark(self, positions: Iterable[int]) -> None:
        cells = chain.from_iterable(self.distinct[position] for position in positions)
        self._mark = decimal_mark((_split_unit(cell)[0] for cell in cells), self.grid, self.source)

    def values(self, name: str, schema: Schema, column: Column, *, year_only: bool = False) -> list[Any]:
        """The column as values of the field: None where it is blank, and an Unreadable where it is wrong."""
        present = [cell for cell in self.distinct[column.position] if not is_missing(cell)]
        kinds = {branch.get("type") for branch in branches(schema)}
        known: dict[Cell, Any]
        if schema.get("format") == "date":
            dates = to_dates(present, self.source, year_only=year_only)
            known = {cell: day or Unreadable(cell, column, "a date") for cell, day in dates.items()}
        elif is_numeric(schema):
            known = self._numbers(present, name, schema, column)
        else:
            read = _text_reader(schema, kinds, column)
            known = {cell: read(as_text(cell)) for cell in present}
        return list(map(known.get, self.cells[column.position]))

    def _numbers(self, present: list[Cell], name: str, schema: Schema, column: Column) -> dict[Cell, Any]:
        target = find_unit(schema.get("x-unit", ""))
        parts = {cell: _split_unit(cell) for cell in present}
        numbers = {cell: to_number(digits, self._mark or ".") for cell, (digits, _) in parts.items()}
        bare = [numbers[cell] for cell, (_, unit) in parts.items() if unit is None and numbers[cell] is not None]
        stated = self._column_unit(name, schema, column, target, bare) if bare else None
        known: dict[Cell, Any] = {}
        for cell, number in numbers.items():
            unit = parts[cell][1] or stated
            if number is None or (unit and (target is None or unit.dimension != target.dimension)):
                known[cell] = Unreadable(cell, column, "a number")
                continue
            value = convert(number, unit, target) if unit and target else number
            known[cell] = int(value) if schema.get("type") == "integer" and value.is_integer() else value
        return known

    def _column_unit(
        self, name: str, schema: Schema, column: Column, target: Unit | None, bare: list[Any]
    ) -> Unit | None:
        chosen = self.source.options.units.get(name)
        spelling = chosen or column.unit
        unit = find_unit(spelling or "")
        ask = f'Put it in the header, or give the option units, as in {{"{name}": "{schema.get("x-unit")}"}}.'
        if target and unit and unit.dimension == target.dimension:
            # A spreadsheet keeps 75% as 0.75, whatever the header says.
            if unit.dimension == "share" and unit != target and not chosen and self.grid.sheet and max(bare) <= 1:
                raise FileError(f"'{column.header}' may hold percentages or fractions. Give the option units.")
            return unit
        if chosen or (target and target.dimension in NEEDS_A_UNIT):
            fault = (
                f"is in '{spelling}', which is not a unit of {name} that Reefcast knows" if spelling else "has no unit"
            )
            raise FileError(f"The column '{column.header}' {fault}. {ask}")
        if spelling and spelling != schema.get("x-unit"):
            self.source.warn(
                "unit_not_converted", f"'{column.header}' was read as it stands, as {name} in {schema.get('x-unit')}."
            )
        return None

    def _checked(self, rows: Iterator[Row], width: int) -> Iterator[Row]:
        previous = None
        for row in rows:
            line, cells = row
            if len(cells) < width:
                cells.extend([""] * (width - len(cells)))
            elif len(cells) > width and any(map(as_text, cells[width:])):
                raise FileError(
                    f"Line {line} has {len(cells)} cells and the header has {width}. A value that holds the "
                    "separator, such as a decimal comma, must be in quotation marks."
                )
            if previous:
                yield previous
            previous = row
        if previous and _is_totals(previous, self.grid):
            self.source.warn("rows_skipped", f"The totals on line {previous[0]} were left out.")
        elif previous:
            yield previous

    def _refuse_excess(self) -> None:
        settings = self.source.settings
        if len(self.lines) > settings.max_table_rows:
            raise FileError(f"The table has more than {settings.max_table_rows:,} rows, which is the limit.")
        if len(self.lines) * len(self.cells) > settings.max_grid_cells:
            raise FileError(f"The table has more than {settings.max_grid_cells:,} cells, which is the limit.")


class Unreadable:
    """A cell that is not what its field needs. It is an error only if its row is used."""

    def __init__(self, cell: Cell, column: Column, wanted: str) -> None:
        self.cell, self.column, self.wanted = cell, column, wanted

    def on_line(self, line: int) -> FileError:
        found = as_text(self.cell)[:40]
        return FileError(f"Line {line} has '{found}' under '{self.column.header}', where {self.wanted} is needed.")


def is_numeric(schema: Schema) -> bool:
    return schema.get("type") in ("number", "integer")


def warn_skipped(lines: list[int], reason: str, source: Source) -> None:
    if lines:
        count = "1 row was" if len(lines) == 1 else f"{len(lines):,} rows were"
        source.warn("rows_skipped", f"{count} skipped {reason} (line {listing(lines, limit=10)}).")


def _is_totals(row: Row, grid: Grid) -> bool:
    position, label = next((position, as_text(cell)) for position, cell in enumerate(row[1]) if as_text(cell))
    # "total" is also a kind of length, and then stands on other rows too.
    others = (cells[position] for line, cells in grid.head if line != row[0] and position < len(cells))
    return bool(_TOTAL.fullmatch(label)) and not any(as_text(cell) in (label, "fork", "standard") for cell in others)


def _split_unit(cell: Cell) -> tuple[Cell, Unit | None]:
    """'30 cm' and '$1,200' carry their own unit."""
    found = isinstance(cell, str) and len(cell) < 60 and _NUMBER_AND_UNIT.fullmatch(cell)
    if found and not (found[1] and found[3]) and (unit := find_unit(found[1] or found[3] or "")):
        return found[2], unit
    return cell, None


def _text_reader(schema: Schema, kinds: set[Any], column: Column) -> Callable[[str], Any]:
    if "enum" in schema:
        choices = {squeezed(choice): choice for choice in schema["enum"]}
        return lambda text: choices.get(squeezed(text), text)
    if kinds == {"boolean"}:
        return lambda text: _TRUTH.get(text.lower(), Unreadable(text, column, "yes or no"))
    if kinds == {"array"}:
        return lambda text: [item.strip() for item in re.split("[;,]", text) if item.strip()]
    return str
