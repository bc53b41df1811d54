"""From a draft to a request: its preset and only what differs, so that a result can say where each value came from."""

from typing import Any
from urllib.parse import quote

from engines.core.process import Json
from schemas.core.outline import Schema
from schemas.core.pointers import Path, is_within, part_of, to_path, to_pointer, with_value
from service.intake.embedded_files import MAX_REFERENCES
from service.web.forms.controls import member_of
from service.web.forms.drafts import Upload, is_example, leaves, plain
from service.web.forms.starts import Start

# A request may hold only so many references, and files need some. Past this, a small value is sent as itself.
MAX_CARRIED = MAX_REFERENCES // 2

_SAME = object()


def request_inputs(draft: Json, start: Start) -> Json:
    comparer = _Comparer(start)
    inputs = comparer.members(draft, start.example, start.schema, ())
    if start.preset:
        inputs["preset"] = start.preset
    elif start.studied_id:
        inputs["process"] = start.studied_id
        if start.studied_preset and "inputs" in draft:
            inputs["inputs"] = {"preset": start.studied_preset, **inputs.get("inputs", {})}
    return {**inputs, "replace": comparer.replaced} if comparer.replaced else inputs


def file_inputs(draft: Json) -> dict[str, Json]:
    """The uploads by pointer, which a job keeps for its next run."""
    return {to_pointer(path): leaf.as_input() for path, leaf in leaves(draft) if isinstance(leaf, Upload)}


class _Comparer:
    def __init__(self, start: Start) -> None:
        self.start = start
        self.replaced: list[str] = []
        self.references = 0

    def members(self, draft: Json, example: Json, schema: Schema, path: Path) -> Json:
        """Null removes an entry of the example's, and unlike `replace` it leaves the others known as the example's."""
        changes = {
            name: self._change(member, example.get(name), member_of(schema, draft, name), (*path, name))
            for name, member in draft.items()
        }
        removed = dict.fromkeys(name for name in example if name not in draft)
        return removed | {name: change for name, change in changes.items() if change is not _SAME}

    def _change(self, draft: Any, example: Any, schema: Schema, path: Path) -> Any:
        pointer = to_pointer(path)
        href = self._address(pointer)
        if href and self.references < MAX_CARRIED and draft == part_of(self.start.draft, path):
            self.references += 1
            return {"href": href}
        is_patch = schema.get("x-patch")
        if isinstance(draft, dict) and not is_patch:
            if isinstance(example, dict):
                return self.members(draft, example, schema, path) or _SAME
            return self.members(draft, {}, schema, path)
        value = _as_patch(plain(draft)) if is_patch and isinstance(draft, dict) else plain(draft)
        if is_example(draft) and value == example:
            return _SAME
        if is_patch:
            self.replaced.append(pointer)
        return value

    def _address(self, pointer: str) -> str | None:
        """Where an earlier job has the value that the form began with here."""
        holders = (at for at in self.start.carried if is_within(pointer, at))
        holder = max(holders, key=len, default=None)
        return None if holder is None else self.start.carried[holder] + quote(pointer.removeprefix(holder))


def _as_patch(changes: Json) -> Json:
    patch: Json = {}
    for pointer, value in changes.items():
        patch = with_value(patch, to_path(pointer), value)
    return patch
