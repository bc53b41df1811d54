"""Choices that depend on the rest of the form: a layer's attributes, and what a study or a scenario can point at."""

from collections.abc import Mapping

from engines.catalog import CATALOG
from schemas.core.pointers import overlaps
from service.web.forms.controls import types_of
from service.web.forms.fields import FormField
from service.web.forms.places import Place, input_places, result_figures
from service.web.forms.previews import Preview

MAX_SPREAD_ROWS = 5
# A share of a date means nothing.
_DATE_UNITS = ("year", "month", "day")


def offer_places(form: FormField, studied_id: str | None) -> list[Place]:
    """Returns the inputs that get a plus-or-minus box."""
    fields = {field.path[0]: field for field in form.children}
    model = fields["inputs"] if studied_id else form
    patches = [field for field in model.walk() if "x-patch" in field.schema]
    if not (patches or studied_id):
        return []
    places = input_places(model.draft or {}, model.schema)
    labels = {place.pointer: place.label for place in places}
    for patch in patches:
        _offer_names(patch, labels)
    if not studied_id:
        return []
    _offer_names(fields["vary"], labels)
    figures = fields["targets"].offered = result_figures(CATALOG[studied_id])
    for field in fields.values():
        if field.control == "names" and field is not fields["vary"]:
            _offer_names(field, figures | fields["targets"].choices)
    varied = {entry.path[-1] for entry in fields["vary"].children}
    sliders = [slider.pointer for slider in CATALOG[studied_id].sliders]
    long_lists = {place.path[: place.path.index(MAX_SPREAD_ROWS)] for place in places if MAX_SPREAD_ROWS in place.path}
    boxed = [
        place
        for place in places
        if place.pointer not in varied and _can_spread(place)
        if not any(place.path[: len(path)] == path for path in long_lists)
    ]
    # The key inputs come first.
    return sorted(boxed, key=lambda place: (not any(overlaps(at, place.path) for at in sliders), len(place.path) > 1))


def offer_attributes(form: FormField, previews: Mapping[str, Preview]) -> None:
    """A field named `attribute` picks one of the layers' attributes, and the lists beside it pick its values."""
    values: dict[str, dict[str, str]] = {}
    for field in form.walk():
        preview = previews.get(field.pointer)
        # A layer whose features could be a table's rows has attributes that matter. A shoreline has not.
        if preview and preview.is_layer and field.control == "table":
            for attribute, found in preview.values.items():
                values.setdefault(attribute, {}).update({value: value for value in found if value})
    for group in form.walk():
        members = {str(member.path[-1]): member for member in group.children}
        if group.control != "group" or "attribute" not in members:
            continue
        group.is_opened |= bool(values)
        for name, member in members.items():
            if name.endswith("attribute"):
                member.offered = {attribute: attribute for attribute in values}
            elif member.control in ("list", "names"):
                member.offered = values.get(members["attribute"].text, {})


def suggest_names(form: FormField, previews: Mapping[str, Preview]) -> None:
    """Entries are often named for a column of a table beside them, as `species` is."""
    for group in form.walk():
        for entries in (member for member in group.children if member.control == "names"):
            name, found = str(entries.path[-1]), []
            for table in group.children:
                if preview := previews.get(table.pointer):
                    found += preview.values.get(preview.as_input.get("columns", {}).get(name), [])
                elif table.control == "table":
                    found += [str(row[name]) for row in table.value or () if name in row]
            taken = {entry.label for entry in entries.children}
            entries.suggested = [value for value in dict.fromkeys(found) if value and value not in taken]
            entries.is_opened |= bool(entries.suggested and not taken)


def _offer_names(field: FormField, labels: dict[str, str]) -> None:
    field.offered = labels
    for entry in field.children:
        entry.label = labels.get(entry.label, entry.label)


def _can_spread(place: Place) -> bool:
    is_number = types_of(place.schema) <= {"number", "integer"} and isinstance(place.value, int | float)
    is_setting = place.schema.get("x-unit") in _DATE_UNITS or place.schema.get("x-advanced")
    return bool(is_number and place.value and not is_setting)
