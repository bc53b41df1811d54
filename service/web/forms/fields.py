"""One input of a form, as the templates lay it out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from schemas.core.labels import field_label, spoken
from schemas.core.outline import Schema, child
from schemas.core.pointers import Path, is_within, to_pointer
from service.exports.prose import plain_description
from service.exports.wording import beyond_label
from service.web.forms.controls import (
    Control,
    choices_of,
    control_for,
    is_single,
    required_of,
)
from service.web.forms.drafts import Held, Upload, has_example, plain
from service.web.forms.reading import control_name
from service.web.forms.species import library_figures, species_names
from service.web.forms.tables import Cells, as_cells, columns_of
from service.web.forms.typed import as_typed
from service.web.forms.wording import form_unit, in_form_words

MIN_MATRIX_SIDE = 3


@dataclass
class FormField:
    """`offered` has labels by value: for a field of named entries, they are the names that an entry may take.

    `supplied` is what a neighbouring file gives for it, and `labels` are those of the whole form's fields by name.
    """

    path: Path
    label: str
    schema: Schema
    draft: Any
    is_required: bool = False
    is_tag: bool = False
    is_opened: bool = False
    children: list["FormField"] = field(default_factory=list)
    supplied: str = ""
    offered: dict[str, str] = field(default_factory=dict)
    suggested: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    bad_cells: set[str] = field(default_factory=set)

    @cached_property
    def control(self) -> Control:
        return control_for(self.schema)

    @cached_property
    def pointer(self) -> str:
        return to_pointer(self.path)

    @cached_property
    def name(self) -> str:
        return control_name(self.path)

    @property
    def held(self) -> Held | None:
        return self.draft if isinstance(self.draft, Held) else None

    @property
    def is_upload(self) -> bool:
        return isinstance(self.draft, Upload)

    @property
    def is_shown(self) -> bool:
        """Whether the value itself is in the form's controls."""
        return not (self.is_upload or (self.held and self.held.summary))

    @property
    def value(self) -> Any:
        return plain(self.draft) if self.is_shown else None

    @property
    def text(self) -> str:
        return as_typed(self.held.shown if self.held and self.is_shown else self.value, self.schema, "\n")

    @property
    def hint(self) -> str:
        return beyond_label(
            plain_description(self.reworded(self.schema.get("description", "")), self.labels), self.label
        )

    @property
    def unit(self) -> str:
        unit = self.schema.get("x-unit")
        return "fraction or %" if unit == "fraction" else form_unit(unit)

    @property
    def default(self) -> str:
        default = self.schema.get("default")
        return "" if isinstance(default, dict) else as_typed(default, self.schema)

    @property
    def choices(self) -> dict[str, str]:
        """Labels by value, with any value in use that is not among them, so that none is lost."""
        listed = choices_of(child(self.schema, 0) or self.schema)
        known = species_names() if self.control == "species" else self.offered
        known = known or {text: spoken(text) for text in (as_typed(each, {}) for each in listed)}
        if self.control == "list":
            return {text: known.get(text, text) for text in self.ticked} | known if known else {}
        is_other = known and self.text and self.text not in known and not isinstance(self.value, dict)
        return {self.text: self.text, **known} if is_other else known

    @property
    def ticked(self) -> list[str]:
        return [as_typed(item, {}) for item in self.value or ()]

    @property
    def figures(self) -> list[tuple[str, str]]:
        """What the library has of the chosen species."""
        known = library_figures(self.value).items()
        return [(field_label(name, child(self.schema, name)), as_typed(value, {})) for name, value in known]

    @property
    def columns(self) -> list["FormField"]:
        if self.control == "matrix":
            width = max(MIN_MATRIX_SIDE, 1 + max(map(len, self.value or [[]])))
            return [FormField((index,), f"Column {index + 1}", {}, None) for index in range(width)]
        required = required_of(child(self.schema, 0))
        return [
            FormField((name,), field_label(name, schema), schema, None, name in required, labels=self.labels)
            for name, schema in columns_of(self.schema).items()
        ]

    @property
    def cells(self) -> Cells:
        """With blank cells to add to."""
        rows, width = as_cells(self.value or [], self.schema), len(self.columns)
        rows += [[]] * max(1, MIN_MATRIX_SIDE - len(rows))
        return [row + [""] * (width - len(row)) for row in rows]

    @property
    def is_one_box(self) -> bool:
        is_typed_list = self.control == "list" and not self.choices and "x-file" not in self.schema
        return self.control in ("text", "choice") or is_typed_list

    @property
    def is_advanced(self) -> bool:
        return bool(self.schema.get("x-advanced")) and not self.is_required

    @property
    def works_blank(self) -> bool:
        """Whether an optional object that is there, with every field at its default, differs from none."""
        has_only_defaults = all(is_single(inner.schema) and not inner.is_required for inner in self.children)
        return bool(self.schema.get("nullable")) and has_only_defaults

    @property
    def has_example(self) -> bool:
        return has_example(self.draft)

    @property
    def needs_attention(self) -> bool:
        return any(each.errors or each.is_opened for each in self.walk())

    def reworded(self, text: str) -> str:
        return in_form_words(text, self.labels)

    def column_title(self, name: str) -> str:
        column = child(child(self.schema, 0), name)
        unit = form_unit(column.get("x-unit"))
        return field_label(name, column) + (f" ({unit})" if unit else "")

    def is_bad(self, cell_name: str) -> bool:
        return any(is_within(bad, cell_name) or is_within(cell_name, bad) for bad in self.bad_cells)

    def missing(self) -> Iterator["FormField"]:
        """The required inputs that are still blank."""
        for inner in self.children:
            if inner.draft is not None or (inner.is_required and inner.control == "group"):
                yield from inner.missing()
            elif inner.is_required and not inner.supplied:
                yield inner

    def walk(self) -> Iterator["FormField"]:
        yield self
        for inner in self.children:
            yield from inner.walk()
