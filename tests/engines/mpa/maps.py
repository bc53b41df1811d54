"""Made-up maps, and the model on them written out densely to check the engine against."""

import numpy as np
from pyproj import Geod

from engines.biology.per_recruit import PerRecruit
from schemas.mpa.species import Species
from tests.engines.mpa.coasts import ROCKFISH, at
from tests.running import run

PER_RECRUIT = PerRecruit(Species(**ROCKFISH).life_history, ROCKFISH["first_capture_age"])


def unit(name, east_km, north_km=0, habitat=1, **others):
    longitude, latitude = at(east_km, north_km)
    return {"id": name, "longitude": longitude, "latitude": latitude, "habitat": habitat, **others}


def reefs(count, seed=0, across_km=60):
    generator = np.random.default_rng(seed)
    places, habitat = generator.uniform(0, across_km, (count, 2)).tolist(), generator.lognormal(0, 0.7, count).tolist()
    return [unit(f"u{n}", *places[n], habitat[n], cost=1 + n % 3) for n in range(count)]


def links(*rows):
    return [{"source": source, "destination": destination, "value": value} for source, destination, value in rows]


def on_units(units, closed=(), *, species=(), **inputs):
    """Inputs of mpa-equilibrium. A connectivity in `species` takes the kernel's place."""
    kernel = None if {"connectivity", "connectivity_links"} & set(species) else 10
    return {
        "map": units if isinstance(units, dict) else {"units": units},
        "areas": [{"units": list(closed)}] if closed else [],
        "species": {**ROCKFISH, "dispersal_km": kernel, "home_range_km": 0, **dict(species)},
        "flep": 0.2,
        "crt": 0.35,
        **inputs,
    }


def settled(units, closed=(), **inputs):
    return run("mpa-equilibrium", **on_units(units, closed, **inputs))


def mixing(units, sd_km):
    """P or W, from geodesics between every two units."""
    longitude, latitude, habitat = (np.array([u[name] for u in units]) for name in ("longitude", "latitude", "habitat"))
    ends = np.broadcast_arrays(longitude[:, None], latitude[:, None], longitude, latitude)
    km = Geod(ellps="WGS84").inv(*ends)[2] / 1000
    weights = (np.exp(-0.5 * (km / sd_km) ** 2) if sd_km else np.eye(len(units))) * habitat
    return weights / weights.sum(axis=1, keepdims=True)


def written_out(units, closed, dispersal_km, home_range_km, flep, crt, displaced=0):
    """Recruitment, yield and biomass under each column of `closed`, by plain generations from the unfished stock."""
    habitat = np.array([u["habitat"] for u in units])
    habitat = habitat / habitat.sum()
    share = habitat @ closed
    fishing = PER_RECRUIT.fishing_mortality_at(flep) * (1 + displaced * share / (1 - share))
    felt = fishing * (mixing(units, home_range_km / np.sqrt(12)) @ (1 - closed))
    life = [values.reshape(felt.shape) for values in PER_RECRUIT.at(felt.ravel())]
    origins, recruits = mixing(units, dispersal_km), np.ones(felt.shape)
    for _ in range(400):
        settlers = origins @ (life[0] * recruits)
        recruits = settlers / (crt + (1 - crt) * settlers)
    even = PER_RECRUIT.at(np.geomspace(1e-3, 10, 3000))
    best = (np.maximum(1 - crt / even.flep, 0) / (1 - crt) * even.catch).max()
    return habitat @ recruits, habitat @ (recruits * life[1]) / best, habitat @ (recruits * life[2])
