"""Refusals that need the coast or the map laid out first."""

from engines.core.phrases import figure, percent
from engines.core.process import Run
from engines.mpa.coast_fishery import kernel_of
from engines.mpa.fishery import crt_of
from engines.mpa.limits import Limits
from engines.mpa.scoring import SITE_WORK
from engines.mpa.searching import TRADE_OFF_WEIGHTS
from engines.space import attributes
from engines.space.closures import check_areas
from engines.space.dispersal import MAX_DRIFT_SDS, Kernel
from engines.space.seascape import Seascape
from engines.space.sites import check_movement
from engines.space.unit_sources import read_units
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path
from schemas.mpa.inputs import CoverageInputs, DecisionInputs, EquilibriumInputs
from schemas.mpa.search import SearchInputs
from schemas.mpa.species import LocalSpecies, Species
from schemas.space.areas import layers_among
from schemas.space.layers import features_of

# Work is counted in cells brought to equilibrium; this much takes about a minute at worst.
MAX_WORK = 2_000_000
# What an equilibrium costs before its first cell, and how many go to find the best yield and to move the fleet.
OVERHEAD_CELLS, PER_BASELINE, PER_FLEET = 50, 6, 20
LINKS_PER_CELL = 200
# Links times states times searches; this much takes about ten minutes.
MAX_SEARCH_WORK = 1_000_000_000
MAX_ROWS = 300_000
ANY_DRIFT_CELLS = 1000
MAX_MATRIX_CELLS = 2000


def check_equilibrium(inputs: EquilibriumInputs) -> EquilibriumInputs:
    _check_waters(inputs, {("species",): inputs.species})
    areas = attributes.designations(inputs.areas, inputs.area_rules) if isinstance(inputs.areas, dict) else inputs.areas
    if inputs.species.name is None and any(area.allows for area in areas):
        detail = "Some areas allow some species to be fished, so give this one's name as they would list it."
        raise InvalidInputsError.at(("species", "name"), detail)
    return inputs


def check_decision(inputs: DecisionInputs) -> DecisionInputs:
    places, sizes = _check_waters(inputs, {("species", name): own for name, own in inputs.species.items()})
    work, kind = 0, "units" if inputs.map else "cells"
    for species, size in zip(inputs.species.values(), sizes, strict=True):
        runs = len(inputs.proposals) * len(species.states) * (PER_FLEET if inputs.effort == "gravity" else 1)
        baselines = 0 if inputs.map else PER_BASELINE * len(set(map(crt_of, species.states)))
        work += (runs + baselines) * (OVERHEAD_CELLS + size)
    _check_work(work, "proposals", f"Use larger {kind}, or fewer proposals or states.")
    areas = sum(len(features_of(own) if isinstance(own, dict) else own) for own in inputs.proposals.values())
    rows = len(inputs.outlooks) * (len(inputs.proposals) * places + areas)
    if rows > MAX_ROWS:
        detail = (
            f"The {kind} and areas of every proposal and outlook make {rows:,} rows, and the limit is {MAX_ROWS:,}."
        )
        raise InvalidInputsError.at(("proposals",), f"{detail} Use larger {kind}, or fewer proposals or outlooks.")
    return inputs


def check_search(inputs: SearchInputs) -> SearchInputs:
    units, work = read_units(inputs.map, Run()), 0
    for name, species in inputs.species.items():
        states = sum(bool(state.probability.get(inputs.chosen_outlook)) for state in species.states)
        work += states * (check_movement(units, species, ("species", name)) + SITE_WORK * len(units))
    if (total := work * (inputs.starts + len(TRADE_OFF_WEIGHTS))) > MAX_SEARCH_WORK:
        raise InvalidInputsError.at(
            ("starts",),
            f"The links of every species and state, over all the searches, come to {figure(total)}, and the limit is "
            f"{figure(MAX_SEARCH_WORK)}. Use larger units, or fewer starts, species or states.",
        )
    is_locked = units.status == "closed"
    if not is_locked.any():
        return inputs
    limits = Limits.of(units, inputs.max_closed_share, inputs.max_cost)
    (share, cost), (is_share_over, is_cost_over) = limits.sizes @ is_locked, limits.room(is_locked) < 0
    if is_share_over:
        detail = (
            f"The units that are locked closed already hold {percent(share)} of the habitat, which passes this cap."
        )
        raise InvalidInputsError.at(("max_closed_share",), detail)
    if is_cost_over:
        detail = f"The units that are locked closed already cost {figure(cost)}, which passes this cap."
        raise InvalidInputsError.at(("max_cost",), detail)
    return inputs


def check_coverage(inputs: CoverageInputs) -> CoverageInputs:
    counts = [inputs.cell_count(coverage) for coverage in inputs.coverages]
    for count in counts:
        _check_drift(inputs.species, kernel_of(inputs.species, count, inputs.cell_km, circular=True), ("species",))
    runs = len(inputs.fleps) * (PER_FLEET if inputs.effort == "gravity" else 1) + 1
    work = runs * sum(OVERHEAD_CELLS + count for count in counts)
    _check_work(work, "coverages", "Use larger cells, or fewer coverages or fleps.")
    return inputs


def _check_waters(
    inputs: EquilibriumInputs | DecisionInputs, species: dict[Path, LocalSpecies]
) -> tuple[int, list[int]]:
    """It gives the number of cells or units, and the work of one equilibrium of each species."""
    layers = layers_among(inputs.networks)
    if inputs.map is not None:
        units = read_units(inputs.map, Run())
        links = [check_movement(units, own, path) for path, own in species.items()]
        for path, areas in inputs.networks.items():
            check_areas(units, areas, path)
        places, sizes = len(units), [len(units) + count // LINKS_PER_CELL for count in links]
    else:
        assert inputs.coast, "Validation requires a coast or a map."
        seascape = Seascape(inputs.coast, Run())
        seascape.check_layers(layers)
        for path, own in species.items():
            _check_larvae(own, seascape, path)
        # A matrix is dense, so each of its cells costs in proportion to their number.
        places = seascape.cell_count
        sizes = [places + len(own.connectivity or ()) ** 2 // 50 for own in species.values()]
    attributes.check_rules(layers, inputs.area_rules)
    return places, sizes


def _check_work(work: int, field: str, advice: str) -> None:
    if work > MAX_WORK:
        detail = f"This is as much work as an equilibrium on {work:,} cells, and the limit is {MAX_WORK:,}. {advice}"
        raise InvalidInputsError.at((field,), detail)


def _check_larvae(species: LocalSpecies, seascape: Seascape, path: Path) -> None:
    if species.connectivity_links is not None:
        detail = (
            "Links join the units of a map. On a coast give them as connectivity, a matrix; null removes a preset's."
        )
        raise InvalidInputsError.at((*path, "connectivity_links"), detail)
    if len(species.connectivity or ()) > MAX_MATRIX_CELLS:
        raise InvalidInputsError.at((*path, "connectivity"), f"A coast's matrix may have {MAX_MATRIX_CELLS:,} rows.")
    if species.connectivity is None:
        _check_drift(species, kernel_of(species, seascape.cell_count, seascape.cell_km, seascape.circular), path)
    elif (size := len(species.connectivity)) != seascape.cell_count and size != len(seascape.grid.cells):
        raise InvalidInputsError.at(
            (*path, "connectivity"),
            f"The matrix has {size:,} rows. It needs one for each of the coast's {seascape.cell_count:,} cells, or "
            f"for each of the {len(seascape.grid.cells):,} with habitat.",
        )


def _check_drift(species: Species, kernel: Kernel, path: Path) -> None:
    if abs(kernel.drift) < MAX_DRIFT_SDS * max(kernel.spread, 1):
        return
    if not kernel.circular or kernel.cell_count > ANY_DRIFT_CELLS:
        raise InvalidInputsError.at(
            (*path, "advection_km"),
            f"A drift of over {MAX_DRIFT_SDS} times dispersal_km, which is {species.dispersal_km:g}, leaves no larva "
            f"near its parents. That can be modelled only on a circular coast of up to {ANY_DRIFT_CELLS:,} cells.",
        )
