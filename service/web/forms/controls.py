"""Which control suits an input, going by its schema."""

from collections.abc import Iterable
from functools import cache
from typing import Any, Literal

from engines.catalog import CATALOG
from schemas.biology.life_history import LifeHistory
from schemas.core.outline import Schema, branches, child, field_names, outline
from service.web.forms.drafts import plain

Control = Literal["group", "tagged", "species", "names", "items", "table", "matrix", "list", "choice", "text", "file"]

_ANY_VALUE: Schema = {"anyOf": [{"type": "boolean"}, {"type": "number"}, {"type": "string"}]}
# A form shows a merge patch as a list of changes: each a pointer, with its new value.
_PATCH: Schema = {"type": "object", "additionalProperties": _ANY_VALUE, "x-patch": True}


@cache
def form_schema(process_id: str, studied_id: str | None = None) -> Schema:
    """A process's inputs, with those that its own schema leaves open spelled out. Shared: do not change it."""
    process = CATALOG[process_id]
    schema = outline(process.inputs)
    fields = dict(schema["properties"])
    if studied_id:
        del fields["process"]
        # The model's inputs go last, since what to vary is the question.
        del fields["inputs"]
        fields["inputs"] = {**form_schema(studied_id), "description": "", "x-label": "The model's inputs"}
    else:
        for name, *_ in process.inputs.patch_paths:
            fields[name] = {**fields[name], "additionalProperties": _PATCH}
    return {**schema, "properties": fields}


def control_for(schema: Schema) -> Control:
    if item := child(schema, 0):
        if child(item, 0):
            return "matrix"
        if field_names(item):
            return "table" if all(map(_fits_a_cell, fields_of(item).values())) else "items"
        return "list"
    if names := field_names(schema):
        if "string" in types_of(schema) and set(names) == set(LifeHistory.model_fields):
            return "species"
        return "tagged" if tag_of(schema) else "group"
    if "object" in types_of(schema):
        return "names" if entry_of(schema) else "file"
    return "choice" if choices_of(schema) else "text"


def types_of(schema: Schema) -> set[str]:
    return {branch["type"] for branch in branches(schema) if "type" in branch}


def is_single(schema: Schema) -> bool:
    return bool(schema) and control_for(schema) in ("choice", "text")


def choices_of(schema: Schema) -> list[Any]:
    """Every value that the input can take; none if it is open."""
    found: list[Any] = []
    for branch in branches(schema):
        listed = [True, False] if branch.get("type") == "boolean" else branch.get("enum", [])
        if not (listed or "const" in branch):
            return []
        found += listed or [branch["const"]]
    return found


def entry_of(schema: Schema) -> Schema:
    """The schema of each named entry; empty if the input has none."""
    entries = (branch.get("additionalProperties") for branch in branches(schema))
    return next((entry for entry in entries if isinstance(entry, dict)), {})


def fields_of(schema: Schema) -> dict[str, Schema]:
    return {name: child(schema, name) for name in field_names(schema)}


def required_of(schema: Schema) -> set[str]:
    """The fields that every alternative needs."""
    needed = [set(branch.get("required", ())) for branch in branches(schema) if "properties" in branch]
    return set.intersection(*needed) if needed else set()


def tag_of(schema: Schema) -> str | None:
    """The field whose value says which alternative of a union an object is."""
    options = branches(schema)
    if len(options) < 2:
        return None
    return next((name for name in field_names(schema) if _tells_apart(name, options)), None)


def kinds_of(schema: Schema) -> dict[str, Schema]:
    """The alternatives of a tagged union, by the value of its tag."""
    tag = tag_of(schema) or ""
    return {kind: branch for branch in branches(schema) for kind in choices_of(child(branch, tag))}


def member_of(schema: Schema, value: Any, key: str | int) -> Schema:
    """The schema of one member of a value, in the alternative that the value is."""
    if tag := tag_of(schema):
        schema = kinds_of(schema).get(str(plain(value.get(tag))), schema)
    return child(schema, key)


def _tells_apart(name: str, options: Iterable[Schema]) -> bool:
    tags = [choices_of(child(branch, name)) for branch in options]
    values = [value for tag in tags for value in tag]
    return all(tags) and len(set(values)) == len(values)


def _fits_a_cell(schema: Schema) -> bool:
    control = control_for(schema)
    return control in ("choice", "text", "list") or (control == "names" and is_single(entry_of(schema)))
