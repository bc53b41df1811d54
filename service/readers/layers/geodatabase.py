"""Esri's file geodatabase, from an archive of its folder. Only its tables are unpacked."""

import re
import warnings

from engines.core.process import Json
from service.readers.layers.features import choose_layer
from service.readers.layers.gdal import cause_of, empty_folder, read_with_gdal
from service.readers.source import File, FileError, Source

_TABLE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
_CATALOGUE = "a00000001.gdbtable"
_VERSIONS = (b"\x03\0\0\0", b"\x04\0\0\0")


def is_geodatabase(file: File) -> bool:
    return bool(file.parts) and not file.content and file.name.lower().endswith(".gdb")


def read_geodatabase(source: Source) -> Json:
    import pyogrio

    tables = {name.lower(): content for name, content in source.file.parts.items() if _TABLE.fullmatch(name.lower())}
    if _CATALOGUE not in tables or not all(content.startswith(_VERSIONS) for content in tables.values()):
        raise FileError(f"'{source.file.name}' is not a whole file geodatabase. Zip its folder as it is.")
    with empty_folder() as folder:
        path = folder / "layer.gdb"
        path.mkdir()
        for name, content in tables.items():
            (path / name).write_bytes(content)
        try:
            with warnings.catch_warnings(action="ignore"):
                names = [str(name) for name, geometry in pyogrio.list_layers(str(path)) if geometry]
        except (RuntimeError, ValueError) as error:
            raise FileError(f"The geodatabase cannot be read: {cause_of(error, folder)}") from None
        return read_with_gdal(str(path), choose_layer(names, source), folder, source)
