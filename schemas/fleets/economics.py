"""The market and the fleets: what the two fits give and the management processes take."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.biology.life_history import WeightUnit
from schemas.core.fields import Model, Name, RefusalError, Whole, about, suggest

MAX_FLEETS = 50
MAX_CURVES = 20
MAX_LAG = 24

Transform = Literal["none", "log", "sqrt"]
Coefficient = Annotated[float, Field(ge=-1e30, le=1e30)]
TRIP_VARIABLES = ("days_per_trip", "vessel_length_ft")
MONTH_VARIABLES = ("days_fished", *TRIP_VARIABLES)


class PriceTerm(Model):
    """A further influence on price, which stays the same throughout a run."""

    coefficient: Annotated[Coefficient, about("Change in price for each unit of it.", "money/weight_unit")]
    value: Annotated[Coefficient, about("The value at which it is held.", "its own unit")]


class Market(Model):
    """Price is intercept + slope x a month's commercial landings + each term, and never below 0."""

    weight_unit: Annotated[WeightUnit, about("Unit of weight for prices and landings in this object.")]
    intercept: Annotated[Coefficient, about("Price with no landings, before the terms.", "money/weight_unit")]
    slope: Annotated[Coefficient, about("Change in price for each unit landed in a month.", "money/weight_unit^2")] = 0
    lag_months: Annotated[Whole, about("Months before landings move the price.", "months", ge=0, le=MAX_LAG)] = 0
    terms: Annotated[dict[Name, PriceTerm], about("Further influences on price, by name.", max_length=50)] = {}


class CurveTerm(Model):
    transform: Annotated[Transform, about("Applied to the variable first; log is natural.")] = "none"
    coefficient: Annotated[Coefficient, about("Multiplies the transformed variable.", "1")]
    fitted_max: Annotated[
        float | None, about("Greatest value of the variable in the records fitted.", "its own unit", gt=0, le=1e18)
    ] = None


class Curve(Model):
    """An amount of money whose `response` is intercept + the sum of coefficient x transform(variable)."""

    response: Annotated[Transform, about("The transform of money that the curve gives.")] = "none"
    intercept: Annotated[Coefficient, about("The constant, on the response's scale.", "1")]
    terms: Annotated[dict[Name, CurveTerm], about("A term for each variable, by its name.", max_length=10)] = {}


class Fleet(Model):
    effort_share: Annotated[
        float, about("Its part of commercial F and landings; the fleets' are scaled to sum to 1.", "1", ge=0, le=1e12)
    ]
    catchability: Annotated[
        float, about("Instantaneous fishing mortality that one trip causes.", "1/trip", ge=1e-30, le=20)
    ]
    days_per_trip: Annotated[float | None, about("Mean length of a trip.", "days", gt=0, le=366)] = None
    vessel_length_ft: Annotated[float | None, about("Mean length of a vessel.", "ft", gt=0, le=1000)] = None
    trip_cost: Annotated[Curve, about("Cost of one trip, from days_per_trip and vessel_length_ft.")]
    joint_revenue: Annotated[
        dict[Name, Curve],
        about("A month's income from each group of other species, from days_fished.", max_length=MAX_CURVES),
    ] = {}

    @model_validator(mode="after")
    def _has_every_variable(self) -> Self:
        self._check(self.trip_cost, TRIP_VARIABLES, "trip_cost")
        for group, curve in self.joint_revenue.items():
            self._check(curve, MONTH_VARIABLES, "joint_revenue", group)
        return self

    def _check(self, curve: Curve, known: tuple[str, ...], *path: str) -> None:
        for variable in curve.terms:
            if variable not in known:
                detail = f"This curve has no variable '{variable}'. {suggest(variable, known)}"
                raise RefusalError(detail, *path, "terms", variable)
            needed = "days_per_trip" if variable == "days_fished" else variable
            if getattr(self, needed) is None:
                detail = f"The curve {'/'.join(path)} has a term in {variable}, so the fleet needs its {needed}."
                raise RefusalError(detail, needed)


Fleets = Annotated[dict[Name, Fleet], Field(min_length=1, max_length=MAX_FLEETS)]
