"""Zipped shapefiles and GeoPackages, read into GeoJSON in their own coordinates.

GDAL follows references to other files and addresses if a file asks it to. So it sees only a copy that we have
named and cleaned, in an empty folder, and never sees GeoJSON at all.
"""

import math
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import orjson

from engines.core.phrases import listing
from engines.core.process import Json
from schemas.core.fields import suggest
from service.readers.grid import ZIP_SIGNATURE
from service.readers.source import FileError, Source, unpack

SQLITE_SIGNATURE = b"SQLite format 3\0"
SHAPEFILE_SIGNATURE = b"\0\0\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ALL_BUT_TABLES = """
    DELETE FROM sqlite_master WHERE sql IS NOT NULL
    AND sql NOT LIKE 'CREATE TABLE %' AND sql NOT LIKE 'CREATE INDEX %' AND sql NOT LIKE 'CREATE UNIQUE INDEX %'
"""


def is_layer_file(source: Source) -> bool:
    content = source.file.content
    if content.startswith(ZIP_SIGNATURE):
        return not {"[Content_Types].xml", "mimetype"} & set(source.archive().namelist())
    return content.startswith((SQLITE_SIGNATURE, SHAPEFILE_SIGNATURE))


def read_layer(source: Source) -> Json:
    if source.file.content.startswith(SHAPEFILE_SIGNATURE):
        raise FileError("A .shp file is only part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    with TemporaryDirectory(prefix="reefcast-layer-") as folder:
        if source.file.content.startswith(ZIP_SIGNATURE):
            return _read(_unzipped(source, Path(folder)), None, source)
        path = Path(folder) / "layer.gpkg"
        path.write_bytes(source.file.content)
        return _read(path, _choose(_cleaned_layers(path), source), source)


def with_crs(layer: Json, crs: str | None) -> Json:
    return {**layer, "crs": {"type": "name", "properties": {"name": crs}}} if crs else layer


def _choose(names: list[str], source: Source) -> str:
    wanted = source.options.layer
    if wanted is None and len(names) > 1:
        raise FileError(f"The file has the layers {listing(names, limit=20)}. Choose one with the option layer.")
    chosen = [name for name in names if wanted in (None, name, PurePosixPath(name).name)]
    if not chosen:
        raise FileError(
            f"The file has no layer '{wanted}'. {suggest(wanted, names)}" if wanted else "The file has no layer."
        )
    return chosen[0]


def _unzipped(source: Source, folder: Path) -> Path:
    archive = source.archive()
    members = [name for name in archive.namelist() if not PurePosixPath(name).name.startswith("._")]
    stems = [name[:-4] for name in members if name.lower().endswith(".shp")]
    if not stems:
        raise FileError("The archive has no .shp file. Send a zipped shapefile, a GeoPackage or GeoJSON.")
    stem = _choose(stems, source)
    parts = {name[-4:].lower(): name for name in members if name[:-4].lower() == stem.lower()}
    if absent := [part for part in _SHAPEFILE_PARTS[:3] if part not in parts]:
        raise FileError(f"The shapefile lacks its {listing(absent)} file. Zip all its parts together.")
    for suffix in parts.keys() & _SHAPEFILE_PARTS:
        content = unpack(archive, parts[suffix])
        if suffix in (".shp", ".shx") and not content.startswith(SHAPEFILE_SIGNATURE):
            raise FileError(f"'{parts[suffix]}' is not part of a shapefile, whatever its name.")
        (folder / f"layer{suffix}").write_bytes(content)
    return folder / "layer.shp"


def _cleaned_layers(path: Path) -> list[str]:
    """Strip a GeoPackage of views, triggers and virtual tables, which can all run code, and list its layers."""
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA writable_schema = ON")
            database.execute(_ALL_BUT_TABLES)
        with closing(sqlite3.connect(path)) as database:
            tables = "SELECT name FROM sqlite_master WHERE type = 'table'"
            features = f"SELECT table_name FROM gpkg_contents WHERE data_type = 'features' AND table_name IN ({tables})"
            return [str(name) for (name,) in database.execute(features)]
    except sqlite3.Error as error:
        raise FileError(f"This is not a GeoPackage that can be read ({error}).") from None


def _read(path: Path, layer: str | None, source: Source) -> Json:
    import pyogrio
    import shapely

    most = source.settings.max_table_rows
    try:
        with warnings.catch_warnings(action="ignore"):
            # The prefix leaves GDAL no choice of driver.
            name = f'GPKG:"{path}"' if layer else str(path)
            meta, _, shapes, columns = pyogrio.raw.read(
                name, layer=layer, force_2d=True, max_features=most + 1, datetime_as_string=True
            )
            geometries = shapely.to_geojson(shapely.from_wkb(shapes, on_invalid="fix"))
    except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
        raise FileError(f"The layer cannot be read: {str(error).replace(str(path.parent), '')}") from None
    if len(geometries) > most:
        raise FileError(f"The layer has more than {most:,} features, which is the limit.")
    crs = source.options.crs or meta["crs"]
    if not crs or (not source.options.crs and "undefined" in crs[:60].lower()):
        raise FileError("The layer has a missing CRS (a shapefile keeps it in its .prj). Give it in the option crs.")
    records = zip(*(column.tolist() for column in columns), strict=True) if len(columns) else [()] * len(geometries)
    features = [
        {
            "type": "Feature",
            "properties": {field: _attribute(value) for field, value in zip(meta["fields"], record, strict=True)},
            "geometry": geometry and orjson.loads(geometry),
        }
        for geometry, record in zip(geometries, records, strict=True)
    ]
    return with_crs({"type": "FeatureCollection", "features": features}, crs)


def _attribute(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float) else None
