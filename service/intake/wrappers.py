"""The objects that OGC's clients wrap values and files in."""

from typing import Any

from engines.core.process import Json
from schemas.core.outline import Schema

_WRAPPER_KEYS = {"value", "mediaType", "encoding", "schema", "format"}


def is_file(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("href", value.get("value")), str)


def is_plain_object(value: Any) -> bool:
    return isinstance(value, dict) and not is_file(value)


def without_wrapper(value: Any, schema: Schema) -> Any:
    """OGC wraps objects as {"value": ...}. Text so wrapped stays so if it is a file."""
    if not (isinstance(value, dict) and "value" in value and value.keys() <= _WRAPPER_KEYS):
        return value
    is_json_text = "json" in str(value.get("mediaType")) and schema.get("type") in ("object", "array")
    is_file = isinstance(value["value"], str) and (
        "x-file" in schema or is_json_text or value.get("encoding") == "base64"
    )
    return value if is_file else value["value"]


def flattened(given: Json) -> Json:
    """Some clients put the media type and the encoding under `format`."""
    if isinstance(given.get("format"), dict):
        return {**given["format"], **{key: value for key, value in given.items() if key != "format"}}
    return given
