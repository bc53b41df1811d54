"""An accepted job reaches a final state, with one result, whatever is killed."""

import signal

import pytest

from benchmarks.harness import Postgres, Reefcast, query, wait_until
from tests.running import run
from tests.service.calling import APPRAISAL, Api, busy_child, has_ended, slow_fit

# Only for workers that must notice a death, since on a busy machine a live one may seem dead for so short a time.
TWITCHY = {"worker_timeout_seconds": 2}
# What a fetch leaves behind if the database dies before its reply is sent.
UNHEARD_OF_ENTRY = """
    INSERT INTO procrastinate_jobs (queue_name, task_name, args, status, worker_id)
    SELECT queue_name, task_name, jsonb_build_object('job_id', gen_random_uuid(), 'number', -1), 'doing', worker_id
    FROM procrastinate_jobs
"""


@pytest.fixture(scope="module")
def expected():
    return run("leslie-fit", **slow_fit())


@pytest.fixture(scope="module")
def database(postgres):
    return {"database_url": postgres.new_database()}


@pytest.fixture(scope="module")
def workerless(database, tmp_path_factory):
    """One API for the tests that harm only workers."""
    with Reefcast("serve", tmp_path_factory.mktemp("faults"), workers=0, warm_up=False, **database) as service:
        yield Api(service)


def tries_of(database, job):
    return query(database["database_url"], "SELECT tries FROM job_steps WHERE job_id = %s", job.rpartition("/")[2])


def test_killing_the_api_and_then_the_worker_loses_nothing(start, database, workerless, expected):
    doomed = start(**database, **TWITCHY)
    job = Api(doomed).submit("leslie-fit", slow_fit())
    workerless.until(job, "running", progress=1)
    child = busy_child(doomed)
    doomed.kill()
    assert wait_until(lambda: has_ended(child))
    start("worker", **database, **TWITCHY)
    workerless.until(job, "successful")
    assert workerless.get(f"{job}/results").json() == expected


def test_a_worker_that_only_seemed_dead_cannot_write_a_second_result(start, database, workerless):
    frozen = start("worker", **database, **TWITCHY)
    job = workerless.submit("leslie-fit", slow_fit())
    workerless.until(job, "running", progress=1)
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        start("worker", **database, **TWITCHY)
        done = workerless.until(job, "successful")
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    assert frozen.stop() == 0
    assert workerless.get(job).json() == done


def test_a_job_that_keeps_killing_its_process_fails_after_three_tries(start, database, workerless):
    worker, job = start("worker", **database), workerless.submit("leslie-fit", slow_fit(300))
    for tries in (1, 2, 3):
        wait_until(lambda tries=tries: tries_of(database, job) == [(tries,)])
        busy_child(worker).kill()
    assert workerless.until(job, "failed")["exception"]["type"].endswith("worker-lost")
    workerless.until(workerless.submit("leslie-fit", APPRAISAL), "successful")


def test_sigterm_lets_a_job_finish_or_hands_it_back(start, database, workerless):
    patient, job = start("worker", drain_seconds=60, **database), workerless.submit("leslie-fit", slow_fit())
    workerless.until(job, "running")
    assert patient.stop() == 0
    assert workerless.get(job).json()["status"] == "successful"

    hasty, job = start("worker", drain_seconds=0.2, **database), workerless.submit("leslie-fit", slow_fit(300))
    workerless.until(job, "running")
    assert hasty.stop() == 0
    waiting = workerless.get(job).json()
    assert (waiting["status"], waiting["message"]) == ("running", "Waiting for a worker, to start again.")
    assert tries_of(database, job) == [(0,)]
    assert query(database["database_url"], "SELECT status::text FROM procrastinate_jobs") == [("todo",)]
    workerless.delete(job)


def test_the_service_gives_503_without_its_database_and_a_busy_worker_keeps_its_job(start, tmp_path):
    with Postgres(tmp_path) as own:
        api = Api(start(database_url=own.url(), worker_timeout_seconds=3))
        job = api.submit("leslie-fit", slow_fit(300))
        api.until(job, "running")
        child = busy_child(api.service)
        query(own.url(), UNHEARD_OF_ENTRY)
        own.crash()
        for reply in (api.get(job), api.get("/ready"), api.execute("leslie-fit", APPRAISAL)):
            assert (reply.status_code, reply.headers["Retry-After"]) == (503, "2")
        assert api.get("/health").status_code == 200
        # By now every consumer has met the outage, and has been silent for longer than its timeout.
        wait_until(lambda: api.service.log.count("Could not look for dead workers") >= 2)
        own.start()
        assert api.get("/ready").status_code == 200
        api.until(api.submit("leslie-fit", APPRAISAL), "successful")

        beating = "SELECT count(*) FROM procrastinate_workers WHERE last_heartbeat > pg_postmaster_start_time() + '4 s'"
        wait_until(lambda: query(own.url(), beating) == [(4,)])
        assert tries_of({"database_url": own.url()}, job) == [(1,)]
        assert not has_ended(child)
        wait_until(lambda: query(own.url(), "SELECT count(*) FROM procrastinate_jobs") == [(1,)])
        listening = "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'LISTEN%'"
        assert query(own.url(), listening) == [(4,)]
        api.service.stop()
