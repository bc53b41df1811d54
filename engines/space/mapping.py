"""A user's layers placed along their shoreline, with a word on everything that was mended or left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from engines.core.arrays import Floats
from engines.core.phrases import figure, listing
from engines.core.process import Json, Run
from engines.space import geodata
from engines.space.geodata import Shapes
from engines.space.shoreline import SAME_POINT_KM, Shoreline, gap_km, joined
from schemas.core.errors import InvalidInputsError
from schemas.core.labels import spoken
from schemas.core.pointers import Path, to_pointer
from schemas.space.coast import Coast
from schemas.space.layers import features_of, stray_members

SHORELINE = ("coast", "shoreline")
MAX_PIECES = 20_000
MAX_NAMED = 50
SWAPPED = (
    "Latitude and longitude look swapped, in this layer or in {}: the two meet only when one is turned round. "
    "Put longitude first."
)


def title(path: Path) -> str:
    """What a sentence calls the layer or the areas at this place in the inputs."""
    if path[0] in ("proposals", "plans"):
        return f"the areas of {spoken(str(path[1]))}"
    return {"habitat": "the habitat polygons", "units": "the planning units"}.get(str(path[-1]), f"the {path[-1]}")


def read_layer(layer: Json, path: Path, run: Run) -> Shapes:
    if stray := stray_members(layer):
        run.warn(
            "layer_leftovers",
            f"The layer of {title(path)} is a {layer['type']}, so its member {listing(stray)} is ignored. "
            "It may be left from a layer that this one was merged over.",
            [to_pointer(path)],
        )
    return geodata.read(layer, path)


def trace_shoreline(layer: Json, coast: Coast, run: Run) -> Shoreline:
    shapes = read_layer(layer, SHORELINE, run)
    lines = [*shapes.lines, *shapely.get_exterior_ring(shapes.polygons)]
    if not 0 < len(lines) <= MAX_PIECES:
        detail = f"A shoreline needs from 1 to {MAX_PIECES:,} lines or polygons, and this has {len(lines):,}."
        raise InvalidInputsError.at(SHORELINE, detail)
    points, bridged, left_out = joined([shapely.get_coordinates(line) for line in lines], coast.cell_km)
    if coast.circular and SAME_POINT_KM <= (gap := gap_km(points[0], points[-1])) <= coast.cell_km:
        points, bridged = np.vstack([points, points[0]]), [*bridged, gap]
    shore = Shoreline(points, coast.cell_km, coast.offshore_km)
    if shore.length_km < coast.cell_km / 2:
        detail = f"The shoreline is {figure(shore.length_km)} km long, which is under half a cell. Check its CRS."
        raise InvalidInputsError.at(SHORELINE, detail)
    pointers = [to_pointer(SHORELINE)]
    if shapes.repaired:
        run.warn("features_repaired", "The shoreline's polygons were not valid, and were repaired.", pointers)
    if bridged:
        message = f"Gaps in the shoreline were bridged: {len(bridged):,}, of up to {figure(max(bridged))} km."
        run.warn("shoreline_bridged", message, pointers)
    if left_out:
        run.warn(
            "shoreline_pieces_dropped",
            f"The shoreline is in {len(left_out) + 1:,} separate pieces. The longest, {figure(shore.length_km)} km, "
            f"is used; {figure(sum(left_out))} km, such as islands, is left out.",
            pointers,
        )
    if shore.is_closed and coast.circular is False:
        message = "The shoreline is closed, like an island's, but not circular, so larvae are lost where it starts."
        run.warn("ring_cut", message, ["/coast/circular"])
    if shore.is_closed and coast.circular is None and len(shapes.polygons):
        run.warn(
            "shoreline_is_island",
            f"The shoreline is a polygon, so it is taken for an island, with {figure(shore.length_km)} km of shore "
            "all round it. If some of that is a border on land, give the shore alone as a line. If it is an island, "
            "say that the coast is circular.",
            pointers,
        )
    return shore


def read_polygons(layer: Json, path: Path, shore: Shoreline, run: Run) -> Shapes:
    """The layer's polygons, unless it is plainly not meant as it is written."""
    shapes = read_layer(layer, path, run)
    if features_of(layer) and not len(shapes.polygons):
        raise InvalidInputsError.at(path, "This layer has no polygons. Points and lines cover none of the coast.")
    if len(shapes.polygons) and not shore.touches_any(shapes.polygons):
        swapped = shapely.transform(shapes.polygons, lambda points: points[:, ::-1])
        if shore.touches_any(swapped):
            raise InvalidInputsError.at(path, SWAPPED.format("the shoreline"))
    return shapes


@dataclass(frozen=True)
class Placed:
    """A layer's features, with the shore that each covers."""

    shapes: Shapes
    stretches: list[Floats]
    detail_km: float

    def draw(self) -> list[Json | None]:
        return self.shapes.draw(len(self.stretches), self.detail_km)


def place(layer: Json, path: Path, names: Sequence[str], shore: Shoreline, run: Run) -> Placed:
    shapes = read_polygons(layer, path, shore, run)
    stretches = shore.stretches_of(shapes.polygons, shapes.owners, len(names))
    met = {number for number, own in enumerate(stretches) if len(own)}
    fault = f"lie over {shore.offshore_km:g} km from the shoreline or beyond its ends"
    diagnose_features(shapes, names, path, run, met, fault)
    return Placed(shapes, stretches, shore.cell_km / 100)


def diagnose_features(
    shapes: Shapes, names: Sequence[str], path: Path, run: Run, met: set[int] | None = None, fault: str = ""
) -> None:
    """Name the features that were mended or left out. Those with polygons that are not in `met` have the `fault`."""
    drawn, pointers = set(shapes.owners.tolist()), [to_pointer(path)]
    outside = set() if met is None else drawn - met
    reports = {
        "features_skipped": ("have no polygon, and are left out", set(range(len(names))) - drawn),
        "features_repaired": ("were not valid polygons, and were repaired", drawn & set(shapes.repaired)),
        "features_outside": (f"{fault}, and are left out", outside),
    }
    for code, (said, numbers) in reports.items():
        if numbers:
            named = listing([names[number] for number in sorted(numbers)], MAX_NAMED)
            run.warn(
                code, f"Among {title(path)}, {len(numbers):,} of {len(names):,} features {said}: {named}.", pointers
            )
    if drawn and outside == drawn:
        message = (
            f"None of {title(path)} has any effect here. Check each layer's CRS, and that none is left from a preset."
        )
        run.warn("layer_outside", message, pointers)
