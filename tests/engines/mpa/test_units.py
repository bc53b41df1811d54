"""Planning units and areas as polygons, in every form that they come in."""

import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from tests.engines.mpa.coasts import at, box, declaring, layer, line, measures, moved
from tests.engines.mpa.maps import on_units, settled, unit
from tests.running import column, pointers, refusal, warnings

SQUARES = layer(*(box(10 * n, 10 * n + 10, 0, 10, id=name) for n, name in enumerate("abc")))
REEF = layer(box(2, 12, 0, 2), box(8, 14, 0, 2), box(26, 28, 4, 5))
RESERVE = layer(box(-5, 11, -5, 15, name="West"))


def shape(feature):
    return shapely.geometry.shape(feature["geometry"])


def test_habitat_polygons_give_amounts_and_an_area_closes_its_share_of_them():
    result = settled({"units": SQUARES, "habitat": REEF}, areas=RESERVE)
    assert column(result, "units", "habitat") == approx([16, 8, 2], rel=1e-4)
    assert column(result, "units", "closed_share") == approx([1, 0.25, 0], abs=1e-4)
    assert column(result, "areas", "habitat_share") == approx([18 / 26], rel=1e-4)
    assert result["warnings"] == []


def test_without_habitat_polygons_an_area_closes_its_share_of_the_unit_and_overlaps_count_once():
    result = settled({"units": SQUARES}, areas=layer(box(0, 14, 0, 10), box(12, 16, 0, 10)))
    assert column(result, "units", "closed_share") == approx([1, 0.6, 0], abs=1e-4)
    assert column(result, "units", "habitat") == approx([100] * 3, rel=1e-4)
    assert "habitat_assumed" in warnings(result)


def test_areas_that_mostly_cut_through_units_are_warned_of():
    cutting, whole = (settled({"units": SQUARES}, areas=box(west, 14, 0, 10)) for west in (3, 0))
    assert "100% lies in units that are partly open" in warnings(cutting)["areas_cut_units"]
    assert "areas_cut_units" not in warnings(whole)


def test_an_area_may_reach_round_the_earth():
    world = {"type": "Polygon", "coordinates": [[[-180, -80], [180, -80], [180, 80], [-180, 80], [-180, -80]]]}
    assert settled({"units": SQUARES}, areas=world)["summary"]["habitat_protected"] == 1


def test_a_point_is_closed_whole_or_not_at_all():
    result = settled([unit("a", 10.9, 1), unit("b", 11.1, 1)], areas=layer(*RESERVE["features"], box(90, 99)))
    assert column(result, "units", "closed_share") == [1, 0]
    assert warnings(result)["features_outside"].endswith("cover no unit, and are left out: 2.")


def test_wkt_a_layer_in_any_crs_and_outlines_are_the_same_units():
    expected = measures(settled({"units": SQUARES, "habitat": REEF}, areas=RESERVE))
    to_mercator = pyproj.Transformer.from_crs("OGC:CRS84", "EPSG:3857").transform
    for units in (
        {"units": [{"id": own["properties"]["id"], "wkt": shape(own).wkt} for own in SQUARES["features"]]},
        {"units": declaring(moved(SQUARES, to_mercator), "EPSG:3857")},
        {"units": [{"id": name} for name in "cab"], "outlines": SQUARES},
    ):
        assert measures(settled({**units, "habitat": REEF}, areas=RESERVE)) == approx(expected, rel=1e-5)


def test_a_layer_of_points_brings_its_attributes():
    def point(name, km, **properties):
        geometry = {"type": "Point", "coordinates": at(km)}
        return {"type": "Feature", "geometry": geometry, "properties": {"PUID": name, **properties}}

    from_layer = settled({"units": layer(point(7, 0, Habitat=2, cost=None), point(8, 9, Habitat=5))}, [7])
    assert from_layer["summary"] == approx(settled([unit(7, 0, habitat=2), unit(8, 9, habitat=5)], [7])["summary"])


@pytest.mark.parametrize("move", [lambda x, y: (x, y + 65), lambda x, y: ((x + 349.9) % 360 - 180, y - 17)])
def test_areas_are_taken_on_the_ellipsoid_and_across_180_degrees(move):
    squares, reserve = moved(SQUARES, move), moved(RESERVE, move)
    result = settled({"units": squares}, areas=reserve)
    ring = np.array(squares["features"][0]["geometry"]["coordinates"][0])
    km2 = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*ring.T)[0] / 1e6
    assert column(result, "units", "habitat") == approx([km2] * 3, rel=1e-4)
    assert column(result, "units", "closed_share") == approx([1, 0.1, 0], abs=1e-3)
    assert column(result, "units", "longitude") == approx([move(*at(km))[0] for km in (5, 15, 25)])


def test_hexagons_are_as_wide_as_asked_and_hold_all_of_the_habitat():
    circle = shapely.Point(0, 0).buffer(10, quad_segs=300)
    bank = {"type": "Polygon", "coordinates": [[at(*corner) for corner in circle.exterior.coords]]}
    result = settled({"habitat": bank, "unit_km": 3}, areas=box(0, 20, -20, 20))
    habitat = column(result, "units", "habitat")
    assert (sum(habitat), max(habitat)) == approx((100 * np.pi, 3**2 * np.sqrt(3) / 2), rel=1e-4)
    assert result["summary"]["habitat_protected"] == approx(0.5, abs=1e-4)
    assert {len(own["geometry"]["coordinates"][0]) for own in result["layers"]["units"]["features"]} == {7}


def test_points_take_the_habitat_that_is_nearest():
    points = [unit(name, 10 * n + 5, 5, habitat=None) for n, name in enumerate("abc")]
    result = settled({"units": points, "habitat": REEF})
    assert column(result, "units", "habitat") == approx([16, 8, 2], rel=1e-4)
    assert list(warnings(result)) == ["unit_shapes_assumed"]


def test_an_area_of_units_is_drawn_as_one_outline():
    (area,) = settled({"units": SQUARES}, ["a", "b"])["layers"]["areas"]["features"]
    assert len(shape(area).geoms) == 1
    assert shape(area).bounds == approx((*at(0, 0), *at(20, 10)), abs=2e-4)


@pytest.mark.parametrize(
    ("given", "code", "words"),
    [
        ({"units": SQUARES, "habitat": box(20, 40, 0, 1)}, "habitat_outside_units", "50% of the habitat"),
        ({"units": layer(box(0, 9, id=1), box(5, 14, id=2)), "habitat": box(1, 9, 0, 1)}, "units_overlap", "50% more"),
        ({"units": layer(box(0, 9), box(9, 18))}, "units_numbered", "from 1"),
        ({"units": [{"id": "a"}], "outlines": SQUARES}, "features_skipped", "b and c"),
        ({"units": SQUARES, "unit_km": 3}, "input_unused", "hexagon width"),
        ({"units": layer(box(0, 9, id=1, habitat=4)), "habitat": box(1, 2)}, "input_unused", "own amounts"),
    ],
)
def test_nothing_is_dropped_in_silence(given, code, words):
    result = settled(given)
    assert words in warnings(result)[code]
    assert pointers(result, code)[0].startswith("/map/")


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        (on_units({"habitat": REEF}), "/map/unit_km", "width of the hexagons"),
        (on_units({"habitat": box(0, 900, 0, 900), "unit_km": 0.01}), "/map/unit_km", "limit of 100,000"),
        (on_units({"habitat": line((0, 0), (9, 0)), "unit_km": 1}), "/map/habitat", "no polygons"),
        (on_units({"units": layer(box(0, 9, id=1, habitat=-2))}), "/map/units", "habitat of feature 1 is -2"),
        (on_units({"units": layer(box(0, 9, id=1), box(9, 18, id=None))}), "/map/units", "id of feature 2 is blank"),
        (on_units([{"id": 1, "wkt": "LINESTRING (0 0, 1 1)"}]), "/map/units/0/wkt", "not the WKT"),
        (on_units([{"id": 1, "wkt": "POINT (nan 3)"}]), "/map/units/0/wkt", "not the WKT"),
        (on_units([{"id": 1, "wkt": "POINT (500000 4000000)"}]), "/map/units", "not a longitude"),
        (on_units({"units": [{"id": "z"}], "outlines": SQUARES}), "/map/outlines", "ids: z"),
        (on_units({"units": SQUARES}, areas=moved(RESERVE, lambda x, y: (y, x))), "/areas", "look swapped"),
    ],
)
def test_refusals(inputs, pointer, words):
    ((place, detail),) = refusal("mpa-equilibrium", **inputs).items()
    assert place == pointer
    assert words in detail
