"""OGC API - Features, and other reads of a part of a long result."""

import json

import pytest
import shapely

from benchmarks.harness import query
from tests.service.calling import BROWSER


def coast_through(*points):
    shoreline = {"type": "LineString", "coordinates": points}
    return {
        "coast": {"shoreline": shoreline, "habitat": None, "cell_km": 0.05},
        "areas": [{"start_km": 5, "end_km": 30}],
    }


@pytest.fixture(scope="module")
def job(api):
    """A made-up coast of several thousand cells, which crosses 180 degrees three times."""
    coast = coast_through([179.4, -17], [-179.7, -16.8], [179.8, -16.5], [-179.5, -16.4])
    return api.finished_job("mpa-equilibrium", preset="example-map", **coast, replace=["/areas"])


@pytest.fixture(scope="module")
def result(api, job):
    return api.get(f"{job}/results").json()


def all_pages(api, address, **query):
    page, features = api.get(address, params=query).json(), []
    while True:
        features += page["features"]
        assert page["numberReturned"] == len(page["features"])
        if not (following := [link["href"] for link in page["links"] if link["rel"] == "next"]):
            assert page["numberMatched"] == len(features)
            return features
        page = api.get(following[0]).json()


def in_database(api, job, statement, *values):
    return query(api.service.settings["database_url"], statement, *values, job.rpartition("/")[2])


def test_pages_hold_every_feature_once_and_none_jumps_across_the_map(api, job, result):
    features = all_pages(api, f"{job}/collections/cells/items", limit=777)
    assert len(features) > 4000
    assert [feature["properties"] for feature in features] == result["tables"]["cells"]
    assert features == api.get(f"{job}/layers/cells.geojson").json()["features"]
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert shapely.length(shapes).max() < 0.001
    assert (abs(shapely.get_coordinates(shapes)[:, 0]) <= 180).all()
    cut = [feature for feature in features if feature["geometry"]["type"] == "MultiLineString"]
    assert len(cut) == 3
    assert api.get(f"{job}/collections/cells/items/{cut[0]['id']}").json()["geometry"] == cut[0]["geometry"]


@pytest.mark.parametrize(
    ("bbox", "spans"),
    [
        ("179.5,-17,179.9,-16.52", [(179.5, 179.9)]),
        ("179.99,-17,-179.99,-16.52", [(179.99, 180), (-180, -179.99)]),
        ("-10,-17,10,-16.52", [(-10, 10)]),
        ("-180,-17,0,180,-16.52,9", [(-180, 180)]),
        ("179.60001,-17,179.60002,-16.52", [(179.60001, 179.60002)]),
    ],
)
def test_a_box_finds_just_the_features_that_touch_it(api, job, bbox, spans):
    features = api.get(f"{job}/layers/cells.geojson").json()["features"]
    area = shapely.union_all([shapely.box(west, -17, east, -16.52) for west, east in spans])
    expected = [feature for feature in features if area.intersects(shapely.geometry.shape(feature["geometry"]))]
    assert all_pages(api, f"{job}/collections/cells/items", bbox=bbox) == expected
    assert bool(expected) == (bbox != "-10,-17,10,-16.52")


@pytest.mark.parametrize(
    "bad",
    [
        *("colour=red", "limit=0", "limit=x", "datetime=soon", "datetime=2021-01-01/2020-01-01", "f=xml"),
        *("bbox=", "bbox=1,2,3,4,5", "bbox=0,5,1,4", "bbox=0,0,1,91", "bbox=-181,0,1,1", "bbox=0,0,nan,1"),
    ],
)
def test_unknown_and_invalid_parameters_are_refused(api, job, bad):
    (error,) = api.get(f"{job}/collections/cells/items?{bad}").json()["errors"]
    assert error["pointer"] == f"/query/{bad.partition('=')[0]}"


def test_what_the_standard_asks_of_the_other_addresses(api, job):
    for path in ("conformance", "collections", "collections/cells", "collections/cells/items/1"):
        assert api.get(f"{job}/{path}?colour=red").status_code == 400
    assert {"service-desc", "service-doc", "conformance", "data"} <= {
        link["rel"] for link in api.get(job).json()["links"]
    }
    assert api.get(f"{job}/collections/areas/items?limit=99999&datetime=2020-01-01/..").json()["numberReturned"] == 1
    assert api.get(f"{job}/collections/%00/items").status_code == 404


def test_a_long_document_reaches_a_browser_whole_and_as_text(api, job, result):
    page = api.get(f"{job}/results/result", headers=BROWSER).text
    text = page.partition("<code>")[2].partition("</code>")[0]
    assert page.startswith("<!doctype html>")
    assert json.loads(text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")) == result


def test_an_input_may_come_from_any_row_of_a_long_table(api, job, result):
    def taken(pointer):
        inputs = {"preset": "black-sea-bass", "area_km2": {"href": f"{job}/results#{pointer}"}}
        return api.post("/processes/restoration-appraisal/validation", json={"inputs": inputs}).json()

    expected = result["tables"]["cells"][3000]["relative_recruitment"]
    assert taken("/tables/cells/3000/relative_recruitment")["inputs"]["area_km2"] == expected
    assert taken("/layers/cells/features/3000/properties/relative_recruitment")["inputs"]["area_km2"] == expected
    for missing in ("/tables/cells/99999/cell", "/tables/cells/-1/cell", "/tables/cells/x", "/tables/cells/0/x"):
        assert "has no value" in taken(missing)["detail"]


def test_a_result_that_was_stored_whole_reads_the_same(api, job, result):
    before = api.get(f"{job}/collections/cells/items?offset=1500").content
    in_database(api, job, "DELETE FROM result_pieces WHERE job_id = %s")
    in_database(api, job, "UPDATE jobs SET result = %s, piece_count = NULL WHERE id = %s", json.dumps(result))
    assert api.get(f"{job}/collections/cells/items?offset=1500").content == before
    assert in_database(api, job, "SELECT piece_count > 0 FROM jobs WHERE id = %s") == [(True,)]
    assert api.get(f"{job}/results").json() == result


def test_a_part_is_read_without_the_rest_and_dismissal_removes_every_piece(api):
    job = api.finished_job("mpa-equilibrium", preset="example-map", coast={"cell_km": 0.02})
    first_features = "pointer = '/layers/cells/features' AND first_row = 0"
    assert in_database(
        api, job, f"UPDATE result_pieces SET content = '' WHERE NOT ({first_features}) AND job_id = %s RETURNING 1"
    )
    assert api.get(f"{job}/collections/cells").json()["extent"]
    assert api.get(f"{job}/collections/cells/items/5").json()["id"] == 5
    assert api.get(f"{job}/collections/cells/items?limit=100").json()["numberMatched"] > 2000
    assert api.get(f"{job}/tables/areas.csv").status_code == 200
    api.delete(job)
    assert in_database(api, job, "SELECT count(*) FROM result_pieces WHERE job_id = %s") == [(0,)]
    assert api.get(f"{job}/collections/cells/items").status_code == 410
