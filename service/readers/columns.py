"""A column's cells as the values of a field. Each distinct cell is converted only once."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

from engines.core.phrases import listing
from schemas.core.outline import Schema, branches
from service.readers.body import Body
from service.readers.column_units import column_unit
from service.readers.dates import Precision, month_in, to_dates, year_in
from service.readers.grid import Cell, as_text
from service.readers.headers import Column, target_unit
from service.readers.labels import quoted, squeezed
from service.readers.numbers import is_missing, split_unit, to_number
from service.readers.source import FileError
from service.readers.units import CURRENCY_SIGN, Unit, convert, unit_for

_TRUTH = {"true": True, "yes": True, "y": True, "1": True, "false": False, "no": False, "n": False, "0": False}
# Words that stand for a number in a field of this name.
_WORDS: dict[str, Callable[[str], int | None]] = {"year": year_in, "month": month_in}
# Between digits a hyphen matters: trip 1-11 is not trip 11-1.
_SPACING = re.compile(r"\s+|(?<=[^\W\d])[-_](?=[^\W\d])")


class Unreadable:
    """A cell that is not what its field needs. It is an error only if its row is used."""

    def __init__(self, cell: Cell, column: Column, wanted: str) -> None:
        self.cell, self.column, self.wanted = cell, column, wanted

    def on_line(self, line: int) -> FileError:
        under = f" under {quoted(self.column.header)}" if self.column.header else ""
        return FileError(f"Line {line} has {quoted(self.cell)}{under}, where {self.wanted} is needed.")


def is_numeric(schema: Schema) -> bool:
    return schema.get("type") in ("number", "integer")


def column_values(body: Body, name: str, schema: Schema, column: Column, precision: Precision = "day") -> list[Any]:
    """None where the column is blank, and an Unreadable where it is wrong."""
    present = [cell for cell in body.distinct[column.position] if not is_missing(cell)]
    known: dict[Cell, Any]
    if is_numeric(schema):
        return _numbers(body, present, name, schema, column)
    if schema.get("format") == "date":
        dates = to_dates(present, body.source, precision)
        known = {cell: day or Unreadable(cell, column, "a date") for cell, day in dates.items()}
    elif read := _reader_of_choices(schema, column):
        known = {cell: read(as_text(cell)) for cell in present}
    elif schema.get("x-identifier"):
        known = {cell: identifier(cell) for cell in present}
    else:
        known = _names(body, present, column)
    return list(map(known.get, body.cells[column.position]))


def identifier(cell: Cell) -> str:
    """Programs write the id 7 as 7.0 or 7.000e+00, but 007 and 1E5 are ids of their own."""
    text = as_text(cell)
    is_whole = re.fullmatch(r"\d+\.0+|\d(\.\d+)?e\+\d\d", text) and float(text).is_integer()
    return as_text(float(text)) if is_whole else text


def _numbers(body: Body, present: list[Cell], name: str, schema: Schema, column: Column) -> list[Any]:
    target, mark, is_whole = target_unit(schema), body.decimal_mark, schema.get("type") == "integer"
    currencies: set[str] = set()

    @cache
    def bare_unit() -> Unit | None:
        unit = column_unit(body, name, schema, column)
        _refuse_doubtful_percentages(body, present, name, column, unit)
        return unit

    def read(cell: Cell, row_unit: str | None = None) -> Any:
        number, spelling = to_number(cell, mark), None
        if number is None:
            digits, spelling = split_unit(cell)
            number = to_number(digits, mark)
        if number is None:
            return (name in _WORDS and _WORDS[name](as_text(cell))) or Unreadable(cell, column, "a number")
        # A bare sign says nothing of the scale or the weight that the header gives.
        if spelling and _is_currency(spelling, schema):
            currencies.add(spelling)
            spelling = None
        spelling = spelling or row_unit
        unit = _own_unit(body, name, column, spelling, target) if spelling else bare_unit()
        if spelling and not unit:
            return Unreadable(f"{as_text(cell)} {row_unit or ''}", column, f"a number in a unit of {name}")
        value = convert(number, unit, target) if unit and target else number
        return int(value) if is_whole and value.is_integer() else value

    cells = body.cells[column.position]
    if column.unit_position is None:
        values = list(map({cell: read(cell) for cell in present}.get, cells))
    else:
        pairs = list(zip(cells, body.cells[column.unit_position], strict=True))
        filled = (pair for pair in dict.fromkeys(pairs) if not is_missing(pair[0]))
        known = {(cell, unit): read(cell, None if is_missing(unit) else as_text(unit)) for cell, unit in filled}
        values = list(map(known.get, pairs))
    if len({currency.upper().replace("US$", "$").replace("USD", "$") for currency in currencies}) > 1:
        raise FileError(f"{quoted(column.header)} mixes the currencies {listing(sorted(currencies))}. Use one.")
    return values


def _is_currency(spelling: str, schema: Schema) -> bool:
    is_sign = re.fullmatch(CURRENCY_SIGN, spelling) or unit_for(spelling, Unit("money", 1)) == Unit("money", 1)
    return bool(is_sign) and schema.get("x-unit", "").startswith("money")


def _own_unit(body: Body, name: str, column: Column, spelling: str, target: Unit | None) -> Unit | None:
    """The unit that a cell or its row states, which counts for more than the column's."""
    unit, account = unit_for(spelling, target), body.source.account
    general = body.source.options.units.get(name) or column.unit
    if unit and unit_for(general, target) not in (unit, None):
        said = f"Rows of {quoted(column.header)} that give their unit as {spelling} were read in it, not in {general}."
        body.source.warn("unit_not_converted", said)
    if unit:
        body.source.honour("units")
        account.units.setdefault(name, spelling)
    return unit


def _refuse_doubtful_percentages(body: Body, cells: list[Cell], name: str, column: Column, unit: Unit | None) -> None:
    """A spreadsheet keeps 75% as 0.75, whatever the header says."""
    is_doubtful = unit == Unit("share", 0.01) and body.grid.sheet and name not in body.source.options.units
    if is_doubtful and all((to_number(cell) or 0) <= 1 for cell in cells):
        raise FileError(
            f"{quoted(column.header)} may hold percentages or fractions. Give the option units, as "
            f'{{"{name}": "fraction"}} or {{"{name}": "%"}}.'
        )


def _reader_of_choices(schema: Schema, column: Column) -> Callable[[str], Any] | None:
    kinds = {branch.get("type") for branch in branches(schema)}
    if "enum" in schema:
        choices = {squeezed(str(choice)): choice for choice in schema["enum"]}
        return lambda text: choices.get(squeezed(text), text)
    if kinds == {"boolean"}:
        return lambda text: _TRUTH.get(text.lower(), Unreadable(text, column, "yes or no"))
    if kinds == {"array"}:
        return lambda text: [item.strip() for item in re.split("[;,]", text) if item.strip()]
    return None


def _names(body: Body, present: list[Cell], column: Column) -> dict[Cell, str]:
    """Names that differ only in case or spacing all get the commonest spelling."""
    names = {cell: as_text(cell) for cell in present}
    alike = defaultdict(list)
    for name in dict.fromkeys(names.values()):
        alike[_SPACING.sub("", name).casefold()].append(name)
    groups = [spellings for spellings in alike.values() if len(spellings) > 1]
    if not groups:
        return names
    uses = Counter(map(names.get, body.cells[column.position]))
    usual = {name: max(spellings, key=lambda each: uses[each]) for spellings in groups for name in spellings}
    changes = listing(f"{quoted(name)} as {quoted(kept)}" for name, kept in usual.items() if name != kept)
    body.source.warn(
        "similar_names", f"Under {quoted(column.header)}, names that look alike were read as one: {changes}."
    )
    return {cell: usual.get(name, name) for cell, name in names.items()}
