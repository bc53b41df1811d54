"""The protected-area presets, and how an equilibrium and a search scale with the coast and the map."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from benchmarks.measure import Figure, engine_ms, median_seconds, peak_megabytes, seconds_of
from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.results import execute

# Larvae that spread over a little more than two cells cost most, and more so in a current.
KERNELS = {"a wide kernel": (73, 0), "a narrow kernel": (2.3, 0), "a narrow kernel in a current": (5, 5)}


def _coast(cells: int, dispersal_km: float, advection_km: float) -> dict[str, Any]:
    """Patches of habitat and reserves that fall differently on each."""
    return {
        "preset": "example-coast",
        "coast": {"habitat": [int(cell % 70 < 55) for cell in range(cells)]},
        "areas": [{"start_km": start, "end_km": start + 25} for start in range(10, cells - 25, 83)],
        "species": {"dispersal_km": dispersal_km, "advection_km": advection_km},
    }


def _map(units: int, links_each: int) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """Made-up reefs about 5 km apart, each of which sends larvae to those nearest a point 10 km downstream."""
    generator = np.random.default_rng(0)
    km = generator.uniform(0, 5 * units**0.5, (units, 2))
    habitat = generator.lognormal(0, 1, units).round(3).tolist()
    rows = [
        {"id": unit, "longitude": 150 + east / 111, "latitude": north / 111, "habitat": habitat[unit]}
        for unit, (east, north) in enumerate(km.tolist())
    ]
    distances, reached = KDTree(km).query(km + np.array([10, 0]), k=links_each)
    shares = (np.exp(-distances / 8) * generator.uniform(0.1, 1, distances.shape) / links_each).round(6)
    links = [
        {"source": source, "destination": rows[destination]["id"], "value": share}
        for source in range(units)
        for destination, share in zip(reached[source].tolist(), shares[source].tolist(), strict=True)
    ]
    return {"units": rows}, links


def _equilibrium(units: int, links_each: int) -> dict[str, Any]:
    """A fifth of the units are closed."""
    reefs, links = _map(units, links_each)
    species = {"dispersal_km": None, "home_range_km": 3, "connectivity_links": links}
    return {"preset": "example-islands", "map": reefs, "species": species, "areas": [{"units": [*range(0, units, 5)]}]}


def _search(units: int, links_each: int) -> dict[str, Any]:
    """For one species in two states."""
    reefs, links = _map(units, links_each)
    species = {"cabezon": {"dispersal_km": None, "connectivity_links": links}, "red_abalone": None}
    return {"preset": "example-islands", "map": reefs, "species": species, "max_closed_share": 0.2}


def _run(process_id: str, inputs: dict[str, Any]) -> None:
    """From the raw request to the whole result."""
    process = CATALOG[process_id]
    execute(process, resolve_request(process, inputs))


def run_long_coast(dispersal_km: float, advection_km: float) -> None:
    _run("mpa-equilibrium", _coast(20_000, dispersal_km, advection_km))


def run_large_map() -> None:
    _run("mpa-equilibrium", _equilibrium(50_000, 40))


def _map_figures() -> Iterator[Figure]:
    size = "4,000 units with 152,000 links"
    seconds = median_seconds(partial(_run, "mpa-equilibrium", _equilibrium(4_000, 38)), 5)
    yield Figure(f"MPA equilibrium, {size}", 1000 * seconds, "ms", at_most=500)
    yield Figure(f"MPA search, {size}", seconds_of(partial(_run, "mpa-search", _search(4_000, 38))), "s", at_most=10)
    size = "50,000 units with 2 million links"
    seconds = seconds_of(partial(_run, "mpa-equilibrium", _equilibrium(50_000, 40)))
    yield Figure(f"MPA equilibrium, {size}", seconds, "s", at_most=10)
    yield Figure(f"MPA memory, {size}", peak_megabytes(run_large_map), "MB", at_most=1000)


def figures() -> Iterator[Figure]:
    for preset in ("example-coast", "example-map"):
        yield Figure(f"MPA decision, {preset}", engine_ms("mpa-decision", {"preset": preset}), "ms", at_most=250)
    for name, kernel in KERNELS.items():
        short = engine_ms("mpa-equilibrium", _coast(2_000, *kernel), repeats=5)
        long = engine_ms("mpa-equilibrium", _coast(20_000, *kernel), repeats=1)
        yield Figure(f"MPA equilibrium, 2,000 cells, {name}", short, "ms", at_most=500)
        yield Figure(f"MPA equilibrium, 20,000 cells, {name}", long / 1000, "s", at_most=10)
        yield Figure(f"MPA memory, 20,000 cells, {name}", peak_megabytes(run_long_coast, *kernel), "MB", at_most=500)
    yield from _map_figures()
