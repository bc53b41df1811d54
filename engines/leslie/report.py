"""The Leslie results in a sentence and in charts."""

from engines.core.charting import category, layered, lines, plot, quantity, reference_line, year_axis
from engines.core.phrases import figure
from engines.core.process import Json

STRATEGY_NAMES = {
    "restoration": "Restoring reef",
    "fishing_cut": "Cutting fishing",
    "inaction": "Doing nothing",
}
GROWTH_AXIS = quantity("growth_rate", "Growth rate (per year; 1 is steady)", zero=False)


def growth_answer(result: Json) -> str:
    rate = result["summary"]["growth_rate"]
    if abs(rate - 1) < 5e-4:
        return "The stock is steady in the long run (growth rate 1.000)."
    trend = "grows" if rate > 1 else "shrinks"
    return f"In the long run the stock {trend} by {abs(rate - 1):.1%} a year (growth rate {rate:.3f})."


def appraisal_answer(result: Json) -> str:
    summary = result["summary"]
    area, cut, best = summary["required_area_km2"], summary["fishing_cut"], summary["best_strategy"]
    if cut is None:
        remedy = "Neither reef nor a cut in fishing can stop the decline."
    elif cut == 0:
        remedy = "The stock is not declining, so it needs no reef and no cut."
    else:
        reef = "" if area is None else f"{figure(area)} km² of reef or "
        remedy = f"It takes {reef}a cut of {cut:.1%} in fishing to stop the decline."
    value = figure(summary[f"npv_{best}"])
    return f"{remedy} {STRATEGY_NAMES[best]} pays best, with a net present value of {value}."


def vital_rate_chart(result: Json, rate: str, title: str) -> Json:
    rows, age = result["tables"]["vital_rates"], year_axis("age", "Age (years)")
    band = {"type": "area", "opacity": 0.25}
    return layered(
        plot(rows, band, x=age, y=quantity(f"{rate}_low", title), y2={"field": f"{rate}_high"}),
        plot(rows, {"type": "line", "point": True}, x=age, y=quantity(rate, title)),
    )


def prediction_chart(result: Json) -> Json:
    totals: dict[tuple[str, int], float] = {}
    for row in result["tables"]["predictions"]:
        for kind in ("observed", "predicted"):
            totals[kind, row["year"]] = totals.get((kind, row["year"]), 0) + row[kind]
    rows = [{"kind": kind, "year": year, "total": total} for (kind, year), total in totals.items()]
    return lines(rows, year_axis(), quantity("total", "Numbers, all ages (fish)"), category("kind", None))


def projection_chart(result: Json) -> Json:
    years = year_axis(title="Years from the start")
    return lines(result["tables"]["projection"], years, quantity("total", "Numbers, all stages (fish)"))


def stable_share_chart(result: Json) -> Json | None:
    rows = result["tables"]["stages"]
    if rows[0]["stable_share"] is None:
        return None
    stage = {**category("stage", "Stage"), "axis": {"labelAngle": 0, "labelOverlap": True}}
    return plot(rows, "bar", x=stage, y=quantity("stable_share", "Share of numbers (%)", number_format="%"))


def value_chart(result: Json) -> Json:
    rows = [
        {**row, "strategy": STRATEGY_NAMES[row["strategy"]], "value": row["commercial"] + row["recreational"]}
        for row in result["tables"]["values"]
    ]
    if cost := result["summary"]["restoration_cost"]:
        rows.append({"strategy": STRATEGY_NAMES["restoration"], "species": "cost of the reef", "value": -cost})
    return plot(
        [{**row, "value": row["value"] / 1e6, "order": order} for order, row in enumerate(rows)],
        "bar",
        x=quantity("value", "Present value (millions, in the inputs' currency)"),
        y=category("strategy", None),
        color=category("species", None),
        order={"field": "order"},
    )


def growth_by_area_chart(result: Json) -> Json:
    curve = lines(result["tables"]["growth_by_area"], quantity("area_km2", "Reef built (km²)"), GROWTH_AXIS)
    return layered(curve, reference_line("y", 1))


def growth_by_cut_chart(result: Json) -> Json:
    cut = quantity("fishing_cut", "Cut in fishing mortality (%)", number_format="%")
    return layered(lines(result["tables"]["growth_by_cut"], cut, GROWTH_AXIS), reference_line("y", 1))


def strategy_chart(result: Json, column: str, title: str) -> Json:
    rows = [{**row, "strategy": STRATEGY_NAMES[row["strategy"]]} for row in result["tables"]["years"]]
    return lines(rows, year_axis(title="Years from now"), quantity(column, title), category("strategy", None))
