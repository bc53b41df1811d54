"""A result as it is stored: a head, and pieces that hold the rows of its layers and long tables.

The head is the result with null in place of each such list. A part of a result is read from its own pieces
alone, and the whole is sent a piece at a time, so neither costs memory in proportion to the result.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import orjson
from isal import isal_zlib

from engines.core.process import Json
from schemas.core.pointers import Path, to_pointer, value_at, with_value
from service.exports.antimeridian import bounding_box

MAX_PIECE_ROWS, MAX_PIECE_BYTES = 2000, 250_000
# A shorter table stays in the head, so that most results are stored by one statement.
LONG_TABLE_BYTES = 100_000
NO_ROWS = isal_zlib.compress(b"")


class Piece(NamedTuple):
    """Some rows of the list at `pointer`. `content` is their JSON, less the brackets, and compressed.

    `boxes` has the bounding box of each of a layer's features as four doubles, and `extent` the box of them all.
    `content` and `boxes` are None until they have been read.
    """

    number: int
    pointer: str
    first_row: int
    row_count: int
    size_bytes: int
    extent: list[float] | None = None
    unplaced_count: int = 0
    boxes: bytes | None = None
    content: bytes | None = None

    def text(self) -> bytes:
        assert self.content is not None
        return isal_zlib.decompress(self.content)

    def rows(self) -> list[Json]:
        return orjson.loads(b"[%b]" % self.text())


class Packed(NamedTuple):
    head: bytes
    pieces: Sequence[Piece]


# JSON text, of which some stretches are still to be taken from pieces.
Segments = list[bytes | Piece]


def layer_pointer(name: str) -> str:
    return to_pointer(("layers", name, "features"))


def pack(result: Json) -> Packed:
    head, pieces = result, list[Piece]()
    lists: list[Path] = [("tables", name) for name in result["tables"]]
    lists += [("layers", name, "features") for name in result.get("layers", {})]
    for path in lists:
        rows, is_layer = value_at(result, path), path[0] == "layers"
        runs = list(_runs(rows, 0, len(rows)))
        if not is_layer and sum(len(text) for _, _, text in runs) < LONG_TABLE_BYTES:
            continue
        head = with_value(head, path, None)
        for start, stop, text in runs:
            places = _places(rows[start:stop]) if is_layer else {}
            content = isal_zlib.compress(text, 1)
            pieces.append(
                Piece(len(pieces), to_pointer(path), start, stop - start, len(text), content=content, **places)
            )
    return Packed(orjson.dumps(head), pieces)


def _runs(rows: list[Json], start: int, stop: int) -> Iterator[tuple[int, int, bytes]]:
    """Rows are halved until they fit in a piece. An empty list has one empty run."""
    if stop - start <= MAX_PIECE_ROWS:
        text = orjson.dumps(rows[start:stop])[1:-1]
        if len(text) <= MAX_PIECE_BYTES or stop - start == 1:
            yield start, stop, text
            return
    middle = (start + stop) // 2
    yield from _runs(rows, start, middle)
    yield from _runs(rows, middle, stop)


def _places(features: list[Json]) -> dict[str, Any]:
    boxes = np.array([bounding_box(feature["geometry"]) for feature in features], "<f8").reshape(-1, 4)
    placed = boxes[~np.isnan(boxes[:, 0])]
    return {"extent": extent_of(placed.tolist()), "unplaced_count": len(boxes) - len(placed), "boxes": boxes.tobytes()}


def extent_of(boxes: Sequence[Sequence[float]]) -> list[float] | None:
    if not boxes:
        return None
    wests, souths, easts, norths = zip(*boxes, strict=True)
    return [min(wests), min(souths), max(easts), max(norths)]


def segments_of(packed: Packed, path: Path = ()) -> Segments:
    """The JSON of the value at `path`, which must not lie inside a list that is in pieces."""
    if not (packed.pieces or path):
        return [packed.head]
    lists: dict[str, list[Piece]] = {}
    for piece in packed.pieces:
        lists.setdefault(piece.pointer, []).append(piece)
    return list(_written(value_at(orjson.loads(packed.head), path), to_pointer(path), lists))


def _written(value: Any, pointer: str, lists: dict[str, list[Piece]]) -> Iterator[bytes | Piece]:
    if pointer in lists:
        for position, piece in enumerate(lists[pointer]):
            yield b"," if position else b"["
            yield piece
        yield b"]"
    elif any(inner.startswith(f"{pointer}/") for inner in lists):
        for position, (name, member) in enumerate(value.items()):
            yield (b"," if position else b"{") + orjson.dumps(name) + b":"
            yield from _written(member, pointer + to_pointer([name]), lists)
        yield b"}"
    else:
        yield orjson.dumps(value)


def size_of(segments: Segments) -> int:
    return sum(segment.size_bytes if isinstance(segment, Piece) else len(segment) for segment in segments)


def joined(segments: Segments) -> bytes:
    """For segments whose pieces have been read."""
    return b"".join(segment.text() if isinstance(segment, Piece) else segment for segment in segments)


def as_document(result: Segments) -> Segments:
    """OGC wants an object as {"value": ...}. Programs written for Reefcast 0.1 read its members beside that."""
    last = result[-1]
    assert isinstance(last, bytes)
    return [b'{"result":', *result[:-1], last.removesuffix(b"}"), b',"value":', *result, b"}}"]
