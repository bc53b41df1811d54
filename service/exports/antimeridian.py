"""Shapes that cross 180 degrees, which GeoJSON wants cut in two there (RFC 7946, section 3.1.9)."""

import math
from collections.abc import Sequence
from typing import Any

import orjson

from engines.core.process import Json

# West, south, east and north, in degrees.
Box = tuple[float, float, float, float]
NOWHERE: Box = (math.nan, math.nan, math.nan, math.nan)


def bounding_box(geometry: Json | None) -> Box:
    """A shape that may cross 180 degrees is given all longitudes."""
    points = _points(geometry) if geometry else []
    if not points:
        return NOWHERE
    longitudes, latitudes = [point[0] for point in points], [point[1] for point in points]
    west, east = min(longitudes), max(longitudes)
    if east - west > 180 or west < -180 or east > 180:
        west, east = -180, 180
    return west, min(latitudes), east, max(latitudes)


def has_all_longitudes(box: Sequence[float]) -> bool:
    return box[2] - box[0] == 360


def cut(geometry: Json | None) -> Json | None:
    """The same shape, with no line or ring that jumps across the map. Most are returned as they are."""
    if geometry is None or not has_all_longitudes(bounding_box(geometry)):
        return geometry
    if geometry["type"] == "GeometryCollection":
        return {**geometry, "geometries": [cut(member) for member in geometry["geometries"]]}
    import shapely

    parts = [side for part in shapely.get_parts(shapely.geometry.shape(geometry)) for side in _sides(part)]
    kind = geometry["type"].removeprefix("Multi")
    coordinates = [orjson.loads(shapely.to_geojson(part))["coordinates"] for part in parts]
    if len(parts) == 1 and kind == geometry["type"]:
        return {"type": kind, "coordinates": coordinates[0]}
    return {"type": f"Multi{kind}", "coordinates": coordinates}


def _sides(shape: Any) -> list[Any]:
    """What a point, a line or a polygon has on each side of 180 degrees."""
    import numpy as np
    import shapely
    from shapely.affinity import translate

    longitudes = shapely.get_coordinates(shape)[:, 0]
    steps = np.abs(np.diff(longitudes))
    # A step of 360 degrees runs along the edge of a map of the world.
    if (np.abs(longitudes) <= 180).all() and not ((steps > 180) & (steps < 360)).any():
        return [shape]
    unbroken = shapely.transform(shape, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))
    unbroken = shapely.make_valid(unbroken)
    western = shapely.intersection(unbroken, shapely.box(0, -90, 180, 90))
    eastern = translate(shapely.difference(unbroken, shapely.box(0, -90, 180, 90)), xoff=-360)
    parts = shapely.get_parts([western, eastern])
    return [part for part in parts if part.geom_type == shape.geom_type and not part.is_empty]


def _points(geometry: Json) -> list[Any]:
    if geometry["type"] == "GeometryCollection":
        return [point for member in geometry["geometries"] for point in _points(member)]
    nested = [geometry["coordinates"]]
    while nested and not (nested[0] and isinstance(nested[0][0], int | float)):
        nested = [inner for outer in nested for inner in outer]
    return nested
