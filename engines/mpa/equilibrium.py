"""The mpa-equilibrium process."""

import numpy as np

from engines.core.phrases import listing
from engines.core.process import Outcome, Run, Table
from engines.mpa.fishery import Fishery, Stock, ratio
from engines.space.seascape import Network, Seascape, allowed_species
from schemas.mpa.inputs import EquilibriumInputs

# Areas that overlap could otherwise ask for the whole coast's eigenvalue thousands of times.
MAX_OVERLAP, ANY_OVERLAP_CELLS = 4, 5000


def equilibrate(inputs: EquilibriumInputs, run: Run) -> Outcome:
    seascape, name = Seascape(inputs.coast, run), inputs.species.name
    grid = seascape.grid
    ((path, network),) = seascape.networks(inputs.networks, inputs.area_rules).items()
    fishery = Fishery(grid, inputs.species, name or "the species", lambda: run.progress(0.5))
    closed = network.closed_share(name)
    fishing_mortality = fishery.per_recruit.fishing_mortality_at(inputs.flep)
    stock = fishery.fished(closed[grid.cells], fishing_mortality, inputs.threshold, inputs.effort)
    numbers = np.arange(seascape.cell_count)

    def cells() -> Table:
        on_habitat = {
            "relative_recruitment": ratio(stock.recruits, stock.unfished),
            "relative_yield": stock.relative_yields,
            "relative_biomass": ratio(stock.biomass, stock.unfished),
            "recruitment": stock.recruits,
            "fishing_effort": stock.effort,
            "fishing_mortality": stock.fishing_mortality,
            "flep": stock.lifetime.flep,
        }
        return {
            **grid.places(numbers),
            "has_habitat": grid.habitat,
            "closed_share": closed,
            **{column: grid.on_all_cells(values) for column, values in on_habitat.items()},
        }

    def diagnose() -> None:
        fishery.diagnose([inputs.flep], run)
        stock.diagnose(run)
        network.diagnose(path, run)
        allowed = allowed_species([network])
        if allowed and name not in allowed:
            message = f"No area allows '{name}', so those that allow {listing(allowed)} are closed to its fishery."
            run.warn("species_not_allowed", message)

    return Outcome(
        summary={
            **stock.measures(),
            **seascape.summary(),
            "habitat_protected": closed[grid.cells].mean(),
            "fishing_mortality": fishing_mortality,
        },
        tables={"areas": lambda: _areas(network, stock, name, run), "cells": cells},
        layers={"areas": network.draw, "cells": lambda: seascape.draw_cells(numbers)} if seascape.shore else {},
        diagnose=diagnose,
    )


def _areas(network: Network, stock: Stock, species: str | None, run: Run) -> Table:
    columns = {
        "relative_recruitment": network.ratios(stock.recruits, stock.unfished),
        "relative_yield": network.ratios(stock.relative_yields, np.ones_like(stock.recruits)),
        "relative_biomass": network.ratios(stock.biomass, stock.unfished),
        "self_persistence": _self_persistence(network, stock, run),
    }
    return [
        {**row, "closed": area.closes(species), **{name: values[index] for name, values in columns.items()}}
        for index, (row, area) in enumerate(zip(network.rows(), network.areas, strict=True))
    ]


def _self_persistence(network: Network, stock: Stock, run: Run) -> list[float]:
    if sum(len(places) for places, _ in network.habitat) > MAX_OVERLAP * len(stock.effort) + ANY_OVERLAP_CELLS:
        run.warn("no_self_persistence", "The areas overlap too much for each one's own persistence to be found.")
        return [np.nan] * len(network.areas)
    return [stock.self_persistence(places, shares) if len(places) else np.nan for places, shares in network.habitat]
