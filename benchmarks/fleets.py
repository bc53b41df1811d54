"""The surface of policies, and the simulation."""

from collections.abc import Iterator

from benchmarks.measure import Figure, engine_ms


def figures() -> Iterator[Figure]:
    gag = {"preset": "gag-gulf"}
    surface = engine_ms("management-surface", gag)
    yield Figure("Gag surface, 14,880 policies", surface, "ms", at_most=50)
    finer = engine_ms("management-surface", {**gag, "fishing_mortality_step": 0.0012})
    yield Figure("Surface: cost of ten times the policies", finer / surface, "x", at_most=10)
    simulation = engine_ms("management-simulation", gag)
    longer = engine_ms("management-simulation", {**gag, "end_year": 2214})
    yield Figure("Simulation: cost of ten times the years", longer / simulation, "x", at_most=10)
