"""The coast and its protected areas as the model sees them, whether they came as lists or as layers."""

from functools import cached_property

import numpy as np

from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import figure, listing
from engines.core.process import Json, Run
from engines.space import attributes, mapping, shore_checks
from engines.space.attributes import Designation
from engines.space.degrees import Shape
from engines.space.grid import NOWHERE, Grid, merged, on_coast
from engines.space.shoreline import Shoreline
from engines.space.stretches import Stretches
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, to_pointer
from schemas.space.areas import Area, AreaRules, Areas, layers_among
from schemas.space.coast import MAX_CELLS, Coast

HABITAT = ("coast", "habitat")


class Seascape:
    def __init__(self, coast: Coast, run: Run) -> None:
        self._coast, self._run = coast, run
        self._habitat_polygons: Shape | None = None
        self.shore = None if coast.shoreline is None else mapping.trace_shoreline(coast.shoreline, coast, run)
        self.cell_count = self.shore.cell_count if self.shore else len(coast.habitat or ())
        self.cell_km = self.shore.cell_km if self.shore else coast.cell_km
        self.circular = bool(self.shore and self.shore.is_closed) if coast.circular is None else coast.circular
        if self.cell_count > MAX_CELLS:
            detail = f"{self._size()}, and the limit is {MAX_CELLS:,}. Use larger cells."
            raise InvalidInputsError.at(("coast", "cell_km"), detail)
        if isinstance(coast.habitat, list) and len(coast.habitat) != self.cell_count:
            detail = f"{self._size()}, and this lists {len(coast.habitat):,}. Give polygons; null removes a preset's."
            raise InvalidInputsError.at(HABITAT, detail)

    def _size(self) -> str:
        return f"The shoreline's {figure(self.cell_count * self.cell_km)} km make {self.cell_count:,} cells"

    def check_layers(self, layers: dict[Path, Json]) -> None:
        """Refuse layers that cannot be placed, without the work of placing them."""
        if self.shore is None:
            return
        if isinstance(layer := self._coast.habitat, dict):
            polygons = mapping.read_polygons(layer, HABITAT, self.shore, self._run).polygons
            if not self.shore.touches_any(polygons):
                raise InvalidInputsError.at(
                    HABITAT,
                    f"No habitat polygon is within {self.shore.offshore_km:g} km of the shoreline, so the coast holds "
                    "no fish. Check offshore_km and both layers' CRS; null removes a preset's habitat.",
                )
        for path, layer in layers.items():
            mapping.read_polygons(layer, path, self.shore, self._run)

    @cached_property
    def grid(self) -> Grid:
        everywhere = Grid(self.cell_km, np.ones(self.cell_count, dtype=bool), self.circular)
        given = self._coast.habitat
        if given is None:
            self._run.warn(
                "habitat_assumed",
                "No habitat is given, so the whole shoreline is taken to have it.",
                ["/coast/habitat"],
            )
            return everywhere
        if isinstance(given, dict) and self.shore:
            return Grid(self.cell_km, self._mapped_habitat(given, self.shore, everywhere), self.circular)
        return Grid(self.cell_km, np.array(given, dtype=bool), self.circular)

    def _mapped_habitat(self, layer: Json, shore: Shoreline, cells: Grid) -> Flags:
        placed = mapping.place(layer, HABITAT, attributes.feature_names(layer), shore, self._run)
        self._habitat_polygons = placed.shapes.polygons
        shares = cells.shares(merged(np.concatenate([NOWHERE, *placed.stretches])))
        habitat = (shares >= self._coast.min_habitat_share - 1e-9) & (shares > 0)
        advice = "Use smaller cells, or change the least habitat share."
        if not habitat.any():
            detail = f"No cell has habitat: polygons face at most {shares.max():.0%} of any one. {advice}"
            raise InvalidInputsError.at(HABITAT, detail)
        if abs(habitat.sum() - shares.sum()) > 0.2 * shares.sum():
            self._run.warn(
                "habitat_coarse",
                f"Habitat polygons face {figure(shares.sum() * self.cell_km)} km of shore, but whole cells make that "
                f"{figure(habitat.sum() * self.cell_km)} km. {advice}",
                ["/coast/cell_km", "/coast/min_habitat_share"],
            )
        return habitat

    def networks(self, given: dict[Path, Areas], rules: AreaRules) -> dict[Path, Stretches]:
        attributes.diagnose_rules(layers_among(given), rules, self._run)
        return {
            path: self._listed(areas, path) if isinstance(areas, list) else self._mapped(areas, path, rules)
            for path, areas in given.items()
        }

    def _mapped(self, layer: Json, path: Path, rules: AreaRules) -> Stretches:
        assert self.shore, "Validation requires a shoreline with any layer."
        areas = attributes.designations(layer, rules)
        names = [area.name for area in areas]
        placed = mapping.place(layer, path, names, self.shore, self._run)
        grid, shore = self.grid, self.shore

        def diagnose_polygons() -> None:
            is_protected = np.array([area.allows is not None for area in areas], dtype=bool)
            shore_checks.diagnose_widths(placed, path, names, is_protected, shore, self._run)
            if self._habitat_polygons is not None:
                shore_checks.diagnose_cover(placed, path, names, is_protected, shore, self._habitat_polygons, self._run)

        return Stretches(grid, areas, placed.stretches, placed.draw, diagnose_polygons)

    def _listed(self, listed: list[Area], path: Path) -> Stretches:
        length = self.grid.length_km
        areas = [Designation(area.name or str(number), "", tuple(area.allows)) for number, area in enumerate(listed, 1)]
        ends = np.array([[area.start_km, area.end_km] for area in listed], dtype=float)
        stretches = [on_coast(own[None], length, self.circular) for own in ends]
        beyond = [area.name for area, (start, end) in zip(areas, ends, strict=True) if start < 0 or end > length + 1e-9]
        if beyond and not self.circular:
            self._run.warn(
                "areas_outside",
                f"The coast runs from 0 to {figure(length)} km. Some of {mapping.title(path)} go beyond it, and only "
                f"their part on it counts: {listing(beyond)}.",
                [to_pointer(path)],
            )
        return Stretches(self.grid, areas, stretches, lambda: [self._drawn(own) for own in stretches])

    def _drawn(self, stretches: Floats) -> Json | None:
        lines = self.shore.draw(stretches) if self.shore else []
        return {"type": "MultiLineString", "coordinates": [line["coordinates"] for line in lines]} if lines else None

    def draw_cells(self, cells: Integers) -> list[Json]:
        return self.shore.draw((cells[:, None] + (0, 1)) * self.cell_km) if self.shore else []

    def diagnose(self) -> None:
        coast = self._coast
        if self.shore:
            shore_checks.diagnose_bends(self.shore, self._run)
        else:
            self._run.warn("input_unused", "With no shoreline, the reach offshore is not used.", ["/coast/offshore_km"])
        if not isinstance(coast.habitat, dict):
            message = "With no habitat polygons, the least habitat share is not used."
            self._run.warn("input_unused", message, ["/coast/min_habitat_share"])

    def summary(self) -> Json:
        habitat_km = len(self.grid.cells) * self.cell_km
        return {"coast_km": float(self.grid.length_km), "habitat_km": float(habitat_km), "cell_km": float(self.cell_km)}
