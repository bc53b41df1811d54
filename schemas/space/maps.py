"""A map in two dimensions: planning units with their habitat, in the style of Marxan."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, Strict, Tag, model_validator
from pydantic.dataclasses import dataclass

from schemas.core.fields import Model, RefusalError, about
from schemas.core.records import IN_BULK, ROW, Number, TextOrWhole, long_table
from schemas.space.layers import LAYER_LIMITS, LIST_OR_LAYER, Layer

MAX_UNITS = 100_000
MAX_WKT_CHARACTERS = 2_000_000
ID_HEADERS = ("puid", "pu_id", "unit_id")

Status = Literal["free", "closed", "open"]
# Marxan's 1 only puts a unit in its first guess.
_MARXAN_STATUS = {"0": "free", "1": "free", "2": "closed", "3": "open", "": "free", "none": "free"}


def _status(value: Any) -> Any:
    text = str(value).strip().casefold().removesuffix(".0")
    return _MARXAN_STATUS.get(text, text)


_Status = Annotated[
    Status,
    BeforeValidator(_status, json_schema_input_type=Status | Annotated[int, about("Marxan's code.", "1", ge=0, le=3)]),
]


@dataclass(slots=True, config=ROW)
class Unit:
    """A planning unit: a point, or a polygon if it has an outline."""

    id: Annotated[TextOrWhole, about("Its name or number, compared as text.", "1", headers=ID_HEADERS)]
    longitude: Annotated[
        Number | None,
        about("Longitude of its centre.", "degrees", headers=("lon", "long", "lng", "x", "xloc"), ge=-360, le=360),
    ] = None
    latitude: Annotated[
        Number | None, about("Latitude of its centre.", "degrees", headers=("lat", "y", "yloc"), ge=-90, le=90)
    ] = None
    habitat: Annotated[
        Number | None, about("Amount of habitat in it, in any one unit.", "1", headers=("amount",), ge=0, le=1e18)
    ] = None
    cost: Annotated[Number, about("Cost of closing it, in any one unit.", "1", ge=0, le=1e18)] = 0
    status: Annotated[
        _Status, about("Whether a search may choose, or must leave it closed (Marxan's 2) or open (3).")
    ] = "free"
    wkt: Annotated[
        Annotated[str, Strict(), Field(max_length=MAX_WKT_CHARACTERS)] | None,
        about(
            "Its outline or its centre as WKT, in longitude and latitude.",
            label="Outline (WKT)",
            headers=("geom", "geometry", "the_geom", "wkt_geom", "shape"),
            advanced=True,
        ),
    ] = None


_Units = Annotated[
    Annotated[list[Unit], long_table(1, MAX_UNITS), IN_BULK, Tag("as a list")] | Annotated[Layer, Tag("as a layer")],
    LIST_OR_LAYER,
]


class Map(Model):
    """Planning units, or habitat polygons to be cut into hexagons."""

    units: Annotated[
        _Units | None,
        about(
            f"Up to {MAX_UNITS:,} planning units: a table such as Marxan's pu.dat, or a layer of polygons or points "
            "whose attributes are id, habitat, cost and status.",
            label="Planning units",
            file="planning_units",
            role="subject",
        ),
    ] = None
    habitat: Annotated[
        Layer | None,
        about(
            f"Habitat polygons, which give each unit its amount by overlap. {LAYER_LIMITS}",
            label="Habitat polygons",
            file="layer",
            role="subject",
        ),
    ] = None
    unit_km: Annotated[
        float | None,
        about(
            "With no units, the habitat is cut into hexagons this wide, from side to side.",
            "km",
            label="Hexagon width",
            role="dial",
            ge=0.01,
            le=1000,
        ),
    ] = None
    outlines: Annotated[
        Layer | None,
        about(
            "The polygons of units that are given as a table, matched by their attribute id.",
            label="Outlines of the units",
            file="layer",
            advanced=True,
        ),
    ] = None

    @model_validator(mode="after")
    def _has_units(self) -> Self:
        if self.units is None and self.habitat is None:
            raise RefusalError("Give planning units, or habitat polygons with unit_km.", "units")
        if self.units is None and self.unit_km is None:
            raise RefusalError("Give the width of the hexagons to cut the habitat into, or give units.", "unit_km")
        if self.outlines is not None and not isinstance(self.units, list):
            raise RefusalError("Outlines belong to a table of units, which is not given.", "outlines")
        return self
