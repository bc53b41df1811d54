"""Studies shared between workers."""

import json

from benchmarks.harness import query, wait_until
from tests.service.calling import APPRAISAL, Api, as_file, command

STUDY = {"preset": "restoration-or-cut", "draws": 600, "seed": 7}


def test_the_same_seed_gives_the_same_result_however_the_chunks_are_shared(postgres, start):
    settings = {"database_url": postgres.new_database(), "worker_timeout_seconds": 1, "workers": 1}
    first, second, third = start(**settings), start("worker", **settings), start("worker", **settings)
    api = Api(first)
    second.ready(), third.ready()
    study = api.submit("uncertainty", STUDY)
    leased = "SELECT count(*) FROM job_steps WHERE lease IS NOT NULL"
    wait_until(lambda: query(settings["database_url"], leased) == [(3,)])
    second.kill()
    api.until(study, "successful")
    alone = command("run", "uncertainty", "--inputs", "-", stdin=json.dumps(STUDY))
    assert api.get(f"{study}/results").json() == json.loads(alone.stdout)


def test_a_study_reports_progress_holds_up_no_job_and_can_be_cancelled(api):
    study = api.submit("uncertainty", {**STUDY, "draws": 30_000})
    api.until(study, "running", progress=1)
    api.until(api.submit("restoration-appraisal", APPRAISAL), "successful")
    assert api.delete(study).json()["status"] == "dismissed"
    api.until(api.submit("sweep", {"preset": "cost-and-crabs"}), "successful")
    assert api.get(study).json()["progress"] < 50


def test_a_study_reads_files_inside_the_inputs_that_it_varies(api):
    table = as_file("year,0,1\n2000,100,50\n2001,100,50\n")
    vary = {"/numbers_at_age/1/1": {"distribution": "uniform", "low": 50, "high": 50.001}}
    inputs = {"process": "leslie-fit", "inputs": {"numbers_at_age": table}, "targets": ["/summary/growth_rate"]}
    (statistics,) = api.run("uncertainty", **inputs, vary=vary, draws=16)["tables"]["statistics"]
    assert round(statistics["mean"], 3) == 1
