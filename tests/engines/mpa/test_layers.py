import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from engines.catalog import CATALOG
from tests.engines.mpa.coasts import (
    KM_PER_DEGREE,
    at,
    box,
    declaring,
    equilibrium,
    layer,
    line,
    mapped,
    measures,
    moved,
)
from tests.running import column, refusal, row, run, warnings

RESERVES = layer(box(10.25, 30.5, name="West"), box(60, 80, 1, 40, name="Offshore"))
KINDS = layer(box(10, 20, Type="SMR"), box(40, 45, Type="smca "), box(70, 71, Type="Park"), box(90, 92, Type=1.0))


def on_map(areas=None, **inputs):
    return run("mpa-equilibrium", **mapped(areas, **inputs))


def refused(areas=None, **inputs):
    return refusal("mpa-equilibrium", **mapped(areas, **inputs))


def test_polygons_give_the_same_answer_as_their_stretches():
    habitat = layer(box(0, 40, 0.5, 2), box(55, 100, 0.5, 2))
    result = on_map(RESERVES, coast={"habitat": habitat})
    listed = equilibrium([1] * 40 + [0] * 15 + [1] * 45, [(10.25, 30.5), (60, 80)], flep=0.3)
    assert measures(result) == approx(measures(listed), rel=1e-6)
    assert result["summary"]["coast_km"] == approx(100)
    assert result["warnings"] == []


def test_cells_have_true_length_at_high_latitude():
    shoreline = {"type": "LineString", "coordinates": [[0, 60], [2, 60]]}
    summary = on_map(coast={"shoreline": shoreline})["summary"]
    assert summary["coast_km"] == approx(2 * 55.8, rel=1e-4)
    assert summary["cell_km"] == approx(summary["coast_km"] / 112)


@pytest.mark.parametrize(
    "name",
    [
        "EPSG:32632",
        "urn:ogc:def:crs:EPSG::3857",
        "http://www.opengis.net/def/crs/EPSG/0/4326",
        "urn:ogc:def:crs:OGC:1.3:CRS84",
        pyproj.CRS("EPSG:32632").to_wkt("WKT1_ESRI"),
        pyproj.CRS("EPSG:32632").to_3d().to_wkt(),
        pyproj.CRS("EPSG:3857").to_wkt("WKT1_GDAL"),
    ],
    ids=lambda name: name[:24],
)
def test_any_declared_crs_gives_the_same_answer(name):
    move = pyproj.Transformer.from_crs("OGC:CRS84", name, always_xy=True).transform
    result = on_map(declaring(moved(RESERVES, move), name))
    assert column(result, "areas", "shore_km") == approx([20.25, 20], abs=0.01)


def test_a_coast_may_cross_the_antimeridian():
    inputs = moved({"areas": RESERVES, "line": line((0, 0), (100, 0))}, lambda x, y: ((x + 349.8) % 360 - 180, y))
    result = on_map(inputs["areas"], coast={"shoreline": inputs["line"]})
    assert measures(result) == approx(measures(on_map(RESERVES)), rel=1e-6)


def test_an_island_is_a_circle_and_an_area_may_span_its_start():
    corners = [at(0, 0), at(20, 0), at(20, 20), at(0, 20), at(0, 0)]
    result = on_map(box(-2, 5, -2, 5), coast={"shoreline": {"type": "Polygon", "coordinates": [corners]}})
    assert column(result, "areas", "shore_km") == approx([10], abs=0.01)
    recruits = column(on_map(coast={"shoreline": box(0, 20, 0, 20)}, flep=0.5), "cells", "recruitment")
    assert recruits == approx([1 - 0.35 / 0.5] * 80)


def test_an_area_across_the_mouth_of_a_bay_does_not_close_the_bay():
    shoreline = line((0, 0), (20, 0), (20, -30), (22, -30), (22, 0), (42, 0))
    result = on_map(box(15, 27, 0.5, 3), coast={"shoreline": shoreline})
    assert column(result, "areas", "shore_km") == approx([10], abs=0.01)


def test_a_hole_and_an_area_wider_than_the_map():
    area = box(-3000, 3000, -900, 900)
    area["geometry"]["coordinates"] += box(40, 70, -9, 9)["geometry"]["coordinates"]
    result = on_map(area)
    assert column(result, "areas", "shore_km") == approx([70], abs=0.01)


def test_pieces_of_shoreline_are_joined_in_any_order_and_islands_are_reported():
    pieces = [line((100, 0), (70.5, 0)), line((20, 0), (70, 0)), box(40, 41, 20, 21)["geometry"], line((20, 0), (0, 0))]
    result = on_map(RESERVES, coast={"shoreline": {"type": "GeometryCollection", "geometries": pieces}})
    assert result["summary"]["coast_km"] == approx(100)
    assert row(result, "areas", area="West")["start_km"] == approx(10.25)
    assert "0.5 km" in warnings(result)["shoreline_bridged"]
    assert "4 km, such as islands" in warnings(result)["shoreline_pieces_dropped"]


@pytest.mark.parametrize("crs", [None, "EPSG:3857"])
def test_features_that_are_far_off_broken_or_empty_are_reported(crs):
    bow_tie = box(50, 60, -1, 3, name="Bow tie")
    ring = bow_tie["geometry"]["coordinates"][0]
    ring[1], ring[2] = ring[2], ring[1]
    unclosed = box(80, 90, name="Unclosed")
    unclosed["geometry"]["coordinates"][0].pop()
    point = {"type": "Feature", "properties": {"name": "Buoy"}, "geometry": {"type": "Point", "coordinates": at(5)}}
    nothing = {"type": "Feature", "properties": None, "geometry": None}
    areas = layer(box(10, 30, 5.1, 9, name="Island"), bow_tie, unclosed, point, nothing)
    if crs:
        areas = declaring(moved(areas, pyproj.Transformer.from_crs("OGC:CRS84", crs).transform), crs)
    result = on_map(areas)
    assert column(result, "areas", "shore_km") == approx([0, 10, 10, 0, 0], abs=1e-3)
    assert warnings(result)["features_outside"].endswith(": Island.")
    assert warnings(result)["features_repaired"].endswith(": Bow tie and Unclosed.")
    assert warnings(result)["features_skipped"].endswith(": Buoy and 5.")
    assert [feature["geometry"] is None for feature in result["layers"]["areas"]["features"]] == [0, 0, 0, 1, 1]


def test_offshore_km_says_how_far_out_counts():
    result = on_map(box(10, 30, 5.1, 9), coast={"offshore_km": 5.2})
    assert column(result, "areas", "shore_km") == approx([20], abs=1e-3)
    assert "layer_outside" in warnings(on_map(box(10, 30, 5.1, 9)))
    assert "areas_narrow" in warnings(on_map(box(10, 30, 0, 0.1)))


def test_bare_features_bare_geometries_heights_and_foreign_members_are_read():
    feature = {**moved(box(10, 30), lambda x, y: (x, y, -12)), "id": "a", "bbox": [0, 0, 1, 1], "source": {"by": None}}
    for areas in (feature, feature["geometry"], {**layer(feature), "name": "reserves", "crs": None}):
        assert on_map(areas)["summary"]["habitat_protected"] == approx(0.2)
    assert on_map(layer())["summary"]["habitat_protected"] == 0


def test_rules_say_which_values_are_no_take_and_what_the_others_allow():
    rules = {"attribute": "type", "no_take": ["SMR", 1, "SMRR"], "partial_take": {"SMCA": ["rockfish"]}}
    result = on_map(KINDS, area_rules=rules)
    assert column(result, "areas", "take") == ["none", "some", "all", "none"]
    assert result["summary"]["habitat_protected"] == approx(0.12)
    assert "'Park' (1)" in warnings(result)["areas_open"]
    assert "Did you mean SMR?" in warnings(result)["rule_unused"]
    other = on_map(KINDS, area_rules={**rules, "partial_take": {"SMCA": ["urchin"]}})
    assert other["summary"]["habitat_protected"] == approx(0.17)
    assert "all_areas_protected" in warnings(on_map(KINDS))


def test_a_feature_may_list_the_species_that_it_allows():
    areas = layer(box(10, 20, take="urchin, rockfish"), box(30, 35, take=["urchin"]), box(50, 52, take=None))
    assert column(on_map(areas, area_rules={"allows_attribute": "take"}), "areas", "closed") == [False, True, True]


def test_a_layer_laid_over_a_presets_works_and_names_what_is_left_behind():
    feature = CATALOG["mpa-equilibrium"].presets["example-map"].inputs["areas"]["features"][0]
    result = run("mpa-equilibrium", preset="example-map", areas={**feature, "features": [feature, feature]})
    assert column(result, "areas", "area") == ["West Head"]
    assert "features is ignored" in warnings(result)["layer_leftovers"]
    elsewhere = refusal("mpa-equilibrium", preset="example-map", coast={"shoreline": line((0, 0), (100, 0))})
    assert "null removes a preset's habitat" in elsewhere["/coast/habitat"]


def test_results_have_a_geometry_for_each_row():
    result = on_map(RESERVES)
    cells = [shapely.geometry.shape(feature["geometry"]) for feature in result["layers"]["cells"]["features"]]
    assert shapely.length(cells) * KM_PER_DEGREE == approx(np.ones(100), abs=1e-3)
    west = shapely.geometry.shape(result["layers"]["areas"]["features"][0]["geometry"])
    assert west.bounds == approx((*at(10.25, -0.5), *at(30.5, 3)), abs=1e-6)
    assert west.geoms[0].exterior.is_ccw
    (listed,) = on_map([{"start_km": 5, "end_km": 8}])["layers"]["areas"]["features"]
    assert shapely.geometry.shape(listed["geometry"]).bounds == approx((*at(5), *at(8)), abs=1e-6)


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        ({"areas": moved(RESERVES, lambda x, y: (y, x))}, "/areas", "look swapped"),
        (
            {"coast": {"shoreline": moved(line((0, 0), (9, 0)), lambda x, y: (y, x - 130))}},
            "/coast/shoreline",
            "swapped",
        ),
        ({"areas": moved(RESERVES, lambda x, y: (x * 1e5, y * 1e5))}, "/areas", "no CRS"),
        ({"areas": declaring(RESERVES, "EPSG:3310")}, "/areas/crs", "look like degrees"),
        ({"areas": declaring(RESERVES, "EPSG:999999")}, "/areas/crs", "not a known"),
        ({"areas": declaring(RESERVES, "EPSG:4978")}, "/areas/crs", "not a known"),
        ({"areas": layer(declaring(box(1, 2), "EPSG:3310"))}, "/areas/features/0/crs", "one CRS"),
        ({"areas": line((0, 0), (9, 0))}, "/areas", "no polygons"),
        ({"areas": {"start_km": 1, "end_km": 2}}, "/areas/type", "GeoJSON"),
        ({"areas": {"type": "Polygon", "coordinates": [[1, 2]]}}, "/areas/coordinates/0/0", "[[[x, y], ...]]"),
        ({"areas": RESERVES, "coast": {"shoreline": None, "habitat": [1]}}, "/areas", "coast.shoreline"),
        ({"coast": {"habitat": box(10, 30, 6, 9)}}, "/coast/habitat", "holds no fish"),
        ({"coast": {"habitat": layer()}}, "/coast/habitat", "holds no fish"),
        ({"coast": {"habitat": [1, 1]}}, "/coast/habitat", "make 100 cells"),
        ({"coast": {"cell_km": 0.001}}, "/coast/cell_km", "100,000 cells"),
        ({"areas": KINDS, "area_rules": {"attribute": "Kind", "no_take": ["a"]}}, "/area_rules/attribute", "Type"),
        ({"areas": KINDS, "area_rules": {"attribute": "Type", "no_take": ["a"]}}, "/area_rules/no_take", "'SMR'"),
    ],
)
def test_refusals(inputs, pointer, words):
    ((place, detail),) = refused(**inputs).items()
    assert place == pointer
    assert words in detail


@pytest.mark.parametrize(
    "name",
    [
        "+init=local:1",
        "+proj=longlat +nadgrids=shift.gsb",
        "EPSG:4326 +nadgrids=shift.gsb",
        "shift.prj",
        '{"type": "GeographicCRS"}',
        'GEOGCS["x",DATUM["x",SPHEROID["x",6378137,298],EXTENSION["PROJ4_GRIDS","shift.gsb"]]]',
        'BOUNDCRS[ABRIDGEDTRANSFORMATION["x",METHOD["NTv2"],parameterfile["x","shift.gsb"]]]',
        'PROJCRS["x",CONVERSION["x",METHOD["PROJ merc"]]]',
        'GEOGCRS["x",REMARK["PROJ CRS string: +proj=longlat +nadgrids=shift.gsb"]]',
    ],
)
def test_a_crs_that_could_name_a_file_never_reaches_proj(name):
    assert "are not read" in refused(declaring(RESERVES, name))["/areas/crs"]


def test_a_linked_crs_is_not_followed():
    assert "in place" in refused({**RESERVES, "crs": {"type": "link", "properties": {"href": "a.prj"}}})["/areas/crs"]
    on_map(RESERVES)
    assert not pyproj.network.is_network_enabled()
