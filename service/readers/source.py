"""A user's file, what they say about it, and what the readers report back."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from engines.core.process import Json
from schemas.core.errors import ReefcastError
from schemas.core.fields import Model, about
from service.settings import MEGABYTE, Settings

MAX_ARCHIVE_MEMBERS = 10_000


class FileError(ReefcastError):
    """A file that cannot be read, or could be read in two ways."""


class FileOptions(Model):
    """What a file may not say for itself."""

    columns: Annotated[dict[str, str], about('The header that holds each field: {"length_mm": "FL"}.')] = {}
    units: Annotated[dict[str, str], about('The unit of each field in the file: {"length_mm": "cm"}.')] = {}
    sheet: Annotated[str | None, about("Worksheet of a workbook.")] = None
    layer: Annotated[str | None, about("Layer of a GeoPackage, or shapefile in an archive.")] = None
    crs: Annotated[str | None, about("CRS of a layer that declares none, such as EPSG:3310.")] = None
    decimal: Annotated[Literal[".", ","] | None, about("The decimal mark.")] = None
    date_order: Annotated[Literal["day_first", "month_first"] | None, about("How 01/02/2024 is meant.")] = None
    start_date: Annotated[str | None, about("Date of day 1 of a temperature record, as 2024-01-31.")] = None
    charset: Annotated[str | None, about("Text encoding, such as windows-1250.")] = None


@dataclass
class File:
    content: bytes
    name: str = ""
    options: FileOptions = field(default_factory=FileOptions)


@dataclass
class Reading:
    """A file's value. `siblings` are neighbouring inputs that it supplies, and `lines` where each row came from."""

    value: Any
    siblings: Json = field(default_factory=dict)
    lines: Sequence[int] = ()


@dataclass
class Source:
    """A file being read, with the warnings that reading it has raised."""

    file: File
    settings: Settings
    warnings: dict[str, str] = field(default_factory=dict)

    @property
    def options(self) -> FileOptions:
        return self.file.options

    def warn(self, code: str, message: str) -> None:
        said = self.warnings.get(code, "")
        self.warnings[code] = said if message in said else f"{said} {message}".strip()

    def archive(self) -> zipfile.ZipFile:
        """The file as a zip archive, refused unopened if it would unpack to more than the limit."""
        try:
            archive = zipfile.ZipFile(io.BytesIO(self.file.content))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise FileError("The file starts as a zip archive or workbook does, but is damaged or cut short.") from None
        members, most = archive.infolist(), self.settings.max_unpacked_mb
        if len(members) > MAX_ARCHIVE_MEMBERS:
            raise FileError(f"The archive has {len(members):,} members; the limit is {MAX_ARCHIVE_MEMBERS:,}.")
        if (size := sum(member.file_size for member in members) / MEGABYTE) > most:
            raise FileError(f"The file unpacks to {size:,.0f} MB; the limit is {most:g} MB.")
        return archive


def unpack(archive: zipfile.ZipFile, name: str) -> bytes:
    """A member's bytes. No more are unpacked than the archive declares, so it cannot lie about its size."""
    try:
        member = archive.getinfo(name)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NotImplementedError
        with archive.open(member) as packed:
            return packed.read(member.file_size + 1)
    except (zipfile.BadZipFile, NotImplementedError, RuntimeError, EOFError, ValueError, zlib.error):
        raise FileError(f"'{name}' in the archive is damaged, encrypted or packed in an unusual way.") from None
