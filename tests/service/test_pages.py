"""The pages, in Chromium."""

import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from engines.catalog import CATALOG
from engines.core.process import Chunked
from tests.service.calling import path_of, slow_fit
from tests.test_docs import ROOT, examples

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
        yield playwright.chromium.launch(executable_path=installed)


@pytest.fixture
def page(browser, api):
    with browser.new_page(base_url=str(api.base_url)) as page:
        elsewhere, faults = [], []
        page.on("request", lambda sent: sent.url.startswith((str(api.base_url), "data:")) or elsewhere.append(sent.url))
        page.on("pageerror", lambda error: faults.append(error))
        yield page
    assert not elsewhere
    assert not faults


def test_from_a_preset_and_a_spreadsheet_to_charts_and_a_workbook(page, api, tmp_path):
    lengths = tmp_path / "dockside.csv"
    lengths.write_text("Year,Length\n" + "".join(f"{2020 + n % 3},{27 + n % 11}\n" for n in range(300)))
    page.goto("/")
    page.get_by_role("link", name=CATALOG["mean-length-mortality"].title).click()
    page.get_by_role("link", name=CATALOG["mean-length-mortality"].presets["yellowtail-snapper"].title).click()
    page.get_by_label("Mean lengths").fill("")
    page.get_by_label("First capture length").fill("260")
    page.get_by_label("Window years").fill("many")
    page.locator('[name="file:/samples"]').set_input_files(lengths)
    page.get_by_role("button", name="Run").click()

    expect(page.get_by_role("textbox", name="Samples")).to_have_accessible_description(re.compile("has no unit"))
    page.locator('[name="units:/samples"]').fill("length_mm = cm")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Window years")).to_be_focused()
    expect(page.get_by_label("Window years")).to_have_accessible_description(re.compile("integer, not 'many'"))
    page.get_by_label("Window years").fill("2")
    page.keyboard.press("Enter")

    expect(page.locator(".answer")).to_contain_text("2022")
    page.wait_for_load_state()
    widths = page.locator("figure img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) > 1
    assert min(widths) > 300
    with page.expect_download() as download:
        page.get_by_role("link", name="Workbook (xlsx)").click()
    download.value.save_as(tmp_path / "run.xlsx")
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    assert [cell.value for cell in book["mortality"]["A"]] == ["year", 2020, 2021, 2022]
    assert ("/window_years", 2, "years") in list(book["Inputs"].values)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)
def test_an_untouched_form_sends_its_preset(page, api, process):
    preset = max(process.presets, key=lambda name: len(str(process.presets[name].inputs)))
    page.goto(f"/processes/{process.id}?preset={preset}")
    send = "form => fetch(form.action, {method: 'POST', body: new FormData(form)}).then(reply => reply.url)"
    job = path_of(page.locator("main form").evaluate(send))
    expected = api.post(f"/processes/{process.id}/validation", json={"inputs": {"preset": preset}}).json()["inputs"]
    assert api.get(f"{job}/inputs").json() == expected
    if isinstance(process.engine, Chunked):
        api.delete(job)


def test_entries_are_added_and_removed_and_a_file_brings_its_own_years(page, api, tmp_path):
    (tmp_path / "cod.csv").write_text("year,1,2+\n2000,100,60\n2001,90,58\n2002,85,55\n2003,81,50\n")
    page.goto("/processes/restoration-appraisal")
    page.locator('[name="file:/stock/assessment/numbers_at_age"]').set_input_files(tmp_path / "cod.csv")
    page.get_by_label("Max fertility").fill("")
    page.get_by_text("stone_crab", exact=True).click()
    page.get_by_label("Leave out stone_crab").check()
    page.get_by_text("Add another").click()
    page.get_by_label("Name", exact=True).fill("blue/crab")
    for control in page.locator('input[name^="/other_species//"]').all():
        control.fill("1")
    page.get_by_role("button", name="Run").click()
    expect(page.locator(".answer")).to_be_visible()
    inputs = api.get(f"{path_of(page.url)}/inputs").json()
    assert list(inputs["other_species"]) == ["gag_grouper", "gray_snapper", "sheepshead", "blue/crab"]
    assert (inputs["stock"]["assessment"]["first_year"], inputs["stock"]["assessment"]["plus_group"]) == (2000, True)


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
