"""From a submitted form back to a set of inputs. What cannot be parsed is kept as typed, so nothing is lost."""

import re
from typing import Any

from starlette.datastructures import FormData

from engines.core.process import Json
from schemas.core.errors import InputProblem
from schemas.core.outline import Schema
from schemas.core.pointers import Path, to_pointer
from service.readers.json_text import BadJsonError, parse_json
from service.readers.numbers import PLAIN_NUMBER
from service.web.form_fields import NEW_ENTRY, SAID_BY_FILE, control_for, takes_text


class FormReader:
    def __init__(self, form: FormData, uploads: dict[str, str], most_depth: int) -> None:
        """`uploads` has the address of the dataset made from each uploaded file, by pointer."""
        self.form, self.uploads, self.most_depth = form, uploads, most_depth
        self.problems: list[InputProblem] = []

    def read(self, schema: Schema, path: Path = ()) -> Any:
        """The value at `path`, or None if its controls are all blank."""
        pointer, control = to_pointer(path), control_for(schema)
        if control == "group":
            return self._group(schema, path)
        if control == "names":
            return self._entries(schema["additionalProperties"], path)
        text = self._text(pointer)
        if pointer in self.uploads:
            return self._with_file_options({"href": self.uploads[pointer]}, pointer)
        if not text:
            return None
        if control == "number" and PLAIN_NUMBER.fullmatch(text):
            return int(text) if text.isdecimal() and len(text) < 16 else float(text)
        if control == "choice":
            return {"true": True, "false": False}.get(text, int(text) if re.fullmatch("[0-9]{1,9}", text) else text)
        return self._json(text, schema, pointer) if control == "json" else text

    def _text(self, name: str) -> str:
        value = self.form.get(name)
        return value.strip() if isinstance(value, str) else ""

    def _group(self, schema: Schema, path: Path) -> Json | None:
        if self._text(f"remove:{to_pointer(path)}"):
            return None
        members = {name: self.read(field, (*path, name)) for name, field in schema["properties"].items()}
        if isinstance(members.get("numbers_at_age"), dict):
            for name in SAID_BY_FILE:
                if self._text(pointer := to_pointer((*path, name))) == self._text(f"was:{pointer}"):
                    members[name] = None
        return {name: value for name, value in members.items() if value is not None} or None

    def _entries(self, schema: Schema, path: Path) -> Json | None:
        pointer = to_pointer(path)
        names = [name for name in self.form.getlist(f"names:{pointer}") if isinstance(name, str)]
        kept = [name for name in names if not self._text(f"remove:{to_pointer((*path, name))}")]
        # An entry with nothing in it is still an entry: a policy that changes nothing, a proposal with no areas.
        empty: Any = {} if control_for(schema) == "group" else []
        entries = {name: self.read(schema, (*path, name)) or empty for name in kept}
        added, name = self.read(schema, (*path, NEW_ENTRY)), self._text(f"new:{pointer}")
        if added is not None or name:
            if not name or name in entries:
                self.problems.append(InputProblem(f"{pointer}/", "Give the new entry a name of its own."))
                name = NEW_ENTRY
            entries[name] = added or empty
        return entries or None

    def _json(self, text: str, schema: Schema, pointer: str) -> Any:
        if "x-file" in schema and re.fullmatch(r"\S*/datasets/[\w-]+", text):
            return self._with_file_options({"href": text}, pointer)
        try:
            value = parse_json(text, self.most_depth)
        except BadJsonError as error:
            if text.startswith(("{", "[")) or not takes_text(schema):
                self.problems.append(InputProblem(pointer, str(error)))
            return text
        return self._with_file_options(value, pointer) if isinstance(value, dict) and "href" in value else value

    def _with_file_options(self, file: Json, pointer: str) -> Json:
        for option in ("sheet", "layer", "crs", "decimal", "date_order", "start_date", "charset"):
            if text := self._text(f"{option}:{pointer}"):
                file[option] = text
        for option in ("columns", "units"):
            pairs = (pair.partition("=") for pair in self._text(f"{option}:{pointer}").split(";") if pair.strip())
            if named := {name.strip(): value.strip() for name, _, value in pairs}:
                file[option] = named
        return file
