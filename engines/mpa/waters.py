"""A coast or a map, behind one face, for the processes that take either."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.process import Json, Run
from engines.mpa.coast_fishery import CoastFishery
from engines.mpa.fishery import Fishery, MapFishery
from engines.space import attributes
from engines.space.closures import Closures, close
from engines.space.seascape import Seascape
from engines.space.stretches import Stretches
from engines.space.unit_sources import read_units
from schemas.core.pointers import Path
from schemas.mpa.inputs import Setting
from schemas.mpa.species import LocalSpecies
from schemas.space.areas import AreaRules, Areas, layers_among
from schemas.space.coast import Coast
from schemas.space.maps import Map

Network = Stretches | Closures


class Waters(ABC):
    """Its places are a coast's cells or a map's units, and `table` names the table that has a row for each."""

    table: str
    has_geometry: bool
    habitat: Floats
    cost: Floats

    @abstractmethod
    def networks(self, given: dict[Path, Areas], rules: AreaRules) -> Mapping[Path, Network]: ...

    @abstractmethod
    def fishery(self, species: LocalSpecies, name: str, path: Path, tick: Callable[[], None]) -> Fishery: ...

    @abstractmethod
    def columns(self, places: Integers) -> Mapping[str, Any]:
        """Those that say where these places are."""

    @abstractmethod
    def draw(self, places: Integers) -> list[Json]: ...

    @abstractmethod
    def summary(self) -> Json: ...

    @abstractmethod
    def diagnose(self) -> None: ...

    def share_of_habitat(self, closed: Floats) -> float:
        return float(np.average(closed, weights=self.habitat))


class CoastWaters(Waters):
    table = "cells"

    def __init__(self, coast: Coast, run: Run) -> None:
        self._seascape = Seascape(coast, run)
        self.has_geometry = self._seascape.shore is not None
        self.habitat = self._seascape.grid.habitat.astype(float)
        self.cost = np.zeros_like(self.habitat)

    def networks(self, given: dict[Path, Areas], rules: AreaRules) -> Mapping[Path, Network]:
        return self._seascape.networks(given, rules)

    def fishery(self, species: LocalSpecies, name: str, path: Path, tick: Callable[[], None]) -> Fishery:
        return CoastFishery(self._seascape.grid, species, name, path, tick)

    def columns(self, places: Integers) -> Mapping[str, Any]:
        return self._seascape.grid.places(places)

    def draw(self, places: Integers) -> list[Json]:
        return self._seascape.draw_cells(places)

    def summary(self) -> Json:
        return self._seascape.summary()

    def diagnose(self) -> None:
        self._seascape.diagnose()


class MapWaters(Waters):
    table, has_geometry = "units", True

    def __init__(self, given: Map, run: Run) -> None:
        self._units, self._run = read_units(given, run), run
        self.habitat, self.cost = self._units.habitat, self._units.cost

    def networks(self, given: dict[Path, Areas], rules: AreaRules) -> Mapping[Path, Network]:
        attributes.diagnose_rules(layers_among(given), rules, self._run)
        return {path: close(self._units, areas, path, self._run, rules) for path, areas in given.items()}

    def fishery(self, species: LocalSpecies, name: str, path: Path, tick: Callable[[], None]) -> Fishery:
        return MapFishery(self._units, species, name, path, self._run, tick)

    def columns(self, places: Integers) -> Mapping[str, Any]:
        return self._units.columns(places)

    def draw(self, places: Integers) -> list[Json]:
        return self._units.draw(places)

    def summary(self) -> Json:
        return {"coast_km": 0.0, "habitat_km": 0.0, "cell_km": 0.0}

    def diagnose(self) -> None:
        """The units speak for themselves as they are read."""


def waters_of(inputs: Setting, run: Run) -> Waters:
    if inputs.map is not None:
        return MapWaters(inputs.map, run)
    assert inputs.coast, "Validation requires a coast or a map."
    return CoastWaters(inputs.coast, run)
