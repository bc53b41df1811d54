"""Prometheus metrics. Those of jobs come from the database, and so cover every worker on every machine."""

import sqlalchemy as sa
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from service.database.connection import Database
from service.database.tables import jobs

_LIVE_WORKERS = sa.text(
    "SELECT count(*) FROM procrastinate_workers WHERE last_heartbeat > now() - make_interval(secs => :seconds)"
)
_OLDEST_WAIT = sa.select(sa.extract("epoch", sa.func.now() - sa.func.min(jobs.c.created))).where(
    jobs.c.status == "accepted"
)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter(
            "reefcast_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
        )
        self._seconds = Histogram("reefcast_http_request_seconds", "Time to answer.", ["route"], registry=registry)
        self._jobs = Gauge("reefcast_jobs", "Stored jobs.", ["process", "status"], registry=registry)
        self._wait = Gauge("reefcast_oldest_waiting_job_seconds", "Age of the oldest accepted job.", registry=registry)
        self._consumers = Gauge("reefcast_queue_consumers", "Live consumers; a worker has four.", registry=registry)

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(route).observe(seconds)

    async def exposition(self, database: Database, worker_timeout_seconds: float) -> bytes:
        groups = (jobs.c.process_id, jobs.c.status)
        counts = await database.all(sa.select(*groups, sa.func.count()).group_by(*groups))
        self._wait.set((await database.all(_OLDEST_WAIT))[0][0] or 0)
        self._consumers.set((await database.all(_LIVE_WORKERS, {"seconds": worker_timeout_seconds}))[0][0])
        self._jobs.clear()
        for process_id, status, count in counts:
            self._jobs.labels(process_id, status).set(count)
        return generate_latest(self._registry)
