"""Inputs that point into an earlier job, and running with nothing stored."""

import pytest

from tests.service.calling import APPRAISAL

FIT = {"preset": "example-market"}
SURFACE = {"preset": "gag-gulf", "fishing_mortality_step": 0.1}


def refusal(reply):
    assert reply.status_code == 400, reply.text
    (error,) = reply.json()["errors"]
    return error["pointer"], error["detail"]


def test_a_value_from_a_result_takes_the_place_of_the_presets_whole(api):
    fit = api.finished_job("demand-fit", **FIT)
    market = api.get(f"{fit}/results").json()["summary"]["market"]
    copied = api.run("management-surface", **SURFACE, market=market, replace=["/market"])
    for address in (fit, f"{api.base_url}{fit}"):
        referred = api.run("management-surface", **SURFACE, market={"href": f"{address}/results#/summary/market"})
        assert referred["summary"] == copied["summary"]
        assert referred["provenance"]["origins"]["/market"] == {"origin": "job", "name": fit.removeprefix("/jobs/")}


def test_a_reference_may_be_a_single_value_deep_in_the_inputs_or_a_studys_whole_inputs(api):
    job = api.finished_job("restoration-appraisal", **APPRAISAL, stock={"price_per_fish": 9})
    price = {"href": f"{job}/inputs#/stock/price_per_fish"}
    again = api.run("restoration-appraisal", **APPRAISAL, stock={"price_per_fish": price})
    assert again["summary"] == api.get(f"{job}/results").json()["summary"]
    study = api.finished_job("sweep", preset="cost-and-crabs", steps=2, inputs={"href": f"{job}/inputs"})
    assert api.get(f"{study}/inputs").json()["inputs"] == api.get(f"{job}/inputs").json()


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ("{job}/results#/summary/nothing", "has no value at /summary/nothing"),
        ("{job}/inputs#/%00", "has no value at"),
        ("/jobs/00000000-0000-0000-0000-000000000000/results#/summary/x", "no job with this id"),
        ("/jobs/none/inputs#/discount_rate", "no job with this id"),
    ],
)
def test_a_reference_to_nothing_is_refused_at_its_place(api, address, said):
    href = address.format(job=api.finished_job("restoration-appraisal", **APPRAISAL))
    pointer, detail = refusal(api.execute("restoration-appraisal", {**APPRAISAL, "discount_rate": {"href": href}}))
    assert pointer == "/inputs/discount_rate/href"
    assert said in detail


def test_a_preview_gives_what_a_run_would_and_stores_nothing(api):
    request = {"inputs": {**APPRAISAL, "discount_rate": 0.07}, "currency": "$"}
    stored = api.execute("restoration-appraisal", request["inputs"]).json()
    newest = api.get("/jobs?limit=1").json()["jobs"]
    plain = api.post("/processes/restoration-appraisal/preview", json=request).json()
    drawn = api.post("/processes/restoration-appraisal/preview?chart=true", json=request).json()
    assert api.get("/jobs?limit=1").json()["jobs"] == newest
    assert plain["result"] == drawn["result"] == stored
    assert "$" in plain["answer"]
    assert (plain["chart"], drawn["chart"][:4]) == (None, "<svg")


def test_a_long_preview_comes_whole(api):
    inputs = {"preset": "sister-lake-scenarios"}
    reply = api.post("/processes/reef-food-web/preview", json={"inputs": inputs})
    assert len(reply.content) > 1_000_000
    assert reply.json()["result"] == api.run("reef-food-web", **inputs)


def test_a_preview_refuses_bad_inputs_and_studies(api):
    bad = api.post("/processes/restoration-appraisal/preview", json={"inputs": {**APPRAISAL, "discount_rate": 7}})
    assert refusal(bad)[0] == "/inputs/discount_rate"
    study = api.post("/processes/sweep/preview", json={"inputs": {"preset": "cost-and-crabs"}})
    assert (study.status_code, "execution" in study.json()["detail"]) == (400, True)
