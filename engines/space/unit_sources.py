"""From a `map` input to its planning units: those of a table or a layer, or hexagons cut from the habitat."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import shapely
from pydantic import TypeAdapter, ValidationError

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Run
from engines.space import attributes, geodata, mapping, overlay
from engines.space.degrees import Shape
from engines.space.earth import Plane
from engines.space.geodata import Shapes
from engines.space.units import HABITAT, UNITS, Units
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, to_pointer
from schemas.space.areas import as_text
from schemas.space.layers import MAX_VERTICES, features_of
from schemas.space.maps import ID_HEADERS, MAX_UNITS, Map, Unit

OUTLINES = ("map", "outlines")
_WKT = re.compile(r"\s*(?:SRID=4326;)?\s*((?:POINT|POLYGON|MULTIPOLYGON)\b.*)", re.IGNORECASE | re.DOTALL)
_ROWS = TypeAdapter(list[Unit])


def read_units(given: Map, run: Run) -> Units:
    habitat = None if given.habitat is None else _habitat_polygons(given.habitat, run)
    if given.units is None:
        return _hexagons(habitat, given.unit_km or 0, run)
    if given.unit_km is not None:
        run.warn("input_unused", "The map has its own units, so the hexagon width is not used.", ["/map/unit_km"])
    rows = given.units if isinstance(given.units, list) else _rows_of(given.units, UNITS, run)
    ids = _ids(rows, UNITS)
    if isinstance(given.units, dict):
        shapes = _shapes_of(given.units, UNITS, run)
    else:
        shapes = _from_wkt(rows, run) if given.outlines is None else _outlines(given.outlines, ids, run)
    centres = _centres(rows, shapes)
    is_bare = shapely.is_empty(shapes)
    shapes[is_bare] = shapely.points(centres[is_bare])
    cost, status = np.array([row.cost for row in rows], dtype=float), np.array([row.status for row in rows])
    return Units(ids, centres, shapes, _amounts(rows), habitat, cost, status, run)


def _habitat_polygons(layer: Json, run: Run) -> Shape:
    shapes = mapping.read_layer(layer, HABITAT, run)
    if not len(shapes.polygons):
        raise InvalidInputsError.at(HABITAT, "This layer has no polygons. Points and lines hold no habitat.")
    mapping.diagnose_features(shapes, attributes.feature_names(layer), HABITAT, run)
    return shapes.polygons


def _hexagons(habitat: Shape, width_km: float, run: Run) -> Units:
    plane = Plane(shapely.get_coordinates(habitat))
    if not plane.holds(habitat).all():
        raise InvalidInputsError.at(HABITAT, "The habitat reaches right round the Earth. Map one ocean at a time.")
    hexagons = overlay.hexagons_over(plane.flat(habitat), width_km, MAX_UNITS)
    if hexagons is None:
        detail = f"Hexagons of {width_km:g} km would pass the limit of {MAX_UNITS:,} units. Use wider ones."
        raise InvalidInputsError.at(("map", "unit_km"), detail)
    count, centres = len(hexagons), shapely.get_coordinates(plane.in_degrees(shapely.centroid(hexagons)))
    ids = [str(number) for number in range(1, count + 1)]
    return Units(ids, centres, plane.in_degrees(hexagons), None, habitat, np.zeros(count), np.full(count, "free"), run)


def _rows_of(layer: Json, path: Path, run: Run) -> list[Unit]:
    """A layer's attributes as rows. A blank is a value left out."""
    features = features_of(layer)
    if not features:
        raise InvalidInputsError.at(path, "This layer has no features, so the map has no units.")
    columns = {name: attributes.column_of(layer, name) for name in ("habitat", "cost", "status")}
    columns["id"] = _id_column(layer, path, run)
    given = {name: values for name, values in columns.items() if values is not None}
    rows = [
        {name: values[index] for name, values in given.items() if values[index] is not None}
        for index in range(len(features))
    ]
    try:
        return _ROWS.validate_python(rows)
    except ValidationError as error:
        fault = error.errors()[0]
        number, name = fault["loc"][:2]
        said = "is blank" if fault["type"] == "missing" else f"is {repr(fault['input'])[:60]}. {fault['msg']}"
        raise InvalidInputsError.at(path, f"The {name} of feature {int(number) + 1} {said}.") from None


def _id_column(layer: Json, path: Path, run: Run) -> list[Any]:
    named = (attributes.column_of(layer, name) for name in ("id", *ID_HEADERS, "fid"))
    if found := next(filter(None, named), None):
        return found
    own = [feature.get("id") for feature in features_of(layer)]
    if None not in own:
        return own
    message = "The layer of planning units has no id attribute, so its features are numbered in order, from 1."
    run.warn("units_numbered", message, [to_pointer(path)])
    return list(range(1, len(own) + 1))


def _ids(rows: Sequence[Unit], path: Path) -> list[str]:
    ids = [as_text(row.id) for row in rows]
    if "" in ids:
        raise InvalidInputsError.at(path, f"Every unit needs an id, and that of unit {ids.index('') + 1} is blank.")
    if repeated := [text for text, count in Counter(ids).items() if count > 1]:
        raise InvalidInputsError.at(
            path, f"Each unit needs an id of its own, and these are repeated: {listing(repeated)}."
        )
    return ids


def _amounts(rows: Sequence[Unit]) -> Floats | None:
    amounts = np.array([row.habitat for row in rows], dtype=float)
    if np.isnan(amounts).all():
        return None
    if blank := [row.id for row in rows if row.habitat is None]:
        raise InvalidInputsError.at(UNITS, f"These units have no amount of habitat: {listing(blank)}. Give 0 for none.")
    if not amounts.any():
        raise InvalidInputsError.at(UNITS, "No unit has any habitat, so the map holds no fish.")
    return amounts


def _shapes_of(layer: Json, path: Path, run: Run) -> Shape:
    """Each feature's polygons, or else its point; empty if it has neither."""
    return _gathered(mapping.read_layer(layer, path, run), len(features_of(layer)), path, run)


def _gathered(shapes: Shapes, count: int, path: Path, run: Run) -> Shape:
    if shapes.repaired:
        message = f"{len(shapes.repaired):,} of the planning units were not valid polygons, and were repaired."
        run.warn("features_repaired", message, [to_pointer(path)])
    gathered = overlay.dissolved(shapes.polygons, shapes.owners, count)
    is_alone = (
        shapely.is_empty(gathered[shapes.point_owners]) & (np.bincount(shapes.point_owners) == 1)[shapes.point_owners]
    )
    gathered[shapes.point_owners[is_alone]] = shapes.points[is_alone]
    return gathered


def _from_wkt(rows: Sequence[Unit], run: Run) -> Shape:
    written = {index: _WKT.fullmatch(row.wkt) for index, row in enumerate(rows) if row.wkt}
    owners = np.array(list(written), dtype=int)
    texts = np.array([found and found[1] for found in written.values()], dtype=object)
    shapes = shapely.force_2d(shapely.from_wkt(texts, on_invalid="fix"))
    points, shape_of = shapely.get_coordinates(shapes, return_index=True)
    if len(points) > MAX_VERTICES:
        raise InvalidInputsError.at(UNITS, f"The outlines have over {MAX_VERTICES:,} vertices. Simplify them.")
    if faulty := [*owners[shapely.is_missing(shapes)], *owners[shape_of[~np.isfinite(points).all(axis=1)]]]:
        detail = "This is not the WKT of a POINT, a POLYGON or a MULTIPOLYGON in longitude and latitude."
        raise InvalidInputsError.at((*UNITS, int(faulty[0]), "wkt"), detail)
    parts, whole_of = shapely.get_parts(shapes, return_index=True)
    is_kept = ~shapely.is_empty(parts)
    return _gathered(geodata.mended(parts[is_kept], owners[whole_of][is_kept], None, UNITS), len(rows), UNITS, run)


def _outlines(layer: Json, ids: list[str], run: Run) -> Shape:
    rows = [Unit(id=as_text(value)[:200]) for value in _id_column(layer, OUTLINES, run)]
    places = {text: place for place, text in enumerate(_ids(rows, OUTLINES))}
    if lacking := [text for text in ids if text not in places]:
        detail = f"No outline has these units' ids: {listing(lacking)}. The outlines' are {listing(places, 5)}."
        raise InvalidInputsError.at(OUTLINES, detail)
    if spare := sorted(places.keys() - set(ids), key=places.__getitem__):
        message = f"These outlines have no row in the table of units, and are left out: {listing(spare)}."
        run.warn("features_skipped", message, ["/map/outlines"])
    return _shapes_of(layer, OUTLINES, run)[[places[text] for text in ids]]


def _centres(rows: Sequence[Unit], shapes: Shape) -> Floats:
    """As given, or else the middle of each unit's shape; from -180 to 180 degrees."""
    centres = np.array([(row.longitude, row.latitude) for row in rows], dtype=float)
    is_blank = np.isnan(centres).any(axis=1)
    if lost := [row.id for row in compress(rows, is_blank & shapely.is_empty(shapes))]:
        detail = f"These units have no place: {listing(lost)}. Give each a longitude and a latitude, or an outline."
        raise InvalidInputsError.at(UNITS, detail)
    centres[is_blank] = geodata.middles(shapes[is_blank])
    centres[:, 0] -= 360 * np.round(centres[:, 0] / 360)
    return centres
