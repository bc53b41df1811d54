"""Inputs and result of fleet-fit."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic.dataclasses import dataclass

from schemas.core.fields import Inputs, Model, Name, RefusalError, about, suggest
from schemas.core.records import IN_BULK, ROW, Day, Label, Number, long_table
from schemas.core.results import Result
from schemas.fleets.demand_fit import PValue, StandardErrorOfFit
from schemas.fleets.economics import MAX_CURVES, MAX_FLEETS, Fleets, Transform
from schemas.stock.history import ABOUT_SHARE, HistoryRows, require_share
from schemas.stock.mortality import refuse_repeats

MAX_TRIPS = 500_000
COST_ITEMS = ("fuel", "bait", "ice", "tackle", "groceries", "miscellaneous")
# The group that the trips' own other_revenue is fitted under.
OTHER_SPECIES = "other_species"

Money = Annotated[Number, Field(ge=0, le=1e15)]
FleetLabel = Annotated[Label, about("Name of the fleet.", headers=["gear"])]


@dataclass(slots=True, config=ROW)
class TripRecord:
    """One trip. Those with no fuel cost count as effort, and are left out of the costs."""

    fleet: FleetLabel
    date: Annotated[Day, about("Day of landing, as YYYY-MM-DD.")]
    days: Annotated[Number, about("Days at sea.", "days", headers=["days_per_trip", "days_fished"], ge=1e-3, le=366)]
    vessel_length_ft: Annotated[Number | None, about("Length of the vessel.", "ft", ge=1, le=1000)] = None
    landings_kg: Annotated[Number | None, about("Weight landed of the stock.", "kg", ge=0, le=1e15)] = None
    revenue: Annotated[Money | None, about("Revenue from the stock.", "money")] = None
    other_revenue: Annotated[Money | None, about("Revenue from other species that is not in joint_sales.", "money")] = (
        None
    )
    fuel: Annotated[Money | None, about("Cost of fuel.", "money")] = None
    bait: Annotated[Money | None, about("Cost of bait.", "money")] = None
    ice: Annotated[Money | None, about("Cost of ice.", "money")] = None
    tackle: Annotated[Money | None, about("Cost of tackle.", "money")] = None
    groceries: Annotated[Money | None, about("Cost of food.", "money", headers=["grocery", "food"])] = None
    miscellaneous: Annotated[Money | None, about("Other running costs.", "money", headers=["misc"])] = None


@dataclass(slots=True, config=ROW)
class JointSale:
    """A sale of other species caught on those trips."""

    fleet: FleetLabel
    date: Annotated[Day, about("Day of landing, as YYYY-MM-DD.")]
    group: Annotated[Label, about("Group of species; each gets its own curve.", headers=["species"])]
    revenue: Annotated[Money, about("Revenue from the sale.", "money")]


class FleetFitInputs(Inputs):
    trips: Annotated[
        list[TripRecord],
        long_table(1, MAX_TRIPS),
        IN_BULK,
        about(
            "Every commercial trip for the stock over a run of whole months, in one year's money.",
            file="table",
            role="subject",
        ),
    ]
    joint_sales: Annotated[
        list[JointSale],
        long_table(0, MAX_TRIPS),
        IN_BULK,
        about("Other species sold, if they are to be split by group.", file="table", role="subject"),
    ] = []
    history: Annotated[
        HistoryRows, about("Fishing mortality in the trips' years, for catchability.", file="table", role="subject")
    ]
    commercial_share: Annotated[float | None, about(ABOUT_SHARE, "fraction", gt=0, le=1)] = None
    empty_months: Annotated[
        Literal["closed", "missing"] | None,
        about(
            "Whether months with no trip were closed to fishing, or their records are missing. By default the other "
            "years decide.",
            label="Months with no trips",
        ),
    ] = None
    match_mean_costs: Annotated[
        bool,
        about("Scale each cost curve so that the fleet's average trip costs the mean of its records.", role="dial"),
    ] = False

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        refuse_repeats((row.year for row in self.history), "history", "year")
        fleets = dict.fromkeys(trip.fleet for trip in self.trips)
        groups = {sale.group for sale in self.joint_sales}
        if len(fleets) > MAX_FLEETS:
            raise RefusalError(f"The trips name {len(fleets)} fleets; at most {MAX_FLEETS} are fitted.", "trips")
        if len(groups) >= MAX_CURVES:
            raise RefusalError(f"There are {len(groups)} groups; at most {MAX_CURVES - 1} are fitted.", "joint_sales")
        for field, names in (("trips", fleets), ("joint_sales", groups)):
            if any(not name.strip() or min(name) < " " for name in names):
                raise RefusalError("The name of a fleet or group must be one line of visible text.", field)
        costed = {trip.fleet for trip in self.trips if trip.fuel}
        if uncosted := [name for name in fleets if name not in costed]:
            detail = f"No trip of the fleet '{uncosted[0]}' has a fuel cost, so its costs cannot be fitted."
            raise RefusalError(f"{detail} Merge it with another, or check its spelling.", "trips")
        for index, sale in enumerate(self.joint_sales):
            if sale.fleet not in fleets:
                detail = f"No trip is by the fleet '{sale.fleet}'. {suggest(sale.fleet, fleets)}"
                raise RefusalError(detail, "joint_sales", index, "fleet")
        self._check_years()
        return self

    def _check_years(self) -> None:
        years = {trip.date.year for trip in self.trips}
        if max(years) - min(years) > 200:
            raise RefusalError(f"The trips run from {min(years)} to {max(years)}. Check their dates.", "trips")
        require_share(self.commercial_share, [row for row in self.history if row.year in years])
        if not any((row.fishing_mortality or 0) > 0 for row in self.history if row.year in years):
            detail = (
                f"Catchability needs a fishing_mortality above 0 in the trips' years, {min(years)} to {max(years)}."
            )
            raise RefusalError(detail, "history")


FleetName = Annotated[Name, about("Fleet.")]
CurveName = Annotated[str, about("`trip_cost`, or `joint_revenue/` and the group.")]
MeanCost = Annotated[float, about("Mean over the trips with a fuel cost.", "money")]


class FleetFitSummary(Model):
    fleets: Annotated[Fleets, about("The fitted fleets, ready for the management processes.")]
    trip_count: Annotated[int, about("Trips read.", "trips")]
    costed_trip_count: Annotated[int, about("Those with a fuel cost.", "trips")]
    index_slopes_p_value: Annotated[
        float | None, about("Small if fleets' spending answers differently to the weekly index.", "fraction")
    ]
    index_intercepts_p_value: Annotated[
        float | None, about("Small if fleets spend different amounts at the same index.", "fraction")
    ]


class FleetCosts(Model):
    fleet: FleetName
    trip_count: Annotated[int, about("Trips read.", "trips")]
    costed_trip_count: Annotated[int, about("Those with a fuel cost.", "trips")]
    fuel: MeanCost
    bait: MeanCost
    ice: MeanCost
    tackle: MeanCost
    groceries: MeanCost
    miscellaneous: MeanCost
    mean_trip_cost: Annotated[float, about("Their sum.", "money")]
    fitted_trip_cost: Annotated[float, about("The curve's cost for the fleet's average trip.", "money")]
    mean_index: Annotated[float | None, about("Mean weekly index of revenue to cost.", "1")]
    index_slope: Annotated[float | None, about("Slope of log cost per trip on the log of the index.", "1")]


class CurveCoefficient(Model):
    fleet: FleetName
    curve: CurveName
    response: Annotated[Transform, about("Transform of the money.")]
    variable: Annotated[str, about("Variable, or `intercept`.")]
    transform: Annotated[Transform, about("Transform of the variable.")]
    coefficient: Annotated[float, about("Its coefficient.", "1")]
    standard_error: StandardErrorOfFit
    p_value: PValue
    r_squared: Annotated[float, about("Share of the response's variation that the curve explains.", "1")]
    record_count: Annotated[int, about("Trips or months fitted.", "records")]


class FleetWeek(Model):
    fleet: FleetName
    week: Annotated[str, about("The week's Monday, as YYYY-MM-DD.")]
    index: Annotated[float, about("Revenue a day, from all species, over cost a day.", "1")]
    mean_trip_cost: MeanCost


class FleetFitTables(Model):
    costs: Annotated[list[FleetCosts], about("What a trip costs each fleet.")]
    coefficients: Annotated[list[CurveCoefficient], about("The fitted curves.")]
    weeks: Annotated[list[FleetWeek], about("The index in each week that has both revenue and costs.")]


class FleetFitResult(Result):
    summary: FleetFitSummary
    tables: FleetFitTables
