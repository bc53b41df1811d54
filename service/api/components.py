"""Name each object that the definition uses more than once, so that a generated client has one class for it."""

from collections import Counter
from itertools import chain, count

import orjson

from schemas.core.outline import Schema
from service.api.dialects import mapped

# In OpenAPI 3.0, `nullable` has no effect beside a reference.
_NULL = {"type": "object", "nullable": True, "enum": [None]}


def named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def with_shared_named(schemas: dict[str, Schema]) -> dict[str, Schema]:
    namer = _Namer(schemas)
    users = {name: namer.referring(schema, name) for name, schema in schemas.items()}
    return users | namer.shared


class _Namer:
    def __init__(self, schemas: dict[str, Schema]) -> None:
        self.shared: dict[str, Schema] = {}
        self._schemas, self._uses, self._names = schemas, Counter[bytes](), dict[bytes, str]()
        for schema in schemas.values():
            self._count(schema)

    def referring(self, node: Schema, user: str) -> Schema:
        """A copy, with references in place of the shared objects. `user` is the schema that it lies in."""
        if "x-model" not in node or self._uses[_key(node)] < 2:
            plain = {key: value for key, value in node.items() if key != "x-model"}
            return _flattened(mapped(plain, lambda inner: self.referring(inner, user)))
        if _key(node) not in self._names:
            self._names[_key(node)] = self._name(node, user)
        reference = named(self._names[_key(node)])
        notes = {key: value for key, value in node.items() if _is_note(key) and key != "x-model"}
        return {"anyOf": [reference, _NULL], **notes} if node.get("nullable") else {"allOf": [reference], **notes}

    def _count(self, node: Schema) -> Schema:
        if "x-model" in node:
            self._uses[_key(node)] += 1
        return mapped(node, self._count)

    def _name(self, node: Schema, user: str) -> str:
        body, model = _body(node), node["x-model"]
        # FastAPI has already named the models that its own routes use.
        if model in self._schemas and self._schemas[model]["properties"].keys() == body.get("properties", {}).keys():
            return model
        body = self.referring(body, user)
        choices = chain([model, f"{model}Of{user}"], (f"{model}Of{user}{number}" for number in count(2)))
        name = next(choice for choice in choices if choice not in self._schemas and choice not in self.shared)
        self.shared[name] = body
        return name


def _flattened(node: Schema) -> Schema:
    """A union of the choices of its choices, with null once and last."""
    if "anyOf" not in node:
        return node
    choices = [leaf for choice in node["anyOf"] for leaf in choice.get("anyOf") or choice.get("allOf") or [choice]]
    others = [choice for choice in choices if choice != _NULL]
    return {**node, "anyOf": [*others, _NULL] if _NULL in choices else others}


def _is_note(key: str) -> bool:
    """What is said of the field that holds an object, and not of the object."""
    return key == "description" or key.startswith("x-")


def _body(node: Schema) -> Schema:
    return {key: value for key, value in node.items() if not _is_note(key) and key != "nullable"}


def _key(node: Schema) -> bytes:
    return orjson.dumps([node["x-model"], _body(node)])
