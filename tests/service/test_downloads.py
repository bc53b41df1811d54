"""Datasets in; tables, workbooks, charts and layers out."""

import csv
import io
from xml.etree import ElementTree

import openpyxl
import pyogrio
import pytest
from pytest import approx

from engines.catalog import CATALOG
from tests.running import without_lineage
from tests.service.calling import APPRAISAL, BROWSER

NAMES = ['=HYPERLINK("x")', "<script>alert(1)</script>", "<r>&</r>", "@SUM(1)", "Mérou 石斑"]
TABLE = "Year;Age 1;Age 2+\n2000;100,5;50\n2001;100,5;50\n2002;90;40\n".encode("utf-16")


@pytest.fixture(scope="module")
def job(api):
    crab = CATALOG["restoration-appraisal"].presets["black-sea-bass"].inputs["other_species"]["stone_crab"]
    return api.finished_job("restoration-appraisal", **APPRAISAL, other_species=dict.fromkeys(NAMES, crab))


@pytest.fixture(scope="module")
def map_job(api):
    return api.finished_job("mpa-equilibrium", preset="example-map", coast={"cell_km": 0.05})


def test_a_dataset_shows_how_it_reads_and_its_runs_outlive_it(api):
    name = "<b>=é\r\n.csv"
    dataset = api.post("/datasets", params={"name": name}, content=TABLE).json()
    assert dataset["reading"]["columns"] == ["Year", "Age 1", "Age 2+"]
    as_input = api.get(dataset["href"], params={"process": "leslie-fit", "input": "/numbers_at_age"}).json()
    assert as_input["reading"]["as_input"]["supplies"] == {"first_year": 2000, "first_age": 1, "plus_group": True}
    assert "<b>" not in api.get(dataset["href"], headers=BROWSER).text
    content = api.get(f"{dataset['href']}/content")
    assert content.content == TABLE
    assert content.headers["Content-Disposition"].endswith("%3Cb%3E%3D%C3%A9.csv")

    job = api.finished_job("leslie-fit", numbers_at_age={"href": dataset["href"]})
    assert api.delete(dataset["href"]).status_code == 204
    assert api.execute("leslie-fit", {"numbers_at_age": {"href": dataset["href"]}}).status_code == 400
    repeated = api.run("leslie-fit", **api.get(f"{job}/inputs").json())
    assert without_lineage(repeated) == without_lineage(api.get(f"{job}/results").json())


def test_a_dataset_keeps_its_options_and_an_unreadable_one_is_refused(api):
    lengths = {"file": ("lengths.csv", b"year,size\n2000,60\n2000,70\n")}
    dataset = api.post("/datasets", files=lengths, data={"options": '{"units": {"length_mm": "cm"}}'}).json()
    inputs = {"life_history": "gag-grouper", "first_capture_length_mm": 500, "samples": {"href": dataset["href"]}}
    assert api.run("mean-length-mortality", **inputs)["tables"]["mortality"][0]["mean_length_mm"] == 650
    odd = b'{"type": "Feature", "geometry": null, "properties": {"a": NaN, "b": 99999999999999999999999}}'
    assert api.post("/datasets", content=odd).json()["reading"]["first_rows"] == [{"a": None, "b": 1e23}]
    assert "not a text file" in api.post("/datasets", content=b"\x89PNG\0\1\2\3").json()["detail"]


def test_names_stay_text_in_csv(api, job):
    rows = list(csv.DictReader(io.StringIO(api.get(f"{job}/tables/values.csv").content.decode("utf-8-sig"))))
    assert [row["species"] for row in rows[5:10]] == [f"'{name}" if name[0] in "=@" else name for name in NAMES]
    assert float(rows[0]["commercial"]) == api.get(f"{job}/results").json()["tables"]["values"][0]["commercial"]


def test_a_list_in_a_cell_becomes_columns(api):
    job = api.finished_job("leslie-projection", survival=[0.5, 0], fertility=[0, 2], initial_numbers=[4, 2])
    assert api.get(f"{job}/tables/projection.csv").text.split()[:2] == [
        "year,total,numbers_0,numbers_1",
        "0,6.0,4.0,2.0",
    ]


def test_the_workbook_has_the_whole_run_and_no_formula(api, job):
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{job}/workbook.xlsx").content))
    assert {"Summary", "Warnings", "values", "years", "Inputs", "Input table 1", "Provenance"} <= set(book.sheetnames)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [cell.value.strip() for cell in book["values"]["B"][6:11]] == NAMES
    assert {row[0]: row[1] for row in book["Summary"].values}["reef_area_km2"] == approx(52.155, abs=1e-3)
    assert book["Input table 1"]["A2"].value == 10_522_600


def test_names_stay_text_in_charts_and_pages(api, job):
    chart = ElementTree.fromstring(api.get(f"{job}/charts/benefits.svg").text)
    assert set(NAMES) <= set(chart.itertext())
    assert api.get(f"{job}/charts/values.png").content.startswith(b"\x89PNG")
    assert "vega-lite" in api.get(f"{job}/charts/values.json").json()["$schema"]
    job_id = job.rpartition("/")[2]
    for path in (job, f"{job}/inputs", f"/processes/restoration-appraisal?job={job_id}"):
        page = api.get(path, headers=BROWSER).text
        assert "&lt;script&gt;" in page
        assert "<script>" not in page


def test_two_jobs_are_compared(api):
    jobs = [api.finished_job("restoration-appraisal", **APPRAISAL, discount_rate=rate) for rate in (0.03, 0.07)]
    query = {"job": [job.rpartition("/")[2] for job in jobs]}
    assert api.get("/comparison", params=query).json()["inputs"] == [
        {"pointer": "/discount_rate", "left": 0.03, "right": 0.07}
    ]
    assert api.get("/comparison", params=query, headers=BROWSER).text.count('class="answer"') == 2


def test_gdal_reads_every_feature_with_its_field_types(api, map_job, tmp_path):
    cells = api.get(f"{map_job}/results").json()["tables"]["cells"]
    assert len(cells) > 1000
    (tmp_path / "layers.gpkg").write_bytes(api.get(f"{map_job}/layers.gpkg").content)
    (tmp_path / "cells.geojson").write_bytes(api.get(f"{map_job}/layers/cells.geojson").content)
    link = api.post(f"{map_job}/shares").json()["href"]
    kinds = {name: {type(cell[name]) for cell in cells} - {type(None)} for name in cells[0]}
    for source in (f"OAPIF:{link}", tmp_path / "layers.gpkg", tmp_path / "cells.geojson"):
        meta, _, shapes, columns = pyogrio.raw.read(source, layer="cells")
        read = dict(zip(meta["fields"], columns, strict=True))
        assert (len(shapes), meta["crs"]) == (len(cells), "EPSG:4326")
        for name, (kind,) in kinds.items():
            assert read[name].dtype.kind == {int: "i", float: "f", bool: "b", str: "O"}[kind], (source, name)
        assert read["relative_recruitment"].tolist() == approx([cell["relative_recruitment"] for cell in cells])


def test_features_are_found_by_box_and_by_id(api, map_job):
    cells = f"{map_job}/collections/cells"
    west, south, east, north = api.get(cells).json()["extent"]["spatial"]["bbox"][0]
    everything = api.get(f"{cells}/items?limit=1").json()["numberMatched"]
    half = api.get(f"{cells}/items", params={"bbox": f"{west},{south},{east},{(south + north) / 2}"}).json()
    assert 0 < half["numberMatched"] < everything
    first = half["features"][0]
    assert api.get(f"{cells}/items/{first['id']}").json()["properties"] == first["properties"]
    assert api.get(f"{cells}/items/0").status_code == api.get(f"{map_job}/collections/none/items").status_code == 404
    assert api.get(f"{cells}/items?bbox=1,2,3").status_code == 400
