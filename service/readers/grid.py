"""Delimited text and workbooks as the same thing: numbered rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, partial
from itertools import dropwhile, islice
from typing import Any

from schemas.core.fields import suggest
from service.readers.source import FileError, Source, unpack
from service.readers.text import decode

Cell = str | float
Row = tuple[int, list[Cell]]

HEAD_ROWS = 200
ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
# In the order that settles a tie: a comma may be a decimal mark, and the others never are.
_SEPARATORS = "\t;|,"


@dataclass
class Grid:
    """`rows` leaves out the empty ones, and can be called again."""

    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    sheet: str | None = None

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def rows_after(self, line: int) -> Iterator[Row]:
        return dropwhile(lambda row: row[0] <= line, self.rows())


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return str(int(cell)) if cell.is_integer() else repr(cell)


def grids_of(source: Source) -> list[Grid]:
    """One grid for a text file, and one for each worksheet that might be meant."""
    is_workbook = source.file.content.startswith((ZIP_SIGNATURE, _XLS_SIGNATURE))
    grids = [grid for grid in (_worksheets(source) if is_workbook else [_delimited(source)]) if grid.head]
    if not grids:
        raise FileError("The file is empty.")
    return grids


def _delimited(source: Source) -> Grid:
    text = decode(source).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    declared = re.match(r'"?sep=(.)"?\s*\n', text)
    separator = declared[1] if declared else _separator(text)
    return Grid(partial(_text_rows, text.encode(errors="replace"), separator), separator)


def _separator(text: str) -> str:
    lines = [line for line in text[:200_000].split("\n") if line.strip() and not line.startswith("#")][:HEAD_ROWS]
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines]

    def agreeing(counts: Iterator[int]) -> int:
        return max(Counter(count for count in counts if count).values(), default=0)

    scores = {mark: agreeing(line.count(mark) for line in lines) for mark in _SEPARATORS}
    best = max(scores, key=lambda mark: scores[mark])
    spaced = agreeing(len(line.split()) - 1 for line in lines)
    if scores[best] and (2 * scores[best] >= len(lines) or scores[best] >= spaced):
        return best
    return " " if 2 * spaced > len(lines) else ","


def _text_rows(utf8: bytes, separator: str) -> Iterator[Row]:
    # Kept as bytes, since a StringIO would take four for each letter.
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield start, cells  # type: ignore[misc]
            start = reader.line_num + 1
    except csv.Error as error:
        raise FileError(f"Line {start} has a quotation mark that is not closed as it should be ({error}).") from None


def _worksheets(source: Source) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    if source.file.content.startswith(ZIP_SIGNATURE):
        _check_size(source)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.file.content))
        names, wanted = workbook.sheet_names, source.options.sheet
        chosen = [name for name in names if wanted is None or name.strip().casefold() == wanted.strip().casefold()]
        if wanted is not None and not chosen:
            raise FileError(f"The workbook has no sheet '{wanted}'. {suggest(wanted, names)}")
        return [Grid(partial(_sheet_rows, workbook.get_sheet_by_name(name)), sheet=name) for name in chosen]
    except CalamineError as error:
        raise FileError(f"This is not a workbook that can be read ({error}). Save it as xlsx or CSV.") from None


def _check_size(source: Source) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away could take all the memory."""
    archive, most = source.archive(), source.settings.max_grid_cells
    for name in archive.namelist():
        xml = unpack(archive, name)
        if "worksheets/" in name and name.endswith(".xml"):
            # Only cells with content count: formatting often runs to the edge of the sheet.
            columns, rows = set(), 0
            for cell in re.finditer(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>', xml):
                columns.add(cell[1])
                rows = max(rows, int(cell[2]))
            width = max((sum((c - 64) * 26**i for i, c in enumerate(reversed(col))) for col in columns), default=0)
            if width * rows > most:
                raise FileError(f"A sheet spans {rows:,} rows and {width:,} columns; the limit is {most:,} cells.")


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    if sheet.start is None:
        return
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = [value if type(value) in (str, float) else _cell(value) for value in values]
        if any(not isinstance(cell, str) or cell.strip() for cell in cells):
            yield number, cells


def _cell(value: Any) -> Cell:
    if isinstance(value, date | datetime):
        return value.isoformat()
    return float(value) if type(value) is int else str(value)
