"""What the map is given to draw."""

import orjson
import pyogrio
import pytest
import shapely

from engines.core.phrases import percent
from service.exports.land import land_within
from service.exports.layers import geojson, geopackage
from service.exports.maps import map_document
from tests.service.exports.finishing import appraisal, changed, decision, finished


def is_land(shapes, longitude, latitude):
    """As the last shape that is painted there has it."""
    covering = (
        shape
        for shape in reversed(shapes)
        if any(shapely.contains_xy(shapely.Polygon(ring), longitude, latitude) for ring in shape["rings"])
    )
    return not next(covering, {"is_water": True})["is_water"]


@pytest.mark.parametrize(
    ("longitude", "latitude", "on_land"),
    [(-119.75, 34.02, True), (-119.75, 34.25, False), (-87, 43.5, False), (178, -17.8, True), (187.6, -13.6, True)],
    ids=["Santa Cruz Island", "its channel", "Lake Michigan", "Viti Levu", "Savai'i, past 180 degrees"],
)
def test_the_land_is_where_it_should_be(longitude, latitude, on_land):
    shapes = land_within((longitude - 1, latitude - 1, longitude + 1, latitude + 1))
    assert is_land(shapes, longitude, latitude) == on_land


def test_each_place_is_sent_once_with_the_values_of_every_row():
    run = decision()
    document = orjson.loads(map_document(run))
    (cells,) = (layer for layer in document["layers"] if layer["name"] == "cells")
    rows, column = run.result["tables"]["cells"], cells["columns"]["relative_recruitment"]
    assert len(cells["shapes"]) == len({row["cell"] for row in rows}) < len(rows)
    assert [column["texts"][code] for code in column["rows"]] == [percent(row["relative_recruitment"]) for row in rows]
    assert {choice["key"]: choice["chosen"] for choice in document["choices"]} == {
        "proposal": run.result["summary"]["best_proposal"].replace("_", " "),
        "outlook": "pessimistic",
    }


def test_a_map_across_the_antimeridian_is_in_one_piece():
    first, second, *_ = decision().result["layers"]["cells"]["features"]
    features = [
        {**feature, "geometry": {"type": "Point", "coordinates": [longitude, -17]}}
        for feature, longitude in ((first, 179.5), (second, -179.5))
    ]
    run = changed(decision(), layers={"cells": {"features": features}})
    assert orjson.loads(map_document(run))["bounds"] == [179.5, -17, 180.5, -17]


def test_a_file_of_layers_is_cut_at_the_antimeridian(tmp_path):
    cell = decision().result["layers"]["cells"]["features"][0]
    line = {"type": "LineString", "coordinates": [[179.5, -17], [-179.5, -17]]}
    run = changed(decision(), layers={"cells": {"features": [{**cell, "geometry": line}]}})
    assert shapely.from_geojson(geojson(run, "cells")).length == 1
    (tmp_path / "layers.gpkg").write_bytes(geopackage(run))
    assert shapely.from_wkb(pyogrio.raw.read(tmp_path / "layers.gpkg")[2][0]).length == 1


def test_a_place_with_no_habitat_is_not_coloured_as_collapsed():
    run = finished("mpa-equilibrium", preset="example-map")
    (cells,) = (layer for layer in orjson.loads(map_document(run))["layers"] if layer["name"] == "cells")
    column = cells["columns"]["relative_recruitment"]
    is_coloured = [column["levels"][code] is not None for code in column["rows"]]
    assert is_coloured == [cell["has_habitat"] for cell in run.result["tables"]["cells"]]
    assert not all(is_coloured)


def test_a_result_with_no_places_has_no_map():
    assert map_document(appraisal()) is None
