"""A user's file, what they say about it, and what the readers report back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field

from engines.core.process import Json
from schemas.core.errors import ReefcastError
from schemas.core.fields import Model, about
from service.readers.warnings import WARNINGS
from service.settings import Settings

MAX_OPTION_ENTRIES = 1000
MAX_WARNING_LETTERS = 5000


class FileError(ReefcastError):
    """A file that cannot be read, or could be read in two ways."""


def past_limit(settings: Settings, name: str, things: str) -> str:
    """The end of a refusal, which names the setting so that the operator can raise it."""
    return f"more than {getattr(settings, name):,} {things}, which is the limit (the setting REEFCAST_{name.upper()})."


def _as_text(value: Any) -> Any:
    return str(value).lower().removesuffix(".0") if isinstance(value, int | float) else value


def _as_texts(value: Any) -> Any:
    return [_as_text(item) for item in (value if isinstance(value, list) else [value])]


_DateOrder = Literal["day_first", "month_first", "year_first"]
_Scalar = str | bool | Annotated[float, about("A number, which is taken as text.", "1")]
_Text = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=_Scalar)]
_Texts = Annotated[
    list[str],
    Field(min_length=1, max_length=MAX_OPTION_ENTRIES),
    BeforeValidator(_as_texts, json_schema_input_type=_Scalar | list[_Scalar]),
]


class FileOptions(Model):
    """What a file may not say for itself."""

    columns: Annotated[dict[str, str], about('The header that holds each field: {"length_mm": "FL"}.')] = {}
    units: Annotated[dict[str, str], about('The unit of each field in the file: {"length_mm": "cm"}.')] = {}
    where: Annotated[
        dict[str, _Texts],
        about('The rows to keep, by a value or values of a column: {"Site": "North"}.', max_length=MAX_OPTION_ENTRIES),
    ] = {}
    fill: Annotated[dict[str, _Text], about('A value for each field that the file lacks: {"year": 2024}.')] = {}
    ignore: Annotated[list[str], about("Headers of columns to leave out.", max_length=MAX_OPTION_ENTRIES)] = []
    bin_labels: Annotated[
        Literal["midpoints", "lower_edges"] | None, about("What the label of a length bin marks.")
    ] = None
    sheet: Annotated[str | None, about("Worksheet of a workbook.")] = None
    member: Annotated[str | None, about("File in an archive.")] = None
    layer: Annotated[
        str | None, about("Layer of a GeoPackage or geodatabase, folder of a KML file, or shapefile in an archive.")
    ] = None
    crs: Annotated[str | None, about("CRS of a layer that declares none, such as EPSG:3310.")] = None
    decimal: Annotated[Literal[".", ","] | None, about("The decimal mark.")] = None
    date_order: Annotated[_DateOrder | None, about("How 01/02/03 is meant.")] = None
    start_date: Annotated[str | None, about("Date of day 1 of a temperature record, as 2024-01-31.")] = None
    charset: Annotated[str | None, about("Text encoding, such as windows-1250.")] = None


@dataclass
class File:
    """`parts` are the files that go with a shapefile, or that make up a geodatabase."""

    content: bytes
    name: str = ""
    options: FileOptions = field(default_factory=FileOptions)
    parts: dict[str, bytes] = field(default_factory=dict)


@dataclass
class Reading:
    """A file's value. `lines` are where each row came from, and `labels` name a matrix's rows and columns."""

    value: Any
    lines: Sequence[int] = ()
    labels: list[str] | None = None


@dataclass
class Account:
    """How a file was read. `supplies` are the neighbouring inputs that it gives values to."""

    warnings: dict[str, str] = field(default_factory=dict)
    supplies: Json = field(default_factory=dict)
    layout: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    unused_columns: list[str] = field(default_factory=list)
    # The sheet, member or layer that was read, and those that there were to choose from.
    choices: Json = field(default_factory=dict)
    honoured_options: set[str] = field(default_factory=set)


@dataclass
class Source:
    """A file being read.

    `neighbours` are the inputs beside the file's, with None for those not given. `usual` holds what is
    customary in the file's layout, and counts only where neither the file nor its options say.
    """

    file: File
    settings: Settings
    neighbours: Json = field(default_factory=dict)
    usual: FileOptions = field(default_factory=FileOptions)
    account: Account = field(default_factory=Account)

    @property
    def options(self) -> FileOptions:
        return self.file.options

    def with_options(self, **options: Any) -> Self:
        return replace(self, file=replace(self.file, options=self.options.model_copy(update=options)))

    def with_usual(self, **options: Any) -> Self:
        return replace(self, usual=self.usual.model_copy(update=options))

    def honour(self, option: str) -> None:
        self.account.honoured_options.add(option)

    def warn(self, code: str, message: str) -> None:
        if code not in WARNINGS:
            raise KeyError(f"The warning {code} is not declared.")
        said = self.account.warnings.get(code, "")
        if len(said) > MAX_WARNING_LETTERS:
            message = "There are more like these."
        if message not in said:
            self.account.warnings[code] = f"{said} {message}".strip()

    def supply(self, name: str, value: Any) -> None:
        """Give a neighbouring input the value that the file states, unless the user gave their own."""
        self.account.supplies[name] = value
        given = self.neighbours.get(name)
        # False is only the absence of a mark.
        if given is not None and given != value and value is not False:
            self.warn("file_overruled", f"The file gives {name} as {value}, but your {given} was used.")
