"""Five ordinary jobs, from an analyst's own file to a report, in Chromium and with no JSON. All data are made up."""

import re
import zipfile

import numpy as np
import pyogrio.raw
import shapely
from playwright.sync_api import expect
from pytest import approx

from tests.engines.leslie.stocks import simulated
from tests.engines.stock.simulated import FISH, Fishery
from tests.running import column, run, warnings

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")


def table(path, *rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def shapefile(path, geometries, **attributes):
    """Zipped, in UTM zone 17 north."""
    values = [np.array(each, dtype=object) for each in attributes.values()]
    shapes, kind = shapely.to_wkb(geometries), geometries[0].geom_type
    pyogrio.raw.write(path, shapes, values, list(attributes), crs="EPSG:32617", geometry_type=kind)
    with zipfile.ZipFile(path.with_suffix(".zip"), "w") as archive:
        for extension in SHAPEFILE_PARTS:
            archive.write(path.with_suffix(extension), path.stem + extension)
    return path.with_suffix(".zip")


def assert_no_example_is_used(analyst):
    assert analyst.result["provenance"]["presets"] == []


def add_grouper(analyst):
    analyst.add("/species", "grouper")
    analyst.fill({"/species/grouper/life_history": "red-grouper", "/species/grouper/first_capture_age": 4})
    analyst.fill({"/species/grouper/dispersal_km": 5, "/species/grouper/states/0/crt": "25%"})
    analyst.fill({"/species/grouper/states/0/flep": "15%", "/species/grouper/states/0/probability": "likely = 1"})


def test_from_numbers_at_age_to_the_cut_that_stops_a_decline(page, analyst, tmp_path):
    numbers = simulated(0, 0.9).round()
    path = table(tmp_path / "stock.csv", ["Year", *range(10)], *([2000 + n, *row] for n, row in enumerate(numbers)))
    analyst.ask("leslie-fit")
    analyst.upload("/numbers_at_age", path)
    expect(page.locator(".reading")).to_contain_text("stock.csv was read as 25 rows")
    analyst.run()

    analyst.take_next_step()
    analyst.fill({"/stock/natural_mortality": 0.2})
    answer = analyst.run()
    stock = {"natural_mortality": 0.2, "assessment": {"first_year": 2000, "numbers_at_age": numbers.tolist()}}
    cut = run("restoration-appraisal", stock=stock)["summary"]["fishing_cut"]
    assert 0 < cut < 1
    assert f"a cut of {100 * cut:.3g}%" in answer
    assert_no_example_is_used(analyst)


def test_from_the_lengths_of_fished_sites_to_status_a_size_limit_and_a_plan(page, analyst, tmp_path):
    random, fished, closed = np.random.default_rng(0), Fishery(), Fishery(f_over_m=0.1)
    rows = [
        (2024, site, round(length / 10))
        for site, fishery in (("fished", fished), ("reserve", closed))
        for length in fishery.drawn(random, 1500)
    ]
    analyst.ask("length-spr")
    analyst.fill({f"/life_history/{name}": str(value) for name, value in FISH.items()})
    analyst.upload("/samples", table(tmp_path / "survey.csv", ("Year", "Site", "Length (cm)"), *rows))
    analyst.tick("where:Site:/samples", "fished")
    analyst.run()
    assert sum(row.get("count", 1) for row in analyst.inputs["samples"]) == 1500
    assert analyst.result["summary"]["spr"] == approx(fished.spr, abs=0.04)

    analyst.follow("Find the size limit")
    analyst.fill({"/spr_floor": "40%"})
    assert "40%" in analyst.run()
    assert analyst.result["summary"]["size_limit_mm"] > 300

    analyst.follow("Find a rebuilding plan")
    analyst.fill({"/catch_kg": "250,000", "/steepness": 0.8, "/recruitment_sd": 0})
    analyst.run()
    assert analyst.inputs["life_history"]["linf"] == FISH["linf"]
    assert analyst.result["summary"]["plan"]
    assert_no_example_is_used(analyst)


def test_from_a_shapefile_to_two_proposals_on_a_map(page, analyst, tmp_path):
    shore = shapefile(tmp_path / "shore.shp", [shapely.LineString([(5e5, 3e6), (5e5, 3.1e6)])])
    boxes = [shapely.box(5e5, 3e6 + 1e3 * km, 5.03e5, 3e6 + 1e3 * (km + 20)) for km in (10, 40, 70)]
    areas = shapefile(tmp_path / "areas.shp", boxes, Kind=["Reserve", "Park", "Reserve"], Stage=["now", "now", "later"])
    analyst.ask("mpa-decision")
    analyst.fill({"/coast/cell_km": 1})
    analyst.upload("/coast/shoreline", [shore.with_suffix(extension) for extension in SHAPEFILE_PARTS])
    analyst.add("/proposals", "Everything")
    analyst.upload("/proposals/Everything", areas)
    analyst.press("copy", "/proposals/Everything")
    analyst.fill({"name:/proposals/Everything 2": "Today"})
    analyst.tick("where:Stage:/proposals/Everything 2", "now")
    analyst.fill({"/area_rules/attribute": "Kind"})
    analyst.tick("pick:/area_rules/no_take", "Reserve")
    add_grouper(analyst)
    assert "Everything" in analyst.run()
    assert {name: len(layer["features"]) for name, layer in analyst.inputs["proposals"].items()} == {
        "Everything": 3,
        "Today": 2,
    }
    assert column(analyst.result, "proposals", "closed_share") == approx([0.4, 0.2], abs=0.02)
    expect(page.locator("#map.leaflet-container")).to_be_visible()
    page.get_by_role("combobox", name="Proposal").select_option("Today")
    assert_no_example_is_used(analyst)


def test_from_planning_units_to_a_searched_network(page, analyst, tmp_path):
    units = [(f"R{n}", 24.5 + 0.03 * (n // 5), -82 + 0.03 * (n % 5), 1 + n % 3) for n in range(20)]
    analyst.ask("mpa-search")
    analyst.upload("/map/units", table(tmp_path / "units.csv", ("Reef", "Lat", "Lon", "Coral"), *units))
    analyst.fill({"columns:id:/map/units": "Reef", "columns:habitat:/map/units": "Coral", "/max_closed_share": "30%"})
    add_grouper(analyst)
    analyst.run()
    found = analyst.result["summary"]
    assert 0 < found["closed_share"] <= 0.3
    expect(page.locator("#map.leaflet-container")).to_be_visible()

    analyst.take_next_step()
    analyst.run()
    assert any(
        areas and areas[0]["units"] == found["areas"][0]["units"] for areas in analyst.inputs["proposals"].values()
    )
    assert_no_example_is_used(analyst)


def test_from_an_appraisal_to_its_uncertainty_and_to_a_discount_rate_of_7_percent(page, analyst):
    page.goto("/")
    analyst.follow("Restore reef, cut fishing, or do nothing")
    analyst.fill({"/cost_per_km2": "12,000,000", "currency": "$"})
    at_3_percent, appraisal = analyst.run(), page.url

    analyst.follow("How sure is this?")
    page.get_by_label("Cost of reef", exact=True).fill("50")
    analyst.fill({"spread:/stock/price_per_fish": "25%", "/draws": 64})
    analyst.run()
    assert analyst.inputs["inputs"]["cost_per_km2"] == 12e6
    assert {"/summary/best_strategy", "/summary/npv_restoration"} <= set(analyst.inputs["targets"])
    assert {at: way["fraction"] for at, way in analyst.inputs["vary"].items()} == {
        "/stock/price_per_fish": 0.25,
        "/cost_per_km2": 0.5,
    }

    page.goto(appraisal)
    analyst.follow("Change the inputs")
    analyst.fill({"/discount_rate": "7%"})
    at_7_percent = analyst.run()
    expected = run("restoration-appraisal", preset="black-sea-bass", cost_per_km2=12e6, discount_rate=0.07)
    assert analyst.result["summary"] == expected["summary"]
    assert at_7_percent != at_3_percent
    assert "$" in at_7_percent
    assert "preset_values_remain" not in warnings(analyst.result)


def test_from_survey_catches_to_the_reef_that_makes_up_for_a_kill_as_a_titled_pdf(page, analyst, tmp_path):
    header = ("Study", "Species", "Period", "Gear", "On reef", "Off reef", "Sampled area (m2)")
    catches = [("Creek", "goby", month, "drop net", 30 + n, 0, 10) for n, month in enumerate(("May", "June", "July"))]
    analyst.ask("reef-survey")
    analyst.upload("/catches", table(tmp_path / "catches.csv", header, *catches))
    expect(page.get_by_text("The table also names: goby")).to_be_visible()
    analyst.add("/species", "goby")
    analyst.fill({"/species/goby/annual_weight_g": 5, "/species/goby/demersal": "yes"})
    analyst.run()

    analyst.take_next_step()
    analyst.run()
    analyst.take_next_step()
    expect(page.get_by_text("Still to fill in: Injuries, Build year.")).to_be_visible()
    analyst.fill({"/injuries/0/year": 2025, "/injuries/0/loss_kg": "20,000", "/build_year": 2027})
    analyst.fill({"title": "The Creek fish kill", "author": "Habitat section"})
    analyst.run()
    # At the peak there are 32 fish of 5 g on each 10 m2.
    assert analyst.inputs["production_kg_per_10m2_year"] == approx(0.16)
    assert_no_example_is_used(analyst)
    expect(page.get_by_role("heading", level=1)).to_have_text("The Creek fish kill")
    assert re.search(rb"/Title \(The Creek fish kill|/Title <FEFF005400680065002000430072", page.pdf())
