"""The plan presets over HTTP, and how a projection on a map scales."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.client import Client
from benchmarks.harness import Reefcast
from benchmarks.measure import Figure, engine_ms, median_seconds

SIDE, SPACING_KM = 20, 10
# Larvae that spread this far link every unit to every other.
EVERYWHERE_KM = 100
# Four times the work may take this many times as long.
MAX_GROWTH = 4.6


def on_a_map(runs: int = 200, years: int = 50, reach: int | None = None, **plan: Any) -> dict[str, Any]:
    """400 units and 12 ages, with a fifth closed. With `reach`, each unit sends larvae to that many others."""
    count, degrees = SIDE**2, SPACING_KM / 111
    units = [
        {"id": unit, "longitude": unit % SIDE * degrees, "latitude": unit // SIDE * degrees, "habitat": 1 + unit % 3}
        for unit in range(count)
    ]
    larvae: dict[str, Any] = {"dispersal_km": EVERYWHERE_KM}
    if reach:
        pairs = ((unit, (unit + step) % count) for unit in range(count) for step in range(reach))
        larvae = {"connectivity_links": [{"source": a, "destination": b, "value": 1 / count} for a, b in pairs]}
    return {
        "preset": "gag-gulf",
        "replace": ["/plans"],
        "life_history": {"max_age": 11},
        "states": [],
        "runs": runs,
        "horizon_years": years,
        "map": {"units": units},
        "home_range_km": 20,
        "plans": {"network": {"areas": [{"units": list(range(0, count, 5))}], **plan}},
        **larvae,
    }


def _seconds(inputs: dict[str, Any]) -> float:
    return engine_ms("plan-comparison", inputs, repeats=3) / 1000


def scaling() -> Iterator[Figure]:
    name = "200 runs, 400 units all linked, 12 ages, 50 years"
    usual = _seconds(on_a_map())
    yield Figure(name, usual, "s", at_most=1)
    ruled = _seconds(on_a_map(control_rule={"trigger": 0.4, "cutoff": 0.1}))
    yield Figure(f"{name}, with a control rule", ruled, "s", at_most=1)
    yield Figure("Time for four times the runs", _seconds(on_a_map(runs=800)) / usual, "x", at_most=MAX_GROWTH)
    yield Figure("Time for four times the years", _seconds(on_a_map(years=200)) / usual, "x", at_most=MAX_GROWTH)
    growth = _seconds(on_a_map(reach=400)) / _seconds(on_a_map(reach=100))
    yield Figure("Time for four times the links", growth, "x", at_most=MAX_GROWTH)


def over_http() -> Iterator[Figure]:
    with TemporaryDirectory() as folder, Reefcast("serve", Path(folder)) as service:
        client, preset = Client(service.url), {"preset": "gag-gulf"}
        comparison = median_seconds(partial(client.run, "plan-comparison", preset))
        yield Figure("plan-comparison gag-gulf: over HTTP", 1000 * comparison, "ms", at_most=100)
        search = median_seconds(partial(client.run, "plan-search", preset), repeats=3)
        yield Figure("plan-search gag-gulf: over HTTP", search, "s", at_most=5)


def figures() -> Iterator[Figure]:
    yield from over_http()
    yield from scaling()
