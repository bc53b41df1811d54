"""A result's tables as CSV, and the whole run as a workbook. Text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import orjson

from engines.catalog import CATALOG
from engines.core.process import Json, Process
from schemas.core.outline import Schema, child, outline
from schemas.core.pointers import Path, to_pointer

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_SHEET_ROWS, _CELL_LETTERS = 1_048_576, 32_767


def flat_table(fields: Iterable[str], rows: Sequence[Json]) -> tuple[list[str], Iterator[list[Any]]]:
    """Headers and rows, with a list or an object in a cell spread over columns of its own."""
    columns: list[tuple[str, Any]] = []
    for name in fields:
        nested = (row[name] for row in rows if isinstance(row.get(name), list | dict))
        keys = dict.fromkeys(
            key for value in nested for key in (value if isinstance(value, dict) else range(len(value)))
        )
        columns += [(name, key) for key in keys] or [(name, None)]
    headers = [name if key is None else f"{name}_{key}" for name, key in columns]
    return headers, ([_part(row.get(name), key) for name, key in columns] for row in rows)


def _part(value: Any, key: Any) -> Any:
    if key is None:
        return None if value in ([], {}) else value
    if isinstance(value, dict):
        return value.get(key)
    return value[key] if isinstance(value, list) and isinstance(key, int) and key < len(value) else None


def table_csv(process_id: str, result_json: bytes, name: str) -> bytes:
    headers, rows = flat_table(
        CATALOG[process_id].table_fields(name), orjson.loads(result_json)["tables"].get(name, [])
    )
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for part in ([headers], rows) for row in part)
    # Excel needs the byte-order mark to read names that are not ASCII, and other readers stumble on it.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _inert(cell: Any) -> Any:
    return (
        f"'{cell}"
        if isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS))
        else cell
    )


def leaves(value: Any, schema: Schema, path: Path = (), unit: str = "") -> Iterator[tuple[Path, Any, Schema, str]]:
    """Each plain value or list in a document, with its path, its schema and its unit."""
    unit = schema.get("x-unit", unit)
    if isinstance(value, dict) and schema.get("x-file") != "layer":
        for key, item in value.items():
            yield from leaves(item, child(schema, key), (*path, key), unit)
    else:
        yield path, value, schema, unit


def workbook(process_id: str, result_json: bytes, inputs_json: bytes) -> bytes:
    import xlsxwriter

    process, result = CATALOG[process_id], orjson.loads(result_json)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, headers, rows in _sheets(process, result, orjson.loads(inputs_json)):
            # A sheet holds a million rows, so a longer table runs on to further sheets.
            for part in range(1, 100):
                sheet = book.add_worksheet(name[:31] if part == 1 else f"{name[:27]} {part}")
                sheet.freeze_panes(1, 0)
                for column, header in enumerate(headers):
                    sheet.set_column(
                        column,
                        column,
                        {"message": 120, "description": 70}.get(
                            header, max(len(header) + 2, 30 if column == 0 else 14)
                        ),
                    )
                    sheet.write_string(0, column, header, bold)
                if _write_rows(sheet, islice(rows, _SHEET_ROWS - 1)) < _SHEET_ROWS - 1:
                    break
    return content.getvalue()


def _write_rows(sheet: Any, rows: Iterable[Sequence[Any]]) -> int:
    number = 0
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, bool):
                sheet.write_boolean(number, column, cell)
            elif isinstance(cell, int | float):
                sheet.write_number(number, column, cell)
            elif cell is not None:
                text = cell if isinstance(cell, str) else orjson.dumps(cell).decode()
                if len(text) > _CELL_LETTERS:
                    text = "(Too long for a cell; the job's JSON has it.)"
                # XlsxWriter takes text that is wrapped in <r> for its own markup.
                sheet.write_string(number, column, f" {text}" if text.startswith("<r>") else text)
    return number


def _sheets(process: Process, result: Json, inputs: Json) -> Iterator[tuple[str, list[str], Iterator[Sequence[Any]]]]:
    figures = leaves(result["summary"], process.summary_schema)
    summary = [("/".join(map(str, path)), value, unit, s.get("description")) for path, value, s, unit in figures]
    yield (
        "Summary",
        ["name", "value", "unit", "description"],
        iter([("answer", None, None, process.answer(result)), *summary]),
    )
    yield "Warnings", ["code", "message"], ((warning["code"], warning["message"]) for warning in result["warnings"])
    for name, rows in result["tables"].items():
        yield name, *flat_table(process.table_fields(name), rows)
    given = list(leaves(inputs, outline(process.inputs)))
    tables = [
        (path, value)
        for path, value, _, _ in given
        if isinstance(value, list) and value and isinstance(value[0], list | dict)
    ]
    sheet_of = {path: f"Input table {number}" for number, (path, _) in enumerate(tables, 1)}
    rows = (
        (to_pointer(path), f"See {sheet_of[path]}" if path in sheet_of else value, unit)
        for path, value, _, unit in given
    )
    yield "Inputs", ["input", "value", "unit"], rows
    for path, table in tables:
        records = table if isinstance(table[0], dict) else [{"column": row} for row in table]
        yield sheet_of[path], *flat_table(dict.fromkeys(key for record in records for key in record), records)
    facts = {"process": process.id, **result["provenance"]}
    references = [("reference", reference) for reference in facts.pop("references")]
    yield "Provenance", ["name", "description"], iter([*facts.items(), *references])
