"""JSON Pointer (RFC 6901) and JSON Merge Patch (RFC 7396), neither of which changes its arguments."""

from collections.abc import Iterable, Sequence
from typing import Any

Path = tuple[str | int, ...]

_LAYER_CONTENT = ("features", "geometry", "geometries", "coordinates")


def to_pointer(path: Iterable[str | int]) -> str:
    return "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in path)


def to_path(pointer: str) -> tuple[str, ...]:
    if not pointer.startswith("/"):
        raise ValueError(f"'{pointer}' is not a JSON Pointer: it must start with '/', as in /discount_rate.")
    return tuple(key.replace("~1", "/").replace("~0", "~") for key in pointer[1:].split("/"))


def value_at(document: Any, path: Iterable[str | int]) -> Any:
    """The value at `path`; raises LookupError if there is none."""
    for key in path:
        document = document[_index(document, key)]
    return document


def part_of(document: Any, path: Path) -> Any:
    """The value at `path`, or None if there is no such place."""
    for key in path:
        if isinstance(document, list) and str(key).isdecimal() and int(key) < len(document):
            document = document[int(key)]
        elif isinstance(document, dict):
            document = document.get(key)
        else:
            return None
    return document


def with_value(document: Any, path: Sequence[str | int], value: Any) -> Any:
    """A copy with `value` at `path`, sharing all else. Missing objects on the way are made."""
    if not path:
        return value
    document = {} if document is None else document
    key = _index(document, path[0])
    copy = document.copy()
    copy[key] = with_value(copy[key] if isinstance(copy, list) else copy.get(key), path[1:], value)
    return copy


def without(document: Any, path: Sequence[str]) -> Any:
    """A copy that lacks the member at `path`, sharing all else."""
    if not isinstance(document, dict) or path[0] not in document:
        return document
    if len(path) == 1:
        return {key: value for key, value in document.items() if key != path[0]}
    return {**document, path[0]: without(document[path[0]], path[1:])}


def is_within(pointer: str, outer: str) -> bool:
    return f"{pointer}/".startswith(f"{outer}/")


def overlaps(pattern: str, path: Path) -> bool:
    """Whether one of the two places lies inside the other. In `pattern`, "*" stands for any name."""
    keys = to_path(pattern) if pattern else ()
    return all(key in ("*", str(other)) for key, other in zip(keys, path, strict=False))


def with_first_names(pattern: str, document: Any) -> str:
    """The pointer with each "*" replaced by the first name that the document has there."""
    path = []
    for key in to_path(pattern):
        members = document if isinstance(document, dict) else {}
        path.append(next(iter(members), key) if key == "*" else key)
        document = members.get(path[-1])
    return to_pointer(path)


def is_mergeable(value: Any) -> bool:
    """True of any object but a GeoJSON layer."""
    if not isinstance(value, dict):
        return False
    return not isinstance(value.get("type"), str) or value.keys().isdisjoint(_LAYER_CONTENT)


def merge_patch(target: Any, patch: Any, keep_nulls_under: Iterable[tuple[str, ...]] = ()) -> Any:
    """Lay `patch` over `target`: objects merge, lists are replaced and null removes.

    A GeoJSON layer is replaced whole, as a list is. Below the paths in `keep_nulls_under` the document holds
    patches of its own, so a null there is kept.
    """
    if not is_mergeable(patch):
        return patch
    paths = list(keep_nulls_under)
    keeping = () in paths
    merged = dict(target) if isinstance(target, dict) else {}
    for key, value in patch.items():
        if value is None and not keeping:
            merged.pop(key, None)
        else:
            below = [()] if keeping else [path[1:] for path in paths if path[0] in (key, "*")]
            merged[key] = merge_patch(merged.get(key), value, below)
    return merged


def _index(container: Any, key: str | int) -> Any:
    if isinstance(container, dict):
        return key
    if isinstance(container, list) and str(key).isdecimal() and len(str(key)) < 10:
        return int(key)
    raise KeyError(key)
