import io
import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely
from pytest import approx
from shapely.geometry import shape

from engines.catalog import CATALOG
from engines.core.results import execute
from service.intake.request import read_inputs
from tests.service.calling import as_file
from tests.service.readers.reading import AREAS, SETTINGS, complaint, value

PROCESS = CATALOG["mpa-equilibrium"]
# An edge that is straight in one CRS bends in another, so it needs points along it.
FEATURES = [
    {**feature, "geometry": json.loads(shapely.to_geojson(shape(feature["geometry"]).segmentize(0.002)))}
    for feature in PROCESS.presets["example-map"].inputs["areas"]["features"]
]
LAYER = {"type": "FeatureCollection", "features": FEATURES}


def write_areas(path, crs="EPSG:3857", layer=None):
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    shapes = [shape(feature["geometry"]) for feature in FEATURES]
    shapes = shapely.transform(shapes, project, interleaved=False)
    names = list(FEATURES[0]["properties"])
    columns = [np.array([feature["properties"].get(name) for feature in FEATURES], object) for name in names]
    pyogrio.raw.write(str(path), shapely.to_wkb(shapes), columns, names, crs=crs, geometry_type="Polygon", layer=layer)
    return path


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


@pytest.fixture
def shapefile(tmp_path):
    write_areas(tmp_path / "areas.shp")
    return {f"data/Areas{path.suffix.upper()}": path.read_bytes() for path in tmp_path.glob("areas.*")}


def summary(**inputs):
    return execute(PROCESS, read_inputs(PROCESS, {"preset": "example-map", **inputs}, {}, SETTINGS))["summary"]


def test_every_format_gives_the_same_answer(shapefile, tmp_path):
    geojson = json.dumps(LAYER).encode("utf-8-sig")
    for content in (zipped(shapefile), write_areas(tmp_path / "a.gpkg", "EPSG:3395").read_bytes(), geojson):
        assert summary(areas=as_file(content)) == approx(summary(areas=LAYER))


def test_a_missing_crs_is_named_and_can_be_given(shapefile):
    del shapefile["data/Areas.PRJ"]
    assert "missing CRS" in complaint(AREAS, zipped(shapefile))
    assert summary(areas=as_file(zipped(shapefile), crs="EPSG:3857")) == approx(summary(areas=LAYER))


def test_one_of_several_layers_must_be_chosen(tmp_path):
    write_areas(tmp_path / "a.gpkg", layer="old")
    content = write_areas(tmp_path / "a.gpkg", layer="new").read_bytes()
    assert "option layer" in complaint(AREAS, content)
    assert len(value(AREAS, content, layer="new")["features"]) == len(FEATURES)


def test_an_upload_cannot_make_the_reader_open_another_file(shapefile, tmp_path):
    other = write_areas(tmp_path / "other.gpkg", layer="other")
    source = f"<SrcDataSource>{other}</SrcDataSource>"
    pointer = f'<OGRVRTDataSource><OGRVRTLayer name="other">{source}</OGRVRTLayer></OGRVRTDataSource>'
    assert "must be GeoJSON" in complaint(AREAS, pointer)
    assert "no .shp" in complaint(AREAS, zipped({"areas.vrt": pointer}))
    assert "not part of a shapefile" in complaint(AREAS, zipped({**shapefile, "data/Areas.SHP": pointer}))

    path = write_areas(tmp_path / "virtual.gpkg", layer="areas")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA writable_schema = ON")
        virtual = f"CREATE VIRTUAL TABLE areas USING VirtualOGR('{other}')"
        database.execute("UPDATE sqlite_master SET sql = ?, rootpage = 0 WHERE name = 'areas'", (virtual,))
    assert "no layer" in complaint(AREAS, path.read_bytes()) or "not a GeoPackage" in complaint(
        AREAS, path.read_bytes()
    )


def test_members_are_never_unpacked_under_their_own_names(shapefile, tmp_path):
    escaping = {f"{tmp_path}/escaped{name[-4:]}": content for name, content in shapefile.items()}
    assert len(value(AREAS, zipped(escaping))["features"]) == len(FEATURES)
    assert not list(tmp_path.glob("escaped*"))


def test_stretches_of_coast_may_come_as_a_table():
    assert value(AREAS, "Start (mi),end_km,allows\n1,5,cod; ling\n") == [
        {"start_km": 1.609344, "end_km": 5, "allows": ["cod", "ling"]}
    ]
