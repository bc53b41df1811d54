"""Writing cells to a workbook: text stays text, and a number keeps all its digits whatever it shows."""

from collections.abc import Iterable, Sequence
from typing import Any

import orjson

from service.exports.wording import Kind

_MAX_CELL_LETTERS = 32_767
# The format for each size of number, from the largest down. Each shows three digits or more.
_FORMATS = [(1e13, "0.00E+00"), (100, "#,##0"), (10, "0.0"), (1, "0.00#"), (0.1, "0.000"), (0.01, "0.0000")]
_SHARE_FORMATS = [(0.1, "0.0%"), (0.01, "0.00%"), (0.001, "0.000%")]


class Cells:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._styles: dict[tuple[Any, ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def write(self, sheet: Any, row: int, column: int, value: Any, kind: Kind | None = None, **style: Any) -> None:
        """A number of no `kind` is shown as it was given."""
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, self.style(**style))
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, self.style(num_format=number_format(value, kind), **style))
        elif value is not None:
            sheet.write_string(row, column, cell_text(value), self.style(**style))

    def write_rows(self, sheet: Any, rows: Iterable[tuple[Sequence[Any], Sequence[Kind | None]]]) -> int:
        """Each row comes with the kinds of its cells. They go below the header, and their count is returned."""
        number = 0
        for number, (row, kinds) in enumerate(rows, 1):
            for column, value in enumerate(row):
                self.write(sheet, number, column, value, kinds[column])
        return number


def cell_text(value: Any) -> str:
    text = value if isinstance(value, str) else orjson.dumps(value).decode()
    if len(text) > _MAX_CELL_LETTERS:
        return "(Too long for a cell; the job's JSON has it.)"
    # XlsxWriter takes text that is wrapped in <r> for its own markup.
    return f" {text}" if text.startswith("<r>") else text


def number_format(value: float, kind: Kind | None) -> str:
    if kind == "share":
        return next((form for least, form in _SHARE_FORMATS if abs(value) >= least), "0.0000%" if value else "0%")
    if kind in (None, "serial") or value == 0:
        return "General"
    if isinstance(value, int):
        return "#,##0"
    return next((form for least, form in _FORMATS if abs(value) >= least), "0.00E+00")
