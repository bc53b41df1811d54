"""Protected areas: stretches of a coast, planning units of a map, or polygons with rules for their attributes."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from schemas.core.fields import Model, Name, RefusalError, about
from schemas.core.pointers import Path
from schemas.core.records import TextOrWhole
from schemas.space.layers import LIST_OR_LAYER, Layer, features_of
from schemas.space.maps import MAX_UNITS
from schemas.space.movement import FARTHEST_KM

MAX_AREAS = 20_000

SpeciesNames = Annotated[list[Name], Field(max_length=200)]
_AreaName = Annotated[Name | None, about("What to call it; by default its number.")]
_UnitIds = Annotated[list[TextOrWhole], Field(min_length=1, max_length=MAX_UNITS, fail_fast=True)]


class Area(Model):
    """A protected stretch of a coast, or some of a map's planning units."""

    start_km: Annotated[float | None, about("On a coast, where it starts.", "km", ge=-FARTHEST_KM, le=FARTHEST_KM)] = (
        None
    )
    end_km: Annotated[
        float | None, about("Where it ends. On a circular coast it may run past the end.", "km", ge=0, le=FARTHEST_KM)
    ] = None
    units: Annotated[_UnitIds | None, about("On a map, the ids of its planning units.", "1")] = None
    name: _AreaName = None
    allows: Annotated[SpeciesNames, about("Species that may still be fished in it.")] = []

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if self.units is not None:
            if self.start_km is not None or self.end_km is not None:
                raise RefusalError("An area has units or else start_km and end_km, not both.", "units")
        elif self.start_km is None or self.end_km is None:
            missing = "start_km" if self.start_km is None else "end_km"
            raise RefusalError("This is required. An area has start_km and end_km, or on a map its units.", missing)
        elif self.end_km <= self.start_km:
            raise RefusalError(f"An area must end after it starts, at {self.start_km:g} km.", "end_km")
        return self


class UnitArea(Model):
    """Some of a map's planning units, closed to fishing."""

    units: Annotated[_UnitIds, about("The ids of its planning units.", "1")]
    name: _AreaName = None


_AsLayer = Annotated[Layer, Tag("as a layer")]
Areas = Annotated[Annotated[list[Area], Field(max_length=MAX_AREAS), Tag("as a list")] | _AsLayer, LIST_OR_LAYER]
MapAreas = Annotated[Annotated[list[UnitArea], Field(max_length=MAX_AREAS), Tag("as a list")] | _AsLayer, LIST_OR_LAYER]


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


AreaRulesInput = Annotated[
    AreaRules, about("Which features of a layer are protected, and for which species.", role="dial")
]


def check_layers(layers: Mapping[Path, dict[str, Any]], rules: AreaRules) -> None:
    """`layers` are those of the areas that are not given as lists, by their place in the inputs."""
    if rules.attribute is not None and not layers:
        raise RefusalError("These rules read a layer's attributes, and no areas are given as a layer.", "area_rules")
    for path, layer in layers.items():
        if (count := len(features_of(layer))) > MAX_AREAS:
            raise RefusalError(f"Give at most {MAX_AREAS:,} areas, not {count:,}.", *path)


def layers_among(networks: Mapping[Path, Areas | MapAreas]) -> dict[Path, dict[str, Any]]:
    return {path: areas for path, areas in networks.items() if isinstance(areas, dict)}
