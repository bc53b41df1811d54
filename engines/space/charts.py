"""A coast of any length, reduced to what a chart can show: a profile along it, or a map."""

import math
from collections.abc import Iterator
from itertools import groupby

from engines.core.charting import category, layered, quantity
from engines.core.process import Json

MAX_POINTS = 4000


def _patches(cells: list[Json], most_cells: int) -> Iterator[tuple[int, list[Json]]]:
    """Habitat cells in runs of up to `most_cells`, numbered by their patch. Gaps within a run are too small to see."""
    patch, last = 0, None
    held = (cell for cell in cells if cell.get("has_habitat", True))
    for _, group in groupby(held, lambda cell: cell["cell"] // most_cells):
        run = list(group)
        patch += last is not None and run[0]["cell"] - last > most_cells
        last = run[-1]["cell"]
        yield patch, run


def _mean(cells: list[Json], column: str) -> float:
    return round(sum(cell[column] for cell in cells) / len(cells), 4)


def profile(cells: list[Json], column: str, most_cells: int) -> list[Json]:
    """A point for each run of cells, and a null that breaks the line at each gap in the habitat."""
    points: list[Json] = []
    for _, same_patch in groupby(_patches(cells, most_cells), lambda run: run[0]):
        runs = [run for _, run in same_patch]
        middles = [((run[0]["start_km"] + run[-1]["end_km"]) / 2, _mean(run, column)) for run in runs]
        start, end = runs[0][0]["start_km"], runs[-1][-1]["end_km"]
        marks = [(start, middles[0][1]), *middles, (end, middles[-1][1]), (end, None)]
        points += [{"km": round(km, 4), column: value} for km, value in marks]
    return points


def _coloured_shore(features: list[Json]) -> list[Json]:
    cells = [{**feature["properties"], "line": feature["geometry"]["coordinates"]} for feature in features]
    most_cells = math.ceil(len(cells) / 1200)
    drawn = []
    for _, run in _patches(cells, most_cells):
        geometry = {"type": "LineString", "coordinates": _thinned([at for cell in run for at in cell["line"]], 4)}
        drawn.append({"type": "Feature", "geometry": geometry, "recruitment": _mean(run, "relative_recruitment")})
    return drawn


def _thinned(points: list[list[float]], most: int) -> list[list[float]]:
    return [*points[: -1 : math.ceil(len(points) / most)], points[-1]]


def _outline(feature: Json, most: int) -> Json:
    """As lines, since d3 would read a polygon wound by RFC 7946 as the rest of the globe."""
    geometry = feature["geometry"]
    parts = geometry["coordinates"]
    rings = [ring for polygon in parts for ring in polygon] if geometry["type"] == "MultiPolygon" else parts
    shape = {"type": "MultiLineString", "coordinates": [_thinned(ring, most) for ring in rings]}
    return {"type": "Feature", "geometry": shape, "kind": "Protected area"}


def recruitment_map(cells: list[Json], areas: list[Json]) -> Json:
    protected = [area for area in areas if area["properties"]["shore_km"] and area["properties"]["take"] != "all"]
    outlines = [_outline(area, max(MAX_POINTS // len(protected), 8)) for area in protected]
    bare = [
        {"type": "Feature", "geometry": c["geometry"]} for c in cells if not c["properties"].get("has_habitat", True)
    ]
    longitude, latitude = cells[len(cells) // 2]["geometry"]["coordinates"][0]
    shore = _coloured_shore(cells)
    colour = {
        **quantity("recruitment", "Recruitment (% of unfished)"),
        "scale": {"scheme": "viridis", "domain": [0, max(0.01, *(run["recruitment"] for run in shore))]},
        "legend": {"format": "%"},
    }
    key = {**category("kind", None), "scale": {"range": [[1, 0]]}, "legend": {"symbolStrokeColor": "#d55e00"}}

    def shapes(features: list[Json], encoding: Json, **mark: str | float) -> Json:
        return {
            "data": {"values": features},
            "mark": {"type": "geoshape", "filled": False, **mark},
            "encoding": encoding,
        }

    return {
        "projection": {"type": "azimuthalEqualArea", "rotate": [-longitude, -latitude]},
        **layered(
            shapes(bare[:: math.ceil(len(bare) / 1200) or 1], {}, stroke="#999999", strokeWidth=1),
            shapes(shore, {"color": colour}, strokeWidth=4, strokeCap="round"),
            shapes(outlines, {"strokeDash": key} if outlines else {}, stroke="#d55e00", strokeWidth=1),
        ),
    }
