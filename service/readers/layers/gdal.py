"""A layer through GDAL, as GeoJSON in its own coordinates.

GDAL follows references to other files and addresses if a file asks it to. So it sees only a copy that we have
named and cleaned, in an empty folder, and never sees GeoJSON or KML at all.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson

from engines.core.process import Json
from service.readers.layers.features import with_crs
from service.readers.source import FileError, Source, past_limit


@contextmanager
def empty_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="reefcast-layer-") as folder:
        yield Path(folder)


def cause_of(error: Exception, folder: Path) -> str:
    """GDAL's message without our folder. Some give only a line of its own source."""
    return "it is damaged or cut short." if ".cpp" in str(error) else str(error).replace(str(folder), "")


def read_with_gdal(name: str, layer: str | None, folder: Path, source: Source) -> Json:
    import pyogrio
    import shapely

    most = source.settings.max_table_rows
    try:
        with warnings.catch_warnings(action="ignore"):
            meta, _, shapes, columns = pyogrio.raw.read(
                name, layer=layer, force_2d=True, max_features=most + 1, datetime_as_string=True
            )
            geometries = shapely.to_geojson(shapely.from_wkb(shapes, on_invalid="fix"))
    except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
        raise FileError(f"The layer cannot be read: {cause_of(error, folder)}") from None
    if len(geometries) > most:
        raise FileError(f"The layer has {past_limit(source.settings, 'max_table_rows', 'features')}")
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
    return with_crs({"type": "FeatureCollection", "features": features}, source, meta["crs"])


def _attribute(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float) else None
