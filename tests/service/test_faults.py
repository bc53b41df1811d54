"""An accepted job reaches a final state, with one result, whatever is killed."""

import signal

import pytest

from benchmarks.harness import Postgres, query, wait_until
from tests.running import run
from tests.service.calling import APPRAISAL, Api, busy_child, has_ended, slow_fit

TWITCHY = {"worker_timeout_seconds": 1}


@pytest.fixture(scope="module")
def expected():
    return run("leslie-fit", **slow_fit())


@pytest.fixture
def database(postgres):
    return {"database_url": postgres.new_database(), **TWITCHY}


def test_killing_the_api_and_then_the_worker_loses_nothing(start, database, expected):
    first, worker = start(workers=0, **database), start("worker", **database)
    api = Api(first)
    job = api.submit("leslie-fit", slow_fit())
    api.until(job, "running", progress=1)
    child = busy_child(worker)
    first.kill()
    worker.kill()
    assert wait_until(lambda: has_ended(child), 10)
    api = Api(start(**database))
    api.until(job, "successful")
    assert api.get(f"{job}/results").json() == expected


def test_a_worker_that_only_seemed_dead_cannot_write_a_second_result(start, database):
    frozen, api = start("worker", **database), Api(start(workers=0, **database))
    job = api.submit("leslie-fit", slow_fit())
    api.until(job, "running", progress=1)
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        start("worker", **database)
        done = api.until(job, "successful")
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    assert frozen.stop() == 0
    assert api.get(job).json() == done


def test_a_job_that_keeps_killing_its_process_fails_after_three_tries(start, database):
    api = Api(start(**database))
    job = api.submit("leslie-fit", slow_fit(300))
    for tries in (1, 2, 3):
        wait_until(lambda tries=tries: query(database["database_url"], "SELECT tries FROM job_steps") == [(tries,)])
        child = busy_child(api.service)
        child.kill()
    assert api.until(job, "failed")["exception"]["type"].endswith("worker-lost")
    api.until(api.submit("leslie-fit", APPRAISAL), "successful")


def test_sigterm_lets_a_job_finish_or_hands_it_back(start, database):
    patient, api = start("worker", drain_seconds=60, **database), Api(start(workers=0, **database))
    job = api.submit("leslie-fit", slow_fit())
    api.until(job, "running")
    assert patient.stop() == 0
    assert api.get(job).json()["status"] == "successful"

    hasty, job = start("worker", drain_seconds=0.2, **database), api.submit("leslie-fit", slow_fit(300))
    api.until(job, "running")
    assert hasty.stop() == 0
    waiting = api.get(job).json()
    assert (waiting["status"], waiting["message"]) == ("running", "Waiting for a worker, to start again.")
    assert query(database["database_url"], "SELECT tries FROM job_steps") == [(0,)]
    assert query(database["database_url"], "SELECT status::text FROM procrastinate_jobs") == [("todo",)]


def test_the_service_gives_503_without_its_database_and_recovers_unaided(start, tmp_path, expected):
    with Postgres(tmp_path) as own:
        api = Api(start(database_url=own.url(), drain_seconds=20, **TWITCHY))
        job = api.submit("leslie-fit", slow_fit())
        api.until(job, "running", progress=1)
        own.crash()
        for reply in (api.get(job), api.get("/ready"), api.execute("leslie-fit", APPRAISAL)):
            assert (reply.status_code, reply.headers["Retry-After"]) == (503, "2")
        assert api.get("/health").status_code == 200
        own.start()
        assert api.get("/ready").status_code == 200
        api.until(job, "successful")
        assert api.get(f"{job}/results").json() == expected
        api.until(api.submit("leslie-fit", APPRAISAL), "successful")
        api.service.stop()
