"""From what a user sent to the validated inputs that an engine runs on."""

import orjson

from engines.core.process import Json, Process
from schemas.core.errors import InvalidInputsError
from schemas.core.fields import Inputs, suggest
from schemas.core.pointers import merge_patch
from schemas.core.validation import validate


def over_preset(process: Process, patch: Json) -> Json:
    """Lay the given inputs over the preset that they name, if any."""
    name = patch.get("preset")
    if name is not None and not (isinstance(name, str) and name in process.presets):
        hint = suggest(str(name), process.presets)
        raise InvalidInputsError.at(["preset"], f"{process.id} has no preset '{str(name)[:100]}'. {hint}")
    base = {} if name is None else process.presets[name].inputs
    return merge_patch(base, {**patch, "preset": None}, process.inputs.patch_paths)


def check(process: Process, document: Json) -> Inputs:
    """Validate a complete set of inputs."""
    inputs = validate(process.inputs, document)
    return process.prepare(inputs) if process.prepare else inputs


def resolve(process: Process, patch: Json) -> Inputs:
    return check(process, over_preset(process, patch))


def resolved_json(inputs: Inputs) -> bytes:
    """The inputs with their defaults filled in: what a job keeps, and what repeats it."""
    return inputs.__pydantic_serializer__.to_json(inputs, exclude_none=True, by_alias=True)


def resolved_document(inputs: Inputs) -> Json:
    return orjson.loads(resolved_json(inputs))
