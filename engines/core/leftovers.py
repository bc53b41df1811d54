"""What is left of a preset once a user's inputs are laid over it, and whether that could mislead."""

from collections.abc import Iterator
from typing import Any

import orjson

from engines.core.origins import Traced, UsedPreset, input_phrase
from engines.core.phrases import listing, spoken_list
from engines.core.process import Json, Run
from schemas.core.errors import InputProblem, InvalidInputsError
from schemas.core.outline import Schema, child, field_names
from schemas.core.pointers import is_mergeable, overlaps
from schemas.core.presets import Note

# One changed value of a species or a place is a "what if". With more, it is another species or place.
MIN_CHANGES = 2
_SAMPLED_ROWS = 200


def refuse_stale_units(inputs: Traced) -> None:
    """A field such as `weight_unit` governs its neighbours, so changing it must not relabel the preset's."""
    problems = []
    for holder in inputs.walk():
        for name, unit in holder.members.items():
            if not (name.endswith("_unit") and unit.origin.is_users and unit.presets_value not in (None, unit.given)):
                continue
            stale = [leaf.pointer for leaf in holder.leaves() if leaf.preset and _is_in(name, leaf.schema)]
            if stale:
                detail = (
                    f"This changes the unit from {unit.presets_value} to {unit.given}, but the preset's "
                    f"{listing(stale, limit=30)} would keep their figures in {unit.presets_value}. Give them in "
                    f"{unit.given} too, or keep the preset's unit."
                )
                problems.append(InputProblem(unit.pointer, detail))
    if problems:
        raise InvalidInputsError(problems)


def _is_in(unit_field: str, schema: Schema) -> bool:
    """Whether the value, or a column of it if it is a table, is in the unit that the field names."""
    row = child(schema, 0)
    columns = [child(row, name) for name in field_names(row)]
    return any(unit_field in each.get("x-unit", "") for each in (schema, *columns))


def warn_of_leftovers(inputs: Traced, run: Run) -> None:
    if brought := list(_own_subjects(inputs)):
        left = list(_presets_facts(inputs))
        if left:
            run.warn(
                "preset_values_remain",
                f"You gave your own {_labels(brought, inputs)}, but these values still describe the example: "
                f"{_labels(left, inputs)}. Check that they suit your case, or give your own.",
                [each.pointer for each in left],
            )
    for holder in inputs.walk():
        if not (_holds_entries(holder) and holder.presets_value):
            continue
        added = [
            name for name, entry in holder.members.items() if entry.origin.is_users and entry.presets_value is None
        ]
        kept = {name: entry for name, entry in holder.members.items() if entry.preset}
        if added and kept:
            run.warn(
                "preset_values_remain",
                f"In {input_phrase(holder.path, inputs)}, your {spoken_list(added)} did not take the "
                f"place of the example's {spoken_list(kept)}, and all of them are used. To use yours alone, "
                f"remove the example's or list {holder.pointer} in replace.",
                [entry.pointer for entry in kept.values()],
            )


def _labels(found: list[Traced], inputs: Traced) -> str:
    def label(each: Traced) -> str:
        entries = f" ({spoken_list(each.members, limit=5)})" if _holds_entries(each) else ""
        return input_phrase(each.path, inputs) + entries

    return listing(map(label, found), limit=12)


def _holds_entries(traced: Traced) -> bool:
    """Whether its members go by names that users choose, as fleets and species do."""
    return bool(traced.members and traced.schema.get("additionalProperties") and not field_names(traced.schema))


def _own_subjects(traced: Traced) -> Iterator[Traced]:
    """The species, data and places that the user gave in place of the preset's."""
    if traced.schema.get("x-role") == "subject" and _is_own(traced):
        yield traced
    else:
        for member in traced.members.values():
            yield from _own_subjects(member)


def _is_own(subject: Traced) -> bool:
    if subject.given is None:
        return False
    if not (subject.members and is_mergeable(subject.presets_value)):
        return _is_other(subject.given, subject.presets_value)
    changed = [
        leaf
        for leaf in subject.leaves()
        if leaf.origin.is_users and leaf.role != "dial" and leaf.presets_value not in (None, leaf.given)
    ]
    return len(changed) >= MIN_CHANGES


def _is_other(given: Any, presets_value: Any) -> bool:
    """A table with a few of its rows edited is still the preset's."""
    if not (isinstance(given, list) and isinstance(presets_value, list)):
        return bool(given != presets_value)
    known = {_fingerprint(row) for row in presets_value}
    sample = given[:: len(given) // _SAMPLED_ROWS + 1]
    return 2 * sum(_fingerprint(row) not in known for row in sample) > len(sample)


def _fingerprint(row: Any) -> bytes:
    # Some clients write 1978 as 1978.0.
    written = orjson.dumps([row], option=orjson.OPT_SORT_KEYS, default=str)
    return written.replace(b".0,", b",").replace(b".0}", b"}").replace(b".0]", b"]")


def _presets_facts(traced: Traced) -> Iterator[Traced]:
    """The values that describe the preset's own case, with a whole object in place of all of its members."""
    is_one_input = traced.path != ("inputs",)
    if is_one_input and traced.preset and any(leaf.preset and leaf.role != "dial" for leaf in traced.leaves()):
        yield traced
    else:
        for member in traced.members.values():
            yield from _presets_facts(member)


def citations(inputs: Traced) -> list[Json]:
    """Each preset's source and notes, for those of its values that are in use."""
    in_use: dict[str, tuple[UsedPreset, list[Traced]]] = {}
    for leaf in inputs.leaves():
        if leaf.preset:
            in_use.setdefault(leaf.preset.process_id, (leaf.preset, []))[1].append(leaf)
    found = [_citation(used, leaves) for used, leaves in in_use.values()]
    return [citation for citation in found if citation["source"] or citation["inferred"] or citation["made_up"]]


def _citation(used: UsedPreset, leaves: list[Traced]) -> Json:
    def is_about(note: Note, leaf: Traced) -> bool:
        return any(overlaps(pointer, leaf.path[len(used.root) :]) for pointer in note.pointers)

    preset = used.preset
    notes = [note for note in preset.notes if any(is_about(note, leaf) for leaf in leaves)]
    made_up = [note for note in notes if note.kind == "made_up"]
    facts = [leaf for leaf in leaves if leaf.role != "dial"]
    is_sourced = any(not any(is_about(note, leaf) for note in made_up) for leaf in facts)
    return {
        "id": preset.id,
        "process": used.process_id,
        "title": preset.title,
        "source": preset.source if is_sourced else None,
        "inferred": [note.note for note in notes if note.kind == "inferred"],
        "made_up": [note.note for note in made_up],
    }
