"""What both processes are told of the fishery, and the checks that join its parts."""

from typing import Self

from pydantic import model_validator

from schemas.core.fields import Inputs, RefusalError
from schemas.core.pointers import Path
from schemas.plans.groups import Doubt, Gear, Goal, Money, Space, State, Today
from schemas.plans.plan import Plan
from schemas.space.areas import MapAreas, check_layers, layers_among
from schemas.space.movement import Movement


# Fields are listed from the last base to the first.
class FisheryInputs(Movement, Space, Doubt, Gear, Money, Goal, Today, Inputs):
    @model_validator(mode="after")
    def _fish_can_be_modelled(self) -> Self:
        life, last_age = self.life_history, int(self.life_history.max_age)
        if last_age < 2:
            detail = (
                f"This fish lives under two years (its max_age is {life.max_age:g}), and plans move in whole years. "
                "For short-lived species use management-simulation, which moves in months."
            )
            raise RefusalError(detail, "life_history", "max_age")
        if last_age <= life.t0 or last_age < (life.maturity_age or 0):
            detail = f"Plans count whole ages, and no fish has grown and matured by the last one, {last_age}."
            raise RefusalError(detail, "life_history", "max_age")
        self.check_length(self.first_capture_length_mm, "first_capture_length_mm")
        self.check_length(self.gear_length_mm, "gear_length_mm")
        return self

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.rebuild_years > self.horizon_years:
            detail = f"The run ends after {self.horizon_years} years. Give fewer years, or a longer horizon_years."
            raise RefusalError(detail, "rebuild_years")
        if self.reef and self.reef.build_years > self.horizon_years:
            detail = f"The run ends after {self.horizon_years} years, so part of this reef would never be paid for."
            raise RefusalError(detail, "reef", "build_years")
        if self.is_priced and self.market is None and self.commercial_share > 0:
            detail = (
                'Beside other money the commercial catch needs a price, such as {"weight_unit": "kg", "intercept": 8}. '
                "If nothing is sold, set commercial_share to 0."
            )
            raise RefusalError(detail, "market")
        if self.states and not any(state.weight for state in self.states):
            raise RefusalError("At least one state needs a weight above 0.", "states")
        names = self.state_names
        for index, name in enumerate(names):
            if name in names[:index]:
                raise RefusalError(f"Another state is already called '{name}'.", "states", index, "name")
        return self

    @model_validator(mode="after")
    def _plans_fit(self) -> Self:
        for path, plan in self.given_plans.items():
            self.check_length(plan.first_capture_length_mm, *path, "first_capture_length_mm")
            self.check_reef(plan.reef_km2, *path, "reef_km2")
            self.check_closed_share(plan.closed_share, *path, "closed_share")
            if plan.areas and self.map is None:
                detail = "Areas need a map to lie on. Give the map, or close a share of the habitat with closed_share."
                raise RefusalError(detail, *path, "areas")
        check_layers(layers_among(self.networks), self.area_rules)
        return self

    @property
    def given_plans(self) -> dict[Path, Plan]:
        """The plans in these inputs, by their place."""
        return {}

    @property
    def networks(self) -> dict[Path, MapAreas]:
        """The areas of the plans that have any, by their place."""
        return {(*path, "areas"): plan.areas for path, plan in self.given_plans.items() if plan.areas}

    @property
    def has_rule(self) -> bool:
        return any(plan.control_rule for plan in self.given_plans.values())

    @property
    def is_priced(self) -> bool:
        of_reef = self.reef and (self.reef.cost_per_km2 or self.reef.other_value_per_km2)
        return bool(self.market or self.fishing_cost or self.angler_value_per_kg or of_reef)

    @property
    def state_names(self) -> list[str]:
        return [state.name or str(number) for number, state in enumerate(self.states or [State()], 1)]

    def check_length(self, length_mm: float | None, *path: str | int) -> None:
        linf = self.life_history.linf_mm(self.length_type)
        if length_mm is not None and length_mm >= linf:
            detail = (
                f"A length of {length_mm:g} mm is not under this species' Linf, {linf:.0f} mm, which the average fish "
                "never reaches. Check that it is in mm and meant for this species. To stop fishing, set effort to 0."
            )
            raise RefusalError(detail, *path)

    def check_reef(self, reef_km2: float, *path: str | int) -> None:
        if reef_km2 and self.reef is None:
            detail = "Building reef needs the `reef` inputs: give its recruits_per_km2 and cost_per_km2."
            raise RefusalError(detail, *path)

    def check_closed_share(self, closed_share: float, *path: str | int) -> None:
        if closed_share and self.map is not None:
            detail = "On a map it matters where habitat is closed. Give the plan's areas, which mpa-search can choose."
            raise RefusalError(detail, *path)
