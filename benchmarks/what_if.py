"""From a moved slider to the redrawn answer and first chart, over HTTP, for each process that has sliders."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from benchmarks.harness import Reefcast
from benchmarks.measure import Figure, engine_ms, median_seconds
from engines.catalog import CATALOG
from engines.core.process import Process
from service.web.forms.dials import dials_of

MAX_QUICK_ENGINE_MS = 100


def _redraw_ms(client: httpx.Client, process: Process, preset: str) -> float:
    run = client.post(f"/processes/{process.id}/execution", json={"inputs": {"preset": preset}})
    job = run.links["monitor"]["url"].partition("?")[0]
    dial = dials_of(process, client.get(f"{job}/inputs").json())[0]
    moved = partial(client.post, f"{job}/what-if", data={dial.name: str((dial.value or dial.low) + dial.step)})
    return 1000 * median_seconds(lambda: moved().raise_for_status())


def figures() -> Iterator[Figure]:
    with (
        TemporaryDirectory() as folder,
        Reefcast("serve", Path(folder)) as service,
        httpx.Client(base_url=service.url, timeout=120, trust_env=False) as client,
    ):
        for process in (process for process in CATALOG.values() if process.sliders):
            preset = next(iter(process.presets))
            at_most = 300 if engine_ms(process.id, {"preset": preset}, 1) < MAX_QUICK_ENGINE_MS else None
            yield Figure(f"{process.id} {preset}: redrawn", _redraw_ms(client, process, preset), "ms", at_most)
