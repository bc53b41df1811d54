"""Programs written against a release keep working, and what was stored with it still opens."""

import gzip
import json
from copy import deepcopy

import pytest

from benchmarks.harness import query
from engines.catalog import CATALOG
from service.api.openapi import definition
from service.app import create_routes
from service.database.migrate import migrate
from tests.compatibility.breaks import Comparison
from tests.compatibility.record import RELEASES, commands_and_settings, fingerprint
from tests.contract import nearly
from tests.running import run
from tests.service.calling import BROWSER, Api

every_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)


def unpacked(path):
    return gzip.decompress(path.read_bytes()).decode()


@pytest.fixture(scope="module")
def current():
    return json.loads(json.dumps(definition(create_routes())))


@every_release
def test_its_routes_fields_commands_and_settings_are_still_offered(release, current):
    assert list(Comparison(json.loads(unpacked(release / "openapi.json.gz")), current).breaks()) == []
    assert set(json.loads((release / "release.json").read_text())["offered"]) <= set(commands_and_settings())


def test_breaks_are_noticed(current):
    changed = deepcopy(current)
    schemas = changed["components"]["schemas"]
    del changed["paths"]["/species"]
    del schemas["LeslieFitResult"]["properties"]["summary"]["properties"]["growth_rate"]
    schemas["LeslieFitInputs"]["properties"]["first_age"]["maximum"] = 5
    schemas["LeslieFitInputs"]["properties"]["preset"]["enum"] = ["other", None]
    schemas["LeslieFitInputs"]["required"] = ["plus_group"]
    found = "\n".join(Comparison(current, changed).breaks())
    for said in ("/species is gone", "growth_rate is gone", "tighter maximum", "fewer choices", "is now required"):
        assert said in found


def assert_opens(api, job, process, result):
    assert api.get(f"{job}/workbook.xlsx").status_code == 200
    for table in result["tables"]:
        assert api.get(f"{job}/tables/{table}.csv").status_code == 200
    for layer in result["layers"]:
        assert api.get(f"{job}/collections/{layer}/items").status_code == 200
    charts = [api.get(f"{job}/charts/{chart.id}.json").status_code for chart in process.charts]
    assert 200 in charts
    assert set(charts) <= {200, 404}


@pytest.mark.timeout(600)
@every_release
def test_its_data_open_whole_and_its_queued_jobs_run(release, postgres, start):
    facts, url = json.loads((release / "release.json").read_text()), postgres.new_database()
    migrate(url, facts["revision"])
    query(url, unpacked(release / "data.sql.gz"))
    stored = query(url, "SELECT id, process_id, status, inputs, result FROM jobs")
    ((content,),) = query(url, "SELECT content FROM datasets")

    api = Api(start(database_url=url), facts["example_token"])
    assert len(api.get("/jobs?limit=100").json()["jobs"]) == len(stored)
    for job_id, process_id, status, inputs, result in stored:
        job = f"/jobs/{job_id}"
        api.until(job, "successful" if status in ("accepted", "running") else status)
        assert api.get(f"{job}/inputs").json() == inputs
        assert api.post(f"/processes/{process_id}/validation", json={"inputs": inputs}).status_code == 200
        assert api.get(job, headers=BROWSER).status_code == 200
        if result:
            # Since 0.2 a job's row holds only the head of its result, so the record says what the whole was.
            whole = facts["results"][str(job_id)] if "results" in facts else fingerprint(result)
            assert fingerprint(api.get(f"{job}/results").json()) == whole
            assert_opens(api, job, CATALOG[process_id], result)
        if status == "running":
            # The chunks that the release finished must join ours as if one version had run them all.
            assert api.get(f"{job}/results").json()["tables"] == nearly(run(process_id, **inputs)["tables"])
    assert api.get(f"/datasets/{facts['dataset']}/content").content == content
    assert Api(api.service).get(facts["share"]).json()["status"] == "successful"
