"""From a GeoJSON layer to valid shapes in longitude and latitude, and from shapes back to GeoJSON."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
import orjson
import pyproj
import shapely
from pyproj.exceptions import ProjError
from shapely.errors import GEOSException

from engines.core.arrays import Floats, Integers
from engines.core.process import Json
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path
from schemas.space.layers import NESTING, declared_crs, features_of

# Shapely's geometries, alone or in arrays.
Shape = Any

KM_PER_DEGREE = 111.7  # The most, on any meridian or parallel.
MAX_EDGE_KM = 2.0
MAX_ADDED_VERTICES = 500_000
POINT, LINE, POLYGON = 0, 1, 3

pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Shapes:
    """A layer's parts, one at a time. `owners` has the number of the feature that each polygon came from."""

    lines: Shape
    polygons: Shape
    owners: Integers
    points: Shape
    point_owners: Integers
    repaired: list[int]

    def draw(self, count: int, detail_km: float) -> list[Json | None]:
        """The polygons of each of the layer's `count` features."""
        drawn: list[Json | None] = [None] * count
        parts = zip(self.owners, as_geojson(self.polygons, detail_km), strict=True)
        for owner, own in groupby(parts, key=lambda part: part[0]):
            drawn[owner] = {"type": "MultiPolygon", "coordinates": [polygon["coordinates"] for _, polygon in own]}
        return drawn


def read(layer: Json, path: Path) -> Shapes:
    parts: list[tuple[int, Shape]] = []
    repaired: set[int] = set()
    for number, feature in enumerate(features_of(layer)):
        for shape, was_whole in _parts(feature.get("geometry")):
            if not was_whole:
                repaired.add(number)
            if shape is not None:
                parts.append((number, shape))
    owners = np.array([number for number, _ in parts], dtype=int)
    shapes = mended(np.array([shape for _, shape in parts], dtype=object), owners, declared_crs(layer), path)
    return replace(shapes, repaired=sorted(repaired.union(shapes.repaired)))


def mended(parts: Shape, owners: Integers, crs: str | None, path: Path) -> Shapes:
    """Single points, lines and polygons in any CRS, made valid and sorted by their kind."""
    parts = _in_degrees(parts, crs, path)
    kinds = shapely.get_type_id(parts)
    polygons, polygon_owners = parts[kinds == POLYGON], owners[kinds == POLYGON]
    is_broken = ~shapely.is_valid(polygons)
    polygons[is_broken] = shapely.make_valid(polygons[is_broken], method="structure", keep_collapsed=False)
    polygons, whole_of = shapely.get_parts(polygons, return_index=True)
    has_area = shapely.area(polygons) > 0
    return Shapes(
        lines=parts[kinds == LINE],
        polygons=polygons[has_area],
        owners=polygon_owners[whole_of][has_area],
        points=parts[kinds == POINT],
        point_owners=owners[kinds == POINT],
        repaired=np.unique(polygon_owners[is_broken]).tolist(),
    )


def _parts(geometry: Json | None) -> list[tuple[Shape, bool]]:
    """Each point, line and polygon, or None for one too short to be any, and whether it was whole."""
    if geometry is None:
        return []
    kind = geometry["type"]
    if kind not in NESTING:
        return [part for member in geometry["geometries"] for part in _parts(member)]
    members = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    if kind.endswith("Polygon"):
        return [_polygon(rings) for rings in members if rings]
    if kind.endswith("LineString"):
        return [(_line(line), True) for line in members]
    return [(shapely.points(position[:2]), True) for position in members if position]


def _points(positions: list[list[float]]) -> Floats:
    return np.array([position[:2] for position in positions if position], dtype=float).reshape(-1, 2)


def _line(positions: list[list[float]]) -> Shape:
    points = _points(positions)
    return shapely.linestrings(points) if len(points) > 1 else None


def _polygon(rings: list[Any]) -> tuple[Shape, bool]:
    """The polygon, with open rings closed and rings of under three points dropped, and whether it needed neither."""
    outer, *holes = all_rings = [_points(ring) for ring in rings]
    was_whole = all(len(ring) > 3 and (ring[0] == ring[-1]).all() for ring in all_rings)
    if len(outer) < 3:
        return None, was_whole
    return shapely.Polygon(outer, [hole for hole in holes if len(hole) > 2]), was_whole


@lru_cache(maxsize=16)
def _transformer(name: str) -> tuple[pyproj.CRS, pyproj.Transformer]:
    is_wkt = "[" in name or "(" in name
    crs = (pyproj.CRS.from_wkt(name) if is_wkt else pyproj.CRS.from_authority(*name.split(":"))).to_2d()
    if not (crs.is_geographic or crs.is_projected):
        raise ProjError("Not a CRS of maps.")
    return crs, pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)


def _in_degrees(shapes: Shape, name: str | None, path: Path) -> Shape:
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


def near_longitude(shapes: Shape, longitude: float) -> Shape:
    """Each shape turned by whole circles to lie nearest this longitude."""
    west, _, east, _ = shapely.bounds(shapes).T
    turns = np.round((longitude - (west + east) / 2) / 360)
    if not turns.any():
        return shapes
    points, shape_of = shapely.get_coordinates(shapes, return_index=True)
    points[:, 0] += 360 * turns[shape_of]
    return shapely.set_coordinates(shapes.copy(), points)


def middles(shapes: Shape) -> Floats:
    """The centroid of each shape, whose parts may lie on both sides of 180 degrees."""
    points, shape_of = shapely.get_coordinates(shapes, return_index=True)
    first = points[np.searchsorted(shape_of, shape_of), 0]
    points[:, 0] += 360 * np.round((first - points[:, 0]) / 360)
    return shapely.get_coordinates(shapely.centroid(shapely.set_coordinates(shapes.copy(), points)))


def as_geojson(shapes: Shape, detail_km: float) -> list[Json]:
    """With less than `detail_km` smoothed away, to about 10 cm, and wound as RFC 7946 asks."""
    simple = shapely.simplify(near_longitude(shapes, 0), detail_km / KM_PER_DEGREE)
    rounded = shapely.transform(shapely.orient_polygons(simple), lambda points: points.round(6))
    return [orjson.loads(text) for text in shapely.to_geojson(rounded)]
