"""Inputs of mpa-equilibrium, mpa-coverage and mpa-decision."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from schemas.core.fields import Fraction, Inputs, Model, Name, RefusalError, about, suggest
from schemas.core.pointers import Path
from schemas.mpa.species import Community, Flep, NamedSpecies, Resilience, Species, outlooks_of
from schemas.space.areas import AreaRules, AreaRulesInput, Areas, check_layers, layers_among
from schemas.space.coast import MAX_CELLS, CellKm, Coast
from schemas.space.layers import LAYER_LIMITS
from schemas.space.maps import Map
from schemas.space.movement import FARTHEST_KM

Effort = Annotated[
    Literal["uniform", "gravity"],
    about(
        "Fishing is the same in all open water, or the same total follows each place's yield.",
        label="Spread of effort",
        role="dial",
        advanced=True,
    ),
]
DisplacedEffort = Annotated[
    Fraction,
    about("Share of the effort in closed areas that moves to open water; the rest stops.", "fraction", role="dial"),
]
_AREAS = f"A list of stretches of coast or of a map's units, or a layer of polygons. {LAYER_LIMITS}"


class Setting(Model):
    """Where the areas are: on a coast or on a map."""

    coast: Annotated[Coast | None, about("A coast of one dimension, with its habitat. Give this or a map.")] = None
    map: Annotated[Map | None, about("Planning units in two dimensions, in place of a coast.")] = None

    @model_validator(mode="after")
    def _is_one_place(self) -> Self:
        if self.coast is None and self.map is None:
            raise RefusalError("This is required: a coast with its habitat, or else a map.", "coast")
        if self.coast is not None and self.map is not None:
            raise RefusalError("Give a coast or a map, not both; null removes a preset's.", "map")
        return self

    def check_networks(self, networks: dict[Path, Areas], rules: AreaRules) -> None:
        layers = layers_among(networks)
        check_layers(layers, rules)
        if layers and self.coast and self.coast.shoreline is None:
            raise RefusalError("Polygons need coast.shoreline to be placed along.", *next(iter(layers)))
        for path, areas in networks.items():
            for number, area in enumerate(areas if isinstance(areas, list) else []):
                if self.map and area.units is None:
                    raise RefusalError("On a map an area lists its units, or is a polygon of a layer.", *path, number)
                if self.coast and area.units is not None:
                    raise RefusalError("A coast has no units. Give start_km and end_km, or a map.", *path, number)


def _allowed_species(networks: dict[Path, Areas], rules: AreaRules) -> Iterator[tuple[str, Path]]:
    for value, names in rules.partial_take.items():
        yield from ((name, ("area_rules", "partial_take", value, index)) for index, name in enumerate(names))
    for path, areas in networks.items():
        for number, area in enumerate(areas if isinstance(areas, list) else []):
            yield from ((name, (*path, number, "allows", index)) for index, name in enumerate(area.allows))


class EquilibriumInputs(Resilience, Setting, Inputs):
    """One species under one network of areas."""

    areas: Annotated[Areas, about(f"The protected areas. {_AREAS}", file="layer")] = []
    area_rules: AreaRulesInput = AreaRules.model_construct()
    species: Annotated[NamedSpecies, about("The species.")]
    flep: Flep
    displaced_effort: DisplacedEffort = 0
    effort: Effort = "uniform"

    @property
    def networks(self) -> dict[Path, Areas]:
        return {("areas",): self.areas}

    @model_validator(mode="after")
    def _areas_fit(self) -> Self:
        self.check_networks(self.networks, self.area_rules)
        return self


class CoverageInputs(Resilience, Inputs):
    """Evenly spaced areas of one size on an endless coast."""

    species: Annotated[Species, about("The species.")]
    mpa_km: Annotated[
        float, about("Length of each area.", "km", label="Length of an area", role="dial", ge=0.001, le=FARTHEST_KM)
    ]
    cell_km: CellKm
    fleps: Annotated[
        list[Fraction],
        about(
            "Shares of unfished lifetime egg production (FLEP) outside the areas to try.",
            "fraction",
            label="FLEPs to try",
            role="dial",
            min_length=1,
            max_length=101,
        ),
    ]
    coverages: Annotated[
        list[Fraction],
        about("Shares of the coast in areas to try.", "fraction", role="dial", min_length=1, max_length=201),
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


class DecisionInputs(Setting, Inputs):
    """Rival networks, judged over several species whose status is not known."""

    proposals: Annotated[
        dict[Name, Annotated[Areas, about(_AREAS, file="layer")]],
        about("The networks to compare, by name. An empty list protects nothing.", min_length=1, max_length=100),
    ]
    area_rules: AreaRulesInput = AreaRules.model_construct()
    species: Community
    min_recruitment: Annotated[
        Fraction,
        about("Relative recruitment that a proposal must exceed.", "fraction", label="Least recruitment", role="dial"),
    ] = 0.5
    min_yield: Annotated[
        Fraction, about("Relative yield that a proposal must exceed.", "fraction", label="Least yield", role="dial")
    ] = 0.5
    displaced_effort: DisplacedEffort = 0
    effort: Effort = "uniform"

    @property
    def networks(self) -> dict[Path, Areas]:
        return {("proposals", name): areas for name, areas in self.proposals.items()}

    @property
    def outlooks(self) -> list[str]:
        return outlooks_of(self.species)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        self.check_networks(self.networks, self.area_rules)
        for name, path in _allowed_species(self.networks, self.area_rules):
            if name not in self.species:
                raise RefusalError(f"There is no species named '{name}'. {suggest(name, self.species)}".strip(), *path)
        return self
