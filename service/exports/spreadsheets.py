"""A result's tables as CSV. Text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from engines.core.process import Json
from service.exports.runs import FinishedRun

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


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


def table_csv(run: FinishedRun, name: str) -> bytes:
    headers, rows = flat_table(run.process.table_fields(name), run.result["tables"].get(name, []))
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
