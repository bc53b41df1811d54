"""Named, complete sets of inputs: one JSON file each, in the family's presets/<process>/."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated, Any

from schemas.core.fields import Model, about


class Preset(Model):
    """A complete set of inputs, and how far to trust it."""

    id: Annotated[str, about("The value to give as the `preset` input.")]
    title: Annotated[str, about("Short name for people.")]
    description: Annotated[str, about("What the preset shows.")]
    source: Annotated[str, about("Where its figures come from.")]
    inferred: Annotated[list[str], about("Figures that the source does not print, and how they were found.")]
    made_up: Annotated[list[str], about("Figures that were invented for the example.")]
    inputs: Annotated[dict[str, Any], about("The inputs that the preset stands for.")]


@cache
def presets_of(package: str, process_id: str) -> dict[str, Preset]:
    """A process's presets by id, in alphabetical order. They are shared, so never change their inputs."""
    folder = files(package) / "presets" / process_id
    paths = {path.name.removesuffix(".json"): path for path in folder.iterdir()}
    return {name: Preset(id=name, **json.loads(paths[name].read_bytes())) for name in sorted(paths)}
