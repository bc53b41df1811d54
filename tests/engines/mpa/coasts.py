"""Made-up coasts, as lists and as maps, and the model written out densely to check the engine against."""

import numpy as np
from scipy.special import ndtr

from schemas.core.presets import presets_of
from tests.running import run

ROCKFISH = presets_of("schemas.mpa", "mpa-equilibrium")["example-coast"].inputs["species"]
# Along the equator a degree of longitude is exactly this long.
KM_PER_DEGREE = 6378.137 * np.pi / 180
KM_PER_DEGREE_NORTH = 110.574


def equilibrium(habitat, areas=(), *, circular=False, flep=0.2, crt=0.35, effort=None, **species):
    return run(
        "mpa-equilibrium",
        coast={"cell_km": 1, "habitat": list(habitat), "circular": circular},
        areas=[{"start_km": start, "end_km": end} for start, end in areas],
        species={**ROCKFISH, **species},
        flep=flep,
        crt=crt,
        effort=effort,
    )


def measures(result):
    return [result["summary"][name] for name in ("relative_recruitment", "relative_yield", "persistence")]


def kernel_matrix(cells, spread, drift=0, circular=False):
    """From column to row."""
    moves = np.subtract.outer(np.arange(cells), np.arange(cells))
    laps = int((9 * spread + abs(drift)) / cells) + 2 if circular else 0
    near = (-np.abs(moves + lap * cells - drift) for lap in range(-laps, laps + 1))
    return sum(ndtr((distance + 0.5) / spread) - ndtr((distance - 0.5) / spread) for distance in near)


def leading_eigenvalue(matrix):
    """By repeated squaring, which never subtracts, and so suits the lopsided matrix of a current."""
    log = 0
    for squarings in range(42):
        log += np.log(matrix.max()) / 2**squarings
        matrix = np.linalg.matrix_power(matrix / matrix.max(), 2)
    return np.exp(log)


def iterated_recruits(matrix, replacement):
    recruits = np.ones(len(matrix))
    for _ in range(20_000):
        settlers = matrix @ (replacement * recruits)
        recruits, previous = settlers / (1 + settlers), recruits
        if np.abs(recruits - previous).max() < 1e-12:
            break
    return recruits


def at(east_km, north_km=0, origin=10):
    return [origin + east_km / KM_PER_DEGREE, north_km / KM_PER_DEGREE_NORTH]


def line(*places):
    return {"type": "LineString", "coordinates": [at(*place) for place in places]}


def box(west_km, east_km, south_km=-0.5, north_km=3, **properties):
    corners = [(west_km, south_km), (east_km, south_km), (east_km, north_km), (west_km, north_km), (west_km, south_km)]
    geometry = {"type": "Polygon", "coordinates": [[at(*corner) for corner in corners]]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def layer(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def mapped(areas=None, *, coast=None, **inputs):
    """Inputs for 100 km of straight shore along the equator."""
    shore = {"cell_km": 1, "shoreline": line((0, 0), (100, 0)), **(coast or {})}
    return {
        "coast": shore,
        "areas": areas,
        "species": {**ROCKFISH, "name": "rockfish"},
        "flep": 0.3,
        "crt": 0.35,
        **inputs,
    }


def moved(document, move):
    """A copy of any GeoJSON with each position moved."""
    if isinstance(document, dict):
        return {key: moved(value, move) for key, value in document.items()}
    if isinstance(document, list):
        is_position = document and isinstance(document[0], int | float)
        return list(move(*document)) if is_position else [moved(item, move) for item in document]
    return document


def declaring(document, name):
    return {**document, "crs": {"type": "name", "properties": {"name": name}}}
