"""Replace the files and OGC wrappers in a request's inputs by plain values."""

import base64
import binascii
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

import orjson
from pydantic import Field

from engines.core.inputs import over_preset
from engines.core.origins import Origin
from engines.core.phrases import listing
from engines.core.process import Json, Process
from schemas.core.errors import InputProblem, InvalidInputsError, ReefcastError
from schemas.core.fields import about
from schemas.core.outline import Schema, child, field_names, outline
from schemas.core.pointers import Path, to_pointer
from schemas.core.validation import validate
from service.intake.job_references import referred_job
from service.intake.wrappers import flattened, is_file, is_plain_object, without_wrapper
from service.readers.reader import read_file
from service.readers.source import File, FileError, FileOptions, Reading, Source, past_limit
from service.settings import Settings

MAX_REFERENCES = 50


class FileInput(FileOptions):
    """A file in place of a table, a matrix or a layer: its content in `value`, or its address in `href`."""

    value: Annotated[str | None, about("The file's text, or its bytes in base64.")] = None
    encoding: Annotated[str | None, about("`base64` if the value is so encoded.")] = None
    href: Annotated[str | None, about("A dataset, or an address on a host that the operator allows.")] = None
    name: Annotated[str, about("The file's name, for messages.", max_length=300)] = ""
    media_type: Annotated[str | None, about("Only its charset is used.", alias="mediaType")] = None
    # The rest of OGC's qualified value and link, which say nothing that the bytes do not.
    type: Annotated[str | None, about("Ignored.")] = None
    rel: Annotated[str | None, about("Ignored.")] = None
    title: Annotated[str | None, about("Ignored.")] = None
    hreflang: Annotated[str | None, about("Ignored.")] = None
    schema_: Annotated[Any, Field(alias="schema", description="Ignored.")] = None


class FilesNeededError(ReefcastError):
    """Not a fault: the caller must fetch these addresses, each with its pointer, and try again."""


class FileOpener:
    def __init__(self, fetched: Mapping[str, File], settings: Settings) -> None:
        self.fetched, self.settings = fetched, settings
        self.warnings: list[Json] = []
        self.origins: dict[str, Origin] = {}
        self._needed: dict[str, str] = {}
        self._problems: list[InputProblem] = []
        self._readings: dict[str, Reading] = {}

    def open_all(self, process: Process, inputs: Json) -> Json:
        opened = self._inputs(process, inputs, ())
        if self._problems:
            raise InvalidInputsError(self._problems)
        if len(self._needed) > MAX_REFERENCES:
            raise InvalidInputsError.at((), f"A request may refer to {MAX_REFERENCES} files, not {len(self._needed)}.")
        if self._needed:
            raise FilesNeededError(self._needed)
        # An earlier job's value is complete, so none of the preset's may be mixed into it.
        carried = [pointer for pointer, origin in self.origins.items() if origin.origin == "job"]
        if carried and isinstance(replaced := opened.get("replace") or [], list):
            opened["replace"] = replaced + carried
        return opened

    def located(self, problem: InputProblem) -> InputProblem:
        """The problem with the line of the file that it lies on, if it lies in one."""
        for pointer, reading in self._readings.items():
            row = problem.pointer.removeprefix(f"{pointer}/").partition("/")[0]
            if problem.pointer.startswith(f"{pointer}/") and row.isdecimal() and int(row) < len(reading.lines):
                detail = f"{problem.detail} (Line {reading.lines[int(row)]} of the file.)"
                # Rows are often repeated because the file holds several species or places.
                pooled = [
                    w["message"] for w in self.warnings if (w["code"], w["pointers"]) == ("groups_pooled", [pointer])
                ]
                return problem._replace(detail=" ".join([detail, *(pooled if "repeat" in detail else ())]))
        return problem

    def _inputs(self, process: Process, inputs: Json, path: Path) -> Json:
        schema = outline(process.inputs)
        unwrapped = {name: without_wrapper(value, child(schema, name)) for name, value in inputs.items()}
        patch_names = [name for name, *_ in process.inputs.patch_paths]
        # A nested patch is opened below, where the schema of its members is known.
        patches = {name: unwrapped[name] for name in patch_names if is_plain_object(unwrapped.get(name))}
        opened = self._members(unwrapped | dict.fromkeys(patches), schema, path, is_top=True) | patches
        for name, *wildcard in process.inputs.patch_paths:
            patch, inner = opened.get(name), _patched_process(process, opened)
            if not (isinstance(patch, dict) and inner):
                continue
            if wildcard:
                opened[name] = {
                    key: self._inputs(inner, entry, (*path, name, key)) if isinstance(entry, dict) else entry
                    for key, entry in patch.items()
                }
            else:
                opened[name] = self._inputs(inner, patch, (*path, name))
        return opened

    def _members(self, members: Json, schema: Schema, path: Path, is_top: bool = False) -> Json:
        opened, files = dict.fromkeys(members), {}
        for name, value in members.items():
            field = child(schema, name)
            if reference := referred_job(value):
                opened[name] = self._carried(value["href"], reference.job_id, (*path, name))
            elif field and (is_top or "x-file" in field) and is_file(value):
                files[name] = value
            else:
                unwrapped = without_wrapper(value, field) if "x-file" in field else value
                opened[name] = self._walk(unwrapped, field, (*path, name))
        # Files come last, since how one reads may depend on the inputs beside it, such as a unit.
        for name, value in files.items():
            neighbours = {other: opened.get(other) for other in field_names(schema)}
            opened[name], supplies = self._read(value, child(schema, name), (*path, name), neighbours)
            for other in supplies:
                if other in neighbours and neighbours[other] is None:
                    opened[other] = supplies[other]
                    self.origins[to_pointer((*path, other))] = self.origins[to_pointer((*path, name))]
        self._refuse_other_order([to_pointer((*path, name)) for name in files])
        return opened

    def _refuse_other_order(self, pointers: list[str]) -> None:
        """Matrices that are used together must list the same stages in the same order."""
        labelled = [(p, labels) for p in pointers if p in self._readings and (labels := self._readings[p].labels)]
        for (other, first), (pointer, second) in pairwise(labelled):
            if first != second and set(first) == set(second):
                detail = f"Its columns are in the order {listing(second)}, and those of {other} in {listing(first)}."
                self._problems.append(InputProblem(pointer, f"{detail} Use one order."))

    def _carried(self, href: str, job_id: str, path: Path) -> Any:
        pointer = to_pointer(path)
        if href not in self.fetched:
            self._needed.setdefault(href, pointer)
            return None
        self.origins[pointer] = Origin("job", job_id)
        return orjson.loads(self.fetched[href].content)

    def _walk(self, value: Any, schema: Schema, path: Path) -> Any:
        if isinstance(value, dict) and schema and "x-file" not in schema:
            return self._members(value, schema, path)
        if isinstance(value, list) and "x-file" in schema and len(value) > self.settings.max_table_rows:
            limit = f"The table has {past_limit(self.settings, 'max_table_rows', 'rows')}"
            self._problems.append(InputProblem(to_pointer(path), limit))
        return value

    def _read(self, given: Json, schema: Schema, path: Path, neighbours: Json) -> tuple[Any, Json]:
        """The file's value, and those that it supplies for the inputs beside it."""
        pointer = to_pointer(path)
        try:
            described = validate(FileInput, flattened(given))
            if described.href is not None and described.href not in self.fetched:
                self._needed.setdefault(described.href, pointer)
                return None, {}
            source = Source(self._file(described), self.settings, neighbours)
            reading = self._readings[pointer] = read_file(source, schema)
        except InvalidInputsError as error:
            self._problems += error.under(*path).problems
            return None, {}
        except FileError as error:
            self._problems.append(InputProblem(pointer, str(error)))
            return None, {}
        if reading.labels and f"{path[-1]}_ids" in neighbours:
            source.supply(f"{path[-1]}_ids", reading.labels)
        label = source.file.name or f"The file for {path[-1]}"
        self.origins[pointer] = Origin("file", source.file.name or None)
        for code, said in source.account.warnings.items():
            self.warnings.append({"code": code, "message": f"{label}: {said}", "pointers": [pointer]})
        return reading.value, source.account.supplies

    def _file(self, described: FileInput) -> File:
        stated = {name: getattr(described, name) for name in described.model_fields_set & set(FileOptions.model_fields)}
        if charset := charset_of(described.media_type):
            stated.setdefault("charset", charset)
        if described.href is not None:
            stored = self.fetched[described.href]
            return File(stored.content, described.name or stored.name, stored.options.model_copy(update=stated))
        text, encoding = described.value or "", (described.encoding or "").lower()
        if encoding not in ("base64", "binary"):
            return File(text.encode(), described.name, FileOptions(**{**stated, "charset": "utf-8"}))
        try:
            return File(base64.b64decode("".join(text.split()), validate=True), described.name, FileOptions(**stated))
        except (binascii.Error, ValueError):
            raise FileError("The value is not base64, although its encoding says so.") from None


def charset_of(media_type: str | None) -> str | None:
    found = re.search(r'charset="?([\w-]+)', media_type or "", re.IGNORECASE)
    return found[1] if found else None


def _patched_process(process: Process, inputs: Json) -> Process | None:
    """The process whose inputs a nested patch changes: the one that a study names, or else this one."""
    if not process.find_studied:
        return process
    try:
        name = over_preset(process, {key: inputs[key] for key in ("preset", "process") if key in inputs}).get("process")
    except InvalidInputsError:
        return None
    return process.find_studied(name) if isinstance(name, str) else None
