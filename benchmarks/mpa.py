"""The protected-area presets, and how an equilibrium scales with the coast."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measure import Figure, engine_ms, peak_megabytes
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


def run_long_coast(dispersal_km: float, advection_km: float) -> None:
    process = CATALOG["mpa-equilibrium"]
    execute(process, resolve_request(process, _coast(20_000, dispersal_km, advection_km)))


def figures() -> Iterator[Figure]:
    for preset in ("example-coast", "example-map"):
        yield Figure(f"MPA decision, {preset}", engine_ms("mpa-decision", {"preset": preset}), "ms", at_most=250)
    for name, kernel in KERNELS.items():
        short = engine_ms("mpa-equilibrium", _coast(2_000, *kernel), repeats=5)
        long = engine_ms("mpa-equilibrium", _coast(20_000, *kernel), repeats=1)
        yield Figure(f"MPA equilibrium, 2,000 cells, {name}", short, "ms", at_most=500)
        yield Figure(f"MPA equilibrium, 20,000 cells, {name}", long / 1000, "s", at_most=10)
        yield Figure(f"MPA memory, 20,000 cells, {name}", peak_megabytes(run_long_coast, *kernel), "MB", at_most=500)
