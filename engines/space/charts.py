"""A coast of any length or a map of any size, reduced to what a chart can show."""

import math
from collections.abc import Iterator
from itertools import groupby

from engines.core.charting import MAX_POINTS, category, layered, plot, quantity, thinned
from engines.core.process import Json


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
        geometry = {"type": "LineString", "coordinates": thinned([at for cell in run for at in cell["line"]], limit=4)}
        drawn.append({"type": "Feature", "geometry": geometry, "recruitment": _mean(run, "relative_recruitment")})
    return drawn


def _outline(feature: Json, most: int) -> Json:
    """As lines, since d3 would read a polygon wound by RFC 7946 as the rest of the globe."""
    geometry = feature["geometry"]
    parts = geometry["coordinates"]
    rings = [ring for polygon in parts for ring in polygon] if geometry["type"] == "MultiPolygon" else parts
    shape = {"type": "MultiLineString", "coordinates": [thinned(ring, limit=most) for ring in rings]}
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


def unit_map(units: list[Json], colour: Json, closed: list[Json]) -> Json:
    """A dot for each unit, coloured by one column, with a ring round each of those that are `closed`."""
    places = {name: {"field": name, "type": "quantitative"} for name in ("longitude", "latitude")}
    size, middle = min(max(25_000 / min(len(units), MAX_POINTS), 8), 220), units[len(units) // 2]
    held = [unit for unit in units if unit[colour["field"]] is not None]
    layers = [plot(thinned(held), {"type": "circle", "size": size, "opacity": 1}, **places, color=colour)]
    if closed:
        ring = {"type": "point", "size": 1.6 * size, "opacity": 1, "strokeWidth": math.sqrt(size) / 6}
        key = {"datum": "Closed", "scale": {"range": ["#d55e00"]}, "legend": {"title": None}}
        layers.append(plot(thinned(closed), ring, **places, stroke=key))
    projection = {"type": "azimuthalEqualArea", "rotate": [-middle["longitude"], -middle["latitude"]]}
    return {"projection": projection, **layered(*layers)}
