"""The Leslie results in charts."""

from collections import defaultdict

from engines.core.charting import (
    band,
    category,
    layered,
    lines,
    plot,
    quantity,
    reference_line,
    with_finding,
    year_axis,
)
from engines.core.phrases import figure, listing, money, money_title, percent
from engines.core.process import Json
from engines.leslie.report import STRATEGY_NAMES, species_name, verdict

GROWTH_AXIS = quantity("growth_rate", "Growth rate (per year; 1 is steady)", zero=False)
MAX_SPECIES_SHOWN = 12


def vital_rate_chart(result: Json, rate: str, title: str) -> Json:
    rows, age = result["tables"]["vital_rates"], year_axis("age", "Age (years)")
    layers = [plot(rows, {"type": "line", "point": True}, x=age, y=quantity(rate, title))]
    if ranged := [row for row in rows if row[f"{rate}_low"] is not None]:
        layers.insert(0, band(ranged, age, quantity(f"{rate}_low", title), f"{rate}_high", "Range over runs of years"))
    top = max(rows, key=lambda row: row[rate])
    return with_finding(layered(*layers), f"Fitted {rate} is greatest at age {top['age']}, at {figure(top[rate])}.")


def prediction_chart(result: Json) -> Json:
    totals: dict[tuple[str, int], float] = defaultdict(float)
    for row in result["tables"]["predictions"]:
        totals["Observed", row["year"]] += row["observed"]
        totals["Predicted from the year before", row["year"]] += row["predicted"]
    rows: list[Json] = [{"kind": kind, "year": year, "total": total} for (kind, year), total in totals.items()]
    first, last = rows[0], rows[-2]
    return with_finding(
        lines(rows, year_axis(), quantity("total", "Numbers, all ages (fish)"), category("kind", None)),
        f"Observed numbers go from {figure(first['total'])} in {first['year']} to {figure(last['total'])} in "
        f"{last['year']}.",
    )


def projection_chart(result: Json) -> Json:
    rows = result["tables"]["projection"]
    return with_finding(
        lines(rows, year_axis(title="Years from the start"), quantity("total", "Numbers, all stages (fish)")),
        f"Numbers go from {figure(rows[0]['total'])} to {figure(rows[-1]['total'])} by year {rows[-1]['year']}.",
    )


def stable_share_chart(result: Json) -> Json | None:
    rows = result["tables"]["stages"]
    if rows[0]["stable_share"] is None:
        return None
    stage = {**category("stage", "Stage"), "axis": {"labelAngle": 0, "labelOverlap": True}}
    top = max(rows, key=lambda row: row["stable_share"])
    return with_finding(
        plot(rows, "bar", x=stage, y=quantity("stable_share", "Share of numbers (%)", number_format="%")),
        f"In the long run stage {top['stage']} is the largest, with {percent(top['stable_share'])} of the numbers.",
    )


def value_chart(result: Json) -> Json | None:
    """Bars of net value, which the answer ranks. What each is made of has a chart of its own."""
    summary = result["summary"]
    if not summary["best_strategy"]:
        return None
    rows = [
        {"strategy": name, "value": npv, "label": money(npv, result), "label_at": max(npv, 0)}
        for strategy, name in STRATEGY_NAMES.items()
        if (npv := summary[f"npv_{strategy}"]) is not None
    ]
    value, strategy = _money_axis("value", "Net present value", result), category("strategy", None)
    label = {"type": "text", "align": "left", "dx": 5}
    labels = plot(rows, label, x={**value, "field": "label_at"}, y=strategy, text={"field": "label"})
    return with_finding(layered(plot(rows, "bar", x=value, y=strategy), labels), verdict(result))


def benefit_chart(result: Json) -> Json | None:
    values, cost = result["tables"]["values"], result["summary"]["restoration_cost"]
    if not values or result["summary"]["npv_restoration"] is None:
        return None
    values = sorted(values, key=lambda row: -(row["commercial"] + row["recreational"]))
    reefs = [row for row in values if row["strategy"] == "restoration"]
    rows = [{"part": species_name(row["species"]), "value": row["commercial"] + row["recreational"]} for row in reefs]
    if rest := rows[MAX_SPECIES_SHOWN:]:
        rows[MAX_SPECIES_SHOWN:] = [{"part": f"{len(rest)} more", "value": sum(row["value"] for row in rest)}]
    rows.append({"part": "Cost of the reef", "value": -cost})
    return with_finding(
        plot(rows, "bar", x=_money_axis("value", "Present value", result), y=category("part", None)),
        f"{rows[0]['part']} brings {percent(reefs[0]['benefit_share'])} of restoration's benefits, and the reef "
        f"costs {money(cost, result)}.",
    )


def growth_by_area_chart(result: Json) -> Json | None:
    rows, area = result["tables"]["growth_by_area"], result["summary"]["required_area_km2"]
    if not rows:
        return None
    curve = lines(rows, quantity("area_km2", "Reef built (km²)"), GROWTH_AXIS)
    if area is None:
        return with_finding(layered(curve, reference_line("y", 1)), "No area of reef brings the growth rate to 1.")
    finding = f"The growth rate reaches 1 with {figure(area)} km² of reef." if area else "The stock needs no reef."
    return with_finding(layered(curve, reference_line("y", 1), reference_line("x", area)), finding)


def growth_by_cut_chart(result: Json) -> Json:
    cut, axis = result["summary"]["fishing_cut"], quantity("fishing_cut", "Cut in fishing (%)", number_format="%")
    curve = lines(result["tables"]["growth_by_cut"], axis, GROWTH_AXIS)
    if cut is None:
        return with_finding(layered(curve, reference_line("y", 1)), "No cut brings the growth rate to 1.")
    finding = f"The growth rate reaches 1 with a cut of {percent(cut)}." if cut else "The stock needs no cut."
    return with_finding(layered(curve, reference_line("y", 1), reference_line("x", cut)), finding)


def strategy_chart(result: Json, column: str, title: str) -> Json:
    rows = [{**row, "strategy": STRATEGY_NAMES[row["strategy"]]} for row in result["tables"]["years"]]
    year = rows[-1]["year"]
    ends = [f"{figure(row[column])} fish by {row['strategy'].lower()}" for row in rows if row["year"] == year]
    return with_finding(
        lines(rows, year_axis(title="Years from now"), quantity(column, title), category("strategy", None)),
        f"In year {year} the {column} is {listing(ends)}.",
    )


def _money_axis(field: str, title: str, result: Json) -> Json:
    axis = {"labelExpr": "replace(format(datum.value, '~s'), 'G', 'B')", "tickCount": 6}
    return {**quantity(field, money_title(title, result)), "axis": axis}
