"""Refusals that need the coast laid out first."""

from engines.core.process import Run
from engines.mpa.fishery import kernel_of
from engines.space import attributes
from engines.space.dispersal import MAX_DRIFT_SDS, Kernel
from engines.space.seascape import Seascape, layers_among
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path
from schemas.mpa.inputs import CoverageInputs, DecisionInputs, EquilibriumInputs
from schemas.mpa.species import LocalSpecies, Species
from schemas.space.layers import features_of

# Work is counted in cells brought to equilibrium; this much takes about a minute at worst.
MAX_WORK = 2_000_000
# What an equilibrium costs before its first cell, and how many go to find the best yield and to move the fleet.
OVERHEAD_CELLS, PER_BASELINE, PER_FLEET = 50, 6, 20
MAX_ROWS = 200_000
ANY_DRIFT_CELLS = 1000


def check_equilibrium(inputs: EquilibriumInputs) -> EquilibriumInputs:
    seascape = _checked_seascape(inputs)
    _check_larvae(inputs.species, seascape, ("species",))
    areas = attributes.designations(inputs.areas, inputs.area_rules) if isinstance(inputs.areas, dict) else inputs.areas
    if inputs.species.name is None and any(area.allows for area in areas):
        detail = "Some areas allow some species to be fished, so give this one's name as they would list it."
        raise InvalidInputsError.at(("species", "name"), detail)
    return inputs


def check_decision(inputs: DecisionInputs) -> DecisionInputs:
    seascape, work = _checked_seascape(inputs), 0
    for name, species in inputs.species.items():
        _check_larvae(species, seascape, ("species", name))
        runs = len(inputs.proposals) * len(species.states) * (PER_FLEET if inputs.effort == "gravity" else 1)
        runs += PER_BASELINE * len({state.threshold for state in species.states})
        # A matrix is dense, so each of its cells costs in proportion to their number.
        work += runs * (OVERHEAD_CELLS + seascape.cell_count + len(species.connectivity or ()) ** 2 // 50)
    _check_work(work, "proposals", "Use larger cells, or fewer proposals or states.")
    areas = sum(len(features_of(own) if isinstance(own, dict) else own) for own in inputs.proposals.values())
    rows = len(inputs.outlooks) * (len(inputs.proposals) * seascape.cell_count + areas)
    if rows > MAX_ROWS:
        detail = f"The cells and areas of every proposal and outlook make {rows:,} rows, and the limit is {MAX_ROWS:,}."
        raise InvalidInputsError.at(("proposals",), f"{detail} Use larger cells, or fewer proposals or outlooks.")
    return inputs


def check_coverage(inputs: CoverageInputs) -> CoverageInputs:
    counts = [inputs.cell_count(coverage) for coverage in inputs.coverages]
    for count in counts:
        _check_drift(inputs.species, kernel_of(inputs.species, count, inputs.cell_km, circular=True), ("species",))
    runs = len(inputs.fleps) * (PER_FLEET if inputs.effort == "gravity" else 1) + 1
    work = runs * sum(OVERHEAD_CELLS + count for count in counts)
    _check_work(work, "coverages", "Use larger cells, or fewer coverages or fleps.")
    return inputs


def _checked_seascape(inputs: EquilibriumInputs | DecisionInputs) -> Seascape:
    seascape, layers = Seascape(inputs.coast, Run()), layers_among(inputs.networks)
    seascape.check_layers(layers)
    attributes.check_rules(layers, inputs.area_rules)
    return seascape


def _check_work(work: int, field: str, advice: str) -> None:
    if work > MAX_WORK:
        detail = f"This is as much work as an equilibrium on {work:,} cells, and the limit is {MAX_WORK:,}. {advice}"
        raise InvalidInputsError.at((field,), detail)


def _check_larvae(species: LocalSpecies, seascape: Seascape, path: Path) -> None:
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
