"""Choices that depend on the rest of the form: a layer's attributes, and what a study or a scenario can point at."""

from collections.abc import Iterable, Mapping

from engines.catalog import CATALOG
from service.web.forms.controls import types_of
from service.web.forms.fields import FormField
from service.web.forms.places import Place, input_places, result_figures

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
    return [place for place in places if place.pointer not in varied and _can_spread(place)]


def offer_attributes(form: FormField, layers: Iterable[Mapping[str, list[str]]]) -> None:
    """A field named `attribute` picks one of the layers' attributes, and the lists beside it pick its values."""
    values: dict[str, dict[str, str]] = {}
    for layer in layers:
        for attribute, found in layer.items():
            values.setdefault(attribute, {}).update({value: value for value in found})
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


def _offer_names(field: FormField, labels: dict[str, str]) -> None:
    field.offered = labels
    for entry in field.children:
        entry.label = labels.get(entry.label, entry.label)


def _can_spread(place: Place) -> bool:
    is_number = types_of(place.schema) <= {"number", "integer"} and isinstance(place.value, int | float)
    is_setting = place.schema.get("x-unit") in _DATE_UNITS or place.schema.get("x-advanced")
    return bool(is_number and place.value and not (is_setting or place.is_in_list))
