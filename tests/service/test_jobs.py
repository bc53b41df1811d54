"""A job's life, on real workers and a real database."""

import json

import pytest
from pytest import approx

from benchmarks.harness import query, wait_until
from engines.catalog import CATALOG
from tests.service.calling import APPRAISAL, Api, busy_child, has_ended, path_of, slow_fit


def test_a_job_is_accepted_runs_succeeds_and_outlives_a_restart(start):
    api = Api(start(workers=0, log_format="json"))
    job = api.submit("leslie-fit", slow_fit())
    assert api.get(job).json()["status"] == "accepted"
    assert api.get(f"{job}/results").json()["type"].endswith("result-not-ready")
    worker = start("worker")
    assert api.until(job, "running", progress=1)["progress"] < 100
    done = api.until(job, "successful")
    assert done["created"] < done["started"] < done["finished"]
    result = api.get(f"{job}/results").json()
    request_id = api.get(job).headers["X-Request-ID"]
    assert (worker.stop(), api.service.stop()) == (0, 0)
    lines = [json.loads(line) for line in api.service.log.splitlines() if line.startswith("{")]
    assert [line["job_id"] for line in lines if line.get("request_id") == request_id] == [done["jobID"]]
    assert Api(start()).get(f"{job}/results").json() == result


def test_a_request_that_outlasts_its_wait_becomes_a_job_that_can_be_stopped(api):
    reply = api.execute("leslie-fit", slow_fit(300), {"Prefer": "wait=1"})
    assert (reply.status_code, reply.headers["Preference-Applied"]) == (201, "wait=1")
    job = path_of(reply.headers["Location"])
    api.until(job, "running")
    child = busy_child(api.service)
    assert api.run("restoration-appraisal", **APPRAISAL)["summary"]["fishing_cut"] == approx(0.186, abs=1e-3)
    assert api.delete(job).json()["status"] == "dismissed"
    assert wait_until(lambda: has_ended(child))
    assert api.get(job).json()["status"] == "dismissed"


def test_a_process_that_is_known_to_be_slow_goes_straight_to_the_queue(api):
    job = api.finished_job("plan-search", **CATALOG["plan-search"].warm_up)
    assert query(api.service.settings["database_url"], "SELECT queue FROM jobs WHERE id = %s", job[-36:]) == [("jobs",)]


def test_a_job_and_its_queue_entry_are_stored_together_or_not_at_all(api):
    url = api.service.settings["database_url"]
    before = query(url, "SELECT count(*) FROM jobs")
    query(url, "ALTER TABLE procrastinate_jobs ADD CONSTRAINT broken CHECK (false) NOT VALID")
    try:
        reply = api.execute("leslie-fit", APPRAISAL, {"Prefer": "respond-async"})
    finally:
        query(url, "ALTER TABLE procrastinate_jobs DROP CONSTRAINT broken")
    assert reply.status_code == 500
    assert query(url, "SELECT count(*) FROM jobs") == before


def test_the_queue_has_a_limit_and_its_jobs_say_why_they_fail(postgres, start):
    url = postgres.new_database()
    api = Api(start(database_url=url, workers=0, max_queued_jobs=2))
    first, endless = api.submit("leslie-fit", APPRAISAL), api.submit("leslie-fit", slow_fit(300))
    refused = api.execute("leslie-fit", APPRAISAL, {"Prefer": "respond-async"})
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "5")
    api.delete(first)
    third = api.submit("leslie-fit", APPRAISAL)

    # Inputs that were valid when stored and no longer load stand in for a fault in an engine.
    query(url, "UPDATE jobs SET process_id = 'gone' WHERE id = %s", third.rpartition("/")[2])
    worker = start("worker", database_url=url, max_job_seconds=3)
    assert "not in your inputs" in api.until(third, "failed")["message"]
    assert api.get(f"{third}/results").status_code == 500
    assert "KeyError: 'gone'" in worker.log
    assert "time limit of 3 s" in api.until(endless, "failed")["message"]


def test_a_job_past_its_memory_fails_with_the_reason_and_harms_no_other(postgres, start, tmp_path, monkeypatch):
    # This start also shows that a user's own modules in the working folder are not imported.
    for name in ("service", "engines", "numpy", "multiprocessing"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('This is not part of Reefcast.')")
    monkeypatch.chdir(tmp_path)
    limits = {"max_job_memory_mb": 40, "max_body_mb": 1, "max_table_rows": 400}
    api = Api(start(database_url=postgres.new_database(), warm_up=True, **limits))
    large = {"matrix": [[1] * 300] * 300, "initial_numbers": [0] * 300, "horizon_years": 1000}
    greedy = api.submit("leslie-projection", large)
    modest = api.submit("restoration-appraisal", APPRAISAL)
    assert "memory limit of 40 MB" in api.until(greedy, "failed")["message"]
    api.until(modest, "successful")

    for body in (b" " * 1_100_000, iter([b" " * 600_000] * 2)):
        assert api.post("/processes/leslie-fit/execution", content=body).status_code == 413
    assert "more than 400 rows" in api.execute("leslie-fit", {"numbers_at_age": [[1]] * 401}).json()["detail"]


@pytest.mark.parametrize(
    ("process_id", "inputs"),
    [
        ("mpa-search", {"preset": "example-islands", "starts": 50}),
        ("plan-search", {"preset": "gag-gulf", "runs": 2000, "horizon_years": 100}),
    ],
)
def test_a_long_search_reports_progress_and_can_be_cancelled(api, process_id, inputs):
    job = api.submit(process_id, inputs)
    assert api.until(job, "running", progress=1)["progress"] < 90
    child = busy_child(api.service)
    assert api.delete(job).json()["status"] == "dismissed"
    assert wait_until(lambda: has_ended(child))
