"""The inputs that a study varies, each checked against the process's inputs and their schema."""

import math
from dataclasses import dataclass
from typing import Any

from engines.core.process import Json
from schemas.analysis.distributions import Choice, Distribution, Lognormal, Normal, PlusOrMinus, Uniform
from schemas.core.fields import RefusalError, suggest
from schemas.core.outline import Schema, branches, child, field_names
from schemas.core.pointers import Path, to_path, to_pointer

_JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string"}


@dataclass(frozen=True)
class Varied:
    """One input, with a distribution that no longer leans on its base value.

    `low` and `high` are infinite where there is no bound. For a choice they are its first and last positions.
    """

    pointer: str
    path: Path
    base: Any
    unit: str | None
    is_whole: bool
    distribution: Distribution
    low: float
    high: float

    @property
    def choices(self) -> list[Any] | None:
        return self.distribution.values if isinstance(self.distribution, Choice) else None

    @property
    def is_discrete(self) -> bool:
        return self.is_whole or self.choices is not None

    def value(self, level: float) -> Any:
        """The JSON value for a level, which is the number itself or a position among the choices."""
        if self.choices is not None:
            return self.choices[int(level)]
        return int(level) if self.is_whole else float(level)

    def grid(self, steps: int) -> list[float]:
        if self.choices is not None:
            return list(range(len(self.choices)))
        # Fifteen digits turn 0.30000000000000004 back into the 0.3 that was meant.
        shares = (step / (steps - 1) for step in range(1, steps - 1))
        between = (float(f"{self.low * (1 - share) + self.high * share:.15g}") for share in shares)
        levels = [self.low, *between, self.high]
        return list(dict.fromkeys(map(round, levels))) if self.is_whole else levels


def find_varied(pointer: str, distribution: Distribution, document: Json, schema: Schema) -> Varied:
    """Raises RefusalError, with a path from the distribution, if the two do not suit each other."""
    path, base, schema, unit = _locate(pointer, document, schema)
    types = {branch["type"] for branch in branches(schema) if "type" in branch} or {_JSON_TYPES.get(type(base))}
    if not types & {"number", "integer", "string", "boolean"}:
        inside = next(iter(base), 0) if isinstance(base, dict) else 0
        raise RefusalError(f"This is not a single value. Point inside it, as in {to_pointer([*path, inside])}.")
    is_whole = "integer" in types and "number" not in types
    if isinstance(distribution, Choice):
        _check_choices(distribution, types, schema)
        return Varied(pointer, path, base, unit, is_whole, distribution, 0, len(distribution.values) - 1)
    if not types & {"number", "integer"}:
        raise RefusalError("This input is not a number, so it needs the distribution choice.", "distribution")
    settled = _settled(distribution, base)
    low, high = _bounds(settled, is_whole)
    _check_overlap(low, high, schema, unit)
    return Varied(pointer, path, base, unit, is_whole, settled, low, high)


def _locate(pointer: str, document: Any, schema: Schema) -> tuple[Path, Any, Schema, str | None]:
    if not pointer.startswith("/"):
        raise RefusalError(f"A pointer starts with '/', as in /{pointer}.")
    path: list[str | int] = []
    unit = None
    for name in to_path(pointer):
        place = to_pointer(path) or "the inputs"
        key: str | int = name
        if isinstance(document, list):
            if not (name.isdecimal() and str(int(name)) == name and int(name) < len(document)):
                raise RefusalError(f"{place} is a list of {len(document)}, numbered from 0; it has no '{name}'.")
            key = int(name)
        elif isinstance(document, dict):
            schema = _branch_for(document, schema)
            if name not in (known := dict.fromkeys([*document, *field_names(schema)])):
                raise RefusalError(f"There is no '{name}' in {place}. {suggest(name, known)}".strip())
        else:
            state = "is not given" if document is None else f"is the single value {document!r}"
            raise RefusalError(f"{place} {state}, so it has no '{name}'. Write it out in `inputs` first.")
        document = document[int(key)] if isinstance(document, list) else document.get(key)
        schema = child(schema, key)
        unit = schema.get("x-unit", unit)
        path.append(key)
    return tuple(path), document, schema, unit


def _branch_for(document: Json, schema: Schema) -> Schema:
    """The alternative of a union that this object is, going by its fields and its constants."""
    for branch in branches(schema):
        fields = branch.get("properties", {})
        if fields and all(
            name in fields and fields[name].get("const", value) == value and value in fields[name].get("enum", [value])
            for name, value in document.items()
        ):
            return branch
    return schema


def _check_choices(choice: Choice, types: set[Any], schema: Schema) -> None:
    allowed = schema.get("enum")
    for position, value in enumerate(choice.values):
        kind = _JSON_TYPES[type(value)]
        if allowed and value not in allowed:
            detail = f"The input cannot be {value!r}. {suggest(str(value), map(str, allowed))}"
            raise RefusalError(detail, "values", position)
        if kind not in types and not (kind == "number" and "integer" in types and float(value).is_integer()):
            raise RefusalError(
                f"The input is of type {' or '.join(sorted(types))}; {value!r} is not.", "values", position
            )


def _settled(distribution: Distribution, base: Any) -> Distribution:
    own = float(base) if _JSON_TYPES.get(type(base)) == "number" else None
    if isinstance(distribution, PlusOrMinus):
        if not own:
            raise RefusalError("The input is 0 or not given, so a fraction of it is no range. Use uniform instead.")
        reach = abs(own) * distribution.fraction
        return Uniform.model_construct(distribution="uniform", low=own - reach, high=own + reach)
    if isinstance(distribution, Normal) and distribution.mean is None:
        if own is None:
            raise RefusalError("This is required, since the input has no value of its own.", "mean")
        return distribution.model_copy(update={"mean": own})
    if isinstance(distribution, Lognormal) and distribution.median is None:
        if own is None or own <= 0:
            raise RefusalError("This is required, since the input has no positive value of its own.", "median")
        return distribution.model_copy(update={"median": own})
    return distribution


def _bounds(distribution: Any, is_whole: bool) -> tuple[float, float]:
    low = -math.inf if distribution.low is None else distribution.low
    high = math.inf if distribution.high is None else distribution.high
    if isinstance(distribution, Lognormal) and distribution.low is not None:
        low = max(low, 0.0)
    if is_whole:
        # The margin keeps 30 less 10% at 27, not a hair above it.
        low = math.ceil(low - 1e-9) if math.isfinite(low) else low
        high = math.floor(high + 1e-9) if math.isfinite(high) else high
    if low >= high:
        raise RefusalError(f"This range holds fewer than two {'whole ' if is_whole else ''}numbers. Widen it.")
    return low, high


def _check_overlap(low: float, high: float, schema: Schema, unit: str | None) -> None:
    least = max(schema.get(bound, -math.inf) for bound in ("minimum", "exclusiveMinimum"))
    most = min(schema.get(bound, math.inf) for bound in ("maximum", "exclusiveMaximum"))
    if low >= most or high <= least:
        hint = " It is a fraction: 0.03 means 3%." if unit == "fraction" else ""
        raise RefusalError(f"The input runs from {least:g} to {most:g}, and this range lies outside that.{hint}")
