"""The files inside a zip or gzip archive, and inside the archives in it."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

from service.readers.source import File, FileError, FileOptions
from service.settings import MEGABYTE, Settings

ZIP_SIGNATURE = b"PK\x03\x04"
_GZIP_SIGNATURE = b"\x1f\x8b\x08"
MAX_ARCHIVE_MEMBERS = 10_000
MAX_ARCHIVE_DEPTH = 3

_ARCHIVES = (".zip", ".kmz", ".gz")
_LAYERS = (".shp", ".gdb", ".gpkg", ".geojson", ".kml")
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
# Pictures, documents, indexes and what an operating system leaves behind.
_NOT_DATA = re.compile(
    r"(^|/)(\.[^/.][^/]*|__MACOSX/.*|thumbs\.db|(read_?me|licen[cs]e|citation)[^/]*)$"
    r"|\.(shx|dbf|prj|cpg|sb[nx]|qix|qpj|qmd|qml|lyrx?|xml|xsl|vrt|pdf|docx?|rtf|html?|md|png|jpe?g|gif|tiff?|r|py)$",
    re.IGNORECASE,
)

Unpacker = Callable[[], bytes]


@dataclass
class Member:
    """A file in an archive, with those that belong to it. Nothing is unpacked until it is asked for."""

    name: str
    content: Unpacker = bytes
    parts: dict[str, Unpacker] = field(default_factory=dict)

    @property
    def is_layer(self) -> bool:
        return self.name.lower().endswith(_LAYERS)

    @property
    def names(self) -> set[str]:
        """What it may be called: with or without its folder and its suffix."""
        path = PurePosixPath(self.name)
        return {self.name, self.name.removesuffix(path.suffix), path.name, path.stem}

    def unpacked(self, options: FileOptions) -> File:
        return File(self.content(), self.name, options, {name: part() for name, part in self.parts.items()})


def is_archive(content: bytes, settings: Settings) -> bool:
    if content.startswith(ZIP_SIGNATURE):
        # These mark a workbook.
        return not {"[Content_Types].xml", "mimetype"} & set(open_zip(content, settings).namelist())
    return content.startswith(_GZIP_SIGNATURE)


def members_of(file: File, settings: Settings) -> list[Member]:
    listing = _Listing(settings)
    listing.add(file.content, "", file.name.removesuffix(".gz") or "the file", depth=1)
    members: dict[str, Member] = {}
    by_lower_name = {name.lower(): unpacker for name, unpacker in listing.files.items()}
    for name, unpacker in listing.files.items():
        path = PurePosixPath(name)
        if _NOT_DATA.search(name):
            continue
        if path.parent.suffix.lower() == ".gdb" or ".gdbtabl" in path.suffix:
            folder = str(path.parent) if path.parent.suffix.lower() == ".gdb" else f"{path.parent.name or 'data'}.gdb"
            members.setdefault(folder, Member(folder)).parts[path.name] = unpacker
        elif path.suffix.lower() == ".shp":
            beside = {suffix: by_lower_name.get(name[:-4].lower() + suffix) for suffix in SHAPEFILE_PARTS}
            members[name] = Member(name, unpacker, {suffix: part for suffix, part in beside.items() if part})
        else:
            members[name] = Member(name, unpacker)
    return list(members.values())


class _Listing:
    """Every file at every depth. The limits hold for all the archives together."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.files: dict[str, Unpacker] = {}
        self._count = self._size = 0

    def add(self, content: bytes, folder: str, gzip_name: str, depth: int) -> None:
        if depth > MAX_ARCHIVE_DEPTH:
            raise FileError(f"The archives are nested more than {MAX_ARCHIVE_DEPTH} deep, which is the limit.")
        if content.startswith(_GZIP_SIGNATURE):
            inner = self._gunzipped(content)
            self._tally(1, len(inner))
            self._add_file(gzip_name, lambda: inner, depth)
            return
        archive = open_zip(content, self.settings)
        self._tally(len(archive.infolist()), sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if not name.endswith(("/", "\\")):
                self._add_file(folder + name.replace("\\", "/"), partial(unpack, archive, name), depth)

    def _add_file(self, name: str, unpacker: Unpacker, depth: int) -> None:
        if not _NOT_DATA.search(name) and self._is_inner_archive(name, unpacker):
            self.add(unpacker(), f"{name}/", name.removesuffix(".gz"), depth + 1)
        else:
            self.files[name] = unpacker

    def _is_inner_archive(self, name: str, unpacker: Unpacker) -> bool:
        suffix = PurePosixPath(name).suffix.lower()
        return suffix in _ARCHIVES or (not suffix and is_archive(unpacker(), self.settings))

    def _tally(self, count: int, size: int) -> None:
        self._count, self._size = self._count + count, self._size + size
        _refuse_excess(self._count, self._size, self.settings)

    def _gunzipped(self, content: bytes) -> bytes:
        # Gzip does not declare its size, so unpacking stops at the limit.
        most_mb = min(self.settings.max_unpacked_mb, self.settings.max_body_mb)
        try:
            inner = gzip.GzipFile(fileobj=io.BytesIO(content)).read(int(most_mb * MEGABYTE) + 1)
        except (OSError, EOFError, zlib.error):
            raise FileError("The file starts as a gzip archive does, but is damaged or cut short.") from None
        if len(inner) > most_mb * MEGABYTE:
            raise FileError(f"The file unpacks to more than {most_mb:g} MB, which is the limit.")
        return inner


def open_zip(content: bytes, settings: Settings) -> zipfile.ZipFile:
    """Refused unopened if it would unpack to more than the limit."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise FileError("The file starts as a zip archive or workbook does, but is damaged or cut short.") from None
    _refuse_excess(len(archive.infolist()), sum(member.file_size for member in archive.infolist()), settings)
    return archive


def _refuse_excess(count: int, size: int, settings: Settings) -> None:
    if count > MAX_ARCHIVE_MEMBERS:
        raise FileError(f"The archive has {count:,} members; the limit is {MAX_ARCHIVE_MEMBERS:,}.")
    if size > settings.max_unpacked_mb * MEGABYTE:
        raise FileError(f"The file unpacks to {size / MEGABYTE:,.0f} MB; the limit is {settings.max_unpacked_mb:g} MB.")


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
