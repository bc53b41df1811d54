"""A report's sliders: the key inputs that its process declares, each with the run's own value."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from engines.core.process import Json, Process, Slider
from schemas.core.labels import path_label
from schemas.core.outline import Schema, child
from schemas.core.pointers import Path, to_path, to_pointer, value_at
from service.exports.wording import spaced
from service.web.forms.controls import form_schema, member_of
from service.web.forms.reading import control_name
from service.web.forms.typed import as_typed
from service.web.forms.wording import form_unit

MAX_DIALS = 8
MIN_STEPS = 100


class Dial(NamedTuple):
    path: Path
    label: str
    unit: str
    schema: Schema
    value: float | None
    low: float
    high: float
    step: float

    @property
    def pointer(self) -> str:
        return to_pointer(self.path)

    @property
    def name(self) -> str:
        return control_name(self.path)

    @property
    def is_share(self) -> bool:
        return self.schema.get("x-unit") == "fraction"

    @property
    def text(self) -> str:
        """Rounded for the eye. While a box still reads so, the run's exact value is used."""
        if self.value is None:
            return ""
        if self.is_share:
            return f"{100 * self.value:.4g}%"
        return as_typed(round(self.value) if abs(self.value) >= 1000 else float(f"{self.value:.4g}"), self.schema)


def dials_of(process: Process, inputs: Json, currency: str | None = None) -> list[Dial]:
    schema = form_schema(process.id)
    found = []
    for slider in process.sliders:
        for path, value, field in _places(to_path(slider.pointer), inputs, schema, ()):
            if value or not slider.is_relative:
                label = spaced(path_label(path, schema))
                unit = form_unit(field.get("x-unit"), currency, inputs | _neighbours(inputs, path))
                found.append(Dial(path, label, unit, field, value, *_range(slider, field, value)))
    return [dial for dial in found if dial.low < dial.high][:MAX_DIALS]


def _places(pattern: Path, value: Any, schema: Schema, path: Path) -> Iterator[tuple[Path, Any, Schema]]:
    """A `*` stands for every entry. Only the last member of a pointer may be absent."""
    if not pattern:
        yield path, value, schema
    elif isinstance(value, dict):
        for name in value if pattern[0] == "*" else pattern[:1]:
            yield from _places(pattern[1:], value.get(name), member_of(schema, value, name), (*path, name))
    elif isinstance(value, list):
        for index, item in enumerate(value[:MAX_DIALS] if pattern[0] == "*" else value):
            if pattern[0] in ("*", str(index)):
                yield from _places(pattern[1:], item, child(schema, 0), (*path, index))


def _neighbours(inputs: Json, path: Path) -> Json:
    holder = value_at(inputs, path[:-1])
    return holder if isinstance(holder, dict) else {}


def _range(slider: Slider, schema: Schema, value: float | None) -> tuple[float, float, float]:
    """The ends and the step: round numbers that take in the run's own value and keep within the input's limits."""
    scale = value if slider.is_relative and value else 1
    ends: list[float] = [slider.low * scale, slider.high * scale, *([] if value is None else [value])]
    least = max(schema.get(bound, -math.inf) for bound in ("minimum", "exclusiveMinimum"))
    most = min(schema.get(bound, math.inf) for bound in ("maximum", "exclusiveMaximum"))
    low, high = max(min(ends), least), min(max(ends), most)
    step = 10.0 ** math.floor(math.log10((high - low) / MIN_STEPS)) if high > low else 1
    step = max(step, 1) if schema.get("type") == "integer" else step
    low, high = math.ceil(low / step - 1e-9) * step, math.floor(high / step + 1e-9) * step
    low += step if low <= schema.get("exclusiveMinimum", -math.inf) else 0
    high -= step if high >= schema.get("exclusiveMaximum", math.inf) else 0
    return float(f"{low:.12g}"), float(f"{high:.12g}"), step
