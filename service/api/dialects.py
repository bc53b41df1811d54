"""JSON Schema as Pydantic writes it, in the two older dialects that OGC 1.0 needs."""

from collections.abc import Callable
from typing import Any

from schemas.core.outline import Schema

_NOT_IN_3_0 = ("propertyNames", "examples", "contentMediaType", "contentSchema", "discriminator")


def _mapped(schema: Schema, change: Callable[[Schema], Schema], *, into_lists: bool = True) -> Schema:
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
        node = _mapped(node, partial, into_lists=False)
        node = {key: value for key, value in node.items() if key not in ("required", "minProperties")}
        if "x-file" not in node:
            return {**node, "nullable": True}
        notes: Schema = {key: node.pop(key) for key in ("description", "x-unit", "x-file", "default") if key in node}
        return {"anyOf": [*node.get("anyOf", [node]), file_schema], **notes, "nullable": True}

    return {**partial(schema), "nullable": False}


def as_openapi(schema: Schema) -> Schema:
    """OpenAPI 3.0. Each unit is also written into its description, where every reader shows it."""
    node = {key: value for key, value in schema.items() if key not in _NOT_IN_3_0}
    if branches := node.pop("anyOf", None):
        kept = [branch for branch in branches if branch.get("type") != "null"]
        node["nullable"] = node.get("nullable", False) or len(kept) < len(branches)
        node = {**kept[0], **node} if len(kept) == 1 else {**node, "anyOf": kept}
    if "$ref" in node and len(node) > 1:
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
    return _mapped(_with_null_where_it_counts(node), as_openapi)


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
        return {key: value for key, value in _mapped(node, plain).items() if not key.startswith("x-")}

    return plain(as_openapi(schema))
