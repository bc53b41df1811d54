"""From values of known origin to a draft, which holds one value for each control."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from engines.core.process import Json
from schemas.core.outline import Schema, child
from schemas.core.pointers import Path, is_mergeable, to_pointer
from service.exports.wording import in_brief
from service.web.forms.controls import control_for, member_of
from service.web.forms.drafts import Held, Upload
from service.web.forms.species import library_figures, library_id
from service.web.forms.tables import columns_of

MAX_SHOWN_CELLS = 1000
MAX_SHOWN_ITEMS = 20


def spread(value: Any, schema: Schema, path: Path = ()) -> Any:
    """In `value`, one `Held` may stand for a whole object. In the draft, each of the object's controls has its own."""
    if isinstance(value, Upload):
        return value
    content, control = value.value if isinstance(value, Held) else value, control_for(schema)
    if isinstance(value, Held) and control == "species" and not value.is_example and is_mergeable(content):
        value = replace(value, value=library_id(content) or content)
        content = value.value
    if schema.get("x-patch") and _is_plain_patch(_bare(content)):
        changes = dict(_changes_in(_bare(content)))
        value = replace(value, value=changes, href=None) if isinstance(value, Held) else changes
    elif not opens(content, schema):
        return _leaf(value, schema, path) if isinstance(value, Held) else _bare(value)
    members = _opened(value)
    if isinstance(members, list):
        return [spread(item, child(schema, 0), (*path, index)) for index, item in enumerate(members)]
    return {
        name: spread(member, member_of(schema, members, name), (*path, name))
        for name, member in members.items()
        if member is not None
    }


def opens(value: Any, schema: Schema) -> bool:
    """Whether a form gives each of the value's members a control of its own."""
    control = control_for(schema)
    if control == "items":
        return isinstance(value, list) and len(value) <= MAX_SHOWN_ITEMS
    return control in ("group", "tagged", "species", "names") and is_mergeable(value) and not schema.get("x-patch")


def put(document: Any, path: Path, value: Any) -> Any:
    """A copy with `value` at `path`. Whatever else a `Held` on the way stands for keeps its origin."""
    if not path:
        return value
    if isinstance(document, Held) and isinstance(document.value, str):
        document = replace(document, value=library_figures(document.value), href=None)
    members = _opened(document or {}).copy()
    key: Any = int(path[0]) if isinstance(members, list) else path[0]
    members[key] = put(members[key] if isinstance(members, list) else members.get(key), path[1:], value)
    return members


def _opened(value: Any) -> Any:
    if not isinstance(value, Held):
        return value
    if isinstance(value.value, list):
        # A request cannot refer to a job from inside a list.
        return [Held(item, value.source) for item in value.value]
    return {
        name: Held(member, value.source, value.href and value.href + quote(to_pointer([name])))
        for name, member in value.value.items()
        if member is not None
    }


def _bare(value: Any) -> Any:
    if isinstance(value, Held):
        return value.value
    if isinstance(value, dict):
        return {name: _bare(member) for name, member in value.items()}
    return [_bare(item) for item in value] if isinstance(value, list) else value


def _leaf(held: Held, schema: Schema, path: Path) -> Held:
    summary = _summary(held.value, schema)
    if summary and held.href:
        return Held(None, held.source, held.href, to_pointer(path), summary)
    return Held(held.value, held.source, None, to_pointer(path), summary)


def _summary(value: Any, schema: Schema) -> str | None:
    """Words for a value that a form cannot show; None for one that it can."""
    if isinstance(value, dict):
        if is_mergeable(value):
            return f"{len(value):,} entries"
        return in_brief(value).capitalize()
    if not isinstance(value, list) or not value:
        return None
    control = control_for(schema)
    if control == "list" and not isinstance(value[0], dict | list):
        return f"A list of {len(value):,} values" if len(value) > MAX_SHOWN_CELLS else None
    width = len(columns_of(schema) or value[0]) if control in ("table", "matrix") else MAX_SHOWN_CELLS + 1
    return f"A table of {len(value):,} rows" if len(value) * width > MAX_SHOWN_CELLS else None


def _changes_in(patch: Json, path: Path = ()) -> Iterator[tuple[str, Any]]:
    for name, value in patch.items():
        if is_mergeable(value) and value:
            yield from _changes_in(value, (*path, name))
        else:
            yield to_pointer((*path, name)), value


def _is_plain_patch(patch: Any) -> bool:
    return isinstance(patch, dict) and all(isinstance(value, str | int | float) for _, value in _changes_in(patch))
