"""What a report says."""

import json
import re
from dataclasses import replace

import pytest

from engines.catalog import CATALOG
from engines.core.phrases import figure, percent
from service.exports.report import answer_html, glance, report_file
from service.exports.tables import result_tables
from tests.service.calling import as_file
from tests.service.exports.finishing import (
    MARKUP,
    appraisal,
    as_released,
    changed,
    decision,
    finished,
    html_of,
    text_of,
)

COD = "year,1,2+\n2000,100,60\n2001,90,58\n2002,85,55\n2003,81,50\n"


def test_the_answer_and_the_figures_round_alike_and_name_the_currency():
    run = appraisal()
    answer, rest = html_of(run).split("</p>", 1)
    summary = run.result["summary"]
    for text in (f"{figure(summary['required_area_km2'])} km²", percent(summary["fishing_cut"]), "1.36 billion USD"):
        assert text in answer
        assert text in rest
    assert "money" not in text_of(rest).lower()


def test_a_glance_is_the_top_of_the_report():
    run = appraisal()
    seen = glance(run)
    assert text_of(seen["figures"]) in text_of(html_of(run))
    assert seen["chart"]["finding"].startswith("Value by strategy. ")
    assert seen["chart"]["svg"].startswith("<svg")


def test_a_charts_alt_text_is_its_finding():
    run = appraisal()
    alts = [text_of(alt) for alt in re.findall(r'alt="([^"]*)"', html_of(run))]
    assert alts == [f"{chart.title}. {chart.draw(run.result)['description']}" for chart in run.process.charts]


def test_files_are_named_and_a_preset_that_left_nothing_is_not_cited():
    run = finished("leslie-fit", preset="black-sea-bass", max_fertility=None, numbers_at_age=as_file(COD))
    run.result["provenance"]["origins"]["/numbers_at_age"]["name"] = MARKUP
    html = html_of(run)
    assert f"{MARKUP} gave: Numbers at age" in text_of(html)
    assert MARKUP not in html
    assert "SEDAR" not in html


def test_an_input_layer_is_given_by_its_size_and_its_origin():
    assert "Shoreline a layer of 1 feature Example" in text_of(html_of(decision()))


def test_a_result_from_before_origins_were_traced_cites_its_whole_preset():
    preset = CATALOG["mpa-decision"].presets["example-map"]
    text = text_of(html_of(as_released(decision())))
    assert "uses made-up figures from" in text
    assert all(note in text for note in (preset.source, *preset.made_up))


def test_a_study_cites_the_preset_that_it_ran_and_labels_what_it_points_at():
    inputs = {"preset": "example-coast"}
    vary = {"/flep": {"distribution": "choice", "values": [0.2, 0.4]}}
    run = finished("sweep", process="mpa-equilibrium", inputs=inputs, vary=vary, targets=["/summary/persistence"])
    text = text_of(html_of(run))
    assert CATALOG["mpa-equilibrium"].presets["example-coast"].made_up[0] in text
    assert not re.search(r"/(summary|flep)", text)
    assert re.search(r"Persistence 20% [\d.]+ Persistence 40%", text, re.IGNORECASE)
    assert re.search(r"Inputs \u203a FLEP[^%]* \d+% Example", text)


def test_a_term_is_explained_where_it_is_used():
    assert "Fraction of lifetime egg production" in html_of(decision())
    assert "Fraction of lifetime egg production" not in html_of(appraisal())


def test_a_wide_table_is_split_and_loses_no_column():
    (areas,) = (table for table in result_tables(decision()) if table.name == "areas")
    labels = [[cells.column.label for cells in part] for part in areas.parts]
    assert len(labels) > 1
    assert all(part[:3] == ["Proposal", "Outlook", "Area"] for part in labels)
    rows = decision().result["tables"]["areas"]
    filled = {key for row in rows for key, value in row.items() if value not in (None, "")}
    assert 3 + sum(len(part) - 3 for part in labels) == len(filled)


def test_a_table_is_whole_up_to_its_limit_and_past_that_says_what_is_left_out():
    tables = appraisal().result["tables"]

    def with_rows(count):
        return changed(appraisal(), tables={**tables, "years": tables["years"][:1] * count})

    (years,) = (table for table in result_tables(with_rows(1000)) if table.name == "years")
    assert years.shown_count == 1000
    assert "left out" not in html_of(appraisal())
    said = "Its first 50 rows follow, and 951 rows are left out. All of them are in the sheet \u201cyears\u201d"
    assert said in text_of(html_of(with_rows(1001)))


@pytest.mark.parametrize(
    ("answer", "first"),
    [
        ("Cut by 1.5%. Then wait.", "Cut by 1.5%."),
        ("Close St. Lucie for E. morio. Wait.", "Close St. Lucie for E. morio."),
    ],
)
def test_the_first_sentence_of_the_answer_stands_out(answer, first):
    assert answer_html(answer).startswith(f"<strong>{first}</strong>")


def test_a_limit_of_a_plan_names_its_input_in_words():
    run = finished("plan-search", **CATALOG["plan-search"].warm_up)
    text = text_of(html_of(run))
    assert "the ceiling on effort Levers \u203a Effort \u203a High" in text
    assert not re.search(r"[a-z]_[a-z]| /[a-z]|`|JSON Pointer", text)


def test_a_files_warning_offers_the_forms_choices_and_no_json():
    lengths = as_file("Year,Site,Length (mm)\n" + "2020,A,600\n2020,B,700\n" * 2, name="first_capture_length_mm.csv")
    run = finished("mean-length-mortality", life_history="gag-grouper", first_capture_length_mm=500, samples=lengths)
    (pooled,) = (caveat for caveat in run.caveats if "Site" in caveat)
    assert pooled.startswith("first_capture_length_mm.csv: ")
    assert "\u201cUse only some rows\u201d" in pooled
    assert "{" not in pooled


def test_the_file_names_no_address_and_keeps_a_title_as_text():
    run = finished("leslie-projection", survival=[0.5, 0], fertility=[0, 2], initial_numbers=[4, 2])
    html = report_file(replace(run, title=MARKUP, author="A. Analyst")).decode()
    assert MARKUP not in html
    assert f"{MARKUP} {run.process.title} · A. Analyst" in text_of(html)
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^"]*)"', html)} == {"data:"}


def test_no_name_can_close_the_element_that_holds_the_map():
    layers = decision().result["layers"]
    area = layers["areas"]["features"][0]
    named = {**area, "properties": {**area["properties"], "area": MARKUP}}
    run = changed(decision(), layers={**layers, "areas": {"features": [named]}})
    held = re.search(r'id="map-data">(.*?)</script>', report_file(run).decode())[1]
    assert json.loads(held)["layers"][0]["columns"]["area"]["texts"] == [MARKUP]
