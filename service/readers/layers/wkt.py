"""A table with a column of geometry as well-known text, as a GIS exports a layer to CSV."""

import re
from collections.abc import Sequence

import orjson

from engines.core.process import Json
from service.readers.body import Body
from service.readers.grid import Grid, as_text
from service.readers.headers import Header
from service.readers.layers.features import with_crs
from service.readers.numbers import is_missing
from service.readers.source import FileError, Reading, Source

_WKT = re.compile(r"(MULTI)?(POINT|LINESTRING|POLYGON)\s*[ZM]*\s*\(", re.IGNORECASE)


def read_wkt_table(grid: Grid, source: Source) -> Reading | None:
    """The other columns become the features' attributes."""
    shapes = (
        (index, p) for index, (_, cells) in enumerate(grid.head) for p, c in enumerate(cells) if _WKT.match(as_text(c))
    )
    index, shape = next(shapes, (0, 0))
    if not index:
        return None
    header = Header(grid, grid.head[index - 1], {}, source)
    body = Body(header, {shape, *header.free_positions()})
    geometries = geometries_of([as_text(cell) for cell in body.cells[shape]], body.lines)
    named = {header.names[p]: body.cells[p] for p in sorted(body.cells) if p != shape and header.names[p]}
    features = [
        {
            "type": "Feature",
            "properties": {
                name: None if is_missing(cells[row]) else as_text(cells[row]) for name, cells in named.items()
            },
            "geometry": geometry,
        }
        for row, geometry in enumerate(geometries)
    ]
    source.account.layout = "a row for each feature, with its geometry as WKT"
    return Reading(with_crs({"type": "FeatureCollection", "features": features}, source))


def geometries_of(texts: list[str], lines: Sequence[int]) -> list[Json | None]:
    import shapely

    # A collection is left out, since one can be nested without end.
    shapes = shapely.from_wkt([text if _WKT.match(text) else None for text in texts], on_invalid="fix")
    for line, text, shape in zip(lines, texts, shapes, strict=True):
        if shape is None:
            raise FileError(f"Line {line} has '{text[:40]}' where a point, a line or a polygon is needed.")
    return [orjson.loads(text) for text in shapely.to_geojson(shapely.force_2d(shapes))]
