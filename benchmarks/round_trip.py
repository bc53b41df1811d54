"""From start-up to a stored result over HTTP, for every preset, and beside pygeoapi."""

import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import orjson

from benchmarks.client import Client, requests_a_second
from benchmarks.harness import REEFCAST, Postgres, Reefcast
from benchmarks.measure import Figure, engine_ms, median_seconds, seconds_of
from benchmarks.peer import pygeoapi
from engines.catalog import CATALOG
from engines.core.process import Chunked

ROUNDS = 5
# Its result takes over a megabyte, so it shows what storing and sending cost.
TARGETS_MS = {"sister-lake-scenarios": 50}


def _lightest(client: Client, number: int) -> None:
    # No two requests are alike, so nothing could be gained by remembering an answer.
    client.run("habitat-equivalency", {"preset": "example-fish-kill", "mitigation_ratio": 1 + number / 1e4})


def _trivial(client: Client, number: int) -> None:
    client.run("hello-world", {"name": str(number)})


def _start_up(folder: Path) -> Iterator[Figure]:
    show_help = partial(subprocess.run, [REEFCAST, "--help"], capture_output=True, check=True)
    yield Figure("reefcast --help", median_seconds(show_help, 5), "s", at_most=0.5)
    for name in ("serve is ready, making its database", "serve is ready, on an existing database"):
        start = time.perf_counter()
        with Reefcast("serve", folder):
            seconds = time.perf_counter() - start
        yield Figure(name, seconds, "s", at_most=5)


def _presets(client: Client) -> Iterator[Figure]:
    stall = 0.0
    for process in CATALOG.values():
        for name in process.presets:
            request, label = partial(client.run, process.id, {"preset": name}), f"{process.id} {name}"
            start = time.perf_counter()
            result, first = orjson.loads(request()), time.perf_counter() - start
            if isinstance(process.engine, Chunked):
                yield Figure(f"{label}: one core", engine_ms(process.id, {"preset": name}, 1) / 1000, "s")
                yield Figure(f"{label}: over HTTP", first, "s")
                continue
            if process.id.endswith("-search"):
                yield Figure(f"{label}: engine", engine_ms(process.id, {"preset": name}, 1) / 1000, "s")
                yield Figure(f"{label}: over HTTP", median_seconds(request, 3), "s", at_most=5)
                continue
            is_heavy = process.id == "mpa-decision" or result["layers"] or result["provenance"]["seed"] is not None
            usual = median_seconds(request)
            stall = max(stall, first - usual)
            yield Figure(f"{label}: engine", engine_ms(process.id, {"preset": name}), "ms")
            yield Figure(
                f"{label}: over HTTP", 1000 * usual, "ms", at_most=TARGETS_MS.get(name, 300 if is_heavy else 100)
            )
    yield Figure("Most that any preset's first request after readiness adds", 1000 * stall, "ms", at_most=100)


def _beside_the_peer(folder: Path) -> Iterator[Figure]:
    with (
        Postgres(folder) as postgres,
        Reefcast("serve", folder, database_url=postgres.new_database(), max_requests_per_minute=10**6) as ours,
        pygeoapi(postgres.new_database(), folder) as theirs,
    ):
        sides = {"Reefcast's lightest process": (ours.url, _lightest), "pygeoapi's trivial one": (theirs, _trivial)}
        times: dict[str, list[float]] = {name: [] for name in sides}
        rates: dict[str, list[float]] = {name: [] for name in sides}
        # The two take turns, so that the machine's noise falls on both. The first round only warms them.
        for _ in range(ROUNDS + 1):
            for name, (url, request) in sides.items():
                rates[name].append(requests_a_second(url, request, each=60))
                client = Client(url)
                times[name].append(1000 * median(seconds_of(partial(request, client, n)) for n in range(100)))
    for measured, label, unit in ((times, "median", "ms"), (rates, "8 clients", "req/s")):
        medians = [median(measured[name][1:]) for name in sides]
        yield from (Figure(f"{name}: {label}", value, unit) for name, value in zip(sides, medians, strict=True))
        at_most, at_least = (1, None) if measured is times else (None, 2)
        yield Figure(f"Reefcast over pygeoapi: {label}", medians[0] / medians[1], "x", at_most, at_least)


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as first, TemporaryDirectory() as second:
        yield from _start_up(Path(first))
        with Reefcast("serve", Path(first)) as service:
            yield from _presets(Client(service.url))
        yield from _beside_the_peer(Path(second))
