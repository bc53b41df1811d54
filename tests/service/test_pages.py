"""The pages, in Chromium."""

import re

import openpyxl
from playwright.sync_api import expect

from engines.catalog import CATALOG
from tests.service.calling import APPRAISAL, slow_fit
from tests.test_docs import ROOT, examples


def test_from_a_preset_and_a_spreadsheet_to_charts_and_a_workbook(page, analyst, tmp_path):
    lengths = tmp_path / "dockside.csv"
    lengths.write_text("Year,Length\n" + "".join(f"{2020 + n % 3},{27 + n % 11}\n" for n in range(300)))
    page.goto("/processes/mean-length-mortality")
    analyst.follow(CATALOG["mean-length-mortality"].presets["yellowtail-snapper"].title)
    analyst.press("clear", "/mean_lengths")
    analyst.fill({"/first_capture_length_mm": 260, "/window_years": "many"})
    analyst.upload("/samples", lengths)
    expect(page.locator(".error")).to_contain_text("has no unit")
    page.get_by_label("Unit of Length").select_option("cm")
    expect(page.locator(".reading")).to_contain_text("dockside.csv was read as")

    analyst.control("/first_capture_length_mm").press("Enter")
    window = page.locator('[name="/window_years"]')
    expect(window).to_be_focused()
    expect(window).to_have_accessible_description(re.compile("whole number, not 'many'"))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    window.fill("2")

    assert "2022" in analyst.run()
    widths = page.locator("figure img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) > 1
    assert min(widths) > 300
    with page.expect_download() as download:
        page.get_by_role("link", name="Workbook (xlsx)").click()
    download.value.save_as(tmp_path / "run.xlsx")
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    assert [cell.value for cell in book["mortality"]["A"]] == ["year", 2020, 2021, 2022]
    assert ("/window_years", 2, "years") in list(book["Inputs"].values)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_table_grows_and_takes_cells_pasted_from_a_spreadsheet(page, analyst):
    page.goto("/processes/mean-length-mortality?preset=gag-gulf")
    mark = page.locator('[name="held:/mean_lengths"]')
    expect(mark).to_be_checked()
    analyst.paste("/mean_lengths/0/year", [[2020, 700], [2021, 710]])
    expect(mark).not_to_be_checked()
    analyst.fill({"/first_capture_length_mm": 560})
    analyst.press("update")
    analyst.fill({"/mean_lengths/2/year": 2022, "/mean_lengths/3/year": 2023})
    analyst.paste("/mean_lengths/2/mean_length_mm", [[720], [730]])
    analyst.run()
    assert [list(row.values()) for row in analyst.inputs["mean_lengths"]] == [
        [2020 + n, 700 + 10 * n] for n in range(4)
    ]

    analyst.follow("Change the inputs")
    analyst.paste("/mean_lengths/0/year", [["Mean length (cm)", "Year"], [70, 2020], [75, 2021]])
    expect(page.locator(".reading")).to_contain_text("Pasted table was read as 2 rows")
    analyst.run()
    assert [row["mean_length_mm"] for row in analyst.inputs["mean_lengths"]] == [700, 750]


def test_every_control_of_a_form_has_a_name_for_screen_readers(page):
    unnamed = """controls => controls
        .filter(control => !control.labels.length && !control.ariaLabel).map(control => control.name)"""
    for process_id in ("mpa-decision", "uncertainty"):
        page.goto(f"/processes/{process_id}")
        assert page.locator("main :is(input:not([type=hidden]), select, textarea)").evaluate_all(unnamed) == []


def test_a_slider_redraws_the_report_and_stores_nothing_until_it_is_kept(page, api, analyst):
    job = api.finished_job("restoration-appraisal", **APPRAISAL, horizon_years=25)
    page.goto(job)
    answer, chart = page.locator("#answer"), page.locator("#first-chart")
    stored, newest = answer.inner_text(), api.get("/jobs?limit=1").json()["jobs"]
    page.get_by_role("slider", name="Discount rate").fill("0.07")
    expect(answer).not_to_have_text(stored)
    expect(chart).to_have_attribute("src", re.compile("^data:image/svg"))
    assert chart.get_attribute("alt").endswith(page.locator("#first-chart + figcaption span").inner_text())
    tried = answer.inner_text()
    assert api.get("/jobs?limit=1").json()["jobs"] == newest

    box = page.get_by_role("textbox", name="Discount rate")
    expect(box).to_have_value("7%")
    box.fill("700%")
    box.press("Enter")
    expect(page.locator("#what-if .error")).to_contain_text("Discount rate: This must be less than 1")
    page.get_by_role("button", name="Put back").click()
    expect(answer).to_have_text(stored)

    box.fill("7")
    box.press("Enter")
    expect(box).to_have_value("7%")
    with page.expect_navigation():
        page.get_by_role("button", name="Keep as a new run").click()
    expect(answer).to_have_text(tried)
    assert analyst.inputs == api.get(f"{job}/inputs").json() | {"discount_rate": 0.07}
    assert analyst.result["provenance"]["origins"]["/stock/price_per_fish"]["origin"] == "preset"


def test_a_job_shows_its_progress_and_then_its_report(page, api):
    page.goto(api.submit("leslie-fit", slow_fit()))
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator(".answer")).to_contain_text("growth rate")


def test_the_interactive_docs_run_an_example_with_no_internet(page):
    page.goto("/docs")
    page.get_by_text("Project a population").last.click()
    page.get_by_role("button", name="Execute", exact=True).click()
    expect(page.locator(".live-responses-table")).to_contain_text("damping_ratio")


def test_the_portal_guides_slider_works(page, api):
    html = examples(ROOT / "docs/guides/portal.md", "html").replace("http://127.0.0.1:8000", str(api.base_url))
    page.route("**/portal.html", lambda route: route.fulfill(body=html, content_type="text/html"))
    page.goto("/portal.html")
    page.get_by_role("slider").fill("0")
    expect(page.locator("output")).to_have_text("438")
    expect(page.locator("ul")).to_contain_text("does not stop the decline")
