"""Charts of the stock and the catch, year by year."""

from collections.abc import Iterable

import numpy as np

from engines.core.charting import (
    band,
    category,
    layered,
    lines,
    quantity,
    reference_line,
    thinned,
    with_finding,
    year_axis,
)
from engines.core.phrases import figure, listing, percent
from engines.core.process import Json
from engines.plans.chart_parts import labelled, named_line
from engines.plans.report import leader
from engines.plans.wording import named
from schemas.plans.plan import BASELINE

BAND = "9 outcomes in 10"
MAX_PANELS = 12

_YEAR = year_axis(title="Year of the plan")
# The median, since with an even chance required it is at the target just when the goal is met.
_STOCK = ("depletion_median", "depletion_low", "depletion_high")
_ONE_LEGEND = {"resolve": {"legend": {"color": "independent", "strokeDash": "independent"}}}
_CATCH = ("catch_kg", "catch_low_kg", "catch_high_kg")


def _paths(result: Json, names: Iterable[str]) -> list[Json]:
    """Each plan's years, starting from today."""
    states, rows = [row for row in result["tables"]["states"] if row["plan"] == BASELINE], []
    stocks, weights = ([row[column] for row in states] for column in ("depletion", "weight"))
    spread = np.quantile(stocks, (0.5, 0.05, 0.95), weights=weights, method="inverted_cdf").tolist()
    today = {
        "year": 0,
        **dict(zip(_STOCK, spread, strict=True)),
        **dict.fromkeys(_CATCH, result["summary"]["catch_kg"]),
    }
    for name in dict.fromkeys(names):
        rows += [{"plan": name, **today}, *(row for row in result["tables"]["years"] if row["plan"] == name)]
    return labelled(result, thinned(rows, along="year"))


def _with_band(rows: list[Json], columns: tuple[str, str, str], title: str, form: str, by: Json | None) -> list[Json]:
    """The first column as a line, over its band if there is any spread."""
    middle, low, high = columns
    curves = lines(rows, _YEAR, quantity(middle, title, number_format=form), by)
    if all(row[low] == row[high] for row in rows):
        return [curves]
    unlisted = by and {**by, "legend": None}
    return [band(rows, _YEAR, quantity(low, title, number_format=form), high, BAND, unlisted), curves]


def stock_chart(result: Json) -> Json:
    summary, best = result["summary"], leader(result)
    rows = _paths(result, [best["plan"], BASELINE])
    chart = layered(
        *_with_band(rows, _STOCK, "Median spawning stock (share of unfished)", "%", category("plan", None)),
        *named_line("y", summary["target_depletion"], "Target"),
        *named_line("x", summary["rebuild_years"], "Deadline"),
    )
    ends = [percent(row["depletion_median"]) for row in rows if row["year"] == summary["horizon_years"]]
    finding = (
        f"Under {named(best['plan'])} the median spawning stock goes from {percent(rows[0]['depletion_median'])} of "
        f"its unfished size to {ends[0]} by year {summary['horizon_years']}"
    )
    rest = f", against {ends[1]} under today's rules" if ends[1:] else ""
    return with_finding(chart | _ONE_LEGEND, f"{finding}{rest}.")


def catch_chart(result: Json) -> Json:
    best = leader(result)
    rows = _paths(result, [best["plan"], BASELINE])
    chart = layered(*_with_band(rows, _CATCH, "Mean catch (kg a year)", "~s", category("plan", None)))
    last = [row for row in result["tables"]["years"] if row["plan"] == best["plan"]][-1]
    finding = (
        f"Under {named(best['plan'])} the catch is lowest in year {best['worst_year']}, at "
        f"{percent(best['lowest_catch_share'])} of today's, and ends at {figure(last['catch_kg'])} kg a year."
    )
    return with_finding(chart | _ONE_LEGEND, finding)


def every_plan_chart(result: Json) -> Json | None:
    """A panel for each plan, as their bands would hide one another on one chart."""
    summary, plans = result["summary"], result["tables"]["plans"]
    if len(plans) < 3:
        return None
    leading = sorted(plans, key=lambda row: (not row["acceptable"], -row["npv"]))[:MAX_PANELS]
    rows = _paths(result, [row["plan"] for row in leading])
    curves = _with_band(rows, _STOCK, "Share of unfished", "%", None)
    # A layer with no rows of its own takes those of its panel.
    layers = [{"mark": curve["mark"], "encoding": curve["encoding"]} for curve in curves]
    layers += [reference_line("y", summary["target_depletion"]), reference_line("x", summary["rebuild_years"])]
    chart = {
        "data": {"values": [{name: row[name] for name in ("plan", "year", *_STOCK)} for row in rows]},
        "facet": {**category("plan", None), "sort": list(dict.fromkeys(row["plan"] for row in rows))},
        "columns": 3,
        "spec": {"width": 170, "height": 110, "layer": layers},
    }
    met = listing(named(row["plan"]) for row in plans if row["acceptable"])
    shown = f" The {MAX_PANELS} leading plans are shown." if len(plans) > MAX_PANELS else ""
    return with_finding(chart, f"The goal is met by {met or 'no plan'}.{shown}")
