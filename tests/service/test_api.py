"""OGC API - Processes, as its clients use it."""

from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest
from jsonschema import Draft4Validator
from owslib.ogcapi.processes import Processes
from pytest import approx

from engines.catalog import CATALOG
from tests.running import without_lineage
from tests.service.calling import APPRAISAL, BROWSER, path_of

OGC_ERRORS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"
EXECUTE = "/processes/restoration-appraisal/execution"
OGC_KEYWORDS = {
    *("title", "description", "default", "format", "nullable", "contentMediaType", "type", "enum", "required"),
    *("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "minLength", "maxLength", "pattern"),
    *("minItems", "maxItems", "minProperties", "maxProperties", "anyOf", "items", "properties", "additionalProperties"),
}


def newest_job(api):
    return [job["jobID"] for job in api.get("/jobs?limit=1").json()["jobs"]]


def test_one_request_gives_the_appraisal_and_stores_it(api):
    reply = api.execute("restoration-appraisal", APPRAISAL)
    assert reply.json()["summary"]["reef_area_km2"] == approx(52.155, abs=1e-3)
    job = reply.links["monitor"]["url"]
    assert api.get(job).json()["status"] == "successful"
    assert api.get(f"{job}/results").content == reply.content


def test_resolved_inputs_keep_their_order_and_repeat_the_run(api):
    job = api.finished_job("restoration-appraisal", **APPRAISAL, other_species={"value": {"sheepshead": None}})
    inputs = api.get(f"{job}/inputs").json()
    assert list(inputs["other_species"]) == ["gag_grouper", "gray_snapper", "stone_crab"]
    assert inputs["build_years"] == 0
    repeated = api.run("restoration-appraisal", **inputs)
    assert without_lineage(repeated) == without_lineage(api.get(f"{job}/results").json())


def test_owslib_reads_lists_describes_and_executes(api):
    client = Processes(str(api.base_url))
    assert client.api()["openapi"] == "3.0.3"
    assert [process["id"] for process in client.processes()] == list(CATALOG)
    assert client.process("leslie-fit")["inputs"]["first_year"]["minOccurs"] == 0
    assert client.execute("leslie-fit", APPRAISAL)["result"]["summary"]["growth_rate"] == approx(0.97, abs=1e-3)


def test_descriptions_keep_to_the_standards_subset_of_json_schema(api):
    def check(schema):
        assert schema.keys() <= OGC_KEYWORDS
        inner = [*schema.get("anyOf", []), *schema.get("properties", {}).values()]
        for part in (*inner, schema.get("items"), schema.get("additionalProperties")):
            if isinstance(part, dict):
                check(part)

    for process_id in CATALOG:
        description = api.get(f"/processes/{process_id}").json()
        for entry in (*description["inputs"].values(), description["outputs"]["result"]):
            Draft4Validator.check_schema(entry["schema"])
            check(entry["schema"])


def test_every_link_gives_its_type_even_to_a_browser_and_every_document_has_a_page(api):
    job = api.finished_job("restoration-appraisal", **APPRAISAL)
    for link in api.get("/").json()["links"] + api.get(job).json()["links"]:
        assert api.get(link["href"]).headers["Content-Type"].startswith(link["type"]), link
        assert api.get(link["href"], headers=BROWSER).headers["Content-Type"].startswith(link["type"]), link
        if link["type"] == "application/json":
            assert api.get(link["href"].removesuffix("?f=json"), headers=BROWSER).text.startswith("<!doctype html>"), (
                link
            )


def test_a_link_works_wherever_it_did_before_it_had_a_format(api):
    job = api.finished_job("leslie-fit", **APPRAISAL)
    link = api.get(job).json()["links"][0]["href"]
    assert api.get(f"{link}/results").content == api.get(f"{job}/results").content
    assert api.get(f"{link}/tables/%77indows.csv").content == api.get(f"{job}/tables/windows.csv").content
    assert api.get(f"{link}?f=html").text.startswith("<!doctype html>")
    assert api.post(f"{link}/shares?expires_in_days=1").json()["expires"]

    dataset = api.post("/datasets", content=b"year,0,1\n2000,100,50\n2001,100,50\n").json()["links"][0]["href"]
    for file, age in ((dataset, f"{link}/inputs"), (f"{dataset}/content", f"{job}/inputs?f=json")):
        result = api.run("leslie-fit", numbers_at_age={"href": file}, first_age={"href": f"{age}#/first_age"})
        assert result["summary"]["growth_rate"] == approx(1)


def test_the_addresses_in_headers_are_bare(api):
    queued = api.execute("leslie-fit", APPRAISAL, {"Prefer": "respond-async"})
    assert queued.headers["Location"] == f"{api.base_url}/jobs/{queued.json()['jobID']}"
    assert "?" not in api.execute("leslie-fit", APPRAISAL).headers["Link"]


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        (["text/html;q=0.5, */*"], "application/json"),
        (["text/html;level=1;q=0"], "application/json"),
        (["text/html, application/json"], "application/json"),
        (["text/html;q=0.8", "application/json;q=0.9"], "application/json"),
        (["application/json;q=0.1, */*"], "text/html"),
        (["application/*;q=0.2, TEXT/*; q=0.3"], "text/html"),
        (["text/html, */*"], "text/html"),
        (["*/*"], "application/json"),
    ],
)
def test_the_weights_in_accept_are_honoured(api, accept, media_type):
    reply = api.get("/conformance", headers=[("Accept", line) for line in accept])
    assert reply.headers["Content-Type"].startswith(media_type)


def test_preferences_may_come_in_two_headers(api):
    reply = api.execute("leslie-projection", APPRAISAL, [("Prefer", "return=minimal"), ("Prefer", "respond-async")])
    assert (reply.status_code, reply.headers["Preference-Applied"]) == (201, "respond-async")
    reply = api.execute("leslie-projection", APPRAISAL, [("Prefer", "respond-async"), ("Prefer", 'wait="30"; x')])
    assert (reply.status_code, reply.headers["Preference-Applied"]) == (200, "wait=30")


def test_a_method_that_is_not_allowed_is_told_all_that_are(api):
    for path, allowed in (("/jobs/1", "GET, HEAD, PATCH, DELETE"), ("/datasets", "GET, HEAD, POST"), (EXECUTE, "POST")):
        reply = api.put(path)
        assert (reply.status_code, reply.headers["Allow"]) == (405, allowed)


def test_results_are_private_and_are_compressed_for_those_who_ask(api):
    reply = api.execute("reef-food-web", {"preset": "sister-lake-scenarios"})
    job = reply.links["monitor"]["url"]
    for encodings, used in (("gzip", "gzip"), ("br, *;q=0.1", "gzip"), ("gzip;q=0", None), ("identity", None)):
        again = api.get(f"{job}/results", headers={"Accept-Encoding": encodings})
        assert (again.headers.get("Content-Encoding"), again.content) == (used, reply.content)
        assert (again.num_bytes_downloaded < len(reply.content) / 3) == bool(used)
        assert again.headers["Vary"].startswith("Accept")
        assert "Accept-Encoding" in again.headers["Vary"]
    assert int(again.headers["Content-Length"]) == len(reply.content)
    for answered in (reply, again, api.get(f"{job}/inputs"), api.get(f"{job}/tables/groups.csv")):
        assert answered.headers["Cache-Control"] == "private"


def test_processes_come_in_pages(api):
    first = api.get(f"/processes?limit={len(CATALOG) - 2}").json()
    (following,) = [link["href"] for link in first["links"] if link["rel"] == "next"]
    assert [process["id"] for process in first["processes"] + api.get(following).json()["processes"]] == list(CATALOG)


def test_presets_say_where_they_come_from_and_what_is_made_up(api):
    (preset,) = api.get("/processes/habitat-equivalency/presets").json()["presets"]
    assert preset["source"]
    assert preset["made_up"]


def test_species_are_found_by_either_name(api):
    assert len(api.get("/species").json()["species"]) == 84
    assert [species["id"] for species in api.get("/species?q=microlepis").json()["species"]] == ["gag-grouper"]
    assert "gag-grouper" in api.get("/species/gag-groper").json()["detail"]


def test_the_result_comes_in_the_form_that_was_asked_for(api):
    by_reference = {"outputs": {"result": {"transmissionMode": "reference"}}}
    result = api.run("leslie-projection", **APPRAISAL)
    wrapped = api.execute("leslie-projection", APPRAISAL, response="document")
    assert (
        wrapped.json()
        == api.get(wrapped.links["monitor"]["url"] + "/results").json()
        == {"result": {**result, "value": result}}
    )
    linked = api.execute("leslie-projection", APPRAISAL, response="document", **by_reference)
    assert api.get(linked.json()["result"]["href"]).json() == result
    bare = api.execute("leslie-projection", APPRAISAL, **by_reference)
    assert bare.status_code == 204
    assert api.get(bare.links["http://www.opengis.net/def/rel/ogc/1.0/results"]["url"]).json() == result


@pytest.mark.parametrize(
    ("inputs", "pointer", "cause"),
    [
        ('"discount_rate": 3', "/inputs/discount_rate", "0.03 means 3%"),
        ('"discount_rate": NaN', "/inputs/discount_rate", "finite"),
        ('"cost_per_km2": 1e999', "/inputs/cost_per_km2", "finite"),
        ('"discount": 0.1', "/inputs/discount", "discount_rate"),
        ('"other_species": {"a/b": {"x": 1}}', "/inputs/other_species/a~1b/x", "no field"),
        ('"area_km2": 1, "area_km2": 2', "", "used twice"),
        ('"area_km2": ', "", "line 1"),
        ('"area_km2": "\\ud800"', "", "half of a character"),
        ('"area_km2": ' + "9" * 5000, "/inputs/area_km2", "finite"),
        ('"area_km2": ' + "[" * 100 + "]" * 100, "", "64 deep"),
        ('"area_km2": ' + "[" * 100_000, "", "64 deep"),
    ],
    ids=range(11),
)
def test_bad_input_gets_its_pointer_and_cause_and_no_job(api, inputs, pointer, cause):
    before = newest_job(api)
    reply = api.post(EXECUTE, content=f'{{"inputs": {{"preset": "black-sea-bass", {inputs}}}}}')
    assert (reply.status_code, reply.headers["Content-Type"]) == (400, "application/problem+json")
    assert cause in {error["pointer"]: error["detail"] for error in reply.json()["errors"]}[pointer]
    assert newest_job(api) == before


def test_validation_runs_nothing(api):
    before = newest_job(api)
    reply = api.post("/processes/restoration-appraisal/validation", json={"inputs": APPRAISAL})
    assert reply.json()["inputs"]["horizon_years"] == 30
    assert newest_job(api) == before


def test_what_does_not_exist_has_the_standards_error(api):
    assert api.get("/processes/leslie-fat").json()["type"] == f"{OGC_ERRORS}no-such-process"
    for path in (f"/jobs/{uuid4()}", "/jobs/1/results"):
        assert api.get(path).json()["type"] == f"{OGC_ERRORS}no-such-job"


def test_inputs_with_no_solution_are_not_called_our_fault(api):
    inputs = {"matrix": [[1e9]], "initial_numbers": [1], "horizon_years": 100}
    reply = api.execute("leslie-projection", inputs)
    assert (reply.status_code, reply.json()["type"]) == (422, "urn:reefcast:problem:no-solution")
    for job in (reply.links["monitor"]["url"], api.submit("leslie-projection", inputs)):
        assert api.until(job, "failed")["exception"] == api.get(f"{job}/results").json() == reply.json()


def test_the_job_list_filters_and_pages(api):
    jobs = [api.finished_job(process, **APPRAISAL) for process in ["leslie-projection", "leslie-fit"] * 3]
    api.delete(jobs[0])
    times = [api.get(job).json()["created"] for job in jobs]

    def listed(**filters):
        page, found = api.get("/jobs", params={"datetime": f"{times[0]}/..", "limit": 2, **filters}).json(), []
        while True:
            found += [path_of(job["jobID"]) for job in page["jobs"]]
            if not (following := [link["href"] for link in page["links"] if link["rel"] == "next"]):
                return found[::-1]
            page = api.get(following[0]).json()

    assert listed() == listed(type="process") == listed(processID="leslie-fit,leslie-projection") == jobs
    assert listed(processID="leslie-fit") == jobs[1::2]
    assert listed(status=["dismissed", "failed"]) == jobs[:1]
    assert listed(datetime=times[2]) == jobs[2:3]
    assert listed(datetime=f"{times[1]}/{times[3]}") == jobs[1:4]
    assert listed(maxDuration=60) == jobs
    assert listed(minDuration=60) == listed(type="other") == []
    for bad in ({"status": "done"}, {"datetime": "soon"}, {"limit": 0}, {"cursor": "x"}, {"minDuration": "nan"}):
        assert api.get("/jobs", params=bad).json()["errors"][0]["pointer"] == f"/query/{next(iter(bad))}"


@pytest.mark.parametrize("prefer", ["respond-async", ""])
def test_a_retried_submission_returns_the_first_job(api, prefer):
    headers = {"Idempotency-Key": str(uuid4()), "Prefer": prefer}
    with ThreadPoolExecutor(4) as threads:
        replies = list(threads.map(lambda _: api.execute("leslie-fit", APPRAISAL, headers), range(5)))
    assert len({reply.headers.get("Location") or reply.headers["Link"] for reply in replies}) == 1
    assert api.execute("leslie-fit", {**APPRAISAL, "first_age": 1}, headers).status_code == 409


def test_a_dismissed_job_loses_its_result_and_keeps_its_inputs(api):
    job = api.finished_job("leslie-fit", **APPRAISAL)
    assert api.delete(job).json()["status"] == "dismissed"
    assert api.get(f"{job}/results").status_code == 410
    assert api.get(f"{job}/inputs").json()["first_year"] == 1978


def test_metrics_count_requests_and_jobs(api):
    api.patch(api.finished_job("leslie-fit", **APPRAISAL), json={"title": "Counted"})
    metrics = api.get("/metrics").text
    assert 'method="PATCH",route="/jobs/{job_id}",status="200"' in metrics
    assert 'reefcast_jobs{process="leslie-fit",status="successful"}' in metrics
    assert 'route="/processes/{process_id}/execution",status="200"' in metrics
    assert "reefcast_queue_consumers 4.0" in metrics
