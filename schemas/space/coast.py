"""A coast: a row of equal cells, given as a list or cut from a shoreline."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from schemas.core.fields import Model, RefusalError, Whole, about
from schemas.space.layers import LAYER_LIMITS, LIST_OR_LAYER, Layer

MAX_CELLS = 50_000

CellKm = Annotated[
    float, about("Length of shore in one cell.", "km", label="Cell length", role="dial", ge=0.001, le=10_000)
]


def _flag_as_number(value: Any) -> Any:
    return int(value) if isinstance(value, bool) else value


_Flags = Annotated[
    list[Annotated[Whole, Field(ge=0, le=1), BeforeValidator(_flag_as_number)]],
    Field(min_length=1, max_length=MAX_CELLS),
]
_Habitat = Annotated[Annotated[_Flags, Tag("as a list")] | Annotated[Layer, Tag("as a layer")], LIST_OR_LAYER]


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
            role="subject",
        ),
    ] = None
    shoreline: Annotated[
        Layer | None,
        about(
            f"The shore as lines, or an island as a polygon. Other layers need it. {LAYER_LIMITS}",
            file="layer",
            role="subject",
        ),
    ] = None
    circular: Annotated[
        bool | None,
        about("Whether the coast's two ends join. By default only those of a closed shoreline do.", advanced=True),
    ] = None
    offshore_km: Annotated[
        float,
        about(
            "How far from the shoreline a polygon still counts.",
            "km",
            label="Reach offshore",
            role="dial",
            advanced=True,
            ge=0.001,
            le=500,
        ),
    ] = 5.0
    min_habitat_share: Annotated[
        float,
        about(
            "Share of a cell's shore that must face habitat polygons for it to count.",
            "fraction",
            label="Least habitat share",
            role="dial",
            advanced=True,
            gt=0,
            le=1,
        ),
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
