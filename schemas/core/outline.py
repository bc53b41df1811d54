"""A model's JSON Schema with its references written out, for code that walks inputs or results."""

from functools import cache
from typing import Any

from pydantic import BaseModel

Schema = dict[str, Any]

_DROPPED = ("$defs", "discriminator", "title")
# Pydantic leaves a bound under its own name when a validator stands between it and the number.
_KEYWORDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


@cache
def outline(model: type[BaseModel]) -> Schema:
    """The schema with no `$ref`, and `nullable` in place of a union with null. Shared: do not change it."""
    schema = model.model_json_schema()
    return _written_out(schema, schema.get("$defs", {}))


def branches(schema: Schema) -> list[Schema]:
    """The alternatives of a union, or the schema alone."""
    alternatives = schema.get("anyOf")
    return [leaf for branch in alternatives for leaf in branches(branch)] if alternatives else [schema]


def child(schema: Schema, key: str | int) -> Schema:
    """The schema of one field, named entry or list item; empty if there is none."""
    for branch in branches(schema):
        if isinstance(key, int):
            found = branch.get("items")
        else:
            found = branch.get("properties", {}).get(key) or branch.get("additionalProperties")
        if isinstance(found, dict):
            return found
    return {}


def field_names(schema: Schema) -> list[str]:
    return list(dict.fromkeys(name for branch in branches(schema) for name in branch.get("properties", {})))


def _written_out(schema: Schema, definitions: dict[str, Schema]) -> Schema:
    node = {_KEYWORDS.get(key, key): value for key, value in schema.items() if key not in _DROPPED}
    if "$ref" in node:
        name = node.pop("$ref").rpartition("/")[2]
        return {**_written_out(definitions[name], definitions), "x-model": definitions[name].get("title", name), **node}
    for key in ("items", "additionalProperties"):
        if isinstance(node.get(key), dict):
            node[key] = _written_out(node[key], definitions)
    if "properties" in node:
        node["properties"] = {k: _written_out(v, definitions) for k, v in node["properties"].items()}
    alternatives = node.pop("anyOf", None) or node.pop("oneOf", None)
    if not alternatives:
        return node
    kept = [_written_out(branch, definitions) for branch in alternatives if branch.get("type") != "null"]
    if len(kept) < len(alternatives):
        node["nullable"] = True
    return {**kept[0], **node} if len(kept) == 1 else {"anyOf": kept, **node}
