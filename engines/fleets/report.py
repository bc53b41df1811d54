"""The fleet results in a sentence and in charts."""

from engines.core.charting import category, layered, lines, plot, quantity, reference_line, year_axis
from engines.core.phrases import figure, listing
from engines.core.process import Json
from engines.stock.report import SPR_AXIS
from schemas.fleets.fleet_fit import COST_ITEMS

MAX_POINTS = 4000


def _money(field: str, title: str) -> Json:
    return quantity(field, f"{title}, in the inputs' currency", number_format="~s")


def _rule(point: Json) -> str:
    return (
        f"an F of {point['fishing_mortality']:.3g} with a size limit of {point['first_capture_length_mm']:.0f} mm "
        f"(age {point['first_capture_age']:.1f})"
    )


def surface_answer(result: Json) -> str:
    summary = result["summary"]
    best, safe = summary["max_net_revenue"], summary["max_net_revenue_above_floor"]
    if best["net_revenue"] <= 0:
        return "No policy covers its trip costs from this stock alone."
    answer = (
        f"In the long run {_rule(best)} earns most: {figure(best['net_revenue'])} a year after costs, "
        f"at an SPR of {best['spr']:.0%}."
    )
    if safe is None or safe == best:
        return answer
    return f"{answer} To keep SPR at {summary['spr_floor']:.0%}, {_rule(safe)} earns {figure(safe['net_revenue'])}."


def simulation_answer(result: Json) -> str:
    summary = result["summary"]
    answer = (
        f"The policy {summary['best_policy']} earns most, with a present value of {figure(summary['npv_target'])} "
        f"and a final SPR of {summary['final_spr']:.0%}."
    )
    if not summary["welfare_change"]:
        return answer
    wait = summary["payback_years"]
    payback = f"pays back in {wait:.1f} years" if wait else "is never behind"
    return f"{answer} That is {summary['welfare_change']:.0%} more than {summary['baseline']}, and it {payback}."


def demand_answer(result: Json) -> str:
    summary = result["summary"]
    elasticity, lag = summary["elasticity"], summary["market"]["lag_months"]
    when = {0: "in the same month", 1: "a month later"}.get(lag, f"{lag} months later")
    return (
        f"Landing 10% more {'lowers' if elasticity < 0 else 'raises'} the price by {abs(elasticity) / 10:.1%} {when}. "
        f"The model explains {summary['r_squared']:.0%} of the variation in price."
    )


def fleet_answer(result: Json) -> str:
    costs = listing(f"{figure(row['fitted_trip_cost'])} for {row['fleet']}" for row in result["tables"]["costs"])
    return f"An average trip costs {costs}."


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
        colour |= {"title": ["Net revenue", "(money a year)"], "legend": {"type": "gradient", "format": "~s"}}
        colour["scale"] = {"scheme": "blueorange", "reverse": True, "domain": [-reach, reach], "clamp": True}
    cross = {"type": "point", "shape": "cross", "size": 160, "filled": True, "fill": "white", "stroke": "black"}
    return layered(
        plot(
            cells,
            "rect",
            x=x,
            x2={"field": "older"},
            y=y,
            y2={"field": "harder"},
            color=colour,
            stroke={**colour, "legend": None},
        ),
        plot([best], {**cross, "opacity": 1}, x=x, y=y),
    )


def size_limit_chart(result: Json) -> Json:
    kinds = {"net_revenue": "At the best F", "current_net_revenue": "At today's F"}
    limits = result["tables"]["size_limits"]
    rows = [
        {"limit": row["first_capture_length_mm"], "kind": kind, "net": row[name]}
        for name, kind in kinds.items()
        for row in limits[:: 1 + 2 * len(limits) // MAX_POINTS]
        if row[name] is not None
    ]
    limit = quantity("limit", "Size limit (mm)", zero=False)
    return lines(rows, limit, _money("net", "Net revenue a year"), category("kind", None))


def value_chart(result: Json) -> Json:
    return plot(
        result["tables"]["policies"], "bar", x=_money("npv_target", "Present value"), y=category("policy", None)
    )


def policy_chart(result: Json, column: str, title: str) -> Json:
    return lines(result["tables"]["years"], year_axis(), _money(column, title), category("policy", None))


def policy_spr_chart(result: Json) -> Json:
    curves = lines(result["tables"]["years"], year_axis(), SPR_AXIS, category("policy", None))
    return layered(curves, reference_line("y", result["summary"]["spr_floor"]))


def fleet_chart(result: Json) -> Json:
    rows = [row for row in result["tables"]["fleet_years"] if row["policy"] == result["summary"]["best_policy"]]
    return lines(rows, year_axis(), _money("net_revenue", "Net revenue a year"), category("fleet", None))


def _price_axis(result: Json) -> Json:
    return quantity("price", f"Price (money per {result['summary']['market']['weight_unit']})", zero=False)


def price_chart(result: Json) -> Json:
    rows = [
        {"time": row["year"] + (row["month"] - 0.5) / 12, "kind": kind, "price": row[name]}
        for name, kind in (("price", "Observed"), ("fitted_price", "Fitted"))
        for row in result["tables"]["prices"]
    ]
    return lines(rows, year_axis("time"), _price_axis(result), category("kind", None))


def demand_chart(result: Json) -> Json:
    months, price = result["tables"]["prices"], _price_axis(result)
    points = [{**row, "price": row["adjusted_price"]} for row in months]
    line = [{**row, "price": row["adjusted_price"] - row["price"] + row["fitted_price"]} for row in months]
    landings = quantity("landings_kg", "A month's landings (kg)", zero=False, number_format="~s")
    return layered(
        plot(points, "circle", x=landings, y=price),
        plot(line, {"type": "line", "color": "#222222"}, x=landings, y=price),
    )


def lag_chart(result: Json) -> Json:
    lag, correlation = year_axis("lag_months", "Lag (months)"), quantity("correlation", "Correlation with price")
    rows = result["tables"]["cross_correlations"]
    curves = plot(rows, {"type": "line", "point": True}, x=lag, y=correlation, color=category("variable", None))
    return layered(curves, reference_line("y", 0))


def cost_chart(result: Json) -> Json:
    costs = result["tables"]["costs"]
    rows = [{"fleet": row["fleet"], "item": item, "cost": row[item]} for row in costs for item in COST_ITEMS]
    return plot(
        rows, "bar", x=_money("cost", "Mean cost of a trip"), y=category("fleet", None), color=category("item", None)
    )


def index_chart(result: Json) -> Json | None:
    weeks = result["tables"]["weeks"]
    if not weeks:
        return None
    return plot(
        weeks[:: 1 + len(weeks) // MAX_POINTS],
        "circle",
        x=quantity("index", "A week's revenue over cost"),
        y=_money("mean_trip_cost", "Mean cost of a trip"),
        color=category("fleet", None),
    )
