"""The mpa-equilibrium process."""

from itertools import pairwise

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run, Table
from engines.mpa.fishery import crt_of
from engines.mpa.stock import Stock, diagnose_displacement, fished, ratio
from engines.mpa.waters import Network, Waters, waters_of
from engines.space.attributes import allowed_species
from schemas.mpa.inputs import EquilibriumInputs

# Areas that overlap could otherwise ask for the whole coast's eigenvalue thousands of times.
MAX_OVERLAP, ANY_OVERLAP_PLACES = 4, 5000


def equilibrate(inputs: EquilibriumInputs, run: Run) -> Outcome:
    waters, name = waters_of(inputs, run), inputs.species.name
    ((path, network),) = waters.networks(inputs.networks, inputs.area_rules).items()
    fishery = waters.fishery(inputs.species, name or "the species", ("species",), lambda: run.progress(0.5))
    closed = network.closed_share(name)
    fishing_mortality = fishery.per_recruit.fishing_mortality_at(inputs.flep)
    stock = fished(fishery, closed, fishing_mortality, crt_of(inputs), inputs.effort, inputs.displaced_effort)

    def diagnose() -> None:
        waters.diagnose()
        fishery.diagnose([inputs.flep], run, stock.recruits)
        stock.diagnose(run)
        diagnose_displacement(inputs.displaced_effort, closed, run)
        network.diagnose(path, run)
        allowed = allowed_species(network.areas)
        if allowed and name not in allowed:
            message = f"No area allows '{name}', so those that allow {listing(allowed)} are closed to its fishery."
            run.warn("species_not_allowed", message, ["/species/name"])

    def draw() -> list[Json]:
        return waters.draw(np.arange(len(closed)))

    return Outcome(
        summary={
            **stock.measures(),
            **waters.summary(),
            "habitat_protected": waters.share_of_habitat(closed),
            "fishing_mortality": stock.open_water_mortality,
        },
        tables={
            "areas": lambda: _areas(network, stock, name, run),
            "cells": list,
            "units": list,
            waters.table: lambda: _places(waters, stock, closed),
        },
        layers={"areas": network.draw, waters.table: draw} if waters.has_geometry else {},
        diagnose=diagnose,
    )


def _places(waters: Waters, stock: Stock, closed: Floats) -> Table:
    where_held = {
        "relative_recruitment": stock.relative_recruits,
        "relative_yield": stock.relative_yields,
        "relative_biomass": ratio(stock.biomass, stock.unfished),
        "recruitment": stock.recruits,
        "fishing_effort": stock.effort,
        "fishing_mortality": stock.fishing_mortality,
        "flep": stock.lifetime.flep,
    }
    everywhere = np.full((len(where_held), len(closed)), 0.0 if waters.table == "cells" else np.nan)
    everywhere[:, stock.fishery.places] = list(where_held.values())
    return {
        **waters.columns(np.arange(len(closed))),
        "has_habitat": waters.habitat > 0,
        "closed_share": closed,
        **dict(zip(where_held, everywhere, strict=True)),
    }


def _areas(network: Network, stock: Stock, species: str | None, run: Run) -> Table:
    columns = {**stock.by_area(network.cover), "self_persistence": _self_persistence(network, stock, run)}
    return [
        {**row, "closed": area.closes(species), **{name: values[index] for name, values in columns.items()}}
        for index, (row, area) in enumerate(zip(network.rows(), network.areas, strict=True))
    ]


def _self_persistence(network: Network, stock: Stock, run: Run) -> Floats:
    """Each area's persistence if only the share of each place that it covers spawned."""
    cover, found = network.cover[:, stock.fishery.places].sorted_indices(), np.full(len(network.areas), np.nan)
    if cover.nnz > MAX_OVERLAP * len(stock.effort) + ANY_OVERLAP_PLACES:
        run.warn("no_self_persistence", "The areas overlap too much for each one's own persistence to be found.")
        return found
    for area, (first, last) in enumerate(pairwise(cover.indptr)):
        if len(chosen := cover.indices[first:last]):
            replacement = cover.data[first:last] * stock.lifetime.flep[chosen] / stock.crt
            found[area] = stock.fishery.self_persistence(chosen, replacement)
    return found
