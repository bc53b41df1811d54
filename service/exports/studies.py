"""A study's tables and inputs point into the process that it runs. A report gives their labels and units instead."""

from typing import Any

from engines.analysis.naming import Names, is_target
from engines.core.process import Json
from schemas.analysis.distributions import INPUT_UNIT
from schemas.analysis.inputs import TARGET_UNIT
from schemas.core.outline import Schema, branches, child, outline
from schemas.core.pointers import to_path
from service.exports.wording import Column, column_of, unit_words

_POINTER_COLUMNS = ("target", "input", "other_input", "pointer")
_POINTER_LISTS = ("targets", "varied")


class Study:
    def __init__(self, result: Json) -> None:
        self._names = Names(result["summary"]["process"])
        self._currency = result["currency"]
        self._varied = {f"input_{number}": at for number, at in enumerate(result["summary"].get("varied", ()), 1)}

    def name(self, pointer: str) -> str:
        return self._names.place(pointer)

    def column(self, pointer: str) -> Column:
        process = self._names.process
        field, unit = outline(process.result if is_target(pointer) else process.inputs), ""
        path = to_path(pointer)
        for key in path:
            is_list = any(branch.get("type") == "array" for branch in branches(field))
            field = child(field, 0 if is_list else key)
            unit = field.get("x-unit", unit)
        return column_of(path[-1], {**field, "x-unit": unit, "x-label": self.name(pointer)}, self._currency)

    def heading(self, key: str) -> Column | None:
        """Of a sweep's columns input_1, input_2 and so on."""
        return self.column(self._varied[key]) if key in self._varied else None

    def cell(self, key: str, field: Schema, row: Json) -> str | None:
        """None for a cell that reads well as it is."""
        value, unit = row.get(key), field.get("x-unit", "")
        if value is None or key in self._varied:
            return None
        if key in _POINTER_COLUMNS:
            return self.name(value)
        if key == "unit":
            return unit_words(value, self._currency)
        pointer = row.get({INPUT_UNIT: "input", TARGET_UNIT: "target"}.get(unit, "pointer"))
        if not (pointer and unit.startswith("the ")):
            return None
        column = self.column(pointer)
        return column.shown(value) if "unit" in row else column.with_unit(value)

    def named(self, key: str | int, value: Any) -> Any:
        """A list of pointers as their labels, and any other value as it is."""
        is_pointers = key in _POINTER_LISTS and isinstance(value, list) and all(isinstance(at, str) for at in value)
        return [self.name(pointer) for pointer in value] if is_pointers else value
