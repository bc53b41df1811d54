"""`reefcast run --output` and `reefcast describe`."""

import json
import os

import openpyxl
import pyogrio
import pytest
from typer.testing import CliRunner

from engines.catalog import CATALOG
from service.cli.app import app

FIT = ["run", "leslie-fit", "--preset", "black-sea-bass"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The command sets variables for its children, which later tests must not inherit.
    monkeypatch.setattr(os, "environ", os.environ.copy())
    return tmp_path


def reefcast(*arguments):
    return CliRunner().invoke(app, arguments)


def test_each_output_is_written_by_its_extension(folder):
    names = ["fit.html", "fit.XLSX", "fit.csv", "cod-predictions.csv", "survival.svg", "fit.json"]
    done = reefcast(*FIT, "--title", "Sea bass", *(part for name in names for part in ("--output", name)))
    assert "growth rate" in done.stdout
    assert "<h1>Sea bass</h1>" in (folder / "fit.html").read_text()
    assert openpyxl.load_workbook(folder / "fit.XLSX")["Report"]["A1"].value == "Sea bass"
    assert (folder / "fit.csv").read_text().startswith("age,survival")
    assert "fit.csv: the table vital_rates (for another, end the file's name in predictions.csv" in done.stderr
    assert (folder / "cod-predictions.csv").read_text().startswith("year,age")
    assert "Survival by age" in (folder / "survival.svg").read_text()
    assert (folder / "fit.json").read_text() == reefcast(*FIT).stdout


def test_the_layers_are_written_together_or_by_name(folder):
    reefcast(
        "run", "mpa-equilibrium", "--preset", "example-map", "-o", "m.gpkg", "-o", "m.geojson", "-o", "areas.geojson"
    )
    assert set(pyogrio.list_layers("m.gpkg")[:, 0]) == {"areas", "cells"}
    together, areas = (json.loads((folder / name).read_text())["features"] for name in ("m.geojson", "areas.geojson"))
    assert 0 < len(areas) == sum(feature["properties"]["layer"] == "areas" for feature in together) < len(together)


def test_a_request_brings_its_own_title(folder):
    (folder / "request.json").write_text('{"inputs": {"preset": "black-sea-bass"}, "title": "Sea bass", "author": "A"}')
    reefcast("run", "leslie-fit", "--inputs", "request.json", "--author", "B", "-o", "fit.xlsx")
    provenance = dict(openpyxl.load_workbook("fit.xlsx")["Provenance"].values)
    assert (provenance["title"], provenance["author"]) == ("Sea bass", "B")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["-o", "fit.pdf"], "must end in one of .html"),
        (["-o", "absent/fit.html"], "no folder absent"),
        (["-o", "fit.gpkg"], "this run has no layers"),
        (["--title", "Sea bass"], "needs --output"),
        (["--currency", "x" * 13, "-o", "fit.html"], "/currency"),
        (["--file", "/numbers_at_age=cod.csv", "--set", "/max_fertility=null", "-o", "./cod.csv"], "would overwrite"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused(folder, arguments, said):
    table = "year,1,2+\n2000,100,60\n2001,90,58\n2002,85,55\n"
    (folder / "cod.csv").write_text(table)
    assert said in str(reefcast(*FIT, *arguments).exception)
    assert [path.read_text() for path in folder.iterdir()] == [table]


@pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)
def test_describe_lists_every_input_and_preset(process):
    said = reefcast("describe", process.id).stdout
    assert all(f"  /{field.alias or name}\n" in said for name, field in process.inputs.model_fields.items())
    assert all(f"  {preset}: " in said for preset in process.presets)


def test_describe_gives_limits_units_and_defaults():
    assert "[number (≥ 0, < 1); unit: fraction; default: 0.03]" in reefcast("describe", "restoration-appraisal").stdout
    assert "Did you mean leslie-fit" in str(reefcast("describe", "leslie-fat").exception)
