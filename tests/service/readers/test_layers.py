import json
import sqlite3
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
from tests.service.readers.reading import AREAS, SETTINGS, complaint, read, value, warned, zipped

PROCESS = CATALOG["mpa-equilibrium"]
# An edge that is straight in one CRS bends in another, so it needs points along it.
FEATURES = [
    {**feature, "geometry": json.loads(shapely.to_geojson(shape(feature["geometry"]).segmentize(0.002)))}
    for feature in PROCESS.presets["example-map"].inputs["areas"]["features"]
]
LAYER = {"type": "FeatureCollection", "features": FEATURES}


def write_areas(path, crs="EPSG:3857", layer=None, driver=None):
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    shapes = [shape(feature["geometry"]) for feature in FEATURES]
    shapes = shapely.transform(shapes, project, interleaved=False)
    names = list(FEATURES[0]["properties"])
    columns = [np.array([feature["properties"].get(name) for feature in FEATURES], object) for name in names]
    pyogrio.raw.write(
        str(path), shapely.to_wkb(shapes), columns, names, crs=crs, geometry_type="Polygon", layer=layer, driver=driver
    )
    return path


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


def test_a_crs_that_contradicts_the_layer_s_own_is_reported(shapefile):
    assert "file_overruled" in warned(AREAS, zipped(shapefile), crs="EPSG:3395")
    assert warned(AREAS, zipped(shapefile), crs="EPSG:3857") == {}


def test_damaged_attributes_are_not_dropped(shapefile):
    shapefile["data/Areas.DBF"] = shapefile["data/Areas.DBF"][:40]
    assert "attributes are lost" in complaint(AREAS, zipped(shapefile))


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


def kml(*placemarks, before=""):
    return f'{before}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(placemarks)}</Document></kml>'


def placemark(feature):
    points = " ".join(f"{x},{y},0" for x, y in feature["geometry"]["coordinates"][0])
    ring = f"<outerBoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing></outerBoundaryIs>"
    data = "".join(f'<Data name="{name}"><value>{v or ""}</value></Data>' for name, v in feature["properties"].items())
    label = "<Point><coordinates>0, 0</coordinates></Point>"
    geometry = f"<MultiGeometry>{label}<Polygon>{ring}</Polygon></MultiGeometry>"
    return f"<Placemark><ExtendedData>{data}</ExtendedData>{geometry}</Placemark>"


def test_kml_geodatabases_wkt_and_archives_in_archives_give_the_same_answer(shapefile, tmp_path):
    folder = write_areas(tmp_path / "a.gdb", layer="areas", driver="OpenFileGDB")
    document = kml(*map(placemark, FEATURES))
    names = list(FEATURES[0]["properties"])
    rows = [[shape(f["geometry"]).wkt, *(str(f["properties"].get(name) or "") for name in names)] for f in FEATURES]
    expected = approx(summary(areas=LAYER), rel=1e-5)
    for content in (
        document.encode(),
        zipped({"doc.kml": document, "files/icon.png": b""}),
        zipped({f"data/a.gdb/{path.name}": path.read_bytes() for path in folder.iterdir()}),
        zipped({"inner.zip": zipped(shapefile), "sites.csv": "a\n1\n"}),
        zipped({"areas.geojson": json.dumps(LAYER)}),
        "\n".join(map("\t".join, [["WKT", *names], *rows])).encode(),
    ):
        assert summary(areas=as_file(content)) == expected


def test_kml_follows_no_link_and_expands_no_entity(tmp_path):
    other = tmp_path / "other.kml"
    other.write_text(kml(placemark(FEATURES[1])))
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    layer, account = read(AREAS, kml(link, placemark(FEATURES[0])))
    assert len(layer["features"]) == 1
    assert "does not follow" in account.warnings["rows_skipped"]
    assert "does not follow" in complaint(AREAS, kml(link))
    assert "entities" in complaint(AREAS, kml("&e;", before=f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other}">]>'))
    assert "nested more than" in complaint(AREAS, kml("<Folder>" * 60, "</Folder>" * 60))


def test_kml_is_read_in_the_encoding_that_it_declares():
    before = '<?xml version="1.0" encoding="windows-1250"?>'
    content = kml("<Placemark><name>\u0141eba</name></Placemark>", before=before).encode("cp1250")
    assert value(AREAS, content)["features"][0]["properties"]["name"] == "\u0141eba"


def test_a_geodatabase_must_hold_its_own_tables():
    assert "not a whole file geodatabase" in complaint(
        AREAS, zipped({"a.gdb/a00000001.gdbtable": "<OGRVRTDataSource/>"})
    )


def test_where_keeps_features(shapefile):
    name = FEATURES[1]["properties"]["name"]
    for content in (zipped(shapefile), json.dumps(LAYER)):
        (feature,) = value(AREAS, content, where={"NAME": name.upper()})["features"]
        assert feature["properties"]["name"] == name
    assert "not an attribute" in complaint(AREAS, json.dumps(LAYER), where={"depth": 1})
