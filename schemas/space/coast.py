"""A coast, the protected areas along it, and a species that lives there."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from schemas.biology.life_history import MAX_AGE, MatureLifeHistoryInput
from schemas.core.fields import Amount, Model, Name, RefusalError, Whole, about
from schemas.space.layers import LAYER_LIMITS, Layer

MAX_CELLS = 50_000
MAX_MATRIX_CELLS = 2_000
MAX_AREAS = 5_000
MAX_SPECIES = 50
FARTHEST_KM = 1e6

CellKm = Annotated[float, about("Length of shore in one cell.", "km", ge=0.001, le=10_000)]
SpeciesNames = Annotated[list[Name], Field(max_length=200)]


def _flag_as_number(value: Any) -> Any:
    return int(value) if isinstance(value, bool) else value


def _list_or_layer(value: Any) -> str | None:
    return "as a list" if isinstance(value, list) else "as a layer" if isinstance(value, dict) else None


_LIST_OR_LAYER = Discriminator(
    _list_or_layer, custom_error_type="list_or_layer", custom_error_message="Input should be a list or a GeoJSON layer"
)
_Flags = Annotated[
    list[Annotated[Whole, Field(ge=0, le=1), BeforeValidator(_flag_as_number)]],
    Field(min_length=1, max_length=MAX_CELLS),
]
_Habitat = Annotated[Annotated[_Flags, Tag("as a list")] | Annotated[Layer, Tag("as a layer")], _LIST_OR_LAYER]


class Coast(Model):
    """A row of equal cells: as many as `habitat` lists, or as many as the shoreline holds."""

    cell_km: CellKm
    habitat: Annotated[
        _Habitat | None,
        about(
            "1 for each cell with habitat and 0 for each without, or a layer of habitat polygons. "
            f"With a shoreline and no habitat, every cell has it. {LAYER_LIMITS}",
            "1",
            file="layer",
        ),
    ] = None
    shoreline: Annotated[
        Layer | None,
        about(f"The shore as lines, or an island as a polygon. Other layers need it. {LAYER_LIMITS}", file="layer"),
    ] = None
    circular: Annotated[
        bool | None, about("Whether the coast's two ends join. By default only those of a closed shoreline do.")
    ] = None
    offshore_km: Annotated[
        float, about("How far from the shoreline a polygon still counts.", "km", ge=0.001, le=500)
    ] = 5.0
    min_habitat_share: Annotated[
        float, about("Share of a cell's shore that must face habitat polygons for it to count.", "fraction", gt=0, le=1)
    ] = 0.5

    @model_validator(mode="after")
    def _has_habitat(self) -> Self:
        if self.shoreline is None and self.habitat is None:
            raise RefusalError("Give 0 or 1 for each cell, or give a shoreline.", "habitat")
        if self.shoreline is None and isinstance(self.habitat, dict):
            raise RefusalError("Habitat polygons need a shoreline to be placed along.", "shoreline")
        if isinstance(self.habitat, list) and not any(self.habitat):
            raise RefusalError("No cell has habitat, so the coast holds no fish. Mark at least one with 1.", "habitat")
        return self


class Area(Model):
    """A protected stretch of coast."""

    start_km: Annotated[float, about("Where it starts, along the coast.", "km", ge=-FARTHEST_KM, le=FARTHEST_KM)]
    end_km: Annotated[
        float, about("Where it ends. On a circular coast it may run past the end.", "km", ge=0, le=FARTHEST_KM)
    ]
    name: Annotated[Name | None, about("What to call it; by default its number.")] = None
    allows: Annotated[SpeciesNames, about("Species that may still be fished in it.")] = []

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end_km <= self.start_km:
            raise RefusalError(f"An area must end after it starts, at {self.start_km:g} km.", "end_km")
        return self


Areas = Annotated[
    Annotated[list[Area], Field(max_length=MAX_AREAS), Tag("as a list")] | Annotated[Layer, Tag("as a layer")],
    _LIST_OR_LAYER,
]


def as_text(value: Any) -> str:
    """An attribute's value as it reads in a GIS, where 1, 1.0 and "1" look the same."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()


def _number_as_text(value: Any) -> Any:
    return as_text(value) if isinstance(value, int | float) else value


_AttributeValue = Annotated[
    Name,
    BeforeValidator(
        _number_as_text, json_schema_input_type=Name | bool | Annotated[float, about("A numeric code.", "1")]
    ),
]


class AreaRules(Model):
    """How to read the attributes of a layer of areas. Values match whatever their case."""

    attribute: Annotated[
        Name | None, about("The attribute that holds each area's kind. Without it every feature is protected.")
    ] = None
    no_take: Annotated[
        list[_AttributeValue], about("Values of that attribute that mean no fishing.", max_length=MAX_AREAS)
    ] = []
    partial_take: Annotated[
        dict[Name, SpeciesNames],
        about(
            "For other values, the species that may still be fished. A value in neither list protects nothing.",
            max_length=MAX_AREAS,
        ),
    ] = {}
    allows_attribute: Annotated[
        Name | None,
        about("An attribute that lists, between commas, more species that an area allows; by default `allows`."),
    ] = None
    name_attribute: Annotated[Name | None, about("The attribute that names an area; by default `name`.")] = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.attribute is None and (self.no_take or self.partial_take):
            raise RefusalError("Name the attribute that holds these values.", "attribute")
        if self.attribute is not None and not (self.no_take or self.partial_take):
            raise RefusalError(f"List the values of {self.attribute} that mean no fishing.", "no_take")
        no_take = {value.strip().casefold() for value in self.no_take}
        for value, species in self.partial_take.items():
            if species and value.strip().casefold() in no_take:
                raise RefusalError(
                    f"'{value}' is listed in no_take too, so it cannot allow fishing.", "partial_take", value
                )
        return self


class Species(Model):
    """How a species grows, is caught and moves."""

    life_history: MatureLifeHistoryInput
    first_capture_age: Annotated[Whole, about("Age from which it is fished.", "years", ge=0, le=MAX_AGE)]
    dispersal_km: Annotated[
        float | None,
        about("Standard deviation of larval travel. Required unless a matrix is given.", "km", ge=0, le=FARTHEST_KM),
    ] = None
    advection_km: Annotated[
        float, about("Mean larval drift, towards higher cells.", "km", ge=-FARTHEST_KM, le=FARTHEST_KM)
    ] = 0
    home_range_km: Annotated[float, about("Width of an adult's home range.", "km", ge=0, le=FARTHEST_KM)] = 0
    fecundity_exponent: Annotated[
        float | None, about("Eggs go as length to this power; by default weight_b.", "1", ge=0, le=20)
    ] = None

    def has_dispersal(self) -> bool:
        return self.dispersal_km is not None

    @model_validator(mode="after")
    def _can_be_modelled(self) -> Self:
        life, last_age = self.life_history, int(self.life_history.max_age)
        if not self.has_dispersal():
            raise RefusalError("This is required: the standard deviation of larval travel, in km.", "dispersal_km")
        if self.first_capture_age > last_age:
            raise RefusalError(f"Fishing must start by the last whole age, {last_age}.", "first_capture_age")
        if last_age <= life.t0 or last_age < (life.maturity_age or 0):
            detail = f"The model counts whole ages, and no fish has grown and matured by the last one, {last_age}."
            raise RefusalError(detail, "life_history", "max_age")
        return self


class CoastalSpecies(Species):
    """A species on a given coast, where a connectivity matrix may say how its larvae travel."""

    connectivity: Annotated[
        Annotated[
            list[Annotated[list[Amount], Field(max_length=MAX_MATRIX_CELLS)]],
            Field(min_length=1, max_length=MAX_MATRIX_CELLS),
        ]
        | None,
        about(
            "Larvae that pass between cells, on any scale, in place of dispersal_km and advection_km. "
            "It has a row and a column for each cell, or for each habitat cell.",
            "1",
            file="matrix",
        ),
    ] = None
    connectivity_direction: Annotated[
        Literal["rows_are_sources", "rows_are_destinations"] | None,
        about("Which way the matrix reads. Required with one."),
    ] = None

    def has_dispersal(self) -> bool:
        return self.dispersal_km is not None or self.connectivity is not None

    @model_validator(mode="after")
    def _matrix_is_whole(self) -> Self:
        if self.connectivity is None:
            if self.connectivity_direction is not None:
                raise RefusalError("connectivity_direction describes a matrix, which is not given.", "connectivity")
            return self
        if self.connectivity_direction is None:
            detail = "Say which way the matrix reads: rows_are_sources or rows_are_destinations."
            raise RefusalError(detail, "connectivity_direction")
        size = len(self.connectivity)
        for index, row in enumerate(self.connectivity):
            if len(row) != size:
                detail = f"This row has {len(row)} entries and needs {size}: the matrix is square."
                raise RefusalError(detail, "connectivity", index)
        if not any(map(any, self.connectivity)):
            raise RefusalError("Every entry is 0, so no larva settles anywhere.", "connectivity")
        return self
