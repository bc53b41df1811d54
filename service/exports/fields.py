"""A schema's fields as a flat list, for the reference and for `reefcast describe`."""

from collections.abc import Iterator

from schemas.core.outline import Schema, branches

_BOUNDS = {
    "minimum": "\u2265 {}",
    "exclusiveMinimum": "> {}",
    "maximum": "\u2264 {}",
    "exclusiveMaximum": "< {}",
    "maxItems": "up to {} items",
    "maxProperties": "up to {} entries",
}
_KINDS = {"array": "list", "string": "text", "integer": "whole number"}


def declared_fields(schema: Schema, pointer: str = "") -> Iterator[tuple[str, Schema, bool]]:
    """Each field's pointer, its schema, and whether the object that holds it requires it."""
    for branch in branches(schema):
        for name, field in branch.get("properties", {}).items():
            yield f"{pointer}/{name}", field, name in branch.get("required", ())
            yield from declared_fields(field, f"{pointer}/{name}")
        for key in ("items", "additionalProperties"):
            if isinstance(branch.get(key), dict):
                yield from declared_fields(branch[key], f"{pointer}/*")


def type_words(schema: Schema) -> str:
    kinds = []
    for branch in branches(schema):
        if choices := branch.get("enum") or ([branch["const"]] if "const" in branch else []):
            kinds.append(", ".join(f"`{choice}`" for choice in choices))
        else:
            bounds = [text.format(f"{branch[key]:,.10g}") for key, text in _BOUNDS.items() if key in branch]
            kind: str = branch.get("type", "any value")
            kinds.append(_KINDS.get(kind, kind) + (f" ({', '.join(bounds)})" if bounds else ""))
    return " or ".join(dict.fromkeys(kinds))
