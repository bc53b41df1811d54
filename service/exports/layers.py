"""A result's layers as GeoJSON and as a GeoPackage."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson

from engines.core.process import Json
from schemas.core.outline import Schema
from service.exports.antimeridian import cut
from service.exports.runs import FinishedRun

_NUMPY_TYPES = {"integer": "int64", "number": "float64", "boolean": "bool"}


def geojson(run: FinishedRun, name: str | None) -> bytes | None:
    """One layer, or else all of them, told apart by the property `layer`. None if the result has no layers."""
    layers = run.result.get("layers")
    if not layers:
        return None
    features: list[Json] = []
    for each in [name] if name else layers:
        for feature in layers[each]["features"]:
            properties = feature["properties"] if name else {"layer": each, **feature["properties"]}
            geometry = cut(feature["geometry"])
            features.append({**feature, "id": len(features) + 1, "geometry": geometry, "properties": properties})
    return orjson.dumps({"type": "FeatureCollection", "features": features})


def geopackage(run: FinishedRun) -> bytes | None:
    """None if the result has no layers."""
    layers = run.result.get("layers")
    if not layers:
        return None
    with TemporaryDirectory(prefix="reefcast-export-") as folder:
        path = Path(folder) / "layers.gpkg"
        for name, layer in layers.items():
            _write_layer(path, name, layer["features"], run.process.table_fields(name))
        return path.read_bytes()


def _write_layer(path: Path, name: str, features: list[Json], fields: dict[str, Schema]) -> None:
    import numpy as np
    import pyogrio
    import shapely

    shapes = _shapes(features)
    kinds = {shape.geom_type for shape in shapes if shape is not None}
    families = {kind.removeprefix("Multi") for kind in kinds}
    kind = max(kinds, key=len) if len(families) == 1 else "Unknown"
    columns, masks = [], []
    for field, schema in fields.items():
        values = [feature["properties"].get(field) for feature in features]
        dtype = _NUMPY_TYPES.get(schema.get("type", ""))
        columns.append(
            np.array([value or 0 for value in values], dtype) if dtype else np.array([*map(_text, values)], object)
        )
        masks.append(np.array([value is None for value in values], bool))
    pyogrio.raw.write(
        str(path),
        shapely.to_wkb(np.array(shapes, object)),
        columns,
        list(fields),
        field_mask=masks,
        layer=name,
        driver="GPKG",
        geometry_type=kind,
        promote_to_multi=kind.startswith("Multi"),
        crs="EPSG:4326",
    )


def _text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else orjson.dumps(value).decode()


def _shapes(features: list[Json]) -> list[Any]:
    from shapely.geometry import shape

    return [feature["geometry"] and shape(cut(feature["geometry"])) for feature in features]
