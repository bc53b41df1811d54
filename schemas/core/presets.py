"""Named, complete sets of inputs: one JSON file each, in the family's presets/<process>/."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Literal

from schemas.core.fields import Model, about


class Note(Model):
    """A word on some of a preset's figures."""

    kind: Annotated[Literal["inferred", "made_up"], about("Whether they were worked out from the source or invented.")]
    note: Annotated[str, about("The note.")]
    pointers: Annotated[list[str], about("The inputs that it is about. `*` stands for any name.")]


class Preset(Model):
    """A complete set of inputs, and how far to trust it."""

    id: Annotated[str, about("The value to give as the `preset` input.")]
    title: Annotated[str, about("Short name for people.")]
    description: Annotated[str, about("What the preset shows.")]
    source: Annotated[str, about("Where its figures come from.")]
    inferred: Annotated[list[str], about("Figures that the source does not print, and how they were found.")]
    made_up: Annotated[list[str], about("Figures that were invented for the example.")]
    notes: Annotated[list[Note], about("The same notes, each with the inputs that it is about.")]
    inputs: Annotated[dict[str, Any], about("The inputs that the preset stands for.")]


@cache
def presets_of(package: str, process_id: str) -> dict[str, Preset]:
    """A process's presets by id, in alphabetical order. They are shared, so never change their inputs."""
    folder = files(package) / "presets" / process_id
    paths = {path.name.removesuffix(".json"): path for path in folder.iterdir()}
    return {name: _preset(name, json.loads(paths[name].read_bytes())) for name in sorted(paths)}


def _preset(name: str, written: dict[str, Any]) -> Preset:
    kinds = ("inferred", "made_up")
    notes = [Note.model_validate({"kind": kind, **note}) for kind in kinds for note in written[kind]]
    texts = {kind: [note.note for note in notes if note.kind == kind] for kind in kinds}
    return Preset.model_validate({**written, **texts, "id": name, "notes": notes})
