"""Polygons on a plane, in km: cut by one another, cut into hexagons, and measured along their borders."""

import math

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from engines.core.arrays import Floats, Integers
from engines.space.degrees import Shape

# Cutting a polygon costs as much as it has vertices, so large ones are first halved down to this many.
MAX_TILE_VERTICES = 400
MAX_HALVINGS = 24
# Neighbours' borders are seldom drawn as the same line. They may be this share of a unit's width apart.
BORDER_GAP = 0.01


def tiled(polygons: Shape) -> tuple[Shape, Integers]:
    """The same ground in polygons of few vertices, and which polygon each is from."""
    tiles, whole_of = polygons, np.arange(len(polygons))
    for _ in range(MAX_HALVINGS):
        is_large = shapely.get_num_coordinates(tiles) > MAX_TILE_VERTICES
        if not is_large.any():
            break
        west, south, east, north = shapely.bounds(tiles[is_large]).T
        is_wide, x, y = east - west > north - south, (west + east) / 2, (south + north) / 2
        first = shapely.box(west, south, np.where(is_wide, x, east), np.where(is_wide, north, y))
        second = shapely.box(np.where(is_wide, x, west), np.where(is_wide, south, y), east, north)
        halves, half_of = _polygons_in(shapely.intersection(np.tile(tiles[is_large], 2), np.append(first, second)))
        tiles = np.append(tiles[~is_large], halves)
        whole_of = np.append(whole_of[~is_large], np.tile(whole_of[is_large], 2)[half_of])
    return tiles, whole_of


def _polygons_in(shapes: Shape) -> tuple[Shape, Integers]:
    parts, whole_of = shapely.get_parts(shapes, return_index=True)
    has_area = shapely.area(parts) > 0
    return parts[has_area], whole_of[has_area]


def pieces_of(targets: Shape, polygons: Shape) -> tuple[Shape, Integers, Integers]:
    """The parts of the targets that lie in the polygons, with the target and the polygon of each."""
    tiles, polygon_of = tiled(polygons)
    tile_of, target_of = shapely.STRtree(targets).query(tiles, "intersects")
    shapely.prepare(tiles)
    pieces, holders = targets[target_of], tiles[tile_of]
    is_cut = ~shapely.covers(holders, pieces)
    pieces[is_cut] = shapely.intersection(pieces[is_cut], holders[is_cut])
    parts, piece_of = shapely.get_parts(pieces, return_index=True)
    is_kept = shapely.get_dimensions(parts) == shapely.get_dimensions(targets)[target_of[piece_of]]
    return parts[is_kept], target_of[piece_of][is_kept], polygon_of[tile_of][piece_of][is_kept]


def dissolved(pieces: Shape, owners: Integers, count: int) -> Shape:
    """For each of `count` owners, the union of its pieces, so that overlaps count once."""
    wholes = np.full(count, shapely.Polygon(), dtype=object)
    wholes[owners] = pieces
    order, sizes = np.argsort(owners, kind="stable"), np.bincount(owners, minlength=count)
    ends = np.cumsum(sizes)
    for owner in np.flatnonzero(sizes > 1):
        wholes[owner] = shapely.union_all(pieces[order[ends[owner] - sizes[owner] : ends[owner]]])
    return wholes


def hexagons_over(polygons: Shape, width_km: float, limit: int) -> Shape | None:
    """The hexagons that meet the polygons, row by row from the south-west, or None if they would pass `limit`.

    Each is `width_km` from side to side, so its area is sqrt(3) / 2 times the square of that.
    """
    tiles, _ = tiled(polygons)
    tree, radius, rise = shapely.STRtree(tiles), width_km / math.sqrt(3), width_km * math.sqrt(3) / 2
    if shapely.area(polygons).max() > limit * width_km * rise:
        return None
    # Square blocks of rows and columns are quartered where they meet a polygon, so that open sea costs nothing.
    size = 2 ** max(math.ceil(math.log2(np.abs(shapely.total_bounds(tiles)).max() / rise + 2)), 0)
    quarters = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    blocks = (quarters - 1) * size
    while size > 1:
        (west, south), (east, north) = blocks.T - 1, blocks.T + size
        boxes = shapely.box(west * width_km, south * rise, east * width_km, north * rise)
        size //= 2
        blocks = (blocks[np.unique(tree.query(boxes, "intersects")[0]), None] + quarters * size).reshape(-1, 2)
        if len(blocks) > 8 * limit:
            return None
    columns, rows = blocks[np.lexsort(blocks.T)].T
    centres = np.column_stack([(columns + rows % 2 / 2) * width_km, rows * rise])
    angles = np.radians(np.arange(30, 390, 60))
    hexagons = shapely.polygons(centres[:, None] + radius * np.column_stack([np.cos(angles), np.sin(angles)]))
    met = np.unique(tree.query(hexagons, "intersects")[0])
    return hexagons[met] if len(met) <= limit else None


def cells_about(points: Shape) -> Shape:
    """The ground that is nearest to each point, out to about the corners of a square grid of their usual spacing."""
    places, place_of = np.unique(shapely.get_coordinates(points).round(6), axis=0, return_inverse=True)
    spacing = np.median(KDTree(places).query(places, k=2)[0][:, 1]) if len(places) > 1 else 1.0
    discs = shapely.buffer(shapely.points(places), 0.75 * spacing, quad_segs=3)
    if len(places) > 1:
        frame = shapely.box(*shapely.total_bounds(discs))
        cells = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=frame, ordered=True)
        discs = shapely.intersection(discs, shapely.make_valid(shapely.get_parts(cells)))
    return discs[place_of]


def borders(polygons: Shape) -> tuple[Floats, csr_array]:
    """Each polygon's perimeter, and the symmetric matrix of the lengths that neighbours share."""
    gap = BORDER_GAP * np.median(np.sqrt(shapely.area(polygons)))
    grown = shapely.buffer(polygons, gap, join_style="mitre")
    one, other = shapely.STRtree(polygons).query(grown, "intersects")
    one, other = one[one != other], other[one != other]
    # The line runs on round each corner, as far as the gap.
    shared = shapely.length(shapely.intersection(shapely.boundary(polygons)[other], grown[one])) - 2 * gap
    lengths = csr_array((np.maximum(shared, 0), (one, other)), shape=(len(polygons), len(polygons)))
    lengths = (lengths + lengths.T) / 2
    return np.maximum(shapely.length(polygons), lengths.sum(axis=1)), lengths
