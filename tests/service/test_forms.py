"""The forms, sent with no JavaScript: what they run, and where a result says that each value came from."""

import re
from uuid import uuid4

import pytest
from starlette.datastructures import FormData

from engines.catalog import CATALOG
from engines.core.inputs import resolved_json
from engines.models import MODELS
from schemas.core.outline import branches, child, outline
from service.intake.request import read_inputs
from service.settings import Settings
from service.web.forms.controls import control_for, entry_of, fields_of, form_schema
from service.web.forms.earlier_runs import EarlierRun, JobFacts
from service.web.forms.reading import FormReader
from service.web.forms.requests import request_inputs
from service.web.forms.starts import from_job, from_preset
from tests.running import warnings
from tests.service.calling import BROWSER, as_file
from tests.service.exports.finishing import text_of
from tests.service.filling import Form

PRESETS = [(process.id, name) for process in CATALOG.values() for name in process.presets]
APPRAISAL = "/processes/restoration-appraisal?preset=black-sea-bass"
STEP_TO_SIZE_LIMIT = [step.process_id for step in CATALOG["mean-length-mortality"].leads_to].index("size-limit")
LENGTHS = "Year,Site,Size\n" + "".join(
    f"{2020 + n % 3},{'AB'[n % 2]},{27 + n % 11 + 5 * (n % 2)}\n" for n in range(300)
)


def inputs_of(api, job):
    return api.get(f"{job}/inputs").json()


def result_of(api, job):
    api.until(job, "successful")
    return api.get(f"{job}/results").json()


def origins_of(api, job):
    return {at: origin["origin"] for at, origin in result_of(api, job)["provenance"]["origins"].items()}


def rerun(api, job, process_id=None):
    return Form(api, f"/processes/{process_id or api.get(job).json()['processID']}?job={job.removeprefix('/jobs/')}")


def inputs_inside(schema, pointer=""):
    yield pointer, schema
    members = {"entry": entry_of(schema)} if entry_of(schema) else fields_of(schema)
    for name, member in members.items():
        yield from inputs_inside(member, f"{pointer}/{name}")


@pytest.mark.parametrize("process_id", MODELS)
def test_every_input_has_a_control_for_each_of_its_forms(process_id):
    for pointer, schema in inputs_inside(form_schema(process_id)):
        assert control_for(schema) != "file" or "x-file" in schema, pointer
        if child(schema, 0):
            assert not any(fields_of(branch) for branch in branches(schema)), pointer


@pytest.mark.parametrize(("process_id", "preset"), PRESETS)
def test_an_untouched_form_asks_for_its_preset_alone_and_so_does_its_rerun(api, process_id, preset):
    form, process = Form(api, f"/processes/{process_id}?preset={preset}"), CATALOG[process_id]
    sent = [(name, text) for name, texts in form.sent.items() for text in texts]
    assert not [text for _, text in sent if re.search(r'[\[{]\s*["\d]', text)]
    start = from_preset(process, preset)
    draft = FormReader(FormData(sent), start, {}).read(start.schema)
    assert request_inputs(draft, start) == {"preset": preset}

    resolved = read_inputs(process, {"preset": preset}, {}, Settings())
    job = JobFacts(uuid4(), process_id, preset, resolved.lineage["origins"], {})
    again = from_job(EarlierRun(job, resolved_json(resolved.inputs)), {})
    assert request_inputs(again.draft, again) == {"preset": preset}


@pytest.mark.parametrize("process_id", CATALOG)
def test_a_forms_labels_and_hints_speak_no_json(api, process_id):
    html = api.get(f"/processes/{process_id}", headers=BROWSER).text.partition("All the details")[0]
    # The names of files and of a table's rows are people's own.
    own = r'<select name="reuse.*?</select>|<textarea.*?</textarea>|also names:.*?</p>'
    text = text_of(re.sub(own, "", html, flags=re.DOTALL))
    assert re.findall(r"\w*[a-z]_[a-z]\w*| /[a-z]+|[{`]|\bnull\b|\(money", text) == []


@pytest.mark.parametrize("process_id", CATALOG)
def test_an_empty_form_says_what_is_missing(api, process_id):
    form = Form(api, f"/processes/{process_id}?preset=")
    assert not form.examples
    assert form.press("run").status == 400
    assert form.errors


@pytest.mark.parametrize("process_id", MODELS)
def test_each_upload_has_a_template_that_it_can_read(api, process_id):
    files = [at for at, schema in inputs_inside(outline(CATALOG[process_id].inputs)) if "x-file" in schema]
    for pointer in files:
        template = api.get(f"/processes/{process_id}/template", params={"input": pointer})
        content, headers = template.text, template.text.strip().split(",")
        if template.headers["content-type"].startswith("text/csv") and content.count("\n") == 1:
            content += "".join(",".join(f"2020-01-0{n}" if h == "date" else n for h in headers) + "\n" for n in "123")
        read = api.post("/datasets", params={"process": process_id, "input": pointer}, content=content)
        assert read.status_code == 201, (pointer, read.text)
        assert read.json()["reading"]["as_input"]["rows"]
        api.delete(read.headers["Location"])
    assert api.get(f"/processes/{process_id}/template?input=/nothing").status_code == 400


def test_only_what_was_changed_is_the_users(api):
    form = Form(api, APPRAISAL)
    assert {"/cost_per_km2", "/stock/price_per_fish"} <= form.examples
    form.fill({"/discount_rate": "7%", "/cost_per_km2": "12,000,000", "held:/stock/price_per_fish": []})
    form.fill({"title": "Bay reef", "author": "A. Analyst", "currency": "$"}).press("update")
    assert not {"/cost_per_km2", "/stock/price_per_fish"} & form.examples
    job = form.run()
    assert (inputs_of(api, job)["discount_rate"], inputs_of(api, job)["cost_per_km2"]) == (0.07, 12e6)
    own = {at for at, origin in origins_of(api, job).items() if origin == "request"}
    assert own == {"/discount_rate", "/cost_per_km2", "/stock/price_per_fish"}

    again = rerun(api, job)
    assert (again["title"], again["author"], again["currency"]) == ("Bay reef", "A. Analyst", "$")
    assert again.examples == form.examples
    assert result_of(api, again.run()) == result_of(api, job)


def test_entries_are_added_copied_renamed_and_removed(api):
    form = Form(api, APPRAISAL).press("remove", "/other_species/stone_crab").press("copy", "/other_species/sheepshead")
    form.fill({"name:/other_species/sheepshead 2": "gag_grouper"}).press("run")
    assert form.errors == ["Each entry needs a name of its own, so the names were left as they were."]
    form.fill({"name:/other_species/sheepshead 2": '12" drum', "new:/other_species": "blue/crab"}).press("run")
    assert (form.status, form['/other_species/12" drum/recruitment_age']) == (
        200,
        form["/other_species/sheepshead/recruitment_age"],
    )
    form.fill({name: "1" for name in form.sent if name.startswith("/other_species/blue~1crab/")})
    job = form.run()
    species = inputs_of(api, job)["other_species"]
    assert list(species) == ["gag_grouper", "gray_snapper", "sheepshead", '12" drum', "blue/crab"]
    assert species['12" drum'] == species["sheepshead"]
    assert origins_of(api, job)["/other_species/sheepshead"] == "preset"
    assert "preset_values_remain" in warnings(result_of(api, job))


def test_a_species_is_picked_and_then_edited(api):
    form = Form(api, "/processes/mean-length-mortality?preset=gag-gulf").fill({"/life_history": "black-grouper"})
    job = form.run()
    assert inputs_of(api, job)["life_history"]["linf"] == 1334
    form = rerun(api, job)
    assert form["/life_history"] == "black-grouper"
    edited = form.press("edit", "/life_history").fill({"/life_history/k": "0.2"}).run()
    assert inputs_of(api, edited)["life_history"] == inputs_of(api, job)["life_history"] | {"k": 0.2}


def test_a_table_is_edited_and_a_bad_cell_is_named(api):
    form = Form(api, "/processes/cohort-assessment?preset=gag-gulf")
    rows = CATALOG["cohort-assessment"].presets["gag-gulf"].inputs["history"]
    form.fill({"/history/2/fishing_mortality": "high"}).press("run")
    assert re.fullmatch(r"Row 3 . .*must be a number, not 'high'\.", *form.errors)
    form.fill({name: "" for name in form.sent if name.startswith("/history/0/")})
    history = inputs_of(api, form.fill({"/history/2/fishing_mortality": "0,5"}).run())["history"]
    assert history == [rows[1], rows[2] | {"fishing_mortality": 0.5}, *rows[3:]]


def test_an_upload_is_read_with_pickers_and_kept_on_a_rerun(api):
    form = Form(api, "/processes/mean-length-mortality?preset=yellowtail-snapper").press("clear-example")
    form.fill({"/life_history": "yellowtail-snapper", "/first_capture_length_mm": "260"})
    form.attach("/samples", "dock.csv", LENGTHS).press("update")
    assert "Size" in form.offered["columns:length_mm:/samples"]
    assert form.offered["where:Site:/samples"] == ["A", "B"]
    form.fill({"columns:length_mm:/samples": "Size", "units:length_mm:/samples": "cm", "where:Site:/samples": "A"})
    job = form.press("update").run()
    samples = inputs_of(api, job)["samples"]
    assert (sum(row.get("count", 1) for row in samples), max(row["length_mm"] for row in samples)) == (150, 370)

    following = Form(api, f"/processes/size-limit?job={job.removeprefix('/jobs/')}&step={STEP_TO_SIZE_LIMIT}").run()
    assert "dock.csv (only where Site is A) gave: Samples" in api.get(job, headers=BROWSER).text
    assert "which drew on dock.csv (only where Site is A), gave" in api.get(following, headers=BROWSER).text

    again = rerun(api, job)
    assert (again["where:Site:/samples"], again["dataset:/samples"]) == ("A", form["dataset:/samples"])
    assert result_of(api, again.run()) == result_of(api, job)
    api.delete(f"/datasets/{form['dataset:/samples']}")
    assert inputs_of(api, rerun(api, job).run()) == inputs_of(api, job)


def test_a_file_brings_its_own_years_over_the_examples(api):
    pasted = "year\t1\t2+\n2000\t100\t60\n2001\t90\t58\n2002\t85\t55\n2003\t81\t50\n"
    form = Form(api, "/processes/leslie-fit").fill({"paste:/numbers_at_age": pasted, "/max_fertility": ""})
    assert "2000 (from the file)" in form.press("update").html
    job = form.run()
    other = api.finished_job("leslie-fit", numbers_at_age=as_file("year,3,4\n1990,9,5\n1991,8,4\n1992,8,3\n"))
    with_new_file = rerun(api, other).attach("/numbers_at_age", "new.tsv", pasted).run()
    for each in (job, rerun(api, job).run(), with_new_file):
        inputs = inputs_of(api, each)
        assert (inputs["first_year"], inputs["first_age"], inputs["plus_group"]) == (2000, 1, True)


def test_a_long_table_stays_in_its_job_and_out_of_the_page(api):
    lengths = "year,length_mm\n" + "".join(f"2020,{270 + n / 100}\n" for n in range(9000))
    given = {
        "life_history": "yellowtail-snapper",
        "first_capture_length_mm": 260,
        "samples": as_file(lengths, name="a.csv"),
    }
    job = api.finished_job("mean-length-mortality", **given)
    form = rerun(api, job)
    assert "A table of 9,000 rows" in form.html
    assert "from a.csv" in form.html
    assert "270.01" not in form.html
    changed = form.fill({"/first_capture_length_mm": "280"}).run()
    assert inputs_of(api, changed) == inputs_of(api, job) | {"first_capture_length_mm": 280}


def test_a_job_with_no_recorded_origins_is_rerun_as_it_ran(api):
    """The first release kept none."""
    given = {"preset": "black-sea-bass", "cost_per_km2": 2e7, "other_species": {"stone_crab": None}}
    job = api.finished_job("restoration-appraisal", **given)
    run = EarlierRun(
        JobFacts(uuid4(), "restoration-appraisal", "black-sea-bass", {}, {}), api.get(f"{job}/inputs").content
    )
    start = from_job(run, {})
    assert request_inputs(start.draft, start) == given


def test_a_scenario_is_a_list_of_changes(api):
    form = Form(api, "/processes/reef-food-web?preset=sister-lake-scenarios").fill({"/days": "30"})
    form.press("remove", "/scenarios/capacity_halved/~1groups~1oysters~1carrying_capacity")
    form.fill({"new:/scenarios/capacity_halved": "/temperature/warming_celsius"}).press(
        "add", "/scenarios/capacity_halved"
    )
    job = form.fill({"/scenarios/capacity_halved/~1temperature~1warming_celsius": "2"}).run()
    scenarios = CATALOG["reef-food-web"].presets["sister-lake-scenarios"].inputs["scenarios"]
    assert inputs_of(api, job)["scenarios"] == scenarios | {"capacity_halved": {"temperature": {"warming_celsius": 2}}}
    api.delete(job)


def test_a_study_of_a_run_varies_that_runs_own_inputs(api):
    job = api.finished_job("restoration-appraisal", preset="black-sea-bass", cost_per_km2=2e7)
    form = rerun(api, job, "sweep").fill({"spread:/cost_per_km2": "50", "new:/vary": "/discount_rate", "/steps": "2"})
    form.press("add", "/vary").fill({"/vary/~1discount_rate/distribution": "choice"}).press("update")
    study = form.fill({"/vary/~1discount_rate/values": "3%; 7%"}).run()
    # A percentage of a cost could be meant as a share of it, and must not be read as 0.2 dollars.
    form.fill({"/vary/~1cost_per_km2/distribution": "normal"}).press("update")
    assert form.fill({"/vary/~1cost_per_km2/sd": "20%"}).press("run").errors == ["This must be a number, not '20%'."]
    inputs = inputs_of(api, study)
    assert inputs["inputs"] == inputs_of(api, job)
    assert inputs["vary"] == {
        "/discount_rate": {"distribution": "choice", "values": [0.03, 0.07]},
        "/cost_per_km2": {"distribution": "plus_or_minus", "fraction": 0.5},
    }
    origins = origins_of(api, study)
    assert (origins["/inputs/cost_per_km2"], origins["/inputs/other_species"]) == ("request", "preset")
    assert result_of(api, rerun(api, study).run()) == result_of(api, study)
