"""Programs written against a release keep working, and what was stored with it still opens."""

import json
from copy import deepcopy

import pytest

from benchmarks.harness import query
from service.api.openapi import definition
from service.app import create_routes
from service.database.migrate import migrate
from tests.compatibility.breaks import Comparison
from tests.compatibility.record import RELEASES, commands_and_settings
from tests.service.calling import BROWSER, Api

every_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)


@pytest.fixture(scope="module")
def current():
    return json.loads(json.dumps(definition(create_routes())))


@every_release
def test_its_routes_fields_commands_and_settings_are_still_offered(release, current):
    assert list(Comparison(json.loads((release / "openapi.json").read_text()), current).breaks()) == []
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


@every_release
def test_its_data_open_whole_and_its_queued_jobs_run(release, postgres, start):
    facts, url = json.loads((release / "release.json").read_text()), postgres.new_database()
    migrate(url, facts["revision"])
    query(url, (release / "data.sql").read_text())
    stored = query(url, "SELECT id, process_id, status, inputs, result FROM jobs")
    ((content,),) = query(url, "SELECT content FROM datasets")

    api = Api(start(database_url=url), facts["example_token"])
    assert len(api.get("/jobs").json()["jobs"]) == len(stored)
    for job_id, process_id, status, inputs, result in stored:
        job = f"/jobs/{job_id}"
        api.until(job, "successful" if status == "accepted" else status)
        assert api.get(f"{job}/inputs").json() == inputs
        assert api.post(f"/processes/{process_id}/validation", json={"inputs": inputs}).status_code == 200
        assert api.get(job, headers=BROWSER).status_code == 200
        if result:
            assert api.get(f"{job}/results").json() == result
            assert api.get(f"{job}/workbook.xlsx").status_code == 200
    assert api.get(f"/datasets/{facts['dataset']}/content").content == content
    assert Api(api.service).get(facts["share"]).json()["status"] == "successful"
