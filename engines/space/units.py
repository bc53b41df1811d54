"""A map's planning units, as arrays with an entry for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat

import numpy as np
import shapely
from numpy.typing import NDArray

from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import listing, percent
from engines.core.process import Json, Run
from engines.space import geodata, overlay
from engines.space.degrees import KM_PER_DEGREE, Shape
from engines.space.earth import Plane
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path

UNITS, HABITAT = ("map", "units"), ("map", "habitat")
# Slivers along the edge of the planning area come to less than this share of the habitat.
SLIVER = 0.01
EVERY = slice(None)


@dataclass(frozen=True)
class Units:
    """`shapes` are points or polygons, and `centres` their middles, in longitude and latitude.

    `amounts` and `habitat_polygons` are what the user gave of the two, from which `habitat` is found.
    """

    ids: list[str]
    centres: Floats
    shapes: Shape
    amounts: Floats | None
    habitat_polygons: Shape | None
    cost: Floats
    status: NDArray[np.str_]
    run: Run

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def _places(self) -> dict[str | int, int]:
        """An id is found as text, or as the whole number that is written so."""
        places: dict[str | int, int] = dict(zip(self.ids, range(len(self)), strict=True))
        numbers = [text for text in self.ids if text.removeprefix("-").isdecimal() and str(int(text)) == text]
        return places | {int(text): places[text] for text in numbers}

    def find(self, ids: Sequence[str | int], path: Path) -> Integers:
        """Where the units with these ids are. Any that the map lacks are refused by name."""
        places = self._places
        found = np.fromiter(map(places.get, ids, repeat(-1)), np.int32, len(ids))
        missed = np.flatnonzero(found < 0).tolist()
        found[missed] = [places.get(str(ids[index]).strip(), -1) for index in missed]
        if unknown := dict.fromkeys(str(ids[index]) for index in missed if found[index] < 0):
            raise InvalidInputsError.at(
                path,
                f"The map has no unit with these ids: {listing(unknown, 12)}. Its own are {listing(self.ids, 5)}. "
                "Ids are compared as text, never by position.",
            )
        return found

    def by_id(self) -> "Units":
        """The same units in the order of their ids, with shorter ones first, so that 9 comes before 10."""
        order = sorted(range(len(self)), key=lambda place: (len(self.ids[place]), self.ids[place]))
        return replace(
            self,
            ids=[self.ids[place] for place in order],
            centres=self.centres[order],
            shapes=self.shapes[order],
            amounts=None if self.amounts is None else self.amounts[order],
            cost=self.cost[order],
            status=self.status[order],
        )

    def named(self, chosen: Flags) -> str:
        return listing(self.ids[index] for index in np.flatnonzero(chosen))

    @cached_property
    def is_point(self) -> Flags:
        return shapely.get_dimensions(self.shapes) == 0

    @cached_property
    def plane(self) -> Plane:
        plane = Plane(self.centres)
        if not plane.holds(self.shapes).all():
            raise InvalidInputsError.at(UNITS, "The units reach right round the Earth. Map one ocean at a time.")
        return plane

    @cached_property
    def _flat(self) -> Shape:
        return self.plane.flat(self.shapes)

    @cached_property
    def polygons(self) -> Shape:
        """On the plane. A unit that is only a point has the ground that is nearest to it."""
        if not self.is_point.any():
            return self._flat
        self.run.warn(
            "unit_shapes_assumed",
            "Planning units that are only points are each taken to hold the ground nearest to them, out to three "
            "quarters of their usual spacing. Give their outlines if that is not so.",
            ["/map/units"],
        )
        return np.where(self.is_point, overlay.cells_about(shapely.centroid(self._flat)), self._flat)

    @cached_property
    def ground(self) -> Shape:
        """On the plane, what an area must cover to close each unit: its habitat, or else its own shape."""
        if self.habitat_polygons is None:
            return self._flat
        habitat, _ = self.plane.flat_parts(self.habitat_polygons)
        pieces, unit_of, _ = overlay.pieces_of(self.polygons, habitat)
        if not len(pieces):
            detail = "No habitat polygon meets a planning unit, so the map holds no fish. Check both layers' CRS."
            raise InvalidInputsError.at(HABITAT, detail)
        inside = shapely.area(pieces).sum() / shapely.area(habitat).sum()
        if inside < 1 - SLIVER:
            message = f"{percent(1 - inside)} of the habitat lies outside every planning unit, and is left out."
            self.run.warn("habitat_outside_units", message, ["/map/habitat"])
        if inside > 1 + SLIVER:
            message = f"The planning units overlap, so they count {percent(inside - 1)} more habitat than there is."
            self.run.warn("units_overlap", message, ["/map/units"])
        return overlay.dissolved(pieces, unit_of, len(self))

    @cached_property
    def habitat(self) -> Floats:
        """In km2 if it comes from polygons, and otherwise in the user's own unit."""
        if self.habitat_polygons is not None:
            if self.amounts is not None:
                message = "The habitat polygons give each unit its habitat, so the units' own amounts are not used."
                self.run.warn("input_unused", message, ["/map/units"])
            return shapely.area(self.ground)
        if self.amounts is not None:
            return self.amounts
        has_points = self.is_point.any()
        taken = "the same amount" if has_points else "it all over its area"
        message = f"No habitat is given, so every planning unit is taken to have {taken}."
        self.run.warn("habitat_assumed", message, ["/map/units"])
        return np.ones(len(self)) if has_points else shapely.area(self._flat)

    def columns(self, places: Integers | slice = EVERY) -> Json:
        """Those that say which unit a row is."""
        longitude, latitude = self.centres[places].T
        return {
            "id": np.array(self.ids, dtype=object)[places],
            "longitude": longitude,
            "latitude": latitude,
            "habitat": self.habitat[places],
            "cost": self.cost[places],
        }

    def draw(self, places: Integers | slice = EVERY) -> list[Json]:
        if self.is_point.all():
            return [{"type": "Point", "coordinates": centre} for centre in self.centres[places].round(6).tolist()]
        return geodata.as_geojson(self.shapes[places], self.detail_km)

    @cached_property
    def detail_km(self) -> float:
        """What is too small to see beside a unit."""
        return float(np.median(np.sqrt(shapely.area(self.shapes)))) * KM_PER_DEGREE / 100
