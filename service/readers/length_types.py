"""Whether a file's lengths are fork, total or standard lengths, by what it says of them."""

import re

from service.readers.body import Body
from service.readers.grid import as_text, cell_at
from service.readers.header_rows import MAX_NAMED_COLUMNS
from service.readers.headers import Column, Header
from service.readers.labels import quoted, squeezed, words_of
from service.readers.numbers import is_missing, split_unit
from service.readers.source import FileError

_WORDS = {"fork": {"fork", "fl"}, "total": {"total", "tot", "tl", "lt"}, "standard": {"standard", "std", "sl"}}
_TYPE_HEADERS = ("lengthtype", "lentype", "measurementtype", "measuretype", "lengthmeasure")
_LOOSE_TYPE_HEADERS = ("measure", "measurement", "method")
# Under any other header these are types too, though alone FL may be Florida, and 'total' or 'standard' anything.
_TYPE_VALUES = {"fl", "tl", "sl", "fork", "total", "standard"}
# A bare FL in a title may be Florida.
_IN_A_TITLE = re.compile(r"(?i:(?:fork|total|standard)[\s_-]*length)|\b[TS]L\b|(?<=[m(])\s?FL\b")


def length_type_in(text: str) -> str | None:
    words = words_of(re.sub(r"(?i)(fork|total|standard|[fts]l)(?=len|[cm]m)", r"\1 ", text))
    types = [name for name, marks in _WORDS.items() if words & marks]
    return types[0] if len(types) == 1 else None


def type_column(header: Header) -> list[int]:
    """The position of a column that gives each length's type, if the table has lengths and no field for it."""
    if "length_type" in header.fields or not any(name.endswith("length_mm") for name in header.fields):
        return []
    rows = header.grid.head_after(header.last_line, 50)
    for position in header.free_positions()[:MAX_NAMED_COLUMNS]:
        values = {squeezed(as_text(cell_at(cells, position))).removesuffix("length") for cells in rows} - {""}
        name = squeezed(header.names[position])
        is_typed = values <= _TYPE_VALUES and values - {"fl", "total", "standard"}
        may_be_typed = name in _LOOSE_TYPE_HEADERS and values & _TYPE_VALUES - {"standard"}
        if is_typed or may_be_typed or name in _TYPE_HEADERS:
            return [position]
    return []


def descriptions(body: Body, column: Column) -> list[str]:
    """A column's header, and the units in or beside its cells, which may be such as 'mm TL'."""
    units = {split_unit(cell)[1] for cell in body.distinct[column.position]}
    if column.unit_position is not None:
        units |= set(map(as_text, body.distinct[column.unit_position]))
    return [column.description, *sorted(filter(None, units))]


def stated_length_type(body: Body, headers: list[str]) -> str | None:
    """The one type that these headers, a column of types or else the title give."""
    stated = {kind: text for text in headers if (kind := length_type_in(text))}
    for position in type_column(body.header):
        for cell in (cell for cell in body.distinct[position] if not is_missing(cell)):
            initial = {name[0]: name for name in _WORDS}.get(as_text(cell).lower())
            stated.setdefault(length_type_in(as_text(cell)) or initial or as_text(cell), as_text(cell))
        if len(stated) > 1 or stated.keys() - _WORDS.keys():
            name, found = body.header.names[position], ", ".join(map(quoted, list(stated.values())[:10]))
            raise FileError(
                f"The lengths must all be fork, all total or all standard lengths, but {quoted(name)} has {found}. "
                "Keep one type with the option where."
            )
    if len(stated) > 1:
        raise FileError(f"{' and '.join(map(quoted, stated.values()))} are lengths of different types. Use one type.")
    titled = {length_type_in(mark) for note in body.notes for mark in _IN_A_TITLE.findall(note)}
    return next(iter(stated), titled.pop() if len(titled) == 1 else None)


def settle_length_type(body: Body, stated: str | None) -> None:
    """Make the run's length_type agree with the file, or refuse."""
    source = body.source
    if stated is None:
        return
    if "length_type" not in source.neighbours:
        if stated != "fork":
            raise FileError(f"The file holds {stated} lengths, and this input takes only fork lengths. Convert them.")
        return
    given = source.neighbours["length_type"]
    if given not in (None, stated):
        raise FileError(
            f"The file holds {stated} lengths, but length_type is {given}. Set length_type to {stated}, and give "
            "the other lengths in the inputs so too."
        )
    source.supply("length_type", stated)
    if given is None and stated != "fork":
        source.warn(
            "length_type_assumed",
            f"The file holds {stated} lengths, so length_type was set to {stated}. The other lengths in the inputs, "
            f"such as a size limit, were taken as {stated} lengths too.",
        )
