"""The whole run as a workbook: sheets for programs, in a fixed order, and last a sheet for people."""

import io
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from schemas.core.outline import outline
from schemas.core.pointers import to_pointer
from service.exports.entries import leaves
from service.exports.report_sheet import write_report_sheet
from service.exports.runs import FinishedRun
from service.exports.sheets import Cells, cell_text
from service.exports.spreadsheets import flat_table
from service.exports.wording import Kind, kind_of

_MAX_SHEET_ROWS = 1_048_576
_WIDTHS = {"message": 120, "description": 70}


class _Sheet(NamedTuple):
    name: str
    headers: list[str]
    rows: Iterator[tuple[Sequence[Any], Sequence[Kind | None]]]


def workbook(run: FinishedRun) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        cells = Cells(book)
        for name, headers, rows in (*_result_sheets(run), *_input_sheets(run), _provenance_sheet(run)):
            # A sheet holds a million rows, so a longer table runs on to further sheets.
            for part in range(1, 100):
                sheet = book.add_worksheet(name[:31] if part == 1 else f"{name[:27]} {part}")
                _write_headers(sheet, headers, cells)
                if cells.write_rows(sheet, islice(rows, _MAX_SHEET_ROWS - 1)) < _MAX_SHEET_ROWS - 1:
                    break
        write_report_sheet(book.add_worksheet("Report"), cells, run)
    return content.getvalue()


def _write_headers(sheet: Any, headers: list[str], cells: Cells) -> None:
    sheet.freeze_panes(1, 0)
    for column, header in enumerate(headers):
        sheet.set_column(column, column, _WIDTHS.get(header, max(len(header) + 2, 30 if column == 0 else 18)))
        sheet.write_string(0, column, cell_text(header), cells.style(bold=True))


def _as_given(name: str, headers: list[str], rows: Iterator[Sequence[Any]]) -> _Sheet:
    return _Sheet(name, headers, ((row, [None] * len(headers)) for row in rows))


def _result_sheets(run: FinishedRun) -> Iterator[_Sheet]:
    process, result = run.process, run.result
    summary: list[tuple[Sequence[Any], Sequence[Kind | None]]] = [(("answer", None, None, run.answer), [None] * 4)]
    for path, value, field, unit in leaves(result["summary"], process.summary_schema):
        kind = kind_of(str(path[-1]), {**field, "x-unit": unit})
        summary.append((("/".join(map(str, path)), value, unit, field.get("description")), [kind] * 4))
    yield _Sheet("Summary", ["name", "value", "unit", "description"], iter(summary))
    yield _as_given("Warnings", ["code", "message"], ((each["code"], each["message"]) for each in result["warnings"]))
    for name in result["tables"]:
        yield _table_sheet(run, name)


def _table_sheet(run: FinishedRun, name: str) -> _Sheet:
    fields, rows = run.process.table_fields(name), run.result["tables"][name]
    # A list in a cell takes a column for each of its items.
    kinds = [kind_of(key, field) for key, field in fields.items() for _ in flat_table([key], rows)[0]]
    headers, flat_rows = flat_table(fields, rows)
    return _Sheet(name, headers, ((row, kinds) for row in flat_rows))


def _input_sheets(run: FinishedRun) -> Iterator[_Sheet]:
    given = list(leaves(run.inputs, outline(run.process.inputs)))
    tables = {path: value for path, value, _, _ in given if isinstance(value, list) and value and _is_nested(value[0])}
    sheet_of = {path: f"Input table {number}" for number, path in enumerate(tables, 1)}
    rows = (
        (to_pointer(path), f"See {sheet_of[path]}" if path in sheet_of else value, unit)
        for path, value, _, unit in given
    )
    yield _as_given("Inputs", ["input", "value", "unit"], rows)
    for path, table in tables.items():
        records = table if all(isinstance(row, dict) for row in table) else [{"column": row} for row in table]
        yield _as_given(sheet_of[path], *flat_table(dict.fromkeys(key for row in records for key in row), records))


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _provenance_sheet(run: FinishedRun) -> _Sheet:
    provenance = run.result["provenance"]
    rows = [("process", run.process_id), *((name, provenance[name]) for name in ("version", "inputs_sha256", "seed"))]
    rows += [("reference", reference) for reference in provenance["references"]]
    rows += [(name, value) for name in ("title", "author", "currency") if (value := getattr(run, name))]
    named = {(each["origin"], each["name"]): None for each in provenance.get("origins", {}).values() if each["name"]}
    return _as_given("Provenance", ["name", "description"], iter([*rows, *named]))
