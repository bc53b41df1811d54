"""A shoreline measured on the ellipsoid, and the stretches of it that polygons lie off.

Distances to it are chords in space, so no map projection limits how long it is or where.
"""

from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from engines.core.arrays import Floats, Integers
from engines.core.process import Json
from engines.space import geodata
from engines.space.degrees import KM_PER_DEGREE, MAX_EDGE_KM, Shape
from engines.space.earth import EARTH, in_space
from engines.space.grid import NOWHERE, on_coast

SAME_POINT_KM = 0.001
MAX_SAMPLES = 500_000


def edge_lengths_km(points: Floats) -> Floats:
    return np.asarray(EARTH.line_lengths(*points.T)) / 1000


def gap_km(one: Floats, other: Floats) -> float:
    return float(edge_lengths_km(np.array([one, other]))[0])


def joined(pieces: list[Floats], widest_gap_km: float) -> tuple[Floats, list[float], list[float]]:
    """The longest line that the pieces make end to end, the gaps bridged in it, and the lengths of the other lines.

    It runs the way that its longest piece does.
    """
    lengths = np.array([edge_lengths_km(piece).sum() for piece in pieces])
    order = np.argsort(-lengths, kind="stable")
    pieces, lengths = [pieces[index] for index in order], lengths[order]
    ends = in_space(np.concatenate([piece[[0, -1]] for piece in pieces]))
    is_ring = np.linalg.norm(ends[::2] - ends[1::2], axis=1) < SAME_POINT_KM
    is_free, nearby = ~is_ring, KDTree(ends)

    def onward(end: int) -> list[tuple[int, float]]:
        """The ends by which the line enters further pieces, with the gap to each."""
        entries: list[tuple[int, float]] = []
        while True:
            near = np.array(nearby.query_ball_point(ends[end], widest_gap_km, return_sorted=True))
            near = near[is_free[near // 2]]
            if not len(near):
                return entries
            gaps = np.linalg.norm(ends[near] - ends[end], axis=1).round(4)
            entry = int(near[gaps.argmin()])
            entries.append((entry, float(gaps.min())))
            is_free[entry // 2], end = False, entry ^ 1

    chains = []
    for index in range(len(pieces)):
        if is_ring[index]:
            chains.append([(2 * index, 0.0)])
        elif is_free[index]:
            is_free[index] = False
            after, before = onward(2 * index + 1), onward(2 * index)
            chains.append([*((entry ^ 1, gap) for entry, gap in reversed(before)), (2 * index, 0.0), *after])
    totals = [float(sum(lengths[entry // 2] for entry, _ in chain)) for chain in chains]
    longest = int(np.argmax(totals))
    points = np.concatenate([pieces[entry // 2][:: -1 if entry % 2 else 1] for entry, _ in chains[longest]])
    bridged = [gap for _, gap in chains[longest] if gap >= SAME_POINT_KM]
    return points, bridged, totals[:longest] + totals[longest + 1 :]


class Shoreline:
    """One line, cut into the whole number of equal cells that are nearest `cell_km` long."""

    def __init__(self, points: Floats, cell_km: float, offshore_km: float) -> None:
        self.is_closed = gap_km(points[0], points[-1]) < SAME_POINT_KM
        points = np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])
        line = shapely.linestrings(points)
        if line.length:
            step = max(MAX_EDGE_KM / KM_PER_DEGREE, line.length / MAX_SAMPLES)
            points = shapely.get_coordinates(shapely.segmentize(line, step))
        lengths = edge_lengths_km(points)
        is_edge = lengths > 1e-8
        self._points, self._km = points[np.append(True, is_edge)], np.append(0, np.cumsum(lengths[is_edge]))
        self.length_km, self.offshore_km = float(self._km[-1]), offshore_km
        self.cell_count = max(round(self.length_km / cell_km), 1)
        self.cell_km = self.length_km / self.cell_count
        self._step_km = max(min(self.cell_km, offshore_km) / 10, offshore_km / 200, self.length_km / MAX_SAMPLES)
        self._longitude = float(points[:, 0].min() + points[:, 0].max()) / 2

    def at(self, km: Floats) -> Floats:
        return np.column_stack([np.interp(km, self._km, axis) for axis in self._points.T])

    def draw(self, stretches: Floats) -> list[Json]:
        """Each stretch as a GeoJSON line."""
        firsts = np.searchsorted(self._km, stretches[:, 0], "right")
        lasts = np.searchsorted(self._km, stretches[:, 1], "left")
        marks = [
            np.concatenate([stretch[:1], self._km[first:last], stretch[1:]])
            for stretch, first, last in zip(stretches, firsts, lasts, strict=True)
        ]
        if not marks:
            return []
        line_of = np.repeat(np.arange(len(marks)), [len(mark) for mark in marks])
        lines = shapely.linestrings(self.at(np.concatenate(marks)), indices=line_of)
        return geodata.as_geojson(lines, self.cell_km / 100)

    def within_reach(self, polygons: Shape) -> tuple[Shape, Integers]:
        """The parts of the polygons in a box that holds all water within reach, and which polygon each is from."""
        margin = 1.2 * self.offshore_km / KM_PER_DEGREE + 1e-3
        (west, south), (east, north) = self._points.min(axis=0), self._points.max(axis=0)
        wide = margin / np.cos(np.radians(min(max(-south, north) + margin, 89.9)))
        box = shapely.box(west - wide, south - margin, east + wide, north + margin)
        clipped = geodata.near_longitude(polygons, self._longitude).copy()
        sticks_out = ~shapely.contains(box, shapely.envelope(clipped))
        clipped[sticks_out] = shapely.intersection(clipped[sticks_out], box)
        parts, whole_of = shapely.get_parts(clipped, return_index=True)
        has_area = shapely.area(parts) > 0
        return parts[has_area], whole_of[has_area]

    def touches_any(self, polygons: Shape) -> bool:
        """Whether any polygon is within reach, sooner than `stretches_of` could tell."""
        parts, _ = self.within_reach(polygons)
        if not len(parts):
            return False
        if shapely.intersects(shapely.linestrings(self._points), parts).any():
            return True
        return bool(np.isfinite(self.nearest(self._outlines(parts)[0])[0]).any())

    def stretches_of(self, polygons: Shape, owners: Integers, count: int) -> list[Floats]:
        """For each of `count` features, the shore that is inside it, or is the nearest to a part of it within reach."""
        parts, whole_of = self.within_reach(polygons)
        if not len(parts):
            return [NOWHERE] * count
        (facing, facing_part), (inside, inside_part) = self._facing(parts), self._inside(parts)
        owner_of = owners[whole_of][np.concatenate([facing_part, inside_part])]
        by_owner = np.concatenate([facing, inside])[np.argsort(owner_of, kind="stable")]
        groups = np.split(by_owner, np.cumsum(np.bincount(owner_of, minlength=count))[:-1])
        return [on_coast(group, self.length_km, self.is_closed) for group in groups]

    def _outlines(self, polygons: Shape) -> tuple[Floats, Integers, Integers]:
        """Points in space close together round each ring, with the ring and the polygon that each is on."""
        rings, polygon_of = shapely.get_rings(polygons, return_index=True)
        step = max(self._step_km / KM_PER_DEGREE, shapely.length(rings).sum() / MAX_SAMPLES)
        points, ring_of = shapely.get_coordinates(shapely.segmentize(rings, step), return_index=True)
        return in_space(points), ring_of, polygon_of[ring_of]

    def _facing(self, polygons: Shape) -> tuple[Floats, Integers]:
        """The shore that is swept by the nearest point to it, as one walks round each polygon."""
        points, ring_of, polygon_of = self._outlines(polygons)
        km, distance = self.nearest(points)
        moves = np.diff(km)
        if self.is_closed:
            moves = (moves + self.length_km / 2) % self.length_km - self.length_km / 2
        # The nearest point skips a cove, which counts; it leaps the mouth of a bay, which does not.
        longest_skip = 3 * np.linalg.norm(np.diff(points, axis=0), axis=1) + 4 * distance[1:]
        is_swept = (np.diff(ring_of) == 0) & (np.abs(moves) <= longest_skip)
        starts = km[:-1][is_swept]
        return np.sort(np.column_stack([starts, starts + moves[is_swept]])), polygon_of[1:][is_swept]

    def _inside(self, polygons: Shape) -> tuple[Floats, Integers]:
        polygon_of, edge_of = self._edges.query(polygons, "intersects")
        pieces, holders = self._edges.geometries[edge_of], polygons[polygon_of]
        shapely.prepare(polygons)
        is_cut = ~shapely.covers(holders, pieces)
        pieces[is_cut] = shapely.intersection(pieces[is_cut], holders[is_cut])
        lines, piece_of = shapely.get_parts(pieces, return_index=True)
        has_length = shapely.length(lines) > 0
        lines, edge_of, polygon_of = lines[has_length], edge_of[piece_of][has_length], polygon_of[piece_of][has_length]
        edges = self._edges.geometries[edge_of]
        ends = [shapely.line_locate_point(edges, shapely.get_point(lines, end), normalized=True) for end in (0, -1)]
        places = edge_of[:, None] + np.sort(np.column_stack(ends))
        return np.interp(places, np.arange(len(self._km)), self._km), polygon_of

    @cached_property
    def _edges(self) -> Shape:
        return shapely.STRtree(shapely.linestrings(np.stack([self._points[:-1], self._points[1:]], axis=1)))

    @cached_property
    def _stations(self) -> tuple[Floats, KDTree]:
        at_vertex = np.append(0, np.cumsum(np.ceil(np.diff(self._km) / self._step_km)))
        km = np.interp(np.arange(at_vertex[-1] + 1), at_vertex, self._km)
        return km, KDTree(in_space(self.at(km)), leafsize=32, balanced_tree=False)

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """How far along the shore its nearest point is, and how far off; NaN for points out of reach."""
        station_km, stations = self._stations
        _, nearest = stations.query(points, distance_upper_bound=self.offshore_km + self._step_km)
        found = np.flatnonzero(nearest < len(station_km))
        km, distance = np.full(len(points), np.nan), np.full(len(points), self.offshore_km, dtype=float)
        for side in (-1, 0):
            first = np.clip(nearest[found] + side, 0, len(station_km) - 2)
            edge, offset = stations.data[first + 1] - stations.data[first], points[found] - stations.data[first]
            share = np.clip((offset * edge).sum(axis=1) / np.maximum((edge * edge).sum(axis=1), 1e-30), 0, 1)
            gaps = np.linalg.norm(offset - share[:, None] * edge, axis=1)
            is_nearer = gaps <= distance[found]
            km[found[is_nearer]] = (station_km[first] + share * np.diff(station_km)[first])[is_nearer]
            distance[found[is_nearer]] = gaps[is_nearer]
        return km, distance
