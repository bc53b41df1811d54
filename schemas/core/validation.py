"""Validate a document against a model, and word each fault for the person who sent it."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from schemas.core.errors import InputProblem, InvalidInputsError
from schemas.core.fields import RefusalError, suggest
from schemas.core.outline import Schema, child, field_names, outline
from schemas.core.pointers import Path, to_pointer

MAX_PROBLEMS = 50

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], document: Any) -> M:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = error.errors(include_url=False)[:MAX_PROBLEMS]
        problems = dict.fromkeys(_problem(fault, document, outline(model)) for fault in faults)
        raise InvalidInputsError(problems) from None


def _problem(fault: Mapping[str, Any], document: Any, root: Schema) -> InputProblem:
    path = _path_in(document, fault["loc"], is_missing=fault["type"] == "missing")
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, ValueError):
        below = cause.path if isinstance(cause, RefusalError) else ()
        return InputProblem(to_pointer(path + below), str(cause))
    schemas = [root]
    for key in path:
        schemas.append(child(schemas[-1], key))
    return InputProblem(to_pointer(path), _detail(fault, path, schemas))


def _path_in(document: Any, location: Path, is_missing: bool) -> Path:
    """Pydantic's location, less the names that it adds for the branches of a union."""
    path: list[str | int] = []
    for depth, key in enumerate(location, 1):
        if (isinstance(document, dict) and key in document) or (isinstance(document, list) and isinstance(key, int)):
            document = document[key]  # type: ignore[index]
            path.append(key)
        elif is_missing and depth == len(location):
            path.append(key)
    return tuple(path)


def _detail(fault: Mapping[str, Any], path: Path, schemas: list[Schema]) -> str:
    kind, given = fault["type"], fault["input"]
    if kind == "missing":
        return f"This is required. {schemas[-1].get('description', '')}".strip()
    if kind in ("extra_forbidden", "unexpected_keyword_argument"):
        hint = suggest(str(path[-1]), field_names(schemas[-2]))
        return f"There is no field named '{path[-1]}' here. {hint}".strip()
    detail = "Input should be an object" if kind in ("model_type", "dataclass_type") else fault["msg"]
    if isinstance(given, str | int | float):
        detail += f", not {repr(given)[:60]}"
    unit = next((schema["x-unit"] for schema in reversed(schemas) if "x-unit" in schema), None)
    if unit == "fraction" and kind.startswith("less_than") and 2 <= given <= 100:
        return f"{detail}. This is a fraction: {given / 100:g} means {given:g}%."
    return f"{detail}."
