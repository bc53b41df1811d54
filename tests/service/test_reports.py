"""The report in Chromium: its title, its map, its contrast and its printing."""

import re

import pytest
from playwright.sync_api import expect

from engines.catalog import CATALOG
from service.api.gateway import security_headers
from service.settings import SetupError, load_settings
from tests.service.calling import APPRAISAL, BROWSER
from tests.service.contrast import contrast
from tests.service.exports.finishing import MARKUP

# An A4 page less its margins, in CSS pixels.
PAPER = {"width": 688, "height": 1000}
TEXT_COLOURS = """() => [...document.querySelectorAll("body *")]
    .filter(element => element.checkVisibility())
    .filter(element => [...element.childNodes].some(node => node.nodeType === Node.TEXT_NODE && node.data.trim()))
    .map(element => {
        let behind = element;
        while (getComputedStyle(behind).backgroundColor === "rgba(0, 0, 0, 0)") behind = behind.parentElement;
        return [getComputedStyle(element).color, getComputedStyle(behind).backgroundColor, element.textContent];
    })"""


@pytest.fixture(scope="module")
def map_job(api):
    proposals = CATALOG["mpa-decision"].presets["example-map"].inputs["proposals"]
    layer = max(proposals.values(), key=lambda areas: len(str(areas)))
    features = [{**area, "properties": {"name": f"{MARKUP} {n}"}} for n, area in enumerate(layer["features"])]
    own = {"Nothing": [], MARKUP: {**layer, "features": features}}
    changes = {"replace": ["/proposals"], "proposals": own, "coast": {"cell_km": 4}}
    return api.finished_job("mpa-decision", preset="example-map", **changes)


def values_pointed_at(page):
    """What the map says as the pointer goes down its middle, at a few places across."""
    page.locator("#map[data-drawn]").scroll_into_view_if_needed()
    box, said = page.locator("#map").bounding_box(), set()
    for across in (0.2, 0.42):
        for down in range(int(box["height"] * 0.3), int(box["height"] * 0.7), 12):
            page.mouse.move(box["x"] + box["width"] * across, box["y"] + down)
            # Leaflet looks under the pointer at most every 32 ms.
            page.wait_for_timeout(35)
            said.add(page.locator("#map-hover").evaluate("hover => hover.hidden ? '' : hover.textContent"))
    return " ".join(said)


def test_a_job_is_given_a_title_an_author_and_a_currency_on_its_page(page, api):
    job = api.finished_job("restoration-appraisal", **APPRAISAL)
    page.goto(job)
    page.get_by_text("Set the title, author and currency").click()
    for name, text in (("Title", MARKUP), ("Author", "Council staff"), ("Currency", "€")):
        page.locator(".job-details").get_by_label(name).fill(text)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.locator(".byline")).to_contain_text("Council staff")
    expect(page.locator("#answer")).to_contain_text("€1.36 billion")
    assert "€" in api.get(f"{job}/charts/values.svg").text

    page.evaluate("() => { window.print = () => {}; }")
    page.get_by_text("Print without the tables").click()
    page.emulate_media(media="print")
    expect(page.locator("table:visible")).to_have_count(0)
    expect(page.locator("#first-chart")).to_be_visible()
    page.goto("/jobs")
    expect(page.get_by_role("row").filter(has_text=MARKUP)).to_contain_text(re.compile(r"Council staff\s+€"))


def test_a_program_changes_only_the_details_that_it_sends(api):
    job = api.finished_job("leslie-fit", **APPRAISAL)
    api.patch(job, json={"title": "Sea bass", "author": "Staff"})
    changed = api.patch(job, json={"author": None, "currency": "USD"}).json()
    assert [changed.get(name) for name in ("title", "author", "currency")] == ["Sea bass", None, "USD"]
    for body, pointer in (({"title": "a\nb"}, "/title"), ({"status": "failed"}, "/status"), ([], "")):
        assert api.patch(job, json=body).json()["errors"][0]["pointer"] == pointer
    link = api.post(f"{job}/shares").json()["href"]
    assert api.patch(link, json={"title": "Mine"}).status_code == api.post(f"{link}/details").status_code == 403
    assert "Set the title" not in api.get(link, headers=BROWSER).text
    assert api.get(job).json()["title"] == "Sea bass"


def test_a_comparison_goes_from_the_older_run_to_the_newer(page, api):
    runs = [{"survival": [s, 0], "fertility": [0, 2], "initial_numbers": [4, 2]} for s in (0.5, 0.6)]
    for years, inputs in zip((10, 30), runs, strict=True):
        api.finished_job("leslie-projection", horizon_years=years, **inputs)
    page.goto("/jobs?processID=leslie-projection")
    for box in page.get_by_role("checkbox").all()[:2]:
        box.check()
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_role("region", name="Inputs that differ")).to_contain_text(re.compile(r"10\s*30\s*\+20"))
    expect(page.get_by_role("img").first).to_have_accessible_name(re.compile("Older run: .* Newer run: "))


def test_the_map_gives_values_and_a_choice_of_proposal_and_keeps_names_as_text(page, api, map_job):
    page.goto(api.post(f"{map_job}/shares").json()["href"])
    expect(page.get_by_label("Proposal", exact=True)).to_have_value(MARKUP)
    assert page.locator("#map").bounding_box()["width"] == page.locator("#answer").bounding_box()["width"]
    protected = values_pointed_at(page)
    assert MARKUP in protected
    assert re.search(r"recruitment[\d.]+%", protected, re.IGNORECASE)
    expect(page.locator("#map-legend")).to_contain_text("Protected area")

    page.get_by_label("Proposal", exact=True).select_option("Nothing")
    expect(page.locator("#map-legend")).not_to_contain_text("Protected area")
    unprotected = values_pointed_at(page)
    assert "%" in unprotected
    assert MARKUP not in unprotected

    scale = page.locator(".leaflet-control-scale-line")
    before = scale.inner_text()
    page.get_by_role("button", name="Zoom in").click()
    expect(scale).not_to_have_text(before)
    assert page.locator('img[src="x"]').count() == 0


def test_the_report_as_a_file_draws_its_charts_and_map_with_no_service(browser, api, map_job, tmp_path):
    (tmp_path / "report.html").write_bytes(api.get(f"{map_job}/report.html").content)
    with browser.new_page(offline=True) as page:
        page.goto((tmp_path / "report.html").as_uri())
        expect(page.locator("#map-legend")).to_contain_text(MARKUP)
        assert min(page.locator("figure img").evaluate_all("images => images.map(image => image.naturalWidth)")) > 300


def test_printing_loses_no_table_and_clips_none_even_with_no_scripts(browser, api, map_job):
    with browser.new_page(viewport=PAPER, java_script_enabled=False) as page:
        page.goto(str(api.base_url.join(map_job)))
        assert page.locator("details.table:not([open])").count() > 2
        page.emulate_media(media="print")
        tables = page.locator("table").evaluate_all(
            "tables => tables.map(table => [table.checkVisibility(), table.getBoundingClientRect().right])"
        )
        assert len(tables) > 5
        assert all(is_visible and right <= PAPER["width"] + 0.5 for is_visible, right in tables)
        expect(page.locator("#downloads")).to_be_hidden()


def test_every_text_meets_wcag_aa(page, map_job):
    for path in ("/", "/jobs", "/processes/leslie-fit", map_job):
        page.goto(path)
        page.locator("details").evaluate_all("folds => folds.forEach(fold => fold.open = true)")
        pairs = {(ink, paper): text for ink, paper, text in page.evaluate(TEXT_COLOURS)}
        assert len(pairs) > 2
        assert {pair: text for pair, text in pairs.items() if contrast(*pair) < 4.5} == {}


def test_only_the_operators_tile_host_is_let_into_pages():
    def policy(**settings):
        return dict(security_headers(load_settings(**settings)))[b"content-security-policy"]

    assert b"img-src 'self' data:;" in policy()
    assert b"data: https://*.example.org;" in policy(map_tiles_url="https://{s}.example.org/{z}/{x}/{y}.png?k=1")
    for address in ("https://example.org/tiles", "https://a; script-src */{z}/{x}/{y}", "file:///{z}/{x}/{y}"):
        with pytest.raises(SetupError, match="REEFCAST_MAP_TILES_URL"):
            load_settings(map_tiles_url=address)
