"""Studies on real workers; many clients while workers are killed; and a long list of jobs."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import orjson

from benchmarks.analysis import REEF_AREA, food_web
from benchmarks.client import Client
from benchmarks.harness import Postgres, Reefcast, query
from benchmarks.measure import Figure, median_seconds, seconds_of

CLIENTS, JOBS, KILLS, STORED_JOBS = 32, 2000, 4, 100_000
ROUNDS = 5
MIX = [
    ("restoration-appraisal", "black-sea-bass"),
    ("leslie-projection", "black-sea-bass"),
    ("habitat-equivalency", "example-fish-kill"),
    ("cohort-assessment", "gag-gulf"),
    ("reef-production", "southeast-us"),
    ("mpa-equilibrium", "example-coast"),
]
_COUNT_ENDINGS = """
    CREATE TABLE endings (job_id uuid);
    CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NEW; END';
    CREATE TRIGGER ending AFTER UPDATE OF finished ON jobs FOR EACH ROW EXECUTE FUNCTION note_ending()
"""
_STORE_MANY = f"""
    INSERT INTO jobs
        (id, process_id, status, created, started, finished, response, transmission_mode, file_warnings, inputs)
    SELECT gen_random_uuid(), (ARRAY['leslie-fit', 'mpa-decision', 'sweep'])[1 + mod(n, 3)],
        CASE WHEN mod(n, 50) = 0 THEN 'dismissed' ELSE 'successful' END,
        made, made, made + mod(n, 100) * interval '1 s', 'raw', 'value', '[]', to_json(repeat('x', 1000))
    FROM generate_series(1, {STORED_JOBS}) AS n, LATERAL (SELECT now() - n * interval '1 min' AS made) AS times;
    ANALYZE jobs
"""


def _studies(client: Client, start_worker: Callable[[], Reefcast]) -> Iterator[Figure]:
    reef_area = partial(client.run, "uncertainty", {**REEF_AREA, "draws": 10_000})
    alone, together = [], []
    with start_worker():
        # One worker and two take turns, so that the machine's noise falls on both.
        for _ in range(ROUNDS):
            alone.append(seconds_of(reef_area))
            with start_worker():
                together.append(seconds_of(reef_area))
        with start_worker():
            web = seconds_of(partial(client.run, "uncertainty", {**food_web(), "draws": 5000}))
    yield Figure("10,000 draws of the reef area, two workers of one core", median(together), "s", at_most=10)
    yield Figure("5,000 draws of the food web to day 1281, the same", web, "s", at_most=10)
    yield Figure("Speed of two workers over one", median(alone) / median(together), "x", at_least=1.7)


def _submit_and_poll(url: str, number: int) -> list[float]:
    """Each client submits a job and polls it to its end before the next. Returns the polls' times."""
    client, polls = Client(url), []
    for count in range(number, JOBS, CLIENTS):
        process_id, preset = MIX[count % len(MIX)]
        job = orjson.loads(client.run(process_id, {"preset": preset}, Prefer="respond-async"))
        deadline = time.monotonic() + 120
        while job["status"] in ("accepted", "running") and time.monotonic() < deadline:
            time.sleep(0.25)
            start = time.perf_counter()
            job = orjson.loads(client.send("GET", f"/jobs/{job['jobID']}"))
            polls.append(time.perf_counter() - start)
    return polls


def _kill_in_turn(
    workers: list[Reefcast], start_worker: Callable[[], Reefcast], database: str, done: threading.Event
) -> None:
    for kill in range(1, KILLS + 1):
        while query(database, "SELECT count(*) FROM jobs")[0][0] < kill * JOBS // (KILLS + 1):
            if done.wait(0.5):
                return
        workers[-2].kill()
        workers.append(start_worker().ready())


def _load(url: str, database: str, start_worker: Callable[[], Reefcast]) -> Iterator[Figure]:
    query(database, "DELETE FROM jobs")
    query(database, _COUNT_ENDINGS)
    workers, done = [start_worker().ready(), start_worker().ready()], threading.Event()
    with ExitStack() as stack, ThreadPoolExecutor(CLIENTS + 1) as threads:
        stack.callback(lambda: [worker.stop() for worker in workers])
        killing = threads.submit(_kill_in_turn, workers, start_worker, database, done)
        try:
            polls = [poll for polls in threads.map(partial(_submit_and_poll, url), range(CLIENTS)) for poll in polls]
        finally:
            done.set()
        killing.result()
    successful = query(database, "SELECT count(*) FROM jobs WHERE status = 'successful'")[0][0]
    endings = Counter(query(database, "SELECT job_id FROM endings"))
    revived = sum(worker.log.count("Took back") for worker in workers)
    yield Figure(f"{CLIENTS} clients, {JOBS:,} jobs, {KILLS} workers killed: jobs taken back", revived, "jobs")
    yield Figure("Jobs lost or failed", JOBS - successful, "jobs", at_most=0)
    yield Figure("Jobs finished twice", sum(count > 1 for count in endings.values()), "jobs", at_most=0)
    yield Figure("Status polls, 95th percentile", 1000 * quantiles(polls, n=20)[-1], "ms", at_most=100)


def _listing(client: Client, database: str) -> Iterator[Figure]:
    query(database, _STORE_MANY)
    filters = [
        "processID=sweep&status=dismissed",
        "minDuration=98&maxDuration=99",
        "datetime=../2020-01-01",
        "status=failed",
    ]
    slowest = max(median_seconds(partial(client.send, "GET", f"/jobs?{text}")) for text in filters)
    yield Figure(f"Slowest of four filtered pages of {STORED_JOBS:,} jobs", 1000 * slowest, "ms", at_most=50)
    empty = median_seconds(partial(client.send, "GET", "/jobs?minDuration=1000"))
    yield Figure("A duration that no job has, which reads them all", 1000 * empty, "ms", at_most=50)


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as name, Postgres(folder := Path(name)) as postgres:
        database = postgres.new_database()
        start_worker = partial(Reefcast, "worker", folder, database_url=database, workers=1)
        with Reefcast("serve", folder, database_url=database, workers=0) as api:
            yield from _studies(Client(api.url), start_worker)
            yield from _load(api.url, database, start_worker)
            yield from _listing(Client(api.url), database)
