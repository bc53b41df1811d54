"""Made-up webs, and the means to run them."""

import numpy as np

from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.food_web.simulation import Simulation
from tests.running import run

STEADY = {"mean": 25}


def producer(kind="logistic", **fields):
    return {"kind": kind, "initial_biomass": 1, "growth_rate": 0.05, "carrying_capacity": 100, **fields}


def associate(host, **fields):
    group = {"kind": "associate", "initial_biomass": 1, "host": host, "host_ratio": 0.5, "t_opt": 25, "t_max": 35}
    return group | fields


def consumer(diet, **fields):
    feeding = {"diet": diet, "max_consumption": 0.1, "assimilation": 0.6, "metabolic_loss": 0.02}
    limits = {"t_opt": 25, "t_opt_respiration": 25, "t_max": 35}
    return (
        {"kind": "consumer", "initial_biomass": 1, "respiration": 0.02, "mortality": 0.01} | feeding | limits | fields
    )


def series(days, celsius):
    return [{"day": float(day), "celsius": float(value)} for day, value in zip(days, celsius, strict=True)]


def random_web(seed):
    """Any kinds and diets, under a cosine or a rough series."""
    rng = np.random.default_rng(seed)
    between = rng.uniform
    names = [f"g{i}" for i in range(rng.integers(2, 9))]
    groups = {}
    for name in names:
        kind = rng.choice(["gompertz", "logistic", "associate", "detritus", "subsidy", *["consumer"] * 3])
        start = {"initial_biomass": between(0.1, 20)}
        heat = {"t_opt": between(15, 28), "t_max": between(30, 40)}
        if kind == "consumer":
            prey = rng.choice(names, rng.integers(1, len(names) + 1), replace=False).tolist()
            rates = {"max_consumption": between(0.02, 0.25), "respiration": between(0, 0.04)}
            groups[name] = consumer(dict(zip(prey, rng.dirichlet(np.ones(len(prey))).tolist(), strict=True)), **rates)
            groups[name] |= heat | {"t_opt_respiration": between(20, 29)}
        elif kind == "associate" and groups:
            groups[name] = associate(str(rng.choice(list(groups))), host_ratio=between(0.1, 1), **heat)
        else:
            kind = "gompertz" if kind == "associate" else str(kind)
            groups[name] = producer(kind, growth_rate=10 ** between(-2.5, 0), carrying_capacity=between(20, 600))
        groups[name] |= start
    days = int(rng.integers(30, 400))
    temperature = {"mean": between(15, 25), "amplitude": between(0, 10), "peak_day": between(0, 365)}
    if rng.random() < 0.4:
        read_on = [-3, *np.sort(between(1, days, 25)), days + 2]
        temperature = {"series": series(read_on, between(10, 33, len(read_on)))}
    shape = float(rng.choice([3, 2, 4.5]))
    return {"groups": groups, "days": days, "temperature": temperature, "temperature_shape": shape}


def web(**inputs):
    return run("reef-food-web", **{"days": 100, "temperature": STEADY, "output_step_days": 1, **inputs})


def lake(**inputs):
    return run("reef-food-web", preset="sister-lake", **inputs)


def simulation(**inputs):
    """The run, and its resolved inputs for the reference solver."""
    resolved = resolve(CATALOG["reef-food-web"], inputs)
    return Simulation(resolved), resolved_document(resolved)
