"""Plans on a map: the sites that their areas leave, and their results unit by unit."""

import numpy as np

from engines.core.arrays import Floats
from engines.core.process import Json, Run
from engines.plans.sites import ONE_SITE, Sites, closing
from engines.space.closures import close
from engines.space.sites import connect
from engines.space.unit_sources import read_units
from schemas.plans.fishery import FisheryInputs
from schemas.plans.plan import Plan
from schemas.space.maps import Map


class MappedWaters:
    def __init__(self, given: Map, inputs: FisheryInputs, run: Run) -> None:
        self._units = read_units(given, run)
        self._connected = linked = connect(self._units, inputs, (), run)
        self._home_range_km = inputs.home_range_km
        self._closures, self._sites = {}, {}
        for path, plan in inputs.given_plans.items():
            if plan.areas:
                closures = self._closures[*path, "areas"] = close(self._units, plan.areas, (*path, "areas"), run)
                closed = closures.closed_share()[linked.kept]
                # A search's plans are copies of one, and all hold the very same areas.
                self._sites[id(plan.areas)] = closing(
                    closed, linked.habitat, linked.origins, linked.ranges, inputs.displaced_effort
                )

    def sites(self, plan: Plan) -> Sites:
        return self._sites[id(plan.areas)] if plan.areas else ONE_SITE

    def columns(self, name: str, sites: Sites, by_site: Floats) -> Json:
        """One plan's part of the table of units. `by_site` has depletion, and catch per unit of habitat."""
        kept, habitat = self._connected.kept, self._connected.habitat
        depletion, catch_kg = by_site
        return {
            "plan": [name] * len(kept),
            **{column: np.asarray(values)[kept] for column, values in self._units.places().items()},
            "closed_share": np.broadcast_to(sites.closed, kept.shape),
            "final_depletion": np.broadcast_to(depletion, kept.shape),
            "final_catch_kg": catch_kg * habitat,
        }

    def draw(self) -> list[Json]:
        shapes = self._units.draw()
        return [shapes[index] for index in self._connected.kept]

    def diagnose(self, run: Run) -> None:
        self._connected.diagnose(run)
        if self._home_range_km and self._connected.ranges.nnz == len(self._connected.kept):
            message = "The home range is too narrow to reach from one unit to the next, so adults stay in their own."
            run.warn("input_unused", message, ["/home_range_km"])
        for path, closures in self._closures.items():
            closures.diagnose(path, run)
