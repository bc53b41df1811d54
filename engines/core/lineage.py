"""A request's inputs, resolved, with what is known of where they came from."""

from collections.abc import Mapping
from typing import NamedTuple

from engines.core.inputs import resolve
from engines.core.leftovers import citations, refuse_stale_units, warn_of_leftovers
from engines.core.origins import DEFAULT, Origin, Traced, by_pointer, input_phrase, trace
from engines.core.phrases import listing
from engines.core.process import Json, Process, Run
from schemas.core.fields import Inputs
from schemas.core.outline import field_names
from schemas.core.pointers import is_within, to_pointer

WARNINGS = {
    "preset_values_remain": "You brought your own species, data or place, or added entries beside a preset's, and "
    "values that describe the preset's case are still in force.",
    "input_unused": "An input that you gave has no effect on this run.",
}


class Resolved(NamedTuple):
    """`lineage` holds the `origins` and `presets` of the result's provenance."""

    inputs: Inputs
    warnings: list[Json]
    lineage: Json


def resolve_request(process: Process, patch: Json, supplied: Mapping[str, Origin] | None = None) -> Resolved:
    inputs, run = resolve(process, patch), Run()
    traced = trace(process, patch, inputs, supplied or {})
    refuse_stale_units(traced)
    if any(each.preset for each in traced.walk()):
        warn_of_leftovers(traced, run)
    _warn_of_dropped(traced, run)
    _recognise_repeated_defaults(traced)
    origins = {pointer: origin._asdict() for pointer, origin in by_pointer(traced).items()}
    return Resolved(inputs, run.warnings, {"origins": origins, "presets": citations(traced)})


def _warn_of_dropped(inputs: Traced, run: Run) -> None:
    """A validator may drop a field that another takes the place of, so that its engine never sees it."""
    dropped = [
        (*holder.path, name)
        for holder in inputs.walk()
        if holder.members and isinstance(holder.given, dict)
        for name in field_names(holder.schema)
        if holder.given.get(name) is not None and name not in holder.members
    ]
    if dropped:
        labels = listing(input_phrase(path, inputs) for path in dropped)
        message = f"Another input takes the place of {labels}, so what you gave there is not used."
        run.warn("input_unused", message, map(to_pointer, dropped))


def _recognise_repeated_defaults(inputs: Traced) -> None:
    """A request that spells out every input repeats a job, so the defaults in it are not choices."""
    leaves = inputs.leaves()
    if all(leaf.origin.is_users for leaf in leaves):
        for leaf in leaves:
            if "default" in leaf.schema and leaf.given == leaf.schema["default"]:
                leaf.origin = DEFAULT


def without_needless(warnings: list[Json], lineage: Json) -> list[Json]:
    """An engine cannot tell who gave an input. That it is unused is news only if the user did."""
    users = [pointer for pointer, origin in lineage["origins"].items() if Origin(**origin).is_users]

    def is_users(pointer: str) -> bool:
        return any(is_within(pointer, own) or is_within(own, pointer) for own in users)

    kept = []
    for warning in warnings:
        if warning["code"] != "input_unused":
            kept.append(warning)
        elif pointers := [pointer for pointer in warning["pointers"] if is_users(pointer)]:
            kept.append({**warning, "pointers": pointers})
    return kept
