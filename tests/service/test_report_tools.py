"""What a report offers: its next steps, and its sliders."""

import re
from dataclasses import replace
from functools import cache
from html import unescape

import pytest

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.process import Slider
from schemas.core.pointers import to_path, value_at
from service.web.forms.dials import dials_of
from service.web.forms.starts import has_value
from tests.service.calling import APPRAISAL, BROWSER, path_of
from tests.service.filling import Form

STEPS = [(process, number) for process in CATALOG.values() for number in range(len(process.leads_to))]


@cache
def preset_job(api, process_id, preset):
    """With no preset, the job has the process's quick inputs."""
    job = api.finished_job(process_id, **({"preset": preset} if preset else CATALOG[process_id].warm_up))
    return job, api.get(f"{job}/inputs").json(), api.get(f"{job}/results").json()


def step_links(api, address):
    page = api.get(address, headers=BROWSER).text
    offered = re.findall(r'aria-label="Next steps">(.*?)</nav>', page, re.DOTALL)
    return {unescape(title): unescape(href) for href, title in re.findall(r'href="(.*?)".*?>(.*?)<', "".join(offered))}


@pytest.mark.parametrize(("process", "number"), STEPS, ids=[f"{p.id}.{number}" for p, number in STEPS])
def test_a_next_step_opens_a_form_that_lacks_nothing_that_was_carried(api, process, number):
    step = process.leads_to[number]
    presets = [None, *process.presets] if process.warm_up else process.presets
    runs = (preset_job(api, process.id, preset) for preset in presets)
    job, inputs, result = next(run for run in runs if all(has_value(run[2], at) for at in step.from_result.values()))
    carried = {to: at for to, at in step.places_in(inputs).items() if has_value(inputs, at)} | dict(step.from_result)
    form = Form(api, f"/processes/{step.process_id}?job={job.removeprefix('/jobs/')}&step={number}")
    assert "from the earlier run" in form.html
    reply = form.send("run")
    if reply.status_code == 400:
        assert all(error.startswith("This is required") for error in Form(api, "", reply).errors)
        return
    following = path_of(reply.headers["Location"])
    given = api.get(f"{following}/inputs").json()
    api.delete(following)
    for to, at in carried.items():
        value = value_at(result if to in step.from_result else inputs, to_path(at))
        assert is_within(value, value_at(given, to_path(to))), to


def is_within(value, resolved):
    """Resolving adds defaults, and drops nulls."""
    if isinstance(value, dict):
        return all(member is None or is_within(member, resolved[name]) for name, member in value.items())
    if isinstance(value, list):
        return all(is_within(*pair) for pair in zip(value, resolved, strict=True))
    return value == resolved


def test_a_carried_value_is_credited_to_its_job_until_it_is_changed(api):
    job, _, _ = preset_job(api, "leslie-fit", "black-sea-bass")
    links = step_links(api, job)
    assert list(links) == [CATALOG["leslie-fit"].leads_to[0].title, "Change the inputs", "How sure is this?"]
    form = Form(api, next(iter(links.values())))
    following = form.fill({"/stock/natural_mortality": "0.3", "/stock/assessment/first_year": "2000"}).run()
    origins = api.get(f"{following}/results").json()["provenance"]["origins"]
    assert origins["/stock/assessment/numbers_at_age"] == {"origin": "job", "name": job.removeprefix("/jobs/")}
    assert origins["/stock/assessment/first_year"]["origin"] == "request"
    assert api.get(f"/processes/leslie-fit?f=html&job={job.removeprefix('/jobs/')}&step=0").status_code == 404


def test_made_up_figures_are_still_owned_up_to_two_jobs_later(api):
    job = api.finished_job("habitat-equivalency", preset="example-fish-kill")
    for _ in range(2):
        inputs = {name: {"href": f"{job}/inputs#/{name}"} for name in api.get(f"{job}/inputs").json()}
        job = api.finished_job("habitat-equivalency", **inputs)
    assert "that used made-up figures from the example" in api.get(job, headers=BROWSER).text


def test_many_carried_values_survive_an_edit_and_a_rerun(api):
    species = {f"fish {n}": {"annual_weight_g": 1 / 3 + n, "density_per_10m2": 1} for n in range(60)}
    first = api.finished_job("reef-production", species=species)
    references = {"href": f"{first}/inputs#/species"}
    job = api.finished_job("reef-production", species=references)
    for density in (2, 3):
        form = Form(api, step_links(api, job)["Change the inputs"])
        assert form["/species/fish 1/annual_weight_g"] == "1.33333"
        job = form.fill({"/species/fish 0/density_per_10m2": str(density)}).run()
        expected = api.get(f"{first}/inputs").json()
        expected["species"]["fish 0"]["density_per_10m2"] = density
        assert api.get(f"{job}/inputs").json() == expected
    assert api.get(f"{job}/results").json()["provenance"]["origins"]["/species/fish 1"]["origin"] == "job"


def test_a_shared_report_offers_neither_steps_nor_sliders(api):
    job = api.finished_job("restoration-appraisal", **APPRAISAL)
    link = api.post(f"{job}/shares").json()["href"]
    assert step_links(api, link) == {}
    assert "what-if" not in api.get(link, headers=BROWSER).text
    assert api.post(f"{link}/what-if").status_code == 403
    root, _, job_id = link.partition("/jobs/")
    assert api.get(f"{root}/processes/restoration-appraisal?job={job_id}", headers=BROWSER).status_code == 403


def test_a_slider_changes_its_own_input_and_no_other(api):
    given = {**APPRAISAL, "discount_rate": 0.0312345678, "other_species": {"stone_crab": None}}
    job = api.finished_job("restoration-appraisal", **given)
    form = Form(api, job, id="what-if").fill({"/cost_per_km2": "12 million"})
    assert form["/discount_rate"] == "3.123%"
    kept = path_of(form.send("keep").headers["Location"])
    assert api.get(f"{kept}/inputs").json() == api.get(f"{job}/inputs").json() | {"cost_per_km2": 12e6}


def test_a_slider_holds_the_runs_value_and_keeps_within_the_inputs_limits():
    process = CATALOG["restoration-appraisal"]
    sliders = (Slider("/discount_rate", 0.5, 2, is_relative=True), Slider("/other_species/*/recruitment_age", 0, 1))
    inputs = resolved_document(resolve(process, {**APPRAISAL, "discount_rate": 0.8}))
    rate, *ages = dials_of(replace(process, sliders=sliders), inputs)
    assert (rate.low, rate.high, rate.step) == (0.4, 0.999, 0.001)
    assert [(age.high, age.step) for age in ages] == [
        (s["recruitment_age"], 1) for s in inputs["other_species"].values()
    ]
