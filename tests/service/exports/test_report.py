"""What a report says."""

import json
import re
from dataclasses import replace

from engines.catalog import CATALOG
from engines.core.phrases import figure, percent
from service.exports.report import glance, report_file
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
    seen = glance(run.process, run.result, "USD", run.inputs)
    assert text_of(seen["figures"]) in text_of(html_of(run))
    assert seen["finding"].startswith("Value by strategy. ")
    assert seen["chart"].startswith("<svg")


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
    assert "uses made-up figures" in text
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


def test_a_table_that_is_cut_short_says_so():
    assert "These are the first 50 rows" in html_of(decision())
    assert "These are the first" not in html_of(appraisal())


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
