"""Put what a form has to say beside the control that it is about."""

from collections.abc import Collection, Iterable, Mapping
from urllib.parse import quote

from schemas.core.errors import InputProblem
from schemas.core.labels import path_label
from schemas.core.pointers import is_within, to_path
from service.web.forms.fields import FormField
from service.web.forms.previews import Preview
from service.web.forms.typed import as_typed


def annotate(form: FormField, previews: Mapping[str, Preview], opened: Collection[str]) -> None:
    fields, labels = {field.pointer: field for field in form.walk()}, _labels(form)
    for field in fields.values():
        field.labels, field.is_opened = labels, field.pointer in opened
    for pointer, preview in previews.items():
        if preview.problem:
            attach(form, [InputProblem(pointer, preview.problem)])
        for name, value in preview.as_input.get("supplies", {}).items():
            if neighbour := fields.get(f"{pointer.rpartition('/')[0]}/{name}"):
                neighbour.supplied = f"{as_typed(value, {})} (from the file)"


def attach(form: FormField, problems: Iterable[InputProblem]) -> None:
    for pointer, detail in problems:
        holder = _innermost(form, pointer)
        within = pointer.removeprefix(holder.pointer).removesuffix("/href")
        said = form.reworded(detail)
        if within:
            holder.bad_cells.add(holder.name + quote(within))
            place = path_label(to_path(within), holder.schema)
            said = f"{place[:1].upper()}{place[1:]}: {said}"
        if said not in holder.errors:
            holder.errors.append(said)


def _labels(form: FormField) -> dict[str, str]:
    """The labels of our own names, but not of the names that users gave their entries."""
    members = [inner for each in form.walk() if each.control != "names" for inner in each.children]
    columns = [column for each in form.walk() if each.control == "table" for column in each.columns]
    return {str(each.path[-1]): each.label for each in (*columns, *members)}


def _innermost(field: FormField, pointer: str) -> FormField:
    inside = (inner for inner in field.children if is_within(pointer, inner.pointer))
    found = next(inside, None)
    return _innermost(found, pointer) if found else field
