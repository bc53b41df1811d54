"""What one user's large result, downloads and study cost the API and the other users."""

import re
import socket
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

import orjson

from benchmarks.client import Client
from benchmarks.harness import Reefcast, wait_until
from benchmarks.measure import Figure, median_seconds, seconds_of
from engines.catalog import CATALOG

_SPECIES = list(CATALOG["mpa-decision"].presets["example-map"].inputs["species"])
# With one species, the cells can be small enough to give a result of about 90 MB.
LARGE_MAP = {"preset": "example-map", "coast": {"cell_km": 0.004}, "species": dict.fromkeys(_SPECIES[1:])}
READERS, ABANDONED = 10, 4


def _submitted(client: Client, process_id: str, inputs: dict[str, Any], status: str) -> str:
    """The path of a job, once it has reached the status."""
    job = "/jobs/" + orjson.loads(client.run(process_id, inputs, Prefer="respond-async"))["jobID"]
    wait_until(lambda: orjson.loads(client.send("GET", job))["status"] == status, 900)
    return job


def _parts(service: Reefcast, job: str) -> Iterator[Figure]:
    get = partial(Client(service.url).send, "GET")
    yield Figure("A large result", len(get(f"{job}/results")) / 1e6, "MB")
    layer = f"{job}/collections/cells"
    west, south, east, north = orjson.loads(get(layer))["extent"]["spatial"]["bbox"][0]
    queries = {
        "1,000 of its features": "/items?offset=12345",
        "1,000 of those in a box": f"/items?bbox={west},{south},{east},{(south + north) / 2}",
        "One feature": "/items/12345",
    }
    for name, query in queries.items():
        yield Figure(name, 1000 * median_seconds(partial(get, layer + query)), "ms", at_most=50)
    paths = [f"{layer}/items/12345", f"{job}/results", f"{job}/layers/cells.geojson"]
    with ThreadPoolExecutor(READERS) as threads:
        for path in paths:
            list(threads.map(lambda path: len(Client(service.url).send("GET", path)), [path] * READERS))
    peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{service.process.pid}/status").read_text())
    name = f"The API's peak, after {READERS} reads at once of a feature, the layer and the result"
    yield Figure(name, int(peak[0]) / 1024, "MB", at_most=500)


def _page_behind_workbooks(url: str, large: str) -> Iterator[Figure]:
    client, address = Client(url), urlsplit(url)
    small = _submitted(client, "restoration-appraisal", {"preset": "black-sea-bass"}, "successful")
    page = partial(client.send, "GET", small, Accept="text/html")
    alone = median_seconds(page, 3)
    with ExitStack() as stack:
        for _ in range(ABANDONED):
            caller = stack.enter_context(socket.create_connection((address.hostname, address.port or 80)))
            caller.sendall(f"GET {large}/workbook.xlsx HTTP/1.1\r\nHost: {address.netloc}\r\n\r\n".encode())
        time.sleep(1)
        yield Figure(
            f"A report while {ABANDONED} large workbooks are wanted, over one alone",
            median_seconds(page, 3) / alone,
            "x",
        )
    yield Figure("The same once they are abandoned", median_seconds(page, 3) / alone, "x", at_most=2)


def _small_study(client: Client) -> Iterator[Figure]:
    large = _submitted(client, "uncertainty", {"preset": "restoration-or-cut", "draws": 1_000_000}, "running")
    small = partial(client.run, "uncertainty", {"preset": "restoration-or-cut", "draws": 16})
    yield Figure("A study of 16 draws, behind one of a million", seconds_of(small), "s", at_most=5)
    client.send("DELETE", large)


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as folder, Reefcast("serve", Path(folder)) as service:
        large = _submitted(Client(service.url), "mpa-decision", LARGE_MAP, "successful")
        yield from _parts(service, large)
        yield from _page_behind_workbooks(service.url, large)
        yield from _small_study(Client(service.url))
