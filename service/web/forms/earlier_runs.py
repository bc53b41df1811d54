"""A job's resolved inputs, taken apart again into the example's, the user's, their files and the defaults."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple
from urllib.parse import quote
from uuid import UUID

import orjson

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.process import Json, Process
from schemas.core.outline import Schema
from schemas.core.pointers import Path, part_of, to_pointer
from service.web.forms.controls import member_of
from service.web.forms.drafts import Held, Upload
from service.web.forms.holding import opens


class JobFacts(NamedTuple):
    """`uploads` has those of the job's files that are still there, by pointer."""

    id: UUID
    process_id: str
    preset: str | None
    origins: dict[str, Json]
    uploads: dict[str, Upload]


@dataclass
class EarlierRun:
    job: JobFacts
    inputs_json: bytes
    result_json: bytes = b"{}"

    @cached_property
    def inputs(self) -> Json:
        return orjson.loads(self.inputs_json)

    @cached_property
    def result(self) -> Json:
        return orjson.loads(self.result_json)

    def address(self, document: str, pointer: str) -> str:
        return f"/jobs/{self.job.id}/{document}#{quote(pointer)}"

    def first_preset_of(self, process: Process) -> str | None:
        names = (origin["name"] for origin in self.job.origins.values() if origin["origin"] == "preset")
        return next((name for name in names if name in process.presets), None)


class Recaller:
    """A value counts as the example's only if the preset would give it today, so a rerun repeats the job.

    A job of an earlier release has no origins, and that test alone decides.
    """

    def __init__(
        self,
        run: EarlierRun,
        example: Json,
        preset: str | None,
        studied_id: str | None = None,
        studied_preset: str | None = None,
    ) -> None:
        self.run, self.job, self.example = run, run.job, example
        self.resolved_example = _resolved(run.job.process_id, preset) or {
            "inputs": _resolved(studied_id, studied_preset)
        }
        self.carried: dict[str, str] = {}

    def recall(self, value: Any, schema: Schema, path: Path = (), origin: Json | None = None) -> Any:
        """None for a value that the form should leave blank."""
        pointer = to_pointer(path)
        origin = self.job.origins.get(pointer, origin)
        kind = origin["origin"] if origin else None
        if pointer in self.job.uploads:
            return self.job.uploads[pointer]
        has_upload = any(other.startswith(f"{pointer}/") for other in self.job.uploads)
        if origin and kind in ("file", "job") and not has_upload:
            return self._referred(value, schema, pointer, origin)
        example = part_of(self.example, path)
        may_be_example = kind == "preset" or not self.job.origins
        if may_be_example and example is not None and value == part_of(self.resolved_example, path):
            return Held(example)
        if isinstance(value, dict) and opens(value, schema) and (kind != "request" or has_upload):
            members = {
                name: self.recall(member, member_of(schema, value, name), (*path, name), origin)
                for name, member in value.items()
            }
            kept = {name: member for name, member in members.items() if member is not None}
            if path and kept and all(to_pointer((*path, name)) in self.carried for name in kept):
                # Only defaults stand between its members and one reference for them all.
                self.carried[pointer] = self.run.address("inputs", pointer)
            return None if kind == "default" and not kept else kept
        if kind in ("default", None) and self._is_default(value, schema, kind):
            return None
        return Held(value, "", self.run.address("inputs", pointer))

    def _referred(self, value: Any, schema: Schema, pointer: str, origin: Json) -> Held | None:
        holder = pointer.rpartition("/")[0]
        is_beside_upload = any(other.rpartition("/")[0] == holder for other in self.job.uploads)
        if origin["origin"] == "file" and "x-file" not in schema and is_beside_upload:
            # The file will say this again.
            return None
        self.carried[pointer] = self.run.address("inputs", pointer)
        source = (origin["name"] or "a file") if origin["origin"] == "file" else "an earlier run"
        return Held(value, source, self.carried[pointer])

    @staticmethod
    def _is_default(value: Any, schema: Schema, kind: str | None) -> bool:
        declared = schema.get("default")
        return bool(value == declared) or (kind == "default" and declared is None)


@cache
def _resolved(process_id: str | None, preset: str | None) -> Json:
    return resolved_document(resolve(CATALOG[process_id], {"preset": preset})) if process_id and preset else {}
