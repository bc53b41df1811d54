"""From a submitted form back to a draft, with whatever its button asked for done on the way."""

from itertools import count, takewhile
from typing import Any
from urllib.parse import quote

from starlette.datastructures import FormData

from engines.core.process import Json
from schemas.core.errors import InputProblem
from schemas.core.outline import Schema, child
from schemas.core.pointers import Path, part_of, to_pointer
from service.web.forms.controls import control_for, entry_of, fields_of, kinds_of, required_of, tag_of
from service.web.forms.drafts import Held, Upload
from service.web.forms.places import unit_at
from service.web.forms.species import library_figures
from service.web.forms.starts import Start
from service.web.forms.tables import as_cells, columns_of, from_cells
from service.web.forms.typed import as_typed, from_typed, unit_of


def control_name(path: Path) -> str:
    """The pointer, escaped, since browsers change the quotation marks and line ends in a control's name."""
    return quote(to_pointer(path))


class FormReader:
    """`uploads` are by control name. `opened` ends up with the pointers of what was added, which needs filling in."""

    def __init__(self, form: FormData, start: Start, uploads: dict[str, Upload]) -> None:
        self.start, self.uploads = start, uploads
        self.texts: dict[str, list[str]] = {}
        for name, value in form.multi_items():
            if isinstance(value, str):
                self.texts.setdefault(name, []).append(value)
        self.action = self.text("action") or "run"
        self.opened: list[str] = []
        self.problems: list[InputProblem] = []

    def text(self, name: str) -> str:
        return self.texts.get(name, [""])[0].strip()

    def read(self, schema: Schema, path: Path = (), unit: str | None = None) -> Any:
        """The draft at `path`, or None if its controls are all blank."""
        name, control, unit = control_name(path), control_for(schema), unit_of(schema, unit)
        held = self.start.held.get(self.text(f"held:{name}"))
        if self._asks("clear", path):
            return None
        if name in self.uploads:
            return self.uploads[name]
        if held and held.summary:
            return held
        match control:
            case "group":
                return self._group(schema, path)
            case "tagged":
                kind = kinds_of(schema).get(self.text(control_name((*path, tag_of(schema) or ""))))
                return self._group(kind, path, unit) if kind else None
            case "species":
                return self._species(schema, path, held)
            case "names":
                began_empty = part_of(self.start.draft, path) == {}
                return self._entries(entry_of(schema), path, unit) or ({} if began_empty else None)
            case "items":
                return self._items(child(schema, 0), path)
        return self._value(schema, name, unit, held)

    def _asks(self, verb: str, path: Path) -> bool:
        return self.action == f"{verb} {control_name(path)}"

    def _group(self, schema: Schema, path: Path, unit: str | None = None) -> Json | None:
        members = {name: self.read(field, (*path, name), unit) for name, field in fields_of(schema).items()}
        given = {name: member for name, member in members.items() if member is not None}
        if not given:
            return {} if self.text(f"use:{control_name(path)}") else None
        # A required object is there even if blank, so that each of its fields can say that it is missing.
        blank = [name for name in required_of(schema) if control_for(child(schema, name)) == "group"]
        return {name: {} for name in blank} | given

    def _species(self, schema: Schema, path: Path, held: Held | None) -> Any:
        chosen = self.text(control_name(path))
        if not chosen:
            return self._group(schema, path)
        if self._asks("edit", path):
            self.opened.append(to_pointer(path))
            return library_figures(chosen)
        return held if held and held.value == chosen else chosen

    def _entries(self, schema: Schema, path: Path, unit: str | None) -> Json:
        entries: Json = {}
        shown = self.texts.get(f"entry:{control_name(path)}", [])
        names = self._new_names(shown, path)
        for old, name in zip(shown, names, strict=True):
            if self._asks("remove", (*path, old)):
                continue
            entry = self.read(schema, (*path, old), unit or unit_at(old, self.start.model))
            entries[name] = _blank(schema) if entry is None else entry
            if self._asks("copy", (*path, old)):
                copy = next(f"{name} {number}" for number in count(2) if f"{name} {number}" not in names)
                entries[copy] = entries[name]
                self.opened.append(to_pointer((*path, copy)))
        added = self.text(f"new:{control_name(path)}")
        if added and added not in entries:
            entries[added] = _blank(schema)
            self.opened.append(to_pointer((*path, added)))
        elif added or self._asks("add", path):
            self.problems.append(InputProblem(to_pointer(path), "Give the new entry a name of its own."))
        return entries | self._spreads(path, entries)

    def _new_names(self, shown: list[str], path: Path) -> list[str]:
        typed = [self.texts.get(f"name:{control_name((*path, old))}", [old])[0] for old in shown]
        names = [old if name == old else name.strip() for old, name in zip(shown, typed, strict=True)]
        if all(names) and len(set(names)) == len(names):
            return names
        detail = "Each entry needs a name of its own, so the names were left as they were."
        self.problems.append(InputProblem(to_pointer(path), detail))
        return shown

    def _spreads(self, path: Path, entries: Json) -> Json:
        """The plus-or-minus boxes of a study, which are in percent."""
        boxes = {at: self.text(f"spread:{quote(at)}") for at in self.texts.get(f"spreads:{control_name(path)}", ())}
        return {
            at: {"distribution": "plus_or_minus", "fraction": from_typed(f"{text.strip('% ')}%", _SHARE)}
            for at, text in boxes.items()
            if text.strip("0.% ") and at not in entries
        }

    def _items(self, schema: Schema, path: Path) -> list[Any] | None:
        shown = range(len(self.texts.get(f"entry:{control_name(path)}", ())))
        items = []
        for index in shown:
            if not self._asks("remove", (*path, index)):
                items += [self.read(schema, (*path, index)) or {}] * (2 if self._asks("copy", (*path, index)) else 1)
        if self._asks("add", path):
            self.opened.append(to_pointer((*path, len(items))))
            items.append(_blank(schema))
        return items or None

    def _value(self, schema: Schema, name: str, unit: str | None, held: Held | None) -> Any:
        if control_for(schema) in ("table", "matrix"):
            value = from_cells(self._cells(name, list(columns_of(schema))), schema)
            began = from_cells(as_cells(held.value, schema), schema) if held else None
        else:
            ticked = [from_typed(text, child(schema, 0)) for text in self.texts.get(f"pick:{name}", ())]
            typed = from_typed(self.text(name), schema, unit)
            value = ticked + (typed or []) if ticked else typed
            began = from_typed(as_typed(held.shown, schema), schema, unit) if held else None
        return held if held and value in (began, held.value) else value

    def _cells(self, name: str, columns: list[str]) -> list[list[str]]:
        keys = columns or [str(i) for i in takewhile(lambda i: f"{name}/0/{i}" in self.texts, count())]
        rows = takewhile(lambda row: keys and f"{name}/{row}/{keys[0]}" in self.texts, count())
        return [[self.text(f"{name}/{row}/{key}") for key in keys] for row in rows]


_SHARE: Schema = {"type": "number", "x-unit": "fraction"}


def _blank(schema: Schema) -> Any:
    """An entry with nothing in it is still an entry: a policy that changes nothing, a proposal with no areas."""
    match control_for(schema):
        case "tagged":
            return {tag_of(schema): next(iter(kinds_of(schema)))}
        case "table" | "matrix" | "list" | "items":
            return []
        case "text" | "choice":
            return ""
    return {}
