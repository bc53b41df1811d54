"""A finished run, as every export takes it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import orjson

from engines.catalog import CATALOG
from engines.core.process import Json, Process
from schemas.core.outline import Schema, outline
from service.exports.prose import input_labels, plain_message


class Step(NamedTuple):
    """An earlier job. Its `origins` and the options for reading its files are by the pointer of the input."""

    process_id: str
    title: str | None
    origins: dict[str, Json]
    presets: list[Json]
    file_options: dict[str, Json]

    @property
    def earlier_jobs(self) -> list[str]:
        return list(dict.fromkeys(each["name"] for each in self.origins.values() if each["origin"] == "job"))


class Trail(NamedTuple):
    """What a result does not say of its sources: how a form read its files, and the earlier jobs by id."""

    file_options: dict[str, Json]
    steps: dict[str, Step]


NO_TRAIL = Trail({}, {})


@dataclass(frozen=True)
class FinishedRun:
    """The documents stay JSON until they are used, which is in a child process, since they can be large."""

    process_id: str
    result_json: bytes
    inputs_json: bytes = b"{}"
    preset: str | None = None
    title: str | None = None
    author: str | None = None
    currency: str | None = None
    date: str | None = None
    trail: Trail = NO_TRAIL

    @property
    def process(self) -> Process:
        return CATALOG[self.process_id]

    @property
    def heading(self) -> str:
        return self.title or self.process.title

    @cached_property
    def result(self) -> Json:
        """With the currency in it, where answers and charts look for it."""
        return {**orjson.loads(self.result_json), "currency": self.currency}

    @cached_property
    def inputs(self) -> Json:
        return orjson.loads(self.inputs_json)

    @property
    def answer(self) -> str:
        return self.process.answer(self.result)

    @property
    def caveats(self) -> list[str]:
        """The warnings, in the words of the pages."""
        studied = self.inputs.get("process") if self.process.find_studied else None
        labels = input_labels(studied or self.process_id)
        return [plain_message(warning["message"], labels) for warning in self.result["warnings"]]

    @property
    def input_schema(self) -> Schema:
        """A study's `inputs` are those of the process that it runs."""
        schema = outline(self.process.inputs)
        studied = self.process.find_studied and self.process.find_studied(self.inputs.get("process"))
        if not studied:
            return schema
        return {**schema, "properties": {**schema["properties"], "inputs": outline(studied.inputs)}}
