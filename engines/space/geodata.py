"""From a GeoJSON layer to valid shapes in longitude and latitude, and from shapes back to GeoJSON."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
import orjson
import shapely

from engines.core.arrays import Floats, Integers
from engines.core.process import Json
from engines.space.degrees import KM_PER_DEGREE, LINE, POINT, POLYGON, Shape, in_degrees
from schemas.core.pointers import Path
from schemas.space.layers import NESTING, declared_crs, features_of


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
    parts = in_degrees(parts, crs, path)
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
