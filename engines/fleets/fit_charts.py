"""The charts of the fits to prices and to trips."""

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
from engines.core.phrases import figure, listing, money, money_title, percent
from engines.core.process import Json
from engines.fleets.charts import money_axis, named
from engines.stock.charts import dotted_lines
from schemas.core.labels import label
from schemas.fleets.fleet_fit import COST_ITEMS


def _price_axis(result: Json) -> Json:
    unit = result["summary"]["market"]["weight_unit"]
    return quantity("price", money_title("Price", result, f"per {unit}"), zero=False)


def price_chart(result: Json) -> Json:
    rows = [
        {"time": row["year"] + (row["month"] - 0.5) / 12, "kind": kind, "price": row[name]}
        for name, kind in (("price", "Observed"), ("fitted_price", "Fitted"))
        for row in result["tables"]["prices"]
    ]
    chart = lines(rows, year_axis("time"), _price_axis(result), category("kind", None))
    return with_finding(chart, f"The fit follows {percent(result['summary']['r_squared'])} of the variation in price.")


def demand_chart(result: Json) -> Json:
    months, price = result["tables"]["prices"], _price_axis(result)
    points = [{**row, "price": row["adjusted_price"]} for row in months]
    line = [{**row, "price": row["adjusted_price"] - row["price"] + row["fitted_price"]} for row in months]
    landings = quantity("landings_kg", "A month's landings (kg)", zero=False, number_format="~s")
    chart = layered(
        plot(points, "circle", x=landings, y=price),
        plot(line, {"type": "line", "color": "#222222"}, x=landings, y=price),
    )
    slope = result["summary"]["market"]["slope"]
    return with_finding(chart, f"The price {'falls' if slope < 0 else 'rises'} as more is landed.")


def lag_chart(result: Json) -> Json:
    lag, correlation = year_axis("lag_months", "Lag (months)"), quantity("correlation", "Correlation with price")
    rows = [{**row, "variable": label(row["variable"])} for row in result["tables"]["cross_correlations"]]
    curves = dotted_lines(rows, lag, correlation, "variable")
    peak = max(rows, key=lambda row: abs(row["correlation"]))
    finding = (
        f"The strongest correlation, {figure(peak['correlation'])}, is with {peak['variable'].lower()} at a lag in "
        f"months of {peak['lag_months']}."
    )
    return with_finding(layered(curves, reference_line("y", 0)), finding)


def cost_chart(result: Json) -> Json:
    costs = named(result["tables"]["costs"], "fleet")
    rows = [{"fleet": row["fleet"], "item": label(item), "cost": row[item]} for row in costs for item in COST_ITEMS]
    cost = money_axis(result, "cost", "Mean cost of a trip")
    chart = plot(rows, "bar", x=cost, y=category("fleet", None), color=category("item", None))
    means = listing(f"{money(row['mean_trip_cost'], result)} for {row['fleet']}" for row in costs)
    return with_finding(chart, f"The recorded trips cost a mean of {means}.")


def index_chart(result: Json) -> Json | None:
    weeks = named(result["tables"]["weeks"], "fleet")
    if not weeks:
        return None
    index, fleet = quantity("index", "A week's revenue over cost"), category("fleet", None)
    cost = money_axis(result, "mean_trip_cost", "Mean cost of a trip")
    chart = plot(thinned(weeks), {"type": "point", "filled": True}, x=index, y=cost, color=fleet, shape=fleet)
    indexed = [row for row in named(result["tables"]["costs"], "fleet") if row["mean_index"] is not None]
    means = listing(f"{figure(row['mean_index'])} for {row['fleet']}" for row in indexed)
    return with_finding(chart, f"A week's revenue over its cost averages {means}.")
