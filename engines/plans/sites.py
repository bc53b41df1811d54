"""Where the fish live, where their larvae go, and how hard a plan's closures let each site be fished."""

from typing import NamedTuple

import numpy as np

from engines.core.arrays import Floats
from engines.plans.compiled import Links
from schemas.plans.fishery import FisheryInputs
from schemas.plans.plan import Plan


class Sites(NamedTuple):
    """`closed` is the share of each site that is closed, and `total_effort` the share of effort still at sea."""

    links: Links
    closed: Floats
    total_effort: float

    @property
    def closed_share(self) -> float:
        return min(float(self.links.habitat @ self.closed), 1)


def crowding(closed_share: float, displaced_effort: float) -> float:
    """Effort in open water over that with nothing closed: 1 + displaced c / (1 - c), and 0 if all is closed. Ours."""
    if closed_share > 1 - 1e-12:
        return 0
    return 1 + displaced_effort * closed_share / (1 - closed_share)


def _indices(values: object) -> np.ndarray:
    # One type for every caller, so that the projection is compiled once.
    return np.array(values, dtype=np.int64)


# With nothing closed, all sites are alike on any map, and one stands for them.
ONE_SITE = Sites(Links(np.ones(1), np.ones(1), _indices([0, 1]), _indices([0]), np.ones(1)), np.zeros(1), 1)


def two_sites(closed_share: float, inputs: FisheryInputs) -> Sites:
    """Closed and open habitat h, with P = retention I + (1 - retention) h and W = (1 - mixing) I + mixing h. Ours."""
    habitat, closed = np.array([closed_share, 1 - closed_share]), np.array([1.0, 0.0])
    settlers = inputs.larval_retention * np.eye(2) + (1 - inputs.larval_retention) * habitat
    time_in_open = (1 - inputs.adult_mixing) * (1 - closed) + inputs.adult_mixing * (1 - closed_share)
    denser = crowding(closed_share, inputs.displaced_effort)
    links = Links(habitat, denser * time_in_open, _indices([0, 2, 4]), _indices([0, 1, 0, 1]), settlers.ravel())
    return Sites(links, closed, denser * (1 - closed_share))


class Waters:
    """The sites of each plan."""

    def __init__(self, inputs: FisheryInputs) -> None:
        self._inputs = inputs

    def sites(self, plan: Plan) -> Sites:
        return two_sites(plan.closed_share, self._inputs) if plan.closed_share else ONE_SITE
