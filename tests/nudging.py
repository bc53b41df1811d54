"""Change each input a little, to find those that do nothing and say nothing."""

from collections import defaultdict

from engines.core.lineage import resolve_request
from engines.core.results import execute
from schemas.core.errors import ReefcastError
from schemas.core.outline import branches, child, field_names, outline
from schemas.core.pointers import overlaps, to_pointer, with_value


def places(value, path=()):
    """Every place in a document, with its value."""
    yield path, value
    members = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, member in members:
        yield from places(member, (*path, key))


def inert_inputs(process, document, skip=()):
    """Pointers, with * for any name or row, to inputs whose nudges change neither the result nor its warnings."""
    before = _outcome(process, document)
    kinds = defaultdict(list)
    for pattern, path, value, schema in _inputs(document, outline(process.inputs), (), ()):
        if not any(overlaps(pointer, pattern) for pointer in skip):
            kinds[to_pointer(pattern)].append((path, value, schema))
    return [pattern for pattern, found in kinds.items() if _is_inert(process, document, before, found)]


def _inputs(value, schema, path, pattern):
    """Each plain input, whether it is given or left out. A long list gives a few of its rows."""
    if schema.get("x-file") == "layer":
        return
    if isinstance(value, dict):
        fields = field_names(schema)
        for name in dict.fromkeys([*value, *(fields if len(branches(schema)) == 1 else ())]):
            key = name if name in fields else "*"
            yield from _inputs(value.get(name), child(schema, name), (*path, name), (*pattern, key))
    elif isinstance(value, list):
        for row in sorted({0, len(value) // 2, len(value) - 1}, reverse=True) if value else ():
            yield from _inputs(value[row], child(schema, row), (*path, row), (*pattern, "*"))
    else:
        yield pattern, path, value, schema


def _nudges(value, schema):
    choices = [choice for branch in branches(schema) for choice in branch.get("enum", ())]
    kinds = {branch.get("type") for branch in branches(schema)}
    if choices:
        return [choice for choice in choices if choice != value]
    if isinstance(value, bool) or (value is None and "boolean" in kinds):
        return [not value]
    if isinstance(value, int | float) and value and "number" in kinds:
        return [value * 1.1, value * 0.6]
    if isinstance(value, int) and value:
        return [value + 1, value - 1, 2 * value]
    if value in (None, 0) and kinds & {"number", "integer"}:
        return [0.3, 3, 300]
    return []


def _is_inert(process, document, before, found):
    """An input that is refused whenever it is nudged is not silent."""
    was_accepted = False
    for path, value, schema in found:
        if any(overlaps(pointer, path) for warning in before["warnings"] for pointer in _unused(warning)):
            return False
        for nudged in _nudges(value, schema):
            try:
                after = _outcome(process, with_value(document, path, nudged))
            except ReefcastError:
                continue
            if after != before:
                return False
            was_accepted = True
    return was_accepted


def _unused(warning):
    return warning["pointers"] if warning["code"] == "input_unused" else ()


def _outcome(process, document):
    result = execute(process, resolve_request(process, document))
    return {part: result[part] for part in ("summary", "tables", "layers", "warnings")}
