"""A shapefile, from an archive that holds all its parts."""

import struct

from engines.core.phrases import listing
from engines.core.process import Json
from service.readers.layers.gdal import empty_folder, read_with_gdal
from service.readers.source import File, FileError, Source

_SIGNATURE = b"\0\0\x27\x0a"


def is_shapefile(file: File) -> bool:
    return file.content.startswith(_SIGNATURE) or ".shx" in file.parts


def read_shapefile(source: Source) -> Json:
    if not source.file.parts:
        raise FileError("A .shp file is only part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    parts = {".shp": source.file.content, **source.file.parts}
    if absent := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise FileError(f"The shapefile lacks its {listing(absent)} file. Zip all its parts together.")
    for suffix in (".shp", ".shx"):
        if not parts[suffix].startswith(_SIGNATURE):
            raise FileError(f"The {suffix} file of '{source.file.name}' is not part of a shapefile, whatever its name.")
    if not _is_whole_table(parts[".dbf"]):
        raise FileError(f"The .dbf file of '{source.file.name}' is damaged or cut short, so its attributes are lost.")
    with empty_folder() as folder:
        for suffix, content in parts.items():
            (folder / f"layer{suffix}").write_bytes(content)
        return read_with_gdal(str(folder / "layer.shp"), None, folder, source)


def _is_whole_table(dbf: bytes) -> bool:
    """GDAL reads the shapes of a damaged table, and says nothing of their attributes."""
    records, header_bytes, record_bytes = struct.unpack_from("<IHH", dbf.ljust(12), 4)
    return bool(header_bytes + records * record_bytes <= len(dbf))
