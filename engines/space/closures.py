"""Protected areas on a map: the share of each planning unit that they close."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array

from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import listing, percent
from engines.core.process import Json, Run
from engines.space import attributes, geodata, mapping, overlay
from engines.space.attributes import Designation
from engines.space.degrees import KM_PER_DEGREE, Shape
from engines.space.geodata import Shapes
from engines.space.units import Units
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, to_pointer
from schemas.space.areas import Area, AreaRules, UnitArea
from schemas.space.layers import features_of

# Layers that share a border rarely agree on it to better than this share of a unit.
SLIVER = 1e-4
NEARLY_WHOLE = 0.9


@dataclass(frozen=True)
class Closures:
    """Areas, as pieces that each lie in one area and one unit. With no `pieces`, they are whole units."""

    units: Units
    areas: list[Designation]
    area_of: Integers
    unit_of: Integers
    pieces: Shape | None
    draw: Callable[[], list[Json | None]]

    def closed_share(self, species: str | None = None) -> Floats:
        """Of every unit, for this species' fishery. Overlaps count once."""
        is_closing = np.array([area.closes(species) for area in self.areas], dtype=bool)[self.area_of]
        places, piece_of = np.unique(self.unit_of[is_closing], return_inverse=True)
        closed = np.zeros(len(self.units))
        closed[places] = self._shares(is_closing, piece_of, places)
        return closed

    @cached_property
    def cover(self) -> csr_array:
        """The share of each unit, by column, that each area covers."""
        pairs, pair_of = np.unique(self.area_of * len(self.units) + self.unit_of, return_inverse=True)
        areas, places = np.divmod(pairs, len(self.units))
        shares = self._shares(np.ones(len(pair_of), dtype=bool), pair_of, places)
        cover = csr_array((shares, (areas, places)), shape=(len(self.areas), len(self.units)))
        cover.eliminate_zeros()
        return cover

    def _shares(self, is_chosen: Flags, group_of: Integers, places: Integers) -> Floats:
        """What each group of the chosen pieces covers of its unit. A point is covered whole."""
        if self.pieces is None:
            return np.ones(len(places))
        covered = shapely.area(overlay.dissolved(self.pieces[is_chosen], group_of, len(places)))
        whole = shapely.area(self.units.ground[places])
        shares = np.divide(covered, whole, out=np.ones(len(places)), where=whole > 0)
        return np.select([shares < SLIVER, shares > 1 - SLIVER], [0.0, 1.0], shares)

    def rows(self) -> list[Json]:
        nowhere = {"start_km": np.nan, "end_km": np.nan, "shore_km": 0.0, "habitat_km": 0.0}
        shares = self.cover @ self.units.habitat / self.units.habitat.sum()
        return [
            {**area.columns(), **nowhere, "habitat_share": share}
            for area, share in zip(self.areas, shares, strict=True)
        ]

    def diagnose(self, path: Path, run: Run) -> None:
        is_bare = (self.cover @ self.units.habitat == 0) & (np.diff(self.cover.indptr) > 0)
        if bare := [self.areas[index].name for index in np.flatnonzero(is_bare)]:
            message = f"Some of {mapping.title(path)} hold no habitat, so they have no results: {listing(bare)}."
            run.warn("areas_without_habitat", message, [to_pointer(path)])
        if self.areas:
            closed = self.closed_share()
            self._diagnose_cuts(closed, path, run)
            self._diagnose_status(closed, path, run)

    def _diagnose_cuts(self, closed: Floats, path: Path, run: Run) -> None:
        held = closed * self.units.habitat
        if (cut := held[closed < NEARLY_WHOLE].sum()) > held.sum() / 2:
            run.warn(
                "areas_cut_units",
                f"Of the habitat that {mapping.title(path)} close, {percent(cut / held.sum())} lies in units that "
                "are partly open. Fish are taken to mix within a unit, which understates the protection of those "
                "that stay put. Smaller units would show it.",
                [to_pointer(path)],
            )

    def _diagnose_status(self, closed: Floats, path: Path, run: Run) -> None:
        is_astray = (self.units.status == np.where(closed > 0.5, "open", "closed")) & (self.units.habitat > 0)
        if is_astray.any():
            run.warn(
                "status_not_followed",
                f"A unit's status binds only a search. Against their status, {mapping.title(path)} leave open or "
                f"close these units: {self.units.named(is_astray)}.",
                [to_pointer(path)],
            )


def close(units: Units, areas: Sequence[Area | UnitArea] | Json, path: Path, run: Run, rules: AreaRules) -> Closures:
    """`path` is where the areas lie in the inputs."""
    if isinstance(areas, dict):
        return _mapped(units, areas, path, run, rules)
    places = _listed(units, areas, path)
    designations = [
        Designation(area.name or str(number), "", tuple(area.allows) if isinstance(area, Area) else ())
        for number, area in enumerate(areas, 1)
    ]
    area_of = np.repeat(np.arange(len(places)), [len(own) for own in places])
    unit_of = np.concatenate([np.arange(0), *places])
    return Closures(units, designations, area_of, unit_of, None, lambda: [_drawn(units, own) for own in places])


def check_areas(units: Units, areas: Sequence[Area | UnitArea] | Json, path: Path) -> None:
    """Refuse what `close` would, without the work of cutting the units."""
    if isinstance(areas, dict):
        _polygons(units, areas, path, Run())
    else:
        _listed(units, areas, path)


def _listed(units: Units, areas: Sequence[Area | UnitArea], path: Path) -> list[Integers]:
    return [units.find(area.units or (), (*path, number, "units")) for number, area in enumerate(areas)]


def _drawn(units: Units, places: Integers) -> Json:
    if units.is_point[places].any():
        return {"type": "MultiPoint", "coordinates": units.centres[places].round(6).tolist()}
    # Grown a little, so that hairline gaps between neighbours do not show as borders.
    grown = shapely.buffer(units.shapes[places], units.detail_km / KM_PER_DEGREE / 10, join_style="mitre")
    parts = geodata.as_geojson(shapely.get_parts(shapely.union_all(grown)), units.detail_km)
    return {"type": "MultiPolygon", "coordinates": [part["coordinates"] for part in parts]}


def _mapped(units: Units, layer: Json, path: Path, run: Run, rules: AreaRules) -> Closures:
    areas = attributes.designations(layer, rules)
    shapes = _polygons(units, layer, path, run)
    polygons, whole_of = units.plane.flat_parts(shapes.polygons)
    pieces, unit_of, polygon_of = overlay.pieces_of(units.ground, polygons)
    area_of = shapes.owners[whole_of][polygon_of]
    fault = "cover no habitat" if units.habitat_polygons is not None else "cover no unit"
    mapping.diagnose_features(shapes, [area.name for area in areas], path, run, set(area_of.tolist()), fault)
    return Closures(units, areas, area_of, unit_of, pieces, lambda: shapes.draw(len(areas), units.detail_km))


def _polygons(units: Units, layer: Json, path: Path, run: Run) -> Shapes:
    """The layer's polygons, unless it is plainly not meant as it is written."""
    shapes, tree = mapping.read_layer(layer, path, run), shapely.STRtree(units.shapes)
    if features_of(layer) and not len(shapes.polygons):
        raise InvalidInputsError.at(path, "This layer has no polygons. Points and lines close none of the map.")
    swapped = shapely.transform(shapes.polygons, lambda points: points[:, ::-1])
    if not tree.query(shapes.polygons).size and tree.query(swapped).size:
        raise InvalidInputsError.at(path, mapping.SWAPPED.format("the map"))
    return shapes
