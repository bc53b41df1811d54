"""From what a user sent to the validated inputs that an engine runs on."""

from collections.abc import Iterator
from hashlib import sha256

import orjson

from engines.core.process import Json, Process
from schemas.core.errors import InputProblem, InvalidInputsError
from schemas.core.fields import Inputs, suggest
from schemas.core.pointers import is_mergeable, merge_patch, to_path, to_pointer, value_at, without
from schemas.core.presets import Preset
from schemas.core.records import Inserts
from schemas.core.validation import validate

MAX_REPLACED = 1000


def preset_of(process: Process, patch: Json) -> Preset | None:
    name = patch.get("preset")
    if name is None:
        return None
    if not (isinstance(name, str) and name in process.presets):
        hint = suggest(str(name), process.presets)
        raise InvalidInputsError.at(["preset"], f"{process.id} has no preset '{str(name)[:100]}'. {hint}")
    return process.presets[name]


def preset_values(process: Process, patch: Json) -> Json:
    """What the given inputs are laid over: their preset, less what they `replace` whole."""
    preset = preset_of(process, patch)
    values = preset.inputs if preset else {}
    for path in _replaced(patch):
        values = without(values, path)
    return values


def over_preset(process: Process, patch: Json) -> Json:
    """Lay the given inputs over the preset that they name, if any."""
    changes = {**patch, "preset": None, "replace": None}
    merged = merge_patch(preset_values(process, patch), changes, process.inputs.patch_paths)
    # A study's inner inputs have a preset of their own, which `replace` must reach too.
    inner = [to_pointer(path[1:]) for path in _replaced(patch) if path[0] == "inputs" and len(path) > 1]
    if process.find_studied and inner:
        merged["inputs"] = {**merged["inputs"], "replace": [*map(to_pointer, _replaced(merged["inputs"])), *inner]}
    return merged


def _replaced(patch: Json) -> list[tuple[str, ...]]:
    pointers = [] if patch.get("replace") is None else patch["replace"]
    if not isinstance(pointers, list) or len(pointers) > MAX_REPLACED:
        raise InvalidInputsError.at(
            ["replace"], f'Give a list of up to {MAX_REPLACED:,} pointers, such as ["/fleets"].'
        )
    return [_replaced_path(patch, pointer, position) for position, pointer in enumerate(pointers)]


def _replaced_path(patch: Json, pointer: object, position: int) -> tuple[str, ...]:
    place = ("replace", position)
    if not (isinstance(pointer, str) and pointer.startswith("/")):
        raise InvalidInputsError.at(place, "This must be a JSON Pointer into the inputs, such as /fleets.")
    path, given = to_path(pointer), patch
    for key in path:
        if not is_mergeable(given):
            raise InvalidInputsError.at(place, f"{pointer[:200]} lies inside a value that is always replaced whole.")
        if key not in given:
            detail = (
                f"The request gives nothing at {pointer[:200]} to replace the preset's value. {suggest(key, given)}"
            )
            raise InvalidInputsError.at(place, detail.strip())
        given = given[key]
    return path


def check(process: Process, document: Json) -> Inputs:
    """Validate a complete set of inputs."""
    inputs = validate(process.inputs, document)
    return process.prepare(inputs) if process.prepare else inputs


def resolve(process: Process, patch: Json) -> Inputs:
    document = over_preset(process, patch)
    try:
        return check(process, document)
    except InvalidInputsError as error:
        preset = preset_values(process, patch)
        raise InvalidInputsError(_with_its_owner(problem, patch, preset) for problem in error.problems) from None


def _with_its_owner(problem: InputProblem, patch: Json, preset: Json) -> InputProblem:
    """A user who never gave the value that is refused needs to hear where it came from."""
    if problem.pointer and _is_left_from(preset, patch, to_path(problem.pointer)):
        return InputProblem(problem.pointer, f"{problem.detail} The value here is the preset's.")
    return problem


def _is_left_from(preset: Json, patch: Json, path: tuple[str, ...]) -> bool:
    try:
        value_at(preset, path)
    except LookupError:
        return False
    for key in path:
        if not is_mergeable(patch):
            return False
        if key not in patch:
            return True
        patch = patch[key]
    return False


def resolved_json(inputs: Inputs) -> bytes:
    """The inputs with their defaults filled in: what a job keeps, and what repeats it."""
    return b"".join(_json_blocks(inputs))


def resolved_sha256(inputs: Inputs) -> str:
    digest = sha256()
    for block in _json_blocks(inputs):
        digest.update(block)
    return digest.hexdigest()


def _json_blocks(inputs: Inputs) -> Iterator[bytes]:
    inserts = Inserts()
    document = inputs.__pydantic_serializer__.to_json(inputs, exclude_none=True, by_alias=True, context=inserts)
    return inserts.filled(document)


def resolved_document(inputs: Inputs) -> Json:
    return orjson.loads(resolved_json(inputs))
