"""Studies shared between workers."""

import json

from benchmarks.harness import query, wait_until
from tests.service.calling import APPRAISAL, Api, as_file, command

STUDY = {"preset": "restoration-or-cut", "draws": 96, "seed": 7}
# To a worker this is a database that is down, so it keeps its chunk and tries again.
REFUSE_CHUNKS = """
    CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE cannot_connect_now; END $$;
    CREATE TRIGGER refuse BEFORE UPDATE OF output ON job_steps FOR EACH ROW EXECUTE FUNCTION refuse()
"""


def test_the_same_seed_gives_the_same_result_however_the_chunks_are_shared(postgres, start):
    url = postgres.new_database()
    settings = {"database_url": url, "worker_timeout_seconds": 2, "workers": 1}
    first, second, third = start(**settings), start("worker", **settings), start("worker", **settings)
    api = Api(first)
    second.ready(), third.ready()
    query(url, REFUSE_CHUNKS)
    study = api.submit("uncertainty", STUDY)
    wait_until(lambda: query(url, "SELECT count(*) FROM job_steps WHERE lease IS NOT NULL") == [(3,)])
    second.kill()
    query(url, "DROP TRIGGER refuse ON job_steps")
    api.until(study, "successful")
    assert "Took back a dead worker's job" in first.log + third.log
    alone = command("run", "uncertainty", "--workers", 1, "--inputs", "-", stdin=json.dumps(STUDY))
    assert api.get(f"{study}/results").json() == json.loads(alone.stdout)


def test_a_study_reports_progress_holds_up_no_job_and_can_be_cancelled(api):
    study = api.submit("uncertainty", {**STUDY, "draws": 10_000})
    api.until(study, "running", progress=1)
    api.until(api.submit("restoration-appraisal", APPRAISAL), "successful")
    assert api.delete(study).json()["status"] == "dismissed"
    api.until(api.submit("sweep", {"preset": "cost-and-crabs", "steps": 2}), "successful")
    assert api.get(study).json()["progress"] < 50


def test_a_study_reads_files_inside_the_inputs_that_it_varies(api):
    table = as_file("year,0,1\n2000,100,50\n2001,100,50\n")
    vary = {"/numbers_at_age/1/1": {"distribution": "uniform", "low": 50, "high": 50.001}}
    inputs = {"process": "leslie-fit", "inputs": {"numbers_at_age": table}, "targets": ["/summary/growth_rate"]}
    (statistics,) = api.run("uncertainty", **inputs, vary=vary, draws=16)["tables"]["statistics"]
    assert round(statistics["mean"], 3) == 1
