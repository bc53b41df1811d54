"""The coast and its protected areas as the model sees them, whether they came as lists or as layers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import figure, listing
from engines.core.process import Json, Run
from engines.space import attributes, mapping
from engines.space.attributes import Designation
from engines.space.grid import NOWHERE, Grid, merged, on_coast
from engines.space.shoreline import Shoreline
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, to_pointer
from schemas.space.areas import Area, AreaRules, Areas
from schemas.space.coast import MAX_CELLS, Coast

HABITAT = ("coast", "habitat")


@dataclass(frozen=True)
class Network:
    """Areas, with the stretches of coast that each covers."""

    grid: Grid
    areas: list[Designation]
    stretches: list[Floats]
    draw: Callable[[], list[Json | None]]

    def closed_share(self, species: str | None) -> Floats:
        """Of every cell, for this species' fishery."""
        closing = [own for area, own in zip(self.areas, self.stretches, strict=True) if area.closes(species)]
        return self.grid.shares(merged(np.concatenate([NOWHERE, *closing])))

    @cached_property
    def habitat(self) -> list[tuple[Integers, Floats]]:
        """For each area, its places among the habitat cells, and the share of each that it covers."""
        found: list[tuple[Integers, Floats]] = []
        for stretches in self.stretches:
            cells, shares = self.grid.cover(stretches)
            is_held = self.grid.habitat[cells] & (shares > 0)
            found.append((np.searchsorted(self.grid.cells, cells[is_held]), shares[is_held]))
        return found

    def ratios(self, values: Floats, wholes: Floats) -> list[float]:
        """Each area's total of one value by habitat cell over its total of another; NaN where there is none."""
        totals = [(shares @ values[places], shares @ wholes[places]) for places, shares in self.habitat]
        return [float(part / whole) if whole else np.nan for part, whole in totals]

    def rows(self) -> list[Json]:
        return [
            {
                "area": area.name,
                "kind": area.kind,
                "take": "all" if area.allows is None else "some" if area.allows else "none",
                "allows": ", ".join(area.allows or ()),
                "start_km": float(stretches[0, 0]) if len(stretches) else np.nan,
                "end_km": float(stretches[-1, 1]) if len(stretches) else np.nan,
                "shore_km": float(np.diff(stretches).sum()),
                "habitat_km": float(shares.sum() * self.grid.cell_km),
            }
            for area, stretches, (_, shares) in zip(self.areas, self.stretches, self.habitat, strict=True)
        ]

    def diagnose(self, path: Path, run: Run) -> None:
        held = zip(self.areas, self.stretches, self.habitat, strict=True)
        if bare := [area.name for area, stretches, (places, _) in held if len(stretches) and not len(places)]:
            message = f"These areas in {to_pointer(path)} hold no habitat, so they have no results: {listing(bare)}."
            run.warn("areas_without_habitat", message)


class Seascape:
    def __init__(self, coast: Coast, run: Run) -> None:
        self._coast, self._run = coast, run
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
            self._run.warn("habitat_assumed", "No habitat is given, so the whole shoreline is taken to have it.")
            return everywhere
        if isinstance(given, dict) and self.shore:
            return Grid(self.cell_km, self._mapped_habitat(given, self.shore, everywhere), self.circular)
        return Grid(self.cell_km, np.array(given, dtype=bool), self.circular)

    def _mapped_habitat(self, layer: Json, shore: Shoreline, cells: Grid) -> Flags:
        placed = mapping.place(layer, HABITAT, attributes.feature_names(layer), shore, self._run)
        shares = cells.shares(merged(np.concatenate([NOWHERE, *placed.stretches])))
        habitat = (shares >= self._coast.min_habitat_share - 1e-9) & (shares > 0)
        advice = "Use smaller cells, or change min_habitat_share."
        if not habitat.any():
            detail = f"No cell has habitat: polygons face at most {shares.max():.0%} of any one. {advice}"
            raise InvalidInputsError.at(HABITAT, detail)
        if abs(habitat.sum() - shares.sum()) > 0.2 * shares.sum():
            self._run.warn(
                "habitat_coarse",
                f"Habitat polygons face {figure(shares.sum() * self.cell_km)} km of shore, but whole cells make that "
                f"{figure(habitat.sum() * self.cell_km)} km. {advice}",
            )
        return habitat

    def networks(self, given: dict[Path, Areas], rules: AreaRules) -> dict[Path, Network]:
        attributes.diagnose_rules(layers_among(given), rules, self._run)
        return {
            path: self._listed(areas, path) if isinstance(areas, list) else self._mapped(areas, path, rules)
            for path, areas in given.items()
        }

    def _mapped(self, layer: Json, path: Path, rules: AreaRules) -> Network:
        assert self.shore, "Validation requires a shoreline with any layer."
        areas = attributes.designations(layer, rules)
        names = [area.name for area in areas]
        placed = mapping.place(layer, path, names, self.shore, self._run)
        placed.diagnose_widths(
            path, names, [area.allows is not None for area in areas], self.shore.offshore_km, self._run
        )
        return Network(self.grid, areas, placed.stretches, placed.draw)

    def _listed(self, listed: list[Area], path: Path) -> Network:
        length = self.grid.length_km
        areas = [Designation(area.name or str(number), "", tuple(area.allows)) for number, area in enumerate(listed, 1)]
        stretches = [on_coast(np.array([[a.start_km, a.end_km]], dtype=float), length, self.circular) for a in listed]
        beyond = [
            area.name for area, a in zip(areas, listed, strict=True) if a.start_km < 0 or a.end_km > length + 1e-9
        ]
        if beyond and not self.circular:
            self._run.warn(
                "areas_outside",
                f"The coast runs from 0 to {length:g} km. These areas in {to_pointer(path)} go beyond it, and only "
                f"their part on it counts: {listing(beyond)}.",
            )
        return Network(self.grid, areas, stretches, lambda: [self._drawn(own) for own in stretches])

    def _drawn(self, stretches: Floats) -> Json | None:
        lines = self.shore.draw(stretches) if self.shore else []
        return {"type": "MultiLineString", "coordinates": [line["coordinates"] for line in lines]} if lines else None

    def draw_cells(self, cells: Integers) -> list[Json]:
        return self.shore.draw((cells[:, None] + (0, 1)) * self.cell_km) if self.shore else []

    def summary(self) -> Json:
        habitat_km = len(self.grid.cells) * self.cell_km
        return {"coast_km": float(self.grid.length_km), "habitat_km": float(habitat_km), "cell_km": float(self.cell_km)}


def layers_among(networks: dict[Path, Areas]) -> dict[Path, Json]:
    return {path: areas for path, areas in networks.items() if isinstance(areas, dict)}


def allowed_species(networks: Iterable[Network]) -> list[str]:
    return list(dict.fromkeys(name for network in networks for area in network.areas for name in area.allows or ()))
