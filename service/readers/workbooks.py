"""The sheets of an xlsx, xls or ods workbook, as grids."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from typing import Any

from schemas.core.fields import suggest
from service.readers.archives import ZIP_SIGNATURE, open_zip, unpack
from service.readers.grid import Cell, Grid, Row
from service.readers.source import FileError, Source

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Asked once archives have been opened, so that the only zip left is a workbook."""
    return content.startswith((ZIP_SIGNATURE, _XLS_SIGNATURE))


def worksheets(source: Source) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    if source.file.content.startswith(ZIP_SIGNATURE):
        _check_size(source)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.file.content))
        names, wanted = workbook.sheet_names, source.options.sheet
        source.honour("sheet")
        source.account.choices["sheets"] = names
        chosen = [name for name in names if wanted is None or name.strip().casefold() == wanted.strip().casefold()]
        if wanted is not None and not chosen:
            raise FileError(f"The workbook has no sheet '{wanted}'. {suggest(wanted, names)}")
        return [Grid(partial(_sheet_rows, workbook.get_sheet_by_name(name)), sheet=name) for name in chosen]
    except CalamineError as error:
        raise FileError(f"This is not a workbook that can be read ({error}). Save it as xlsx or CSV.") from None


def _check_size(source: Source) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away could take all the memory."""
    archive, most = open_zip(source.file.content, source.settings), source.settings.max_grid_cells
    for name in archive.namelist():
        xml = unpack(archive, name)
        if "worksheets/" in name and name.endswith(".xml"):
            spans = [_xlsx_span(xml)]
        else:
            spans = list(map(_ods_span, xml.split(b"</table:table>"))) if name == "content.xml" else []
        for rows, width in spans:
            if width * rows > most:
                raise FileError(f"A sheet spans {rows:,} rows and {width:,} columns; the limit is {most:,} cells.")


def _xlsx_span(xml: bytes) -> tuple[int, int]:
    """Rows and columns. Only cells with content count: formatting often runs to the edge of the sheet."""
    columns, rows = set(), 0
    for cell in re.finditer(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>', xml):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    return rows, max(map(_column_number, columns), default=0)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_span(xml: bytes) -> tuple[int, int]:
    """Rows and columns. One tag may stand for any number of equal rows or cells."""
    row = column = rows = width = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table-(row|cell)(?=[\s/>])([^<>]*)", xml):
        repeated = re.search(rb'-repeated="(\d{1,18})', tag[2])
        times = int(repeated[1]) if repeated else 1
        row, column = (row + times, 0) if tag[1] == b"row" else (row, column + times)
        if b"value-type" in tag[2]:
            rows, width = row, max(width, column)
    return rows, width


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    if sheet.start is None:
        return
    # Where each cell starts that is merged down a column, and the last row that it covers.
    merges: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right >= sheet.start[1]:
            merges[top + 1].append((left - sheet.start[1], bottom + 1))
    carried: dict[int, tuple[Cell, int]] = {}
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = [value if type(value) in (str, float) else _cell(value) for value in values]
        if any(not isinstance(cell, str) or cell.strip() for cell in cells):
            for position, (cell, last) in carried.items():
                cells[position] = cell if number <= last else cells[position]
            # A merged year or site holds for each of its rows. A merged header, in a row with no numbers, does not.
            if number in merges and any(isinstance(cell, float) for cell in cells):
                carried |= {p: (cells[p], last) for p, last in merges[number] if p < len(cells)}
            yield number, cells


def _cell(value: Any) -> Cell:
    if isinstance(value, date | datetime):
        return value.isoformat()
    return float(value) if type(value) is int else str(value)
