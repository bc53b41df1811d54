"""A process's form, made from its schema and filled from a set of inputs. A control's name is its pointer."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from engines.core.process import Json, Process
from schemas.core.errors import InputProblem
from schemas.core.labels import label
from schemas.core.outline import Schema, branches, child, outline
from schemas.core.pointers import Path, to_pointer

Control = Literal["group", "names", "choice", "number", "text", "json"]

# The name under which the fields of an entry that is still to be named are sent. No real name is empty.
NEW_ENTRY = ""
# A file of numbers at age says these itself, so a preset's must not be left to overrule it.
SAID_BY_FILE = ("first_year", "first_age", "plus_group")


@dataclass
class FormField:
    pointer: str
    label: str
    control: Control
    schema: Schema
    text: str = ""
    is_required: bool = False
    is_present: bool = False
    children: list["FormField"] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    @property
    def choices(self) -> list[str]:
        return [as_typed(choice) for choice in self.schema.get("enum", [True, False])]

    @property
    def default(self) -> str:
        default = self.schema.get("default")
        return "" if default in (None, {}, []) else as_typed(default)

    @property
    def example(self) -> str:
        """The shape of the JSON that an empty box wants."""
        if takes_text(self.schema):
            return ""
        if required := child(self.schema, 0).get("required"):
            return "[{" + ", ".join(f'"{name}": \u2026' for name in required) + "}, \u2026]"
        if child(child(self.schema, 0), 0):
            return "[[1, 2], [3, 4]]"
        return "[\u2026, \u2026]" if child(self.schema, 0) else '{"name": \u2026}'

    @property
    def is_said_by_file(self) -> bool:
        return self.pointer.rpartition("/")[2] in SAID_BY_FILE

    @property
    def has_errors(self) -> bool:
        return bool(self.errors) or any(inner.has_errors for inner in self.children)


def control_for(schema: Schema) -> Control:
    kind = schema.get("type")
    if "x-file" in schema or kind in (None, "array"):
        return "json"
    if kind == "object":
        entry = schema.get("additionalProperties")
        if "properties" in schema:
            return "group"
        return "names" if isinstance(entry, dict) and ("properties" in entry or "x-file" in entry) else "json"
    if kind == "boolean" or "enum" in schema:
        return "choice"
    return "text" if kind == "string" else "number"


def takes_text(schema: Schema) -> bool:
    return any(branch.get("type") == "string" for branch in branches(schema))


def form_for(process: Process, inputs: Json, problems: Iterable[InputProblem]) -> FormField:
    form = _field((), process.title, outline(process.inputs), inputs, is_required=True)
    for pointer, detail in problems:
        _attach(form, pointer.removeprefix("/inputs"), detail)
    return form


def as_typed(value: Any) -> str:
    """A value as a person would type it: text bare, and JSON with a table's rows on a line each."""
    if isinstance(value, str):
        return value
    flat = json.dumps(value, ensure_ascii=False)
    if len(flat) < 90 or not isinstance(value, list | dict):
        return flat
    if isinstance(value, dict):
        members = (
            f"{json.dumps(key, ensure_ascii=False)}: {json.dumps(item, ensure_ascii=False)}"
            for key, item in value.items()
        )
        return "{\n  " + ",\n  ".join(members) + "\n}"
    if not isinstance(value[0], list | dict):
        return flat
    return "[\n  " + ",\n  ".join(json.dumps(row, ensure_ascii=False) for row in value) + "\n]"


def _field(path: Path, name: str, schema: Schema, value: Any, is_required: bool = False) -> FormField:
    made = FormField(to_pointer(path), name, control_for(schema), schema, "", is_required, value is not None)
    members = value if isinstance(value, dict) else {}
    if made.control == "group":
        required = schema.get("required", ())
        made.children = [
            _field((*path, key), label(key), inner, members.get(key), key in required)
            for key, inner in schema["properties"].items()
        ]
    elif made.control == "names":
        entries = {**members, NEW_ENTRY: members.get(NEW_ENTRY)}
        made.children = [
            _field((*path, key), key, schema["additionalProperties"], item) for key, item in entries.items()
        ]
    elif value is not None:
        made.text = as_typed(value)
    return made


def _attach(form: FormField, pointer: str, detail: str) -> None:
    """Put the message beside the innermost control that holds the place."""
    for inner in form.children:
        if pointer == inner.pointer or pointer.startswith(f"{inner.pointer}/"):
            return _attach(inner, pointer, detail)
    within = pointer.removeprefix(form.pointer)
    return form.errors.append(f"At {within}: {detail}" if within else detail)
