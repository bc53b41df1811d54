"""A table's header, and which of its columns holds each field."""

from collections.abc import Collection
from typing import NamedTuple

from engines.core.phrases import listing
from schemas.core.fields import suggest
from schemas.core.labels import field_label
from schemas.core.outline import Schema
from service.readers.grid import Grid, Row, as_text, cell_at
from service.readers.header_rows import MAX_NAMED_COLUMNS, best_named_row, likely_header, units_row
from service.readers.labels import Label, labels, quoted, squeezed
from service.readers.numbers import is_missing
from service.readers.source import FileError, Source
from service.readers.units import NEEDS_A_UNIT, Unit, dimension_of, find_unit, unit_for
from service.readers.vocabulary import SYNONYMS

Fields = dict[str, Schema]

MAX_COLUMNS = 20_000


class Column(NamedTuple):
    """`unit_position` is that of a column which gives each row's unit."""

    position: int
    header: str
    unit: str | None
    unit_position: int | None = None

    @property
    def description(self) -> str:
        """Its header, with whatever a row of units adds."""
        return self.header if (self.unit or "") in self.header else f"{self.header} ({self.unit})"


class Header:
    """`columns` are those found for `fields`. The body starts below `last_line`.

    In a wide table, `across` is the field whose values the header itself lists, such as the year. `guessed` are
    the fields whose columns have headers that are only nearly known.
    """

    def __init__(self, grid: Grid, row: Row, fields: Fields, source: Source) -> None:
        if len(row[1]) > MAX_COLUMNS:
            raise FileError(f"The table has {len(row[1]):,} columns; the limit is {MAX_COLUMNS:,}.")
        self.grid, self.source, self.fields = grid, source, fields
        self.line, self.names = row[0], [as_text(cell) for cell in row[1]]
        self.last_line, self._units = units_row(grid, self.line) or (self.line, [])
        self.ignored = {self.position_for("ignore", name) for name in source.options.ignore}
        self.columns: dict[str, Column] = {}
        self.across: str | None = None
        self.guessed: set[str] = set()
        # A column that the user has assigned holds no other field, so those come first.
        for name in sorted(fields, key=lambda name: name not in source.options.columns):
            self.find(name, fields[name])

    def find(self, name: str, schema: Schema) -> Column | None:
        """Look for a field's column, and keep it in `columns` if there is one."""
        if name in self.source.options.columns:
            position = self.position_for("columns", self.source.options.columns[name])
            self.columns[name] = self.column_at(position, target_unit(schema))
        elif column := self._recognised(name, schema):
            self.columns[name] = column
        return self.columns.get(name)

    def free_positions(self) -> list[int]:
        taken = {p for column in self.columns.values() for p in (column.position, column.unit_position)}
        return [position for position in range(len(self.names)) if position not in taken | self.ignored]

    def position_of(self, wanted: str) -> int | None:
        """The column so headed: exactly, or whatever its case and spacing, or without its unit."""
        for is_match in (
            lambda name: name == wanted.strip(),
            lambda name: squeezed(name) == squeezed(wanted) != "",
            lambda name: squeezed(wanted) in {label.name for label in labels(name)} - {""},
        ):
            found = [position for position, name in enumerate(self.names) if is_match(name)]
            if len(found) > 1:
                raise FileError(f"{len(found)} columns are headed {quoted(wanted)}. Give them different names.")
            if found:
                return found[0]
        return None

    def position_for(self, option: str, wanted: str) -> int:
        if (position := self.position_of(wanted)) is None:
            raise FileError(f"The option {option} names {quoted(wanted)}, which heads no column. {self.described()}")
        self.source.honour(option)
        return position

    def column_at(self, position: int, target: Unit | None = None, label: Label | None = None) -> Column:
        """The column, with the unit that its header or the row of units gives it."""
        name = self.names[position]
        label = label or next(each for each in labels(name) if _suits(each, target))
        unit = label.unit or next((each.unit for each in labels(name) if unit_for(each.unit, target)), None)
        # 'Pounds' is its own unit.
        if target and target.dimension in (*NEEDS_A_UNIT, "money", "share") and unit_for(name, target):
            unit = name
        below = "" if is_missing(cell := cell_at(self._units, position)) else as_text(cell)
        units = {unit_for(spelling, target) for spelling in (unit, below)} - {None}
        if len(units) > 1:
            raise FileError(f"The column {quoted(name)} has '{below}' in the row of units. Make the two agree.")
        matters = target and target.dimension in (*NEEDS_A_UNIT, "money", "price")
        is_known = find_unit(below) or (below and not unit and matters)
        return Column(position, name, below if is_known and target else unit)

    def title_of(self, position: int) -> str:
        return quoted(self.names[position]) if self.names[position] else f"number {position + 1}, which has no header,"

    def in_words(self, name: str) -> str:
        """A field's name as it reads in a warning, which may end up in a report."""
        label = field_label(name, self.fields.get(name, {}))
        return label if label[:2].isupper() else label[:1].lower() + label[1:]

    def described(self) -> str:
        return describe_headers(self.names)

    def _recognised(self, name: str, schema: Schema) -> Column | None:
        target, free = target_unit(schema), self.free_positions()[:MAX_NAMED_COLUMNS]
        # Another field's own name, such as 'month' or 'landings', is not this one's synonym.
        others = {squeezed(other) for other in self.fields if other != name}
        for known in names_by_rank(name, schema):
            matches = {}
            for position in free:
                fitting = (each for each in labels(self.names[position]) if _suits(each, target))
                if label := next((each for each in fitting if each.name in known - others), None):
                    matches[position] = label
            # 'Landings (lb)' is a weight where 'Landings ($)' is not.
            clear = {p: each for p, each in matches.items() if not each.unit or unit_for(each.unit, target)}
            # '$/lb' has the letters of 'lb', but is a price.
            clear = {p: each for p, each in clear.items() if dimension_of(self.names[p]) != "price"}
            if chosen := clear or (matches if known != _synonyms(name, schema) else {}):
                return self._only_one(name, [self.column_at(p, target, each) for p, each in chosen.items()])
        return None

    def _only_one(self, name: str, columns: list[Column]) -> Column:
        # 'Pounds' and 'Metric tons' are the same thing twice.
        are_units = len({column.unit for column in columns}) > 1 and all(c.unit == c.header for c in columns)
        if len(columns) == 1 or are_units:
            return columns[0]
        rivals = listing(quoted(column.header) for column in columns)
        if len({column.header for column in columns}) == 1:
            raise FileError(f"{rivals} could each be {name}. Remove or rename all but one.")
        raise FileError(
            f'{rivals} could each be {name}. Choose with the option columns: {{"{name}": "{columns[0].header}"}}.'
        )


def find_header(grid: Grid, fields: Fields, source: Source) -> Header:
    return Header(grid, best_named_row(grid, names_of(fields, source)), fields, source)


def names_of(fields: Fields, source: Source) -> list[set[str]]:
    """For each field, and each column that an option names, the names that a header might give it."""
    options = source.options
    stated = [{squeezed(name)} - {""} for name in (*options.columns.values(), *options.where, *options.ignore)]
    return stated + [set().union(*names_by_rank(name, schema)) for name, schema in fields.items()]


def check_option_names(known: Collection[str], source: Source) -> None:
    for option in ("columns", "units", "fill"):
        for name in getattr(source.options, option):
            if name not in known:
                raise FileError(f"The option {option} names '{name}', which is not a field. {suggest(name, known)}")


def describe_headers(names: list[str]) -> str:
    return f"The file's columns are {listing(map(quoted, filter(None, names)), limit=40) or 'not named'}."


def describe_grid(grid: Grid) -> str:
    return describe_headers([as_text(cell) for cell in likely_header(grid)[1]])


def target_unit(schema: Schema) -> Unit | None:
    return find_unit(schema.get("x-unit", ""))


def names_by_rank(name: str, schema: Schema) -> list[set[str]]:
    """The field's own name; then that without its unit, and the names it declares; then its synonyms."""
    stems = {label.name for label in labels(name) if label.unit and unit_for(label.unit, target_unit(schema))}
    declared = {squeezed(alias) for alias in schema.get("x-headers", ())}
    return [{squeezed(name)}, stems | declared, _synonyms(name, schema)]


def _synonyms(name: str, schema: Schema) -> set[str]:
    return {squeezed(alias) for alias in schema.get("x-synonyms", SYNONYMS.get(name, ()))}


def _suits(label: Label, target: Unit | None) -> bool:
    """Outside brackets a last word is a unit only if it fits: 'year_month' is no year in months."""
    return label.unit is None or label.is_bracketed or unit_for(label.unit, target) is not None
