"""From shapes in any CRS to longitude and latitude, in one piece across 180 degrees."""

from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj.exceptions import ProjError
from shapely.errors import GEOSException

from engines.core.arrays import Floats
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path

# Shapely's geometries, alone or in arrays.
Shape = Any

KM_PER_DEGREE = 111.7  # The most, on any meridian or parallel.
MAX_EDGE_KM = 2.0
MAX_ADDED_VERTICES = 500_000
POINT, LINE, POLYGON = 0, 1, 3

pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]


@lru_cache(maxsize=16)
def _transformer(name: str) -> tuple[pyproj.CRS, pyproj.Transformer]:
    is_wkt = "[" in name or "(" in name
    crs = (pyproj.CRS.from_wkt(name) if is_wkt else pyproj.CRS.from_authority(*name.split(":"))).to_2d()
    if not (crs.is_geographic or crs.is_projected):
        raise ProjError("Not a CRS of maps.")
    return crs, pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)


def in_degrees(shapes: Shape, name: str | None, path: Path) -> Shape:
    try:
        crs, transformer = (None, None) if name is None else _transformer(name)
    except ProjError:
        detail = f"'{str(name)[:60]}' is not a known geographic or projected CRS. Give its EPSG code."
        raise InvalidInputsError.at((*path, "crs"), detail) from None
    if not len(shapes):
        return shapes
    points = shapely.get_coordinates(shapes)
    if crs is None or crs.is_geographic:
        _require_degrees(points, crs, path)
    elif (np.abs(points) <= (180, 90)).all():
        detail = f"The layer declares the projected CRS {crs.name}, but its coordinates look like degrees."
        raise InvalidInputsError.at((*path, "crs"), f"{detail} Remove the CRS if they are longitude and latitude.")
    else:
        # An edge is straight in the layer's own CRS, and would bend if only its ends were moved.
        shapes = _densified(shapes, MAX_EDGE_KM * 1000 / crs.axis_info[0].unit_conversion_factor)
    if crs is not None and transformer is not None:
        shapes = _reprojected(shapes, crs, transformer, path)
    return _across_the_antimeridian(shapes, path)


def _densified(shapes: Shape, step: float) -> Shape:
    """Ring by ring, since segmentizing a polygon quietly drops what is invalid in it."""
    step = max(step, shapely.length(shapes).sum() / MAX_ADDED_VERTICES)

    def along(line: Shape) -> Floats:
        points = shapely.get_coordinates(line)
        return shapely.get_coordinates(shapely.segmentize(shapely.linestrings(points), step)) if line.length else points

    def densified(shape: Shape) -> Shape:
        if shapely.get_type_id(shape) == POINT:
            return shape
        if shapely.get_type_id(shape) == LINE:
            return shapely.linestrings(along(shape))
        return shapely.Polygon(along(shape.exterior), [along(hole) for hole in shape.interiors])

    return np.array([densified(shape) for shape in shapes], dtype=object)


def _reprojected(shapes: Shape, crs: pyproj.CRS, transformer: pyproj.Transformer, path: Path) -> Shape:
    points = np.column_stack(transformer.transform(*shapely.get_coordinates(shapes).T))
    if not (np.abs(points) <= (360, 90)).all():
        detail = f"Some coordinates are not on the Earth in {crs.name}. Check that this is the layer's CRS."
        raise InvalidInputsError.at((*path, "crs"), detail)
    return shapely.set_coordinates(shapes.copy(), points)


def _require_degrees(points: Floats, crs: pyproj.CRS | None, path: Path) -> None:
    is_off = (np.abs(points) > (360, 90)).any(axis=1)
    if not is_off.any():
        return
    x, y = points[is_off.argmax()]
    if (np.abs(points) <= (90, 360)).all():
        detail = f"Latitude and longitude look swapped: ({x:g}, {y:g}) has a latitude past 90. Put longitude first."
    elif crs is None:
        detail = (
            f"The layer has no CRS, and ({x:.9g}, {y:.9g}) is not a longitude and latitude. Declare its CRS: a .prj "
            'file with a shapefile, or "crs": {"type": "name", "properties": {"name": "EPSG:3310"}} in GeoJSON.'
        )
    else:
        detail = f"The layer's CRS, {crs.name}, is in degrees, and ({x:.9g}, {y:.9g}) is not. Declare its true CRS."
    raise InvalidInputsError.at(path, detail)


def _across_the_antimeridian(shapes: Shape, path: Path) -> Shape:
    """A step from 179 to -179 is two degrees east. One from 180 to -180 is the edge of a map of the world."""
    west, _, east, _ = shapely.bounds(shapes).T
    for index in np.flatnonzero(east - west > 180):
        points = shapely.get_coordinates(shapes[index])
        steps = np.abs(np.diff(points[:, 0]))
        if shapely.get_type_id(shapes[index]) == LINE or ((steps > 180) & (steps < 360)).any():
            points[:, 0] += 360 * np.round((np.unwrap(points[:, 0], period=360) - points[:, 0]) / 360)
            try:
                shapes[index] = shapely.set_coordinates(shapes[index], points)
            except GEOSException:
                detail = "A polygon runs right round the globe. Cut it at 180 degrees, or check the layer's CRS."
                raise InvalidInputsError.at(path, detail) from None
    return shapes
