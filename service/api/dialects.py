"""JSON Schema as Pydantic writes it, in the two older dialects that OGC 1.0 needs."""

from collections.abc import Callable
from typing import Any

import orjson

from schemas.core.outline import Schema

MAX_SHOWN_DEFAULT = 300
_LEFT_OUT = ("title", "propertyNames", "examples", "contentMediaType", "contentSchema", "discriminator")
_CLOSED = ("additionalProperties", False)


def mapped(schema: Schema, change: Callable[[Schema], Schema], *, into_lists: bool = True) -> Schema:
    """A copy with `change` applied to the schemas directly inside this one."""
    node = dict(schema)
    for key in ("additionalProperties", "items") if into_lists else ("additionalProperties",):
        if isinstance(node.get(key), dict):
            node[key] = change(node[key])
    for key in node.keys() & {"anyOf", "oneOf", "allOf"}:
        node[key] = [change(branch) for branch in node[key]]
    if "properties" in node:
        node["properties"] = {name: change(field) for name, field in node["properties"].items()}
    return node


def as_patch(schema: Schema, file_schema: Schema) -> Schema:
    """Admit what a merge patch may send: any part of an object, null to remove a value, or a file."""

    def partial(node: Schema) -> Schema:
        node = mapped(node, partial, into_lists=False)
        node = {key: value for key, value in node.items() if key not in ("required", "minProperties")}
        if "x-model" in node:
            node["x-model"] += "Patch"
        if "x-file" not in node:
            return {**node, "nullable": True}
        notes: Schema = {key: node.pop(key) for key in ("description", "x-unit", "x-file", "default") if key in node}
        return {"anyOf": [*node.get("anyOf", [node]), file_schema], **notes, "nullable": True}

    return {**defaults_in_words(partial(schema)), "nullable": False}


def defaults_in_words(schema: Schema) -> Schema:
    """Generated clients send every `default` that a request's schema has, which would override a preset."""
    node = mapped(schema, defaults_in_words)
    if (default := node.pop("default", None)) is None:
        return node
    text = orjson.dumps(default).decode()
    if default not in ({}, [], "") and len(text) <= MAX_SHOWN_DEFAULT:
        node["description"] = f"{node.get('description', '')} Default: {text}.".strip()
    return {**node, "x-default": default}


def left_open(schema: Schema) -> Schema:
    """Generated clients silently drop a member that a closed object does not list. Sent on, it is refused by name."""
    return {key: value for key, value in mapped(schema, left_open).items() if (key, value) != _CLOSED}


def as_openapi(schema: Schema) -> Schema:
    """OpenAPI 3.0. Each unit is also written into its description, where every reader shows it."""
    node = {key: value for key, value in schema.items() if key not in _LEFT_OUT}
    if branches := node.pop("anyOf", None):
        kept = [branch for branch in branches if branch.get("type") != "null"]
        node["nullable"] = node.get("nullable", False) or len(kept) < len(branches)
        node = {**kept[0], **node} if len(kept) == 1 else {**node, "anyOf": kept}
    if "$ref" in node and node.keys() - {"$ref", "nullable"}:
        node["allOf"] = [{"$ref": node.pop("$ref")}]
    if "const" in node:
        node["enum"] = [node.pop("const")]
    for bound in ("Minimum", "Maximum"):
        if not isinstance(node.get(f"exclusive{bound}", False), bool):
            node[bound.lower()], node[f"exclusive{bound}"] = node[f"exclusive{bound}"], True
    if node.get("default", 0) is None:
        del node["default"]
    if node.get("x-unit", "1") != "1":
        node["description"] = f"{node.get('description', '')} Unit: {node['x-unit']}.".strip()
    if node.get("type") == "array":
        node.setdefault("items", {})
    return mapped(_with_null_where_it_counts(node), as_openapi)


def _with_null_where_it_counts(node: Schema) -> Schema:
    """In 3.0 `nullable` has effect only beside `type`, and an enumeration must list null itself."""
    if not node.pop("nullable", False):
        return node
    if "anyOf" in node:
        return {**node, "anyOf": [{**branch, "nullable": True} for branch in node["anyOf"]]}
    if "enum" in node and None not in node["enum"]:
        node["enum"] = [*node["enum"], None]
    return {**node, "nullable": True} if "type" in node else node


def as_ogc(schema: Schema) -> Schema:
    """The closed subset of 3.0 that a process description may use."""

    def plain(node: Schema) -> dict[str, Any]:
        return {key: value for key, value in mapped(node, plain).items() if not key.startswith("x-")}

    return plain(as_openapi(schema))
