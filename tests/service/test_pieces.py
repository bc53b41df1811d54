"""Results in pieces, and shapes cut at 180 degrees."""

import orjson
import pytest
import shapely
from pytest import approx

from service.exports.antimeridian import bounding_box, cut
from service.jobs.pieces import MAX_PIECE_BYTES, as_document, joined, pack, segments_of, size_of


def made_up_result(count):
    rows = [{"cell": number, "note": "é]," * (200_000 if number == 7 else 10)} for number in range(count)]
    point = {"type": "Point", "coordinates": [1, 2]}
    features = [{"id": row["cell"], "geometry": point if row["cell"] else None, "properties": row} for row in rows]
    layers = {"a/b": {"type": "FeatureCollection", "features": features}}
    return {"summary": {"x": None}, "tables": {"cells": rows, "short": rows[:1]}, "layers": layers, "warnings": []}


@pytest.mark.parametrize("count", [0, 1, 2000, 4001])
def test_the_pieces_give_back_the_result_to_the_byte(count):
    result = made_up_result(count)
    packed = pack(result)
    whole = segments_of(packed)
    assert joined(whole) == orjson.dumps(result)
    assert size_of(whole) == len(orjson.dumps(result))
    assert orjson.loads(joined(as_document(whole))) == {"result": {**result, "value": result}}
    assert orjson.loads(joined(segments_of(packed, ("layers", "a/b")))) == result["layers"]["a/b"]
    assert all(piece.size_bytes <= MAX_PIECE_BYTES or piece.row_count == 1 for piece in packed.pieces)
    assert len(packed.head) < 1000


def line(*longitudes):
    return {"type": "LineString", "coordinates": [[longitude, step] for step, longitude in enumerate(longitudes)]}


@pytest.mark.parametrize("crossing", [line(179, -179), line(179, 181), line(-181, -179)])
def test_a_line_is_cut_where_it_crosses(crossing):
    assert cut(crossing) == {
        "type": "MultiLineString",
        "coordinates": [[[179, 0], [180, 0.5]], [[-180, 0.5], [-179, 1]]],
    }
    assert bounding_box(crossing) == (-180, 0, 180, 1)


def test_a_polygon_keeps_its_area_and_its_hole():
    outer = [[178, 0], [-178, 0], [-178, 4], [178, 4], [178, 0]]
    hole = [[-179.5, 1], [-179.5, 2], [-178.5, 2], [-178.5, 1], [-179.5, 1]]
    sides = shapely.geometry.shape(cut({"type": "Polygon", "coordinates": [outer, hole]}))
    assert [side.area for side in sides.geoms] == approx([8, 7])
    assert shapely.bounds(sides.geoms).tolist() == [[178, 0, 180, 4], [-180, 0, -178, 4]]


@pytest.mark.parametrize(
    "whole",
    [
        None,
        line(10, 20),
        line(-100, 0, 100),
        line(-180, 180),
        {"type": "MultiPoint", "coordinates": [[179, 0], [-179, 0]]},
    ],
)
def test_other_shapes_are_left_alone(whole):
    assert cut(whole) == whole
