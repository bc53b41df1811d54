"""Where each of a run's inputs came from: a preset, the request, a file, an earlier job or a default."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import BaseModel

from engines.core.inputs import over_preset, preset_of, preset_values
from engines.core.process import Json, Process
from schemas.core.fields import Inputs
from schemas.core.labels import path_phrase
from schemas.core.outline import Schema, child, outline
from schemas.core.pointers import Path, is_mergeable, to_pointer
from schemas.core.presets import Preset


class Origin(NamedTuple):
    origin: str
    name: str | None = None

    @property
    def is_users(self) -> bool:
        return self.origin not in ("preset", "default")


REQUEST, DEFAULT = Origin("request"), Origin("default")


class UsedPreset(NamedTuple):
    """A preset, and where its values stand in the inputs: at the top, or under a study's `inputs`."""

    preset: Preset
    process_id: str
    root: Path


@dataclass
class Traced:
    """One input. An object that was merged has `members`, and any other value has one `origin`."""

    path: Path
    schema: Schema
    role: str | None
    given: Any
    presets_value: Any
    origin: Origin = DEFAULT
    preset: UsedPreset | None = None
    members: dict[str, "Traced"] = field(default_factory=dict)

    @property
    def pointer(self) -> str:
        return to_pointer(self.path)

    def walk(self) -> Iterator["Traced"]:
        yield self
        for member in self.members.values():
            yield from member.walk()

    def leaves(self) -> list["Traced"]:
        return [each for each in self.walk() if not each.members]


class _Layer(NamedTuple):
    """What one of the merged documents holds at a place. The request's own layer has no preset."""

    value: Any
    preset: UsedPreset | None = None


def trace(process: Process, patch: Json, inputs: Inputs, supplied: Mapping[str, Origin]) -> Traced:
    """`supplied` has the pointers of the values in `patch` that came from files and earlier jobs."""
    tracer = _Tracer(supplied)
    layers = [_Layer(patch), *_preset_layer(process, patch, ())]
    if process.find_studied:
        document = over_preset(process, patch)
        studied = process.find_studied(document["process"])
        inner_layer = _preset_layer(studied, document.get("inputs", {}), ("inputs",))
        layers += [_Layer({"inputs": values}, preset) for values, preset in inner_layer]
        tracer.schemas[("inputs",)] = outline(studied.inputs)
    return tracer.visit(inputs, (), outline(process.inputs), None, layers, REQUEST)


def _preset_layer(process: Process, patch: Json, root: Path) -> list[_Layer]:
    preset = preset_of(process, patch)
    return [_Layer(preset_values(process, patch), UsedPreset(preset, process.id, root))] if preset else []


class _Tracer:
    def __init__(self, supplied: Mapping[str, Origin]) -> None:
        self.supplied = supplied
        self.schemas: dict[Path, Schema] = {}

    def visit(
        self, value: Any, path: Path, schema: Schema, role: str | None, layers: list[_Layer], users: Origin
    ) -> Traced:
        """`layers` are those that hold a value here, the uppermost first."""
        schema = self.schemas.get(path, schema)
        users = self.supplied.get(to_pointer(path), users)
        given = next((layer.value for layer in layers if not layer.preset), None)
        presets_value = next((layer.value for layer in layers if layer.preset), None)
        traced = Traced(path, schema, schema.get("x-role", role), given, presets_value)
        if not layers:
            return traced
        traced.preset = layers[0].preset
        traced.origin = Origin("preset", traced.preset.preset.id) if traced.preset else users
        if is_mergeable(layers[0].value) and "x-file" not in schema:
            for name, member in _members(value).items():
                below = _layers_at(name, layers)
                traced.members[name] = self.visit(member, (*path, name), child(schema, name), traced.role, below, users)
        return traced


def _members(value: Any) -> Json:
    if isinstance(value, BaseModel):
        value = {declared.alias or name: getattr(value, name) for name, declared in type(value).model_fields.items()}
    return {name: member for name, member in value.items() if member is not None} if isinstance(value, dict) else {}


def _layers_at(name: str, layers: list[_Layer]) -> list[_Layer]:
    found = []
    for value, preset in layers:
        if not is_mergeable(value) or value.get(name, ...) is None:
            # A null removes what lies under it.
            break
        if name in value:
            found.append(_Layer(value[name], preset))
    return found


def by_pointer(traced: Traced) -> dict[str, Origin]:
    """Every origin, with one entry for an object whose members all have the same."""
    found = {pointer: origin for member in traced.members.values() for pointer, origin in by_pointer(member).items()}
    kinds = set(found.values()) or {traced.origin}
    return {traced.pointer: kinds.pop()} if traced.path and len(kinds) == 1 else found


def input_phrase(path: Path, inputs: Traced) -> str:
    """An input's label. One of a studied process goes by the label that it has there."""
    if path[0] == "inputs" and len(path) > 1:
        return path_phrase(path[1:], inputs.members["inputs"].schema)
    return path_phrase(path, inputs.schema)
