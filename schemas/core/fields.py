"""The vocabulary that every input and result is declared in."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

FileKind = Literal["table", "numbers_at_age", "lengths", "temperatures", "matrix", "layer", "planning_units", "links"]
Role = Literal["subject", "dial"]


class Model(BaseModel):
    """An object that refuses unknown fields, NaN, infinity, and text or booleans in place of numbers."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True, defer_build=True)


class Inputs(Model):
    """All the inputs of one process."""

    # Where the inputs hold a merge patch of their own, whose nulls must survive. "*" is any name.
    patch_paths: ClassVar[tuple[tuple[str, ...], ...]] = ()


class RefusalError(ValueError):
    """A validator's objection to the field at `path`, counted from the object being validated."""

    def __init__(self, detail: str, *path: str | int) -> None:
        super().__init__(detail)
        self.path = path


def about(
    description: str,
    unit: str | None = None,
    *,
    file: FileKind | None = None,
    headers: Iterable[str] = (),
    label: str | None = None,
    role: Role | None = None,
    advanced: bool = False,
    **constraints: Any,
) -> Any:
    """Describe a field once, for validation, OpenAPI, forms, file readers and the reference.

    Every number has a `unit` ("1" if it is dimensionless). `file` names the reader that lets a file stand
    in for the value, and `headers` lists other names that a column goes by in people's files.

    `label` is its name for people, where its own name would not do. An `advanced` input is folded away in forms.

    `role` tells what a preset's value is worth to someone with another case. A "subject" says which species,
    data or place the run is about. A "dial" is a choice that suits any case, such as a discount rate. A field
    with neither describes the preset's own case. A role holds for everything inside the field.
    """
    marks: dict[str, Any] = {
        "x-unit": unit,
        "x-file": file,
        "x-headers": list(headers),
        "x-label": label,
        "x-role": role,
        "x-advanced": advanced,
    }
    return Field(description=description, json_schema_extra={k: v for k, v in marks.items() if v}, **constraints)


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known names, or else lists them."""
    names = list(known)
    if near := get_close_matches(name[:100], names, n=3, cutoff=0.6):
        return f"Did you mean {' or '.join(near)}?"
    return f"The choices are: {', '.join(names)}." if 0 < len(names) <= 40 else ""


def refuse_reserved(names: Iterable[str], reserved: str, field: str) -> None:
    if reserved in names:
        raise RefusalError(f"Results use the name '{reserved}' themselves; choose another.", field, reserved)


def _whole_number(value: Any) -> Any:
    # R, JavaScript and data frames write 1978 as 1978.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _printable(name: str) -> str:
    if not name.strip() or any(letter < " " for letter in name):
        raise ValueError("A name must be one line of visible text.")
    return name


Whole = Annotated[int, BeforeValidator(_whole_number)]
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Year = Annotated[Whole, Field(ge=0, le=9999)]
Fraction = Annotated[float, Field(ge=0, le=1)]
# The ceiling is far above any real count, weight or sum, and keeps products of a few of them finite.
Amount = Annotated[float, Field(ge=0, le=1e18)]
Seed = Annotated[
    Whole,
    about("Seed of the random draws; the same seed repeats them.", "1", role="dial", advanced=True, ge=0, lt=2**32),
]
DiscountRate = Annotated[float, about("Yearly discount rate; 0.03 means 3%.", "fraction", role="dial", ge=0, lt=1)]
