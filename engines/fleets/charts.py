"""The charts of the two management processes."""

from collections.abc import Callable

from engines.core.charting import (
    category,
    layered,
    lines,
    plot,
    quantity,
    reference_line,
    thinned,
    with_finding,
    year_axis,
)
from engines.core.phrases import listing, money, money_title, percent
from engines.core.process import Json
from engines.fleets.report import rule_in_words
from engines.stock.charts import SPR_AXIS
from schemas.core.labels import spoken


def money_axis(result: Json, field: str, title: str, per: str = "") -> Json:
    return quantity(field, money_title(title, result, per), number_format="~s")


def named(rows: list[Json], column: str) -> list[Json]:
    """The rows with the names in one column as they read in a legend."""
    return [{**row, column: spoken(row[column])} for row in rows]


def surface_chart(result: Json, column: str) -> Json:
    """Cells centred on the thinned points, with the best point as a cross."""
    rows, best = result["tables"]["surface"], result["summary"]["max_net_revenue"]
    # The points are evenly spaced from one step, so the first gives the spacing.
    half_rate, half_age = rows[0]["fishing_mortality"] / 2, rows[0]["first_capture_age"] / 2
    cells = [
        {
            "first_capture_age": row["first_capture_age"] - half_age,
            "older": row["first_capture_age"] + half_age,
            "fishing_mortality": row["fishing_mortality"] - half_rate,
            "harder": row["fishing_mortality"] + half_rate,
            column: row[column],
        }
        for row in rows
    ]
    scale = {"zero": False, "nice": False}
    x = {**quantity("first_capture_age", "Age at first capture (years)"), "scale": scale}
    y = {**quantity("fishing_mortality", "Fishing mortality (per year)"), "scale": scale}
    colour: Json = {
        "field": column,
        "type": "quantitative",
        "title": "SPR",
        "legend": {"type": "gradient", "format": "%"},
    }
    colour["scale"] = {"scheme": "viridis"}
    if column == "net_revenue":
        # Losses can dwarf the best profit, and would flatten the colours that matter.
        reach = abs(best[column]) or 1
        colour |= {
            "title": money_title("Net revenue", result, "a year"),
            "legend": {"type": "gradient", "format": "~s"},
        }
        colour["scale"] = {"scheme": "blueorange", "reverse": True, "domain": [-reach, reach], "clamp": True}
    cross = {"type": "point", "shape": "cross", "size": 160, "filled": True, "fill": "white", "stroke": "black"}
    ends = {"x2": {"field": "older"}, "y2": {"field": "harder"}}
    chart = layered(
        plot(cells, "rect", x=x, y=y, **ends, color=colour),
        plot([best], {**cross, "opacity": 1}, x=x, y=y),
    )
    finding = f"Net revenue is greatest at {rule_in_words(best)}, where SPR is {percent(best['spr'])}."
    return with_finding(chart, finding)


def size_limit_chart(result: Json) -> Json:
    kinds = {"net_revenue": "At the best F", "current_net_revenue": "At today's F"}
    rows = [
        {"limit": row["first_capture_length_mm"], "kind": kind, "net": row[name]}
        for name, kind in kinds.items()
        for row in result["tables"]["size_limits"]
        if row[name] is not None
    ]
    limit, net = quantity("limit", "Size limit (mm)", zero=False), money_axis(result, "net", "Net revenue", "a year")
    best = result["summary"]["max_net_revenue"]
    finding = f"Net revenue peaks at {money(best['net_revenue'], result)} a year, with {rule_in_words(best)}."
    return with_finding(lines(thinned(rows, along="limit"), limit, net, category("kind", None)), finding)


def value_chart(result: Json) -> Json:
    summary, value = result["summary"], money_axis(result, "npv_target", "Present value")
    chart = plot(named(result["tables"]["policies"], "policy"), "bar", x=value, y=category("policy", None))
    best, worth = spoken(summary["best_policy"]), money(summary["npv_target"], result)
    finding = f"The policy '{best}' has the greatest present value, {worth}."
    return with_finding(chart, finding)


def _in_last_year(rows: list[Json], by: str, words: Callable[[Json], str]) -> str:
    year = rows[-1]["year"]
    amounts = [f"{words(row)} for {spoken(row[by])}" for row in rows if row["year"] == year]
    return f"in {year} is {listing(amounts)}"


def policy_chart(result: Json, column: str, title: str, per: str = "") -> Json:
    rows, amount = result["tables"]["years"], money_axis(result, column, title, per)
    chart = lines(named(thinned(rows, along="year"), "policy"), year_axis(), amount, category("policy", None))
    return with_finding(chart, f"{title} {_in_last_year(rows, 'policy', lambda row: money(row[column], result))}.")


def policy_spr_chart(result: Json) -> Json:
    rows = result["tables"]["years"]
    curves = lines(named(thinned(rows, along="year"), "policy"), year_axis(), SPR_AXIS, category("policy", None))
    chart = layered(curves, reference_line("y", result["summary"]["spr_floor"]))
    return with_finding(chart, f"SPR {_in_last_year(rows, 'policy', lambda row: percent(row['spr']))}.")


def fleet_chart(result: Json) -> Json:
    rows = [row for row in result["tables"]["fleet_years"] if row["policy"] == result["summary"]["best_policy"]]
    net = money_axis(result, "net_revenue", "Net revenue", "a year")
    chart = lines(named(thinned(rows, along="year"), "fleet"), year_axis(), net, category("fleet", None))
    finding = _in_last_year(rows, "fleet", lambda row: money(row["net_revenue"], result))
    return with_finding(chart, f"Net revenue {finding}.")
