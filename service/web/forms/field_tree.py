"""From a draft and its schema to a tree of fields."""

from typing import Any

from schemas.core.labels import field_label, label
from schemas.core.outline import Schema, child
from schemas.core.pointers import Path
from service.web.forms.controls import (
    entry_of,
    fields_of,
    kinds_of,
    required_of,
    tag_of,
)
from service.web.forms.drafts import plain
from service.web.forms.fields import FormField


def field_tree(draft: Any, schema: Schema, path: Path = (), name: str = "", is_required: bool = True) -> FormField:
    made = FormField(path, name, schema, draft, is_required)
    members = draft if isinstance(draft, dict) else {}
    if not made.is_shown:
        return made
    if made.control == "names":
        entry = entry_of(schema)
        made.children = [field_tree(item, entry, (*path, key), key, False) for key, item in members.items()]
    elif made.control == "items":
        made.children = [
            field_tree(item, child(schema, 0), (*path, index), f"Row {index + 1}", False)
            for index, item in enumerate(draft or ([None] if is_required else []))
        ]
    elif made.control == "tagged":
        made.children = _tagged(members, schema, path)
    elif made.control == "group" or (made.control == "species" and not isinstance(made.value, str)):
        made.children = _members(members, schema, path)
    return made


def _members(members: dict[str, Any], schema: Schema, path: Path) -> list[FormField]:
    required = required_of(schema)
    return [
        field_tree(members.get(key), inner, (*path, key), field_label(key, inner), key in required)
        for key, inner in fields_of(schema).items()
    ]


def _tagged(members: dict[str, Any], schema: Schema, path: Path) -> list[FormField]:
    tag, kinds = tag_of(schema) or "", kinds_of(schema)
    branch = kinds.get(str(plain(members.get(tag))), {})
    choice = {**child(branch, tag), "type": "string", "enum": list(kinds)}
    picker = FormField((*path, tag), label(tag), choice, members.get(tag), is_required=True, is_tag=True)
    return [picker, *(member for member in _members(members, branch, path) if member.path != picker.path)]
