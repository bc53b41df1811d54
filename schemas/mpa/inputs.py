"""Inputs of mpa-equilibrium, mpa-coverage and mpa-decision."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from schemas.core.fields import Fraction, Inputs, Name, RefusalError, about, suggest
from schemas.core.pointers import Path
from schemas.mpa.species import Flep, NamedSpecies, Resilience, Species, UncertainSpecies
from schemas.space.areas import MAX_AREAS, AreaRules, Areas
from schemas.space.coast import MAX_CELLS, CellKm, Coast
from schemas.space.layers import LAYER_LIMITS, features_of
from schemas.space.movement import FARTHEST_KM

MAX_SPECIES = 50

Effort = Annotated[
    Literal["uniform", "gravity"],
    about("Fishing is the same in all open water, or the same total follows each cell's yield."),
]
_Coast = Annotated[Coast, about("The coast and its habitat.")]
_Rules = Annotated[AreaRules, about("Which features of a layer are protected, and for which species.")]
_AREAS = f"A list of stretches of coast, or a layer of polygons. {LAYER_LIMITS}"


def _check_networks(networks: dict[Path, Areas], coast: Coast, rules: AreaRules) -> None:
    layers = {path: areas for path, areas in networks.items() if isinstance(areas, dict)}
    if rules.attribute is not None and not layers:
        raise RefusalError("These rules read a layer's attributes, and no areas are given as a layer.", "area_rules")
    for path, layer in layers.items():
        if coast.shoreline is None:
            raise RefusalError("Polygons need coast.shoreline to be placed along.", *path)
        if (count := len(features_of(layer))) > MAX_AREAS:
            raise RefusalError(f"Give at most {MAX_AREAS:,} areas, not {count:,}.", *path)


def _allowed_species(networks: dict[Path, Areas], rules: AreaRules) -> Iterator[tuple[str, Path]]:
    for value, names in rules.partial_take.items():
        yield from ((name, ("area_rules", "partial_take", value, index)) for index, name in enumerate(names))
    for path, areas in networks.items():
        for number, area in enumerate(areas if isinstance(areas, list) else []):
            yield from ((name, (*path, number, "allows", index)) for index, name in enumerate(area.allows))


class EquilibriumInputs(Resilience, Inputs):
    """One species under one network of areas."""

    coast: _Coast
    areas: Annotated[Areas, about(f"The protected areas. {_AREAS}", file="layer")] = []
    area_rules: _Rules = AreaRules.model_construct()
    species: Annotated[NamedSpecies, about("The species.")]
    flep: Flep
    effort: Effort = "uniform"

    @property
    def networks(self) -> dict[Path, Areas]:
        return {("areas",): self.areas}

    @model_validator(mode="after")
    def _areas_fit(self) -> Self:
        _check_networks(self.networks, self.coast, self.area_rules)
        return self


class CoverageInputs(Resilience, Inputs):
    """Evenly spaced areas of one size on an endless coast."""

    species: Annotated[Species, about("The species.")]
    mpa_km: Annotated[float, about("Length of each area.", "km", ge=0.001, le=FARTHEST_KM)]
    cell_km: CellKm
    fleps: Annotated[
        list[Fraction], about("Values of FLEP outside the areas to try.", "fraction", min_length=1, max_length=101)
    ]
    coverages: Annotated[
        list[Fraction], about("Shares of the coast in areas to try.", "fraction", min_length=1, max_length=201)
    ]
    effort: Effort = "uniform"

    def cell_count(self, coverage: float) -> int:
        """Cells from the start of one area to the start of the next. With no areas, one cell is like any other."""
        return max(round(min(self.mpa_km / coverage / self.cell_km, 1e15)), 1) if coverage else 1

    @model_validator(mode="after")
    def _is_affordable(self) -> Self:
        if self.cell_km > self.mpa_km:
            raise RefusalError(f"A cell must fit in an area, so be at most {self.mpa_km:g} km.", "cell_km")
        counts = [self.cell_count(coverage) for coverage in self.coverages]
        if max(counts) > MAX_CELLS:
            detail = f"This coverage needs {max(counts):,} cells, and the limit is {MAX_CELLS:,}. Use larger cells."
            raise RefusalError(detail, "coverages", counts.index(max(counts)))
        return self


class DecisionInputs(Inputs):
    """Rival networks, judged over several species whose status is not known."""

    coast: _Coast
    proposals: Annotated[
        dict[Name, Annotated[Areas, about(_AREAS, file="layer")]],
        about("The networks to compare, by name. An empty list protects nothing.", min_length=1, max_length=100),
    ]
    area_rules: _Rules = AreaRules.model_construct()
    species: Annotated[
        dict[Name, UncertainSpecies], about("The species, by name.", min_length=1, max_length=MAX_SPECIES)
    ]
    min_recruitment: Annotated[Fraction, about("Relative recruitment that a proposal must exceed.", "fraction")] = 0.5
    min_yield: Annotated[Fraction, about("Relative yield that a proposal must exceed.", "fraction")] = 0.5
    effort: Effort = "uniform"

    @property
    def networks(self) -> dict[Path, Areas]:
        return {("proposals", name): areas for name, areas in self.proposals.items()}

    @property
    def outlooks(self) -> list[str]:
        states = (state for species in self.species.values() for state in species.states)
        return list(dict.fromkeys(outlook for state in states for outlook in state.probability))

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        _check_networks(self.networks, self.coast, self.area_rules)
        for name, path in _allowed_species(self.networks, self.area_rules):
            if name not in self.species:
                raise RefusalError(f"There is no species named '{name}'. {suggest(name, self.species)}".strip(), *path)
        if len(outlooks := self.outlooks) > 20:
            raise RefusalError(f"The states name {len(outlooks)} outlooks, and the limit is 20.", "species")
        for name, species in self.species.items():
            for outlook in outlooks:
                if not any(state.probability.get(outlook) for state in species.states):
                    detail = f"Every species needs a state with a probability above 0 in the outlook '{outlook}'."
                    raise RefusalError(detail, "species", name, "states")
        if not any(species.economic_weight for species in self.species.values()):
            raise RefusalError("At least one species needs an economic_weight above 0.", "species")
        return self
