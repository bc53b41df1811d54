"""Numbers as people write them. The decimal mark is settled once for a file, from its own cells."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from service.readers.grid import Cell, Grid
from service.readers.source import FileError, Source
from service.readers.units import CURRENCY_SIGN, find_unit

MISSING_MARKS = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "missing", "-", "--", "\u2013", "\u2014", ".", "?"}
    | {"#n/a", "#na", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "<na>", "$-", "$ -", "..", "..."}
)

PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
RAISED_DIGITS = "\u00b9\u00b2\u00b3\u2070\u2074-\u2079"
_SHORT_DECIMAL = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")
_SPACED = re.compile(r"[+-]?\d{1,3}([ '\u2019]\d{3})+([.,]\d+)?")
_NUMBER_AND_UNIT = re.compile(
    rf"(?P<sign>-?)(?P<before>{CURRENCY_SIGN}|[A-Z]{{3}})?\s*"
    r"(?P<digits>[-+]?[\d.,][\d.,\s]*?)\s*(?P<after>[^\d.,\s].{0,12})?"
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in MISSING_MARKS


def to_number(cell: Cell, decimal: str = ".") -> float | None:
    """None if the cell is not a finite number with this decimal mark."""
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    if decimal == "." and _SHORT_DECIMAL.fullmatch(text):
        return float(text)
    if not text.isascii():
        # A raised digit marks a footnote, and would become part of the number.
        if re.search(f"[{RAISED_DIGITS}]", text):
            return None
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    thousands = "," if decimal == "." else "."
    if _SPACED.fullmatch(text):
        text = re.sub(r"[ '\u2019]", "", text)
    elif _GROUPED[decimal].fullmatch(text):
        text = text.replace(thousands, "")
    if thousands in text or not PLAIN_NUMBER.fullmatch(text := text.replace(decimal, ".")):
        return None
    return number if math.isfinite(number := float(text)) else None


def looks_numeric(cell: Cell) -> bool:
    return to_number(cell) is not None or to_number(cell, ",") is not None


def counts_up(cells: Sequence[Cell]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..., as the index of a data frame is."""
    return any(all(to_number(cell) == start + step for step, cell in enumerate(cells)) for start in (0, 1))


def split_unit(cell: Cell) -> tuple[Cell, str | None]:
    """'30 cm', '$1,200' and '$4.19/lb' carry their own unit."""
    if not isinstance(cell, str) or len(cell) > 60 or _SHORT_DECIMAL.fullmatch(cell):
        return cell, None
    if found := _NUMBER_AND_UNIT.fullmatch(cell.strip()):
        before, after = found["before"] or "", found["after"] or ""
        # In '$5 USD' the currency is named twice.
        for spelling in (before + after, after if find_unit(before) == find_unit(after) else ""):
            if find_unit(spelling):
                return found["sign"] + found["digits"], spelling
    return cell, None


def decimal_mark(cells: Iterable[Cell], grid: Grid, source: Source) -> str:
    if source.options.decimal:
        return source.options.decimal
    proof: dict[str, Cell] = {}
    doubtful: dict[str, Cell] = {}
    for cell in cells:
        # Once the point is proved, only a comma can tell more.
        if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in proof)):
            fits = [mark for mark in ".," if to_number(cell, mark) is not None]
            if len(fits) == 1:
                proof.setdefault(fits[0], cell)
            elif fits:
                doubtful.setdefault("," if "," in cell else ".", cell)
    if len(proof) == 2:
        raise FileError(f"The file mixes decimal marks, as in '{proof['.']}' and '{proof[',']}'. Use one throughout.")
    return next(iter(proof)) if proof else _customary_mark(doubtful, grid, source)


def _customary_mark(doubtful: dict[str, Cell], grid: Grid, source: Source) -> str:
    """Nothing in the file proves the mark: every number with one looks like 1,234 or 1.234."""
    if not doubtful or (list(doubtful) == ["."] and grid.separator != ";"):
        return "."
    example = doubtful.get(",") or doubtful["."]
    mark = {",": ".", ";": ","}.get(grid.separator or "")
    if mark is None or list(doubtful) == ["."]:
        raise FileError(
            f"'{example}' could be {to_number(example):g} or {to_number(example, ','):g}. "
            "Give the option decimal as '.' or ','."
        )
    source.warn(
        "decimal_mark_assumed",
        f"'{example}' was read as {to_number(example, mark):g}, as is usual where '{grid.separator}' separates "
        "columns. If that is wrong, give the option decimal.",
    )
    return mark
