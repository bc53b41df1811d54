"""Write docs/reference from the declarations: `make reference`."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from engines.catalog import CATALOG, FAMILIES
from engines.core.lineage import WARNINGS as INPUT_WARNINGS
from engines.core.process import Process
from schemas.core.outline import Schema, outline
from service.exports.fields import declared_fields, type_words
from service.readers.warnings import WARNINGS as FILE_WARNINGS
from service.settings import Settings

FOLDER = Path(__file__).parent / "reference"
_NOTICE = "<!-- Written by `make reference`; change the declarations instead. -->"


def pages() -> dict[str, str]:
    written = {f"{process.id}.md": _process(process) for process in CATALOG.values()}
    written |= {"README.md": _index(), "settings.md": _settings(), "warnings.md": _common_warnings()}
    return {name: "\n".join([_NOTICE, "", *lines]).rstrip() + "\n" for name, lines in written.items()}


def _table(headers: list[str], rows: list[list[str]]) -> Iterator[str]:
    for row in (headers, ["---"] * len(headers), *rows):
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
    yield ""


def _index() -> Iterator[str]:
    yield from (
        "# Reference",
        "",
        "[Settings and limits](settings.md) are for operators. The rest are the processes.",
        "",
    )
    for family, processes in FAMILIES.items():
        yield from (f"## {family}", "")
        yield from _table(["Process", "Answers"], [[f"[`{p.id}`]({p.id}.md)", p.description] for p in processes])


def _warnings(meanings: Mapping[str, str]) -> Iterator[str]:
    return _table(["Code", "Meaning"], [[f"`{code}`", meaning] for code, meaning in meanings.items()])


def _common_warnings() -> Iterator[str]:
    yield from ("# Warnings about inputs and files", "", "Each process's page lists the warnings of its own.", "")
    for title, meanings in (("Inputs", INPUT_WARNINGS), ("Files", FILE_WARNINGS)):
        yield from (f"## {title}", "")
        yield from _warnings(meanings)


def _settings() -> Iterator[str]:
    yield from (
        "# Settings and limits",
        "",
        "Each is an environment variable. A flag of the same name overrides it.",
        "",
    )
    for title, are_limits in (("Settings", False), ("Limits", True)):
        yield from (f"## {title}", "")
        rows = []
        for name, field in Settings.model_fields.items():
            if name.startswith("max_") == are_limits:
                has_plain_default = not field.default_factory and field.default not in (None, [])
                default = f"`{field.default}`".lower() if has_plain_default else ""
                rows.append([f"`REEFCAST_{name.upper()}`", default, field.description or ""])
        yield from _table(["Name", "Default", "Meaning"], rows)
    yield (
        "A request past a limit gets 400, 413 or, for the two on rates, 429 with `Retry-After`. A job past its time or "
        "memory fails and says which. A request may refer to 50 files, a job may have 100 share links, and a page of a "
        "list has up to 1,000 entries or 10,000 features. Each process also bounds its own ages, years, cells and "
        "draws: see [its page](README.md)."
    )


def _process(process: Process) -> Iterator[str]:
    yield from (f"# {process.id}", "", process.description, "", "## Presets", "")
    yield from _table(
        ["Preset", "What it is"], [[f"`{p.id}`", f"{p.title}. {p.description}"] for p in process.presets.values()]
    )
    yield from ("## Inputs", "", "`*` stands for any name or row. A required input may come from a preset.", "")
    yield from _table(["Input", "Takes", "Default", "Unit", "Meaning"], _rows(outline(process.inputs), are_inputs=True))
    parts = outline(process.result)["properties"]
    for part in ("summary", "tables"):
        yield from (f"## {part.capitalize()}", "")
        yield from _table(["Name", "Is", "Unit", "Meaning"], _rows(parts[part], are_inputs=False))
    yield from ("## Warnings", "", "The [warnings about inputs and files](warnings.md) can come with any process.", "")
    yield from _warnings(process.warnings)
    yield from ("## Charts", "")
    yield from _table(["Chart", "Shows"], [[f"`{chart.id}`", chart.title] for chart in process.charts])
    yield from ("## Sources", "", *(f"- {reference}" for reference in process.references))


def _rows(schema: Schema, are_inputs: bool) -> list[list[str]]:
    rows = []
    for pointer, field, is_required in declared_fields(schema):
        kind, meaning = type_words(field), field.get("description", "")
        if not are_inputs:
            kind += ", or null" if field.get("nullable") else ""
            rows.append([f"`{pointer}`", kind, field.get("x-unit", ""), meaning])
            continue
        kind += ", or a file" if "x-file" in field else ""
        if "x-headers" in field:
            meaning += f" A file may head it {', '.join(field['x-headers'])}."
        default = "" if field.get("default") is None else f"`{json.dumps(field['default'])}`"
        rows.append([f"`{pointer}`", kind, "required" if is_required else default, field.get("x-unit", ""), meaning])
    return [list(row) for row in dict.fromkeys(map(tuple, rows))]


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for stale in FOLDER.iterdir():
        stale.unlink()
    for file_name, page in pages().items():
        (FOLDER / file_name).write_text(page, encoding="utf-8")
