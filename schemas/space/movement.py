"""How larvae and adults move: by a kernel, or by a user's own matrix or links."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.core.fields import Amount, Model, RefusalError, about
from schemas.core.records import TextOrWhole
from schemas.space.links import MAX_LINKS, Links

FARTHEST_KM = 1e6
MAX_MATRIX_ROWS = 4_000


class Ranges(Model):
    """How far larvae and adults go."""

    dispersal_km: Annotated[
        float | None,
        about(
            "Standard deviation of larval travel. Required unless a matrix or links are given.",
            "km",
            label="Larval dispersal",
            ge=0,
            le=FARTHEST_KM,
        ),
    ] = None
    home_range_km: Annotated[float, about("Width of an adult's home range.", "km", ge=0, le=FARTHEST_KM)] = 0

    def has_dispersal(self) -> bool:
        return self.dispersal_km is not None


class Movement(Ranges):
    """The same, where a connectivity matrix or links may say how larvae travel."""

    connectivity_links: Annotated[
        Links | None,
        about(
            f"On a map, up to {MAX_LINKS:,} links between units, in place of dispersal_km.",
            label="Larval links",
            file="links",
        ),
    ] = None
    connectivity: Annotated[
        Annotated[
            list[Annotated[list[Amount], Field(max_length=MAX_MATRIX_ROWS)]],
            Field(min_length=1, max_length=MAX_MATRIX_ROWS),
        ]
        | None,
        about(
            "Larvae that pass between places, on any scale, in place of dispersal_km. On a coast it has a row and a "
            "column for each cell, or for each habitat cell. On a map it is labelled with the units' ids.",
            "1",
            label="Connectivity matrix",
            file="matrix",
            advanced=True,
        ),
    ] = None
    connectivity_direction: Annotated[
        Literal["rows_are_sources", "rows_are_destinations"] | None,
        about("Which way the matrix reads. Required with one.", label="Direction of the matrix", advanced=True),
    ] = None
    connectivity_ids: Annotated[
        Annotated[list[TextOrWhole], Field(max_length=MAX_MATRIX_ROWS)] | None,
        about(
            "On a map, the unit of each row of the matrix, and of each column in the same order. "
            "A file's labels supply them.",
            "1",
            label="Labels of the matrix",
            advanced=True,
        ),
    ] = None
    connectivity_values: Annotated[
        Literal["shares", "flows"],
        about(
            "On a map, whether links and matrices hold shares of each source's larvae, or flows, which already count "
            "how many it sends out.",
            label="Kind of connectivity values",
            advanced=True,
        ),
    ] = "shares"

    def has_dispersal(self) -> bool:
        return super().has_dispersal() or self.connectivity is not None or self.connectivity_links is not None

    @model_validator(mode="after")
    def _matrix_is_whole(self) -> Self:
        if self.connectivity is None:
            if self.connectivity_direction is not None and self.connectivity_links is None:
                raise RefusalError("connectivity_direction describes a matrix, which is not given.", "connectivity")
            if self.connectivity_ids is not None:
                raise RefusalError("connectivity_ids labels a matrix, which is not given.", "connectivity")
            return self
        if self.connectivity_links is not None:
            raise RefusalError("Give a matrix or links, not both; null removes a preset's.", "connectivity")
        if self.connectivity_direction is None:
            detail = "Say which way the matrix reads: rows_are_sources or rows_are_destinations."
            raise RefusalError(detail, "connectivity_direction")
        size = len(self.connectivity)
        for index, row in enumerate(self.connectivity):
            if len(row) != size:
                detail = f"This row has {len(row)} entries and needs {size}: the matrix is square."
                raise RefusalError(detail, "connectivity", index)
        if self.connectivity_ids is not None and len(self.connectivity_ids) != size:
            detail = f"The matrix has {size:,} rows, and these are {len(self.connectivity_ids):,} ids."
            raise RefusalError(detail, "connectivity_ids")
        if not any(map(any, self.connectivity)):
            raise RefusalError("Every entry is 0, so no larva settles anywhere.", "connectivity")
        return self
