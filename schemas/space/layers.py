"""GeoJSON as an input: a feature collection, a bare feature or a bare geometry, in any declared CRS."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator

from schemas.core.fields import RefusalError
from schemas.core.pointers import Path

GeoJson = dict[str, Any]

MAX_FEATURES = 100_000
MAX_VERTICES = 1_000_000
LAYER_LIMITS = f"At most {MAX_FEATURES:,} features and {MAX_VERTICES:,} vertices."

# How many lists lie between `coordinates` and a position.
NESTING = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}
_DEEPEST_COLLECTION = 4
_CONTENT = {"FeatureCollection": "features", "Feature": "geometry", "GeometryCollection": "geometries"}

_AUTHORITY = r"(EPSG|ESRI|OGC|IGNF)"
_CODE_FORMS = (
    rf"{_AUTHORITY}::?(\w{{1,20}})",
    rf"urn:(?:x-)?ogc:def:crs:{_AUTHORITY}:(?:[\d.]*:)?(\w{{1,20}})",
    rf"https?://www\.opengis\.net/def/crs/{_AUTHORITY}/[\d.]+/(\w{{1,20}})",
)
_WKT_START = r"(GEOGCS|PROJCS|COMPD_CS|GEOGCRS|GEODCRS|GEOGRAPHICCRS|PROJCRS|PROJECTEDCRS|COMPOUNDCRS|BOUNDCRS)\s*[\[(]"
_WKT_CODE = rf'(?:AUTHORITY|ID)\["{_AUTHORITY}",\s*"?(\d{{1,9}})"?\]\s*\]$'
# Every way in which WKT can carry a PROJ string or name a grid file.
_BEYOND_PARAMETERS = r'[={]|"\s*PROJ[ -]|PARAMETERFILE|EXTENSION|GEOIDMODEL|MODEL\s*[\[(]'


def features_of(layer: GeoJson) -> list[GeoJson]:
    """The features of a valid layer. Their geometry and properties may be absent or null."""
    if layer["type"] == "FeatureCollection":
        return layer["features"]
    return [layer] if layer["type"] == "Feature" else [{"geometry": layer}]


def stray_members(layer: GeoJson) -> list[str]:
    """Content that belongs to another type of GeoJSON object, as is left when one is merged over another."""
    own = _CONTENT.get(layer["type"], "coordinates")
    return [name for name in (*_CONTENT.values(), "coordinates") if name != own and layer.get(name)]


def declared_crs(layer: GeoJson) -> str | None:
    """The layer's CRS as AUTHORITY:CODE or as WKT that holds only parameters, so that PROJ opens nothing for it."""
    member = layer.get("crs")
    if member is None:
        return None
    details = member.get("properties") if isinstance(member, dict) else {"name": member}
    name = details.get("name", f"EPSG:{details.get('code')}") if isinstance(details, dict) else None
    if not isinstance(name, str) or name == "EPSG:None" or len(name) > 20_000:
        raise RefusalError('Name the CRS in place, as {"type": "name", "properties": {"name": "EPSG:3310"}}.', "crs")
    name = name.strip()
    if re.match(_WKT_START, name, re.IGNORECASE):
        if not re.search(_BEYOND_PARAMETERS, name, re.IGNORECASE):
            return name
        code = re.search(_WKT_CODE, name)
    else:
        code = next(filter(None, (re.fullmatch(form, name, re.IGNORECASE | re.ASCII) for form in _CODE_FORMS)), None)
    if code is None:
        raise RefusalError(
            "Give the CRS as a code such as EPSG:3310, its URN, or WKT. PROJ strings, addresses and WKT that "
            "names a grid file are not read.",
            "crs",
        )
    return f"{code[1]}:{code[2]}".upper()


def _checked(layer: GeoJson) -> GeoJson:
    kind = layer.get("type")
    if not isinstance(kind, str) or kind not in (*_CONTENT, *NESTING):
        raise RefusalError("A layer is GeoJSON: its type is FeatureCollection, Feature or that of a geometry.", "type")
    declared_crs(layer)
    vertices = 0
    for geometry, path in _geometries(layer):
        vertices += _count_vertices(geometry, path, layer.get("crs"))
        if vertices > MAX_VERTICES:
            raise RefusalError(f"This layer has over {MAX_VERTICES:,} vertices. Simplify it, or clip it to the coast.")
    return layer


def _geometries(layer: GeoJson) -> Iterator[tuple[Any, Path]]:
    if layer["type"] not in ("FeatureCollection", "Feature"):
        yield layer, ()
        return
    is_bare = layer["type"] == "Feature"
    features = [layer] if is_bare else layer.get("features")
    if not isinstance(features, list):
        raise RefusalError("A FeatureCollection needs a list of features.", "features")
    if len(features) > MAX_FEATURES:
        raise RefusalError(f"Give at most {MAX_FEATURES:,} features, not {len(features):,}.", "features")
    for index, feature in enumerate(features):
        path: Path = () if is_bare else ("features", index)
        if not isinstance(feature, dict) or feature.get("type", "Feature") != "Feature":
            raise RefusalError("This must be a Feature, with a geometry and properties.", *path)
        # PHP and R write an object with no members as [].
        if not isinstance(feature.get("properties") or {}, dict):
            raise RefusalError("A feature's properties are an object.", *path, "properties")
        _refuse_own_crs(feature, path, layer.get("crs"))
        if feature.get("geometry") is not None:
            yield feature["geometry"], (*path, "geometry")


def _refuse_own_crs(part: GeoJson, path: Path, layer_crs: Any) -> None:
    if part.get("crs") not in (None, layer_crs):
        raise RefusalError("Declare one CRS for the whole layer, in its outermost object.", *path, "crs")


def _count_vertices(geometry: Any, path: Path, layer_crs: Any) -> int:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if not isinstance(kind, str) or kind not in (*NESTING, "GeometryCollection"):
        raise RefusalError(f"A geometry's type is one of {', '.join(NESTING)} or GeometryCollection.", *path)
    _refuse_own_crs(geometry, path, layer_crs)
    if kind in NESTING:
        return _count_positions(geometry.get("coordinates"), NESTING[kind], (*path, "coordinates"), kind)
    members = geometry.get("geometries")
    if not isinstance(members, list) or path.count("geometries") >= _DEEPEST_COLLECTION:
        raise RefusalError(f"Give a list of geometries, at most {_DEEPEST_COLLECTION} deep.", *path, "geometries")
    return sum(_count_vertices(part, (*path, "geometries", index), layer_crs) for index, part in enumerate(members))


def _count_positions(value: Any, nesting: int, path: Path, kind: str) -> int:
    if value == []:
        return 1
    if nesting == 0 and _is_position(value):
        return 1
    if nesting == 0 or not isinstance(value, list):
        shape = "[" * NESTING[kind] + "[x, y], ..." + "]" * NESTING[kind] if NESTING[kind] else "[x, y]"
        raise RefusalError(f"The coordinates of a {kind} are finite numbers in the form {shape}.", *path)
    if nesting > 1:
        return sum(_count_positions(part, nesting - 1, (*path, index), kind) for index, part in enumerate(value))
    if not all(map(_is_position, value)):
        index = next(index for index, position in enumerate(value) if not _is_position(position))
        _count_positions(None, 0, (*path, index), kind)
    return len(value)


def _is_position(value: Any) -> bool:
    return (
        type(value) is list
        and len(value) >= 2
        and type(value[0]) in (float, int)
        and type(value[1]) in (float, int)
        and abs(value[0]) < 1e12
        and abs(value[1]) < 1e12
    )


# It stays a plain object, foreign members and all: a model for each vertex would cost more than the engine.
Layer = Annotated[GeoJson, AfterValidator(_checked)]


def _list_or_layer(value: Any) -> str | None:
    return "as a list" if isinstance(value, list) else "as a layer" if isinstance(value, dict) else None


LIST_OR_LAYER = Discriminator(
    _list_or_layer, custom_error_type="list_or_layer", custom_error_message="Input should be a list or a GeoJSON layer"
)
