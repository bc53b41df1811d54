"""Trip records as arrays, by fleet, month and week."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from engines.core.arrays import Floats, Integers
from schemas.fleets.fleet_fit import COST_ITEMS, OTHER_SPECIES, JointSale, TripRecord


def _column(rows: Sequence[Any], name: str) -> Floats:
    return np.array(list(map(attrgetter(name), rows)), dtype=float)


def _months_and_weeks(rows: Sequence[TripRecord | JointSale]) -> tuple[Integers, Integers]:
    """Months from year 0, and weeks from 1 January of year 1, which was a Monday."""
    months = np.array([12 * row.date.year + row.date.month - 1 for row in rows], dtype=int)
    return months, np.array([(row.date.toordinal() - 1) // 7 for row in rows], dtype=int)


def _totals(periods: Integers, amounts: Floats, wanted: Integers) -> Floats:
    """The sum in each of the sorted periods `wanted`; amounts in any other period are left out."""
    inside = np.isin(periods, wanted)
    places = np.searchsorted(wanted, periods[inside])
    return np.bincount(places, np.nan_to_num(amounts[inside]), len(wanted)).astype(float)


def monday(week: int) -> str:
    return date.fromordinal(7 * week + 1).isoformat()


class WeeklyIndex(NamedTuple):
    weeks: Integers
    revenue_to_cost: Floats
    mean_trip_cost: Floats


class Logbook:
    """One fleet's records. NaN is a value that was not recorded."""

    def __init__(self, trips: list[TripRecord], sales: list[JointSale]) -> None:
        self.months, self.weeks = _months_and_weeks(trips)
        self.days, self.vessel_lengths = _column(trips, "days"), _column(trips, "vessel_length_ft")
        self.landings, self.revenue = _column(trips, "landings_kg"), _column(trips, "revenue")
        self.other_revenue = _column(trips, "other_revenue")
        self.items = np.nan_to_num([_column(trips, item) for item in COST_ITEMS])
        self.costed = self.items[0] > 0
        self.costs = self.items.sum(axis=0)
        self.sale_months, self.sale_weeks = _months_and_weeks(sales)
        self.sale_revenue, self.sale_groups = (
            _column(sales, "revenue"),
            np.array([sale.group for sale in sales], object),
        )
        self.fished_months = np.unique(self.months)

    def days_fished(self) -> Floats:
        return _totals(self.months, self.days, self.fished_months)

    def joint_revenues(self) -> dict[str, Floats]:
        """By group, in each month with a trip."""
        groups = {
            group: _totals(self.sale_months, self.sale_revenue * (self.sale_groups == group), self.fished_months)
            for group in dict.fromkeys(self.sale_groups)
        }
        groups[OTHER_SPECIES] = groups.get(OTHER_SPECIES, 0) + _totals(
            self.months, self.other_revenue, self.fished_months
        )
        return {group: revenue for group, revenue in groups.items() if revenue.any()}

    @cached_property
    def weekly_index(self) -> WeeklyIndex:
        """Revenue and cost are each per day of the trips that record them, which need not be the same trips.

        The index is (revenue / days) / (cost / days). Source: Stevens 2018, equations 3.21 and 3.22.
        """
        weeks, earning = np.unique(self.weeks), ~np.isnan(self.revenue)
        own, other, days, earning_days, cost, costed_days, costed_trips = (
            _totals(self.weeks, amounts, weeks)
            for amounts in (
                self.revenue,
                self.other_revenue,
                self.days,
                self.days * earning,
                self.costs * self.costed,
                self.days * self.costed,
                self.costed * 1.0,
            )
        )
        other = other + _totals(self.sale_weeks, self.sale_revenue, weeks)
        known = (earning_days > 0) & (costed_days > 0)
        daily_revenue = own[known] / earning_days[known] + other[known] / days[known]
        return WeeklyIndex(
            weeks[known], daily_revenue * costed_days[known] / cost[known], cost[known] / costed_trips[known]
        )
