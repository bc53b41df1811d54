"""The inputs and targets of a study, as people read them."""

from collections.abc import Collection
from typing import Any

from engines.core.phrases import figure, listing, money, money_title, percent
from engines.core.process import Json
from engines.models import MODELS
from schemas.core.labels import label, path_phrase, spoken, unit_name
from schemas.core.outline import child, outline
from schemas.core.pointers import to_path, to_pointer


class Names:
    """Labels for pointers into the process under study."""

    def __init__(self, process_id: str) -> None:
        self.process = MODELS[process_id]

    def input(self, pointer: str) -> str:
        return path_phrase(to_path(pointer), outline(self.process.inputs))

    def varied(self, pointers: Collection[str]) -> tuple[str, list[str]]:
        """These inputs in a sentence, and their places in the study's own inputs."""
        return listing(map(self.input, pointers)), [to_pointer(["vary", pointer]) for pointer in pointers]

    def target(self, pointer: str) -> str:
        part, name, *inside = to_path(pointer)
        if part == "summary":
            return path_phrase([name, *inside], self.process.summary_schema)
        rows, *column = inside
        figure_label = path_phrase(column, child(self.process.table_schemas[name], 0))
        return f"{figure_label} in {_rows_label(rows) or label(name)}"

    def place(self, pointer: str) -> str:
        """An input or a target. Text that points at neither is returned as it is."""
        try:
            return self.target(pointer) if is_target(pointer) else self.input(pointer)
        except (LookupError, ValueError):
            return pointer


def is_target(pointer: str) -> bool:
    return pointer.startswith(("/summary/", "/tables/"))


def _rows_label(rows: str) -> str:
    """A row's number or its conditions; nothing for a whole column."""
    if rows.isdecimal():
        return f"row {int(rows) + 1}"
    conditions = [term.strip() for term in rows.split(",") if term.strip() != "*"]
    return spoken(", ".join(conditions).replace("=", " "))


def names_in(result: Json) -> Names:
    return Names(result["summary"]["process"])


def titled(name: str, unit: str | None, result: Json) -> str:
    """An axis title."""
    if unit and unit.startswith("money"):
        return money_title(name, result, _per(unit))
    return f"{name} ({unit_name(unit)})" if unit_name(unit) else name


def as_text(value: Any, unit: str | None = None, result: Json | None = None) -> str:
    """A value in a sentence, with its unit if one is given."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return spoken(value)
    if unit == "year" and value >= 1000:
        return f"{value:.0f}"
    if unit == "fraction":
        return percent(value)
    if unit and unit.startswith("money"):
        return f"{money(value, result or {})} {_per(unit)}".strip()
    return f"{figure(value)} {unit_name(unit)}".strip()


def _per(money_unit: str) -> str:
    return unit_name(money_unit.removeprefix("money").replace("/", " per ")).strip()
