"""A stored layer's features, found and sent at a cost in proportion to their number."""

import asyncio
from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

import numpy as np
import orjson
from fastapi import Request

from engines.core.arrays import Flags, Floats
from schemas.core.pointers import to_path
from service.api.context import context_of
from service.api.offload import Chunks
from service.api.stored import pieces_under
from service.database.connection import Database, Record
from service.exports.antimeridian import Box, cut, has_all_longitudes
from service.jobs.pieces import Piece, layer_pointer
from service.jobs.results import filled
from service.problems import ProblemError

NO_LAYER = "The job has no such layer. A job has layers if its inputs had geometry."


class Rows(NamedTuple):
    """Some of a piece's features, by their positions in it."""

    piece: Piece
    positions: Sequence[int]


class Layer(NamedTuple):
    database: Database
    job_id: UUID
    pieces: list[Piece]

    def everything(self) -> list[Rows]:
        return [Rows(piece, range(piece.row_count)) for piece in self.pieces]

    async def touching(self, bbox: Box) -> list[Rows]:
        """As the standard requires, a feature that has no place touches every box."""
        west, south, east, north = bbox
        spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
        areas = [(low, south, high, north) for low, high in spans]
        near = [piece for piece in self.pieces if piece.unplaced_count or _is_near(piece, areas)]
        on_edge = [piece for piece in near if not _is_within(piece, areas)]
        with_boxes = {piece.number: piece for piece in await filled(self.database, self.job_id, on_edge, "boxes")}
        return [
            await self._touching(with_boxes[piece.number], areas)
            if piece.number in with_boxes
            else Rows(piece, range(piece.row_count))
            for piece in near
        ]

    async def _touching(self, piece: Piece, areas: list[Box]) -> Rows:
        """Boxes settle most features, and only the rest are read to look at their shapes."""
        boxes = np.frombuffer(piece.boxes or b"", "<f8").reshape(-1, 4)
        touches = np.isnan(boxes[:, 0]) | np.any([_has_side_in(boxes, area) for area in areas], axis=0)
        overlaps = np.any([_overlaps(boxes, area) for area in areas], axis=0)
        if in_doubt := np.flatnonzero(overlaps & ~touches).tolist():
            (piece_read,) = await filled(self.database, self.job_id, [piece])
            touches[in_doubt] = await asyncio.to_thread(_shapes_touch, Rows(piece_read, in_doubt), areas)
        return Rows(piece, np.flatnonzero(touches).tolist())

    async def text(self, before: bytes, selected: list[Rows], after: bytes) -> Chunks:
        """The features' JSON with commas between them, cut at 180 degrees."""
        selected = [rows for rows in selected if rows.positions]
        if not selected:
            yield before + after
        for number, (piece, positions) in enumerate(selected, 1):
            (piece_read,) = await filled(self.database, self.job_id, [piece])
            features = await asyncio.to_thread(_features_text, Rows(piece_read, positions))
            yield (before if number == 1 else b",") + features + (after if number == len(selected) else b"")


async def layers_of(request: Request, job: Record) -> dict[str, Layer]:
    layers: dict[str, Layer] = {}
    for piece in await pieces_under(request, job, "/layers/"):
        name = to_path(piece.pointer)[1]
        layers.setdefault(name, Layer(context_of(request).database, job.id, [])).pieces.append(piece)
    return layers


async def layer_names(request: Request, job: Record) -> list[str]:
    return list(await layers_of(request, job))


async def named_layer(request: Request, job: Record, name: str) -> Layer:
    pieces = await pieces_under(request, job, layer_pointer(name)) if name.isprintable() else []
    if not pieces:
        raise ProblemError("not-found", NO_LAYER)
    return Layer(context_of(request).database, job.id, pieces)


def count_of(selected: list[Rows]) -> int:
    return sum(len(rows.positions) for rows in selected)


def page_of(selected: list[Rows], offset: int, limit: int) -> list[Rows]:
    page = []
    for piece, positions in selected:
        page.append(Rows(piece, positions[max(offset, 0) : max(offset + limit, 0)]))
        offset -= len(positions)
    return page


def _features_text(rows: Rows) -> bytes:
    piece = rows.piece
    may_cross = piece.extent is not None and has_all_longitudes(piece.extent)
    if len(rows.positions) == piece.row_count and not may_cross:
        return piece.text()
    features = piece.rows()
    chosen = [features[position] for position in rows.positions]
    if may_cross:
        chosen = [{**feature, "geometry": cut(feature["geometry"])} for feature in chosen]
    return orjson.dumps(chosen)[1:-1]


def _is_near(piece: Piece, areas: list[Box]) -> bool:
    return piece.extent is not None and any(_overlaps(np.array([piece.extent]), area)[0] for area in areas)


def _is_within(piece: Piece, areas: list[Box]) -> bool:
    if piece.extent is None:
        return True
    west, south, east, north = piece.extent
    return any(area[0] <= west and area[1] <= south and east <= area[2] and north <= area[3] for area in areas)


def _overlaps(boxes: Floats, area: Box) -> Flags:
    west, south, east, north = boxes.T
    return (west <= area[2]) & (south <= area[3]) & (east >= area[0]) & (north >= area[1])


def _has_side_in(boxes: Floats, area: Box) -> Flags:
    """A shape reaches every side of its box, so it touches an area that holds a whole side."""
    west, east = ((area[0] <= boxes[:, side]) & (boxes[:, side] <= area[2]) for side in (0, 2))
    south, north = ((area[1] <= boxes[:, side]) & (boxes[:, side] <= area[3]) for side in (1, 3))
    is_tight = boxes[:, 2] - boxes[:, 0] < 360
    return (west & east & (south | north)) | (south & north & (west | east) & is_tight)


def _shapes_touch(rows: Rows, areas: list[Box]) -> Flags:
    import shapely

    features = rows.piece.rows()
    shapes = [shapely.geometry.shape(cut(features[position]["geometry"])) for position in rows.positions]
    return np.asarray(np.any([shapely.intersects(shapes, shapely.box(*area)) for area in areas], axis=0))
