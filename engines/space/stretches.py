"""Protected areas on a coast: the stretches of it that they close."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Run
from engines.space.attributes import Designation
from engines.space.grid import NOWHERE, Grid, merged
from engines.space.mapping import title
from schemas.core.pointers import Path, to_pointer


@dataclass(frozen=True)
class Stretches:
    """Areas, with the stretches of coast that each covers."""

    grid: Grid
    areas: list[Designation]
    stretches: list[Floats]
    draw: Callable[[], list[Json | None]]
    diagnose_polygons: Callable[[], None] = lambda: None

    def closed_share(self, species: str | None = None) -> Floats:
        """Of every cell, for this species' fishery. Overlaps count once."""
        closing = [own for area, own in zip(self.areas, self.stretches, strict=True) if area.closes(species)]
        return self.grid.shares(merged(np.concatenate([NOWHERE, *closing])))

    @cached_property
    def cover(self) -> csr_array:
        """The share of each cell with habitat, by column, that each area covers."""
        covered = [self.grid.cover(stretches) for stretches in self.stretches]
        cells = np.concatenate([np.arange(0), *(own for own, _ in covered)])
        shares = np.concatenate([np.zeros(0), *(own for _, own in covered)]) * self.grid.habitat[cells]
        starts = np.cumsum([0, *(len(own) for own, _ in covered)])
        cover = csr_array((shares, cells, starts), shape=(len(self.areas), len(self.grid.habitat)))
        cover.eliminate_zeros()
        return cover

    def rows(self) -> list[Json]:
        return [
            {
                **area.columns(),
                "start_km": float(stretches[0, 0]) if len(stretches) else np.nan,
                "end_km": float(stretches[-1, 1]) if len(stretches) else np.nan,
                "shore_km": float(np.diff(stretches).sum()),
                "habitat_km": float(cells * self.grid.cell_km),
                "habitat_share": float(cells / len(self.grid.cells)),
            }
            for area, stretches, cells in zip(self.areas, self.stretches, self.cover.sum(axis=1), strict=True)
        ]

    def diagnose(self, path: Path, run: Run) -> None:
        if bare := [row["area"] for row in self.rows() if row["shore_km"] and not row["habitat_km"]]:
            message = f"Some of {title(path)} hold no habitat, so they have no results: {listing(bare)}."
            run.warn("areas_without_habitat", message, [to_pointer(path)])
        self.diagnose_polygons()
