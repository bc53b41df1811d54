"""`reefcast describe`: what a process takes and gives."""

import json
import shutil
import textwrap
from collections.abc import Iterator

from engines.catalog import CATALOG
from engines.core.process import Process
from schemas.core.errors import ReefcastError
from schemas.core.fields import suggest
from schemas.core.outline import Schema, outline
from service.exports.fields import declared_fields, type_words


def find_process(process_id: str) -> Process:
    if not (process := CATALOG.get(process_id)):
        raise ReefcastError(f"There is no process '{process_id}'. {suggest(process_id, CATALOG)}")
    return process


def describe_process(process_id: str) -> None:
    width = min(shutil.get_terminal_size().columns, 100)
    for depth, text in _lines(find_process(process_id)):
        indent = "  " * depth
        print(textwrap.fill(text, width, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False))


def _lines(process: Process) -> Iterator[tuple[int, str]]:
    """Each line with the depth of its indent."""
    yield from ((0, f"{process.id}: {process.title}"), (0, process.description), (0, ""))
    yield 0, "Inputs (--set POINTER=JSON, or --file POINTER=PATH; * is any name, or a row's number from 0):"
    fields = declared_fields(outline(process.inputs))
    described = (
        (pointer, _facts(field, is_required), field.get("description", "")) for pointer, field, is_required in fields
    )
    for pointer, facts, description in dict.fromkeys(described):
        yield from ((1, pointer), (3, description), (3, facts))
    lists = {
        "Presets (--preset NAME)": {preset.id: preset.title for preset in process.presets.values()},
        "Tables (--output NAME.csv)": {name: table["description"] for name, table in process.table_schemas.items()},
        "Charts (--output ID.svg or ID.png)": {chart.id: chart.title for chart in process.charts},
    }
    for heading, entries in lists.items():
        yield from ((0, ""), (0, f"{heading}:"), *((1, f"{name}: {text}") for name, text in entries.items()))


def _facts(field: Schema, is_required: bool) -> str:
    facts = [type_words(field).replace("`", "") + (", or a file" if "x-file" in field else "")]
    if field.get("x-unit", "1") != "1":
        facts.append(f"unit: {field['x-unit']}")
    if is_required:
        facts.append("required")
    elif field.get("default") is not None:
        facts.append(f"default: {json.dumps(field['default'])}")
    return f"[{'; '.join(facts)}]"
