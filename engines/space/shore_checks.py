"""Where a coast of one dimension misrepresents the polygons and the shoreline that it was made from."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import shapely

from engines.core.arrays import Flags, Floats
from engines.core.phrases import figure, listing, percent
from engines.core.process import Run
from engines.space import overlay
from engines.space.degrees import KM_PER_DEGREE, Shape
from engines.space.earth import EARTH, in_space
from engines.space.mapping import MAX_NAMED, Placed, title
from engines.space.shoreline import Shoreline, edge_lengths_km
from schemas.core.pointers import Path, to_pointer

# An area narrower than this share of offshore_km leaves most of the water off its shore open.
NARROW = 0.1
# An area is credited with all the habitat off its stretch, and should cover at least this share of it.
MIN_COVER = 0.5
# California's coast, drawn at 1 to 10 million, is 1.16 times as long as its smoothed course.
JAGGED = 1.35
COURSE_POINTS = 4000


def diagnose_widths(
    placed: Placed, path: Path, names: Sequence[str], is_protected: Flags, shore: Shoreline, run: Run
) -> None:
    if not names:
        return
    rings = shapely.get_exterior_ring(placed.shapes.polygons)
    sizes = [abs(EARTH.polygon_area_perimeter(*shapely.get_coordinates(ring).T)[0]) for ring in rings]
    km2 = np.bincount(placed.shapes.owners, sizes, len(names)) / 1e6
    shore_km = np.array([np.diff(stretches).sum() for stretches in placed.stretches])
    if narrow := list(compress(names, (km2 < NARROW * shore.offshore_km * shore_km) & is_protected)):
        run.warn(
            "areas_narrow",
            f"An area closes its stretch of coast out to {shore.offshore_km:g} km offshore. Some of {title(path)} "
            f"are under a tenth as wide, so they may protect less: {listing(narrow, MAX_NAMED)}.",
            [to_pointer(path)],
        )


def diagnose_cover(
    placed: Placed, path: Path, names: Sequence[str], is_protected: Flags, shore: Shoreline, habitat: Shape, run: Run
) -> None:
    """Compare the habitat inside each area with all that lies off the same stretch of shore."""
    habitat, _ = shore.within_reach(habitat)
    areas, polygon_of = shore.within_reach(placed.shapes.polygons)
    pieces, area_of, _ = overlay.pieces_of(areas, habitat)
    inside = np.bincount(placed.shapes.owners[polygon_of][area_of], shapely.area(pieces), len(names))
    km, running = _habitat_along(shore, habitat)
    credited = np.array([np.diff(np.interp(own, km, running)).sum() for own in placed.stretches])
    is_missing = is_protected & (inside < MIN_COVER * credited)
    if missing := [f"{names[i]} ({percent(inside[i] / credited[i])})" for i in np.flatnonzero(is_missing).tolist()]:
        run.warn(
            "areas_miss_habitat",
            f"On a coast, an area gets credit for all the habitat off its stretch of shore. Some of {title(path)} "
            f"cover under half of it, so their effect is overstated: {listing(missing, MAX_NAMED)}. A map in place "
            "of the coast would count only what they cover.",
            [to_pointer(path)],
        )


def _habitat_along(shore: Shoreline, habitat: Shape) -> tuple[Floats, Floats]:
    """Places along the shore, in km, and the habitat up to each, in square degrees, from thin triangles of it."""
    step = max(shore.cell_km / KM_PER_DEGREE / 4, shapely.length(habitat).sum() / 100_000)
    tiles, _ = overlay.tiled(shapely.segmentize(shapely.simplify(habitat, step / 20), step))
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(tiles))
    km, _ = shore.nearest(in_space(shapely.get_coordinates(shapely.centroid(triangles))))
    order = np.argsort(km)[: np.isfinite(km).sum()]
    return np.append(0, km[order]), np.append(0, np.cumsum(shapely.area(triangles)[order]))


def diagnose_bends(shore: Shoreline, run: Run) -> None:
    """Larvae and fish cut across small bends, which the model makes them follow."""
    points = shore.at(np.linspace(0, shore.length_km, COURSE_POINTS))
    to_km = KM_PER_DEGREE * np.array([np.cos(np.radians(points[:, 1].mean())), 1])
    # A small island's whole shape is not a bend.
    depth_km = min(max(shore.cell_km, shore.offshore_km), np.hypot(*np.ptp(points * to_km, axis=0)) / 10)
    course = shapely.simplify(shapely.linestrings(points * to_km), depth_km, preserve_topology=False)
    course_km = edge_lengths_km(shapely.get_coordinates(course) / to_km).sum()
    if shore.length_km > JAGGED * course_km:
        run.warn(
            "shoreline_jagged",
            f"The shoreline is so jagged that it measures {figure(shore.length_km)} km, but only {figure(course_km)} "
            f"km without its bends of under {figure(depth_km)} km. Larvae and fish are made to follow every bend, so "
            "they seem to travel less far, and areas seem to keep more of them. Draw a smoother line, or use a map.",
            ["/coast/shoreline"],
        )
