"""Where a run's inputs came from: its files, earlier jobs and presets."""

from typing import NamedTuple

from engines.core.process import Json
from schemas.core.labels import path_label
from schemas.core.pointers import to_path
from service.exports.runs import FinishedRun

_ORIGINS = {"preset": "Example", "request": "Given", "file": "File", "job": "Earlier job", "default": "Default"}


class Source(NamedTuple):
    name: str
    inputs: list[str]


def sources_of(run: FinishedRun, origin: str) -> list[Source]:
    """Each "file", or each earlier "job", with the labels of the inputs that it gave."""
    inputs: dict[str, list[str]] = {}
    for pointer, found in _origins(run).items():
        if found["origin"] == origin:
            name = found["name"] or "A file sent with no name"
            inputs.setdefault(name, []).append(path_label(to_path(pointer), run.input_schema))
    return [Source(*pair) for pair in inputs.items()]


def citations_of(run: FinishedRun) -> list[Json]:
    """A result from before origins were traced does not say what it kept of its preset, so all of it is cited."""
    if _origins(run):
        return run.result["provenance"]["presets"]
    preset = run.process.presets.get(run.preset or "")
    return [preset.model_dump(include={"id", "title", "source", "inferred", "made_up"})] if preset else []


def origin_of(run: FinishedRun, pointer: str) -> str:
    """In a word. It is empty if the result does not say."""
    origins = _origins(run)
    while pointer and pointer not in origins:
        pointer = pointer.rpartition("/")[0]
    return _ORIGINS[origins[pointer]["origin"]] if pointer else ""


def _origins(run: FinishedRun) -> dict[str, Json]:
    return run.result["provenance"].get("origins", {})
