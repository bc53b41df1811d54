"""Distances and areas on the WGS 84 ellipsoid. Neither knows of 180 degrees, so a map may cross it."""

import numpy as np
import pyproj
import shapely

from engines.core.arrays import Flags, Floats, Integers
from engines.space.degrees import MAX_ADDED_VERTICES, Shape

EARTH = pyproj.Geod(ellps="WGS84")
MEAN_RADIUS_KM = 6371.0088
# An edge that is straight in degrees bends on the plane, by under a metre in this length.
MAX_EDGE_DEGREES = 0.05
# The plane tears at the point opposite its centre.
MAX_ANGLE_DEGREES = 160


def in_space(points: Floats) -> Floats:
    """Longitude and latitude as km from the Earth's centre."""
    longitude, latitude = np.radians(points).T
    normal = EARTH.a / 1000 / np.sqrt(1 - EARTH.es * np.sin(latitude) ** 2)
    across = normal * np.cos(latitude)
    return np.column_stack(
        [across * np.cos(longitude), across * np.sin(longitude), normal * (1 - EARTH.es) * np.sin(latitude)]
    )


def arc_km(chord_km: Floats) -> Floats:
    """Distance over the surface, 2 R asin(c / 2 R), from the chord c between two points of the ellipsoid.

    It is within 2 parts in 100,000 of the geodesic up to 1,000 km. Source: ours.
    """
    return 2 * MEAN_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * MEAN_RADIUS_KM), 1))


class Plane:
    """Lambert's azimuthal equal-area projection about the middle of some points, in km.

    Areas on it are those on the ellipsoid. Lengths are within 1% up to 1,800 km from the middle.
    """

    def __init__(self, points: Floats) -> None:
        x, y, z = middle = in_space(points).mean(axis=0)
        self._up = middle / max(np.linalg.norm(middle), 1e-9)
        # Rounded, so that the order of the points does not matter.
        longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(3)
        self._middle = longitude, latitude
        self._project = pyproj.Proj(proj="laea", lon_0=longitude, lat_0=latitude, ellps="WGS84", units="km")

    def holds(self, shapes: Shape) -> Flags:
        """Whether each shape keeps clear of the far side of the Earth."""
        points, shape_of = shapely.get_coordinates(shapely.segmentize(shapes, 10), return_index=True)
        is_far = in_space(points) @ self._up < MEAN_RADIUS_KM * np.cos(np.radians(MAX_ANGLE_DEGREES))
        longitude, latitude = self._middle
        opposite = [shapely.intersects_xy(shapes, longitude + turn, -latitude) for turn in (-180, 180)]
        return (np.bincount(shape_of[is_far], minlength=len(shapes)) == 0) & ~np.any(opposite, axis=0)

    def flat_parts(self, polygons: Shape) -> tuple[Shape, Integers]:
        """Polygons on the plane, and which each is from. Any that reach the far side are cut to the near one."""
        longitude, latitude = self._middle
        middles = longitude + np.array([-360, 0, 360])
        near_side = shapely.multipolygons(shapely.box(middles - 90, latitude - 90, middles + 90, latitude + 90))
        cut, is_far = polygons.copy(), ~self.holds(polygons)
        cut[is_far] = shapely.intersection(cut[is_far], near_side)
        parts, whole_of = shapely.get_parts(cut, return_index=True)
        has_area = shapely.area(parts) > 0
        return self.flat(parts[has_area]), whole_of[has_area]

    def flat(self, shapes: Shape) -> Shape:
        """From longitude and latitude to valid shapes on the plane."""
        step = max(MAX_EDGE_DEGREES, shapely.length(shapes).sum() / MAX_ADDED_VERTICES)
        flat = shapely.transform(shapely.segmentize(shapes, step), self._project, interleaved=False)
        is_broken = ~shapely.is_valid(flat)
        flat[is_broken] = shapely.make_valid(flat[is_broken], method="structure", keep_collapsed=False)
        return flat

    def in_degrees(self, shapes: Shape) -> Shape:
        """From the plane to longitude and latitude. A shape that crosses 180 degrees stays in one piece."""
        points, shape_of = shapely.get_coordinates(shapes, return_index=True)
        longitude, latitude = self._project(points[:, 0], points[:, 1], inverse=True)
        first = longitude[np.searchsorted(shape_of, shape_of)]
        longitude += 360 * np.round((first - longitude) / 360)
        return shapely.set_coordinates(shapes.copy(), np.column_stack([longitude, latitude]))
