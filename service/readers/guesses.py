"""Columns whose headers are only nearly known. They are used with a warning, and given up if they do not fit."""

import re
from collections.abc import Collection

from service.readers.grid import as_text, cell_at
from service.readers.header_rows import MAX_NAMED_COLUMNS
from service.readers.headers import Column, Header, names_by_rank, target_unit
from service.readers.labels import labels, quoted, words_of
from service.readers.numbers import is_missing
from service.readers.units import NEEDS_A_UNIT, dimension_of, unit_for
from service.readers.vocabulary import qualifiers


def guess_columns(header: Header) -> None:
    """Give each field that has no column the only one that might be it."""
    for name in header.fields:
        if name in {*header.columns, *header.source.options.fill}:
            continue
        candidates = (_candidate(header, name, p) for p in header.free_positions()[:MAX_NAMED_COLUMNS])
        if len(found := list(filter(None, candidates))) == 1:
            header.columns[name] = found[0]
            header.guessed.add(name)


def is_named_outright(header: Header, name: str) -> bool:
    """Whether the field's column was named by an option, or has a header that the field itself declares."""
    own, declared, _ = names_by_rank(name, header.fields[name])
    headers = {label.name for label in labels(header.columns[name].header)}
    return name in header.source.options.columns or bool(headers & (own | declared))


def give_up_misfits(header: Header, required: Collection[str]) -> None:
    """A bare 'Weight', or words under 'Sales', is no reason to refuse a table that can do without that column."""
    for name in header.columns.keys() & header.fields.keys() - set(required):
        if not (header.across or is_named_outright(header, name)) and _is_misfit(header, name):
            del header.columns[name]


def warn_of_guesses(header: Header) -> None:
    for name in sorted(header.guessed & header.columns.keys()):
        said = f"The column {quoted(header.columns[name].header)} was read as {header.in_words(name)}."
        header.source.warn("column_assumed", f"{said} If it is not, leave it out with the option ignore.")


def _candidate(header: Header, name: str, position: int) -> Column | None:
    """The column, if its header is the field's name with qualifiers, or is only a unit that suits nothing else."""
    schema, text = header.fields[name], header.names[position]
    target, dimension = target_unit(schema), dimension_of(schema.get("x-unit"))
    if dimension in ("temperature", "price") and len(text) > 1 and dimension_of(text) == dimension:
        return Column(position, text, text)
    names, extra = "|".join(sorted(set().union(*names_by_rank(name, schema)))), "|".join(qualifiers(name, schema))
    for label in labels(text):
        fits = not label.unit or unit_for(label.unit, target) or unit_for(text, target)
        if fits and re.fullmatch(f"(?:{extra}){{0,3}}(?:{names})(?:{extra}){{0,3}}", label.name):
            # In 'Pounds landed' a word of the name is the unit too.
            unit = label.unit or min((word for word in words_of(text) if unit_for(word, target)), default=None)
            return header.column_at(position, target, label._replace(unit=unit))
    return None


def _is_misfit(header: Header, name: str) -> bool:
    column, target, source = header.columns[name], target_unit(header.fields[name]), header.source
    cells = [cell_at(cells, column.position) for cells in header.grid.head_after(header.last_line)]
    filled = "".join(as_text(cell) for cell in cells if not is_missing(cell))
    if target is None or target.dimension == "age":
        return False
    if filled and not re.search(r"\d", filled):
        return True
    has_unit = column.unit or column.unit_position is not None or name in source.options.units
    may_have_unit = header.grid.text_above(header.line) or re.search("[a-z]", filled.lower())
    return target.dimension in NEEDS_A_UNIT and not (has_unit or may_have_unit)
