"""The charts of plan-comparison and plan-search."""

from collections.abc import Iterable

from engines.core.charting import (
    band,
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
from engines.core.phrases import figure, listing, money_title, percent
from engines.core.process import Json
from engines.plans.report import against_today, amount, leader, levers_finding
from engines.plans.wording import chart_labels, named
from schemas.plans.plan import BASELINE

BAND = "9 outcomes in 10"
MAX_PANELS = 12
_VERDICTS = {True: "Meets the goal", False: "Misses the goal"}
_YEAR = year_axis(title="Year of the plan")
_STOCK = "Spawning stock (share of unfished)"


def _labelled(result: Json, rows: Iterable[Json]) -> list[Json]:
    labels = chart_labels(row["plan"] for row in result["tables"]["plans"])
    return [{**row, "plan": labels[row["plan"]]} for row in rows]


def _paths(result: Json, names: Iterable[str]) -> list[Json]:
    """Each plan's years, starting from today."""
    summary = result["summary"]
    today = {"year": 0, **dict.fromkeys(("depletion", "depletion_low", "depletion_high"), summary["depletion"])}
    today |= dict.fromkeys(("catch_kg", "catch_low_kg", "catch_high_kg"), summary["catch_kg"])
    rows = []
    for name in dict.fromkeys(names):
        rows += [{"plan": name, **today}, *(row for row in result["tables"]["years"] if row["plan"] == name)]
    return _labelled(result, thinned(rows, along="year"))


def _note(text: str, **place: Json) -> Json:
    mark = {"type": "text", "align": "left", "baseline": "bottom", "dx": 4, "dy": -3, "color": "#333333", "text": text}
    return {"data": {"values": [{}]}, "mark": mark, "encoding": place}


def _level(value: float, text: str) -> list[Json]:
    return [reference_line("y", value), _note(text, x={"value": 0}, y={"datum": value})]


def _with_band(rows: list[Json], y: Json, low: str, high: str) -> list[Json]:
    by, curves = category("plan", None), lines(rows, _YEAR, y, category("plan", None))
    if all(row[low] == row[high] for row in rows):
        return [curves]
    return [band(rows, _YEAR, {**y, "field": low}, high, BAND, by), curves]


def _gain_axis(result: Json) -> Json:
    title = money_title("Gain on today's rules", result)
    priced = result["summary"]["is_priced"]
    return quantity("npv_gain", title if priced else "Gain on today's rules (discounted kg)", number_format="~s")


def _by_verdict(field: str = "verdict") -> Json:
    return {**category(field, None), "scale": {"domain": list(_VERDICTS.values()), "range": ["#0072B2", "#BBBBBB"]}}


def _verdicts(result: Json) -> list[Json]:
    return _labelled(result, ({**row, "verdict": _VERDICTS[row["acceptable"]]} for row in result["tables"]["plans"]))


def stock_chart(result: Json) -> Json:
    summary, best, today = result["summary"], leader(result), result["tables"]["plans"][0]
    rows, y = _paths(result, [best["plan"], BASELINE]), quantity("depletion", _STOCK, number_format="%")
    deadline = summary["rebuild_years"]
    chart = layered(
        *_with_band(rows, y, "depletion_low", "depletion_high"),
        *_level(summary["target_depletion"], "Target"),
        reference_line("x", deadline),
        _note("Deadline", x={"datum": deadline}, y={"value": 16}),
    )
    finding = (
        f"Under {named(best['plan'])} the spawning stock goes from {percent(summary['depletion'])} of its unfished "
        f"size to {percent(best['final_depletion'])} in {summary['horizon_years']} years"
    )
    rest = "" if best is today else f", against {percent(today['final_depletion'])} under today's rules"
    return with_finding(chart, f"{finding}{rest}.")


def catch_chart(result: Json) -> Json:
    best = leader(result)
    rows, y = _paths(result, [best["plan"], BASELINE]), quantity("catch_kg", "Catch (kg a year)", number_format="~s")
    last = [row for row in result["tables"]["years"] if row["plan"] == best["plan"]][-1]
    finding = (
        f"Under {named(best['plan'])} the catch is lowest in year {best['worst_year']}, at "
        f"{percent(best['lowest_catch_share'])} of today's, and ends at {figure(last['catch_kg'])} kg a year."
    )
    return with_finding(layered(*_with_band(rows, y, "catch_low_kg", "catch_high_kg")), finding)


def every_plan_chart(result: Json) -> Json | None:
    """A panel for each plan, as their bands would hide one another on one chart."""
    summary, plans = result["summary"], result["tables"]["plans"]
    if len(plans) < 3:
        return None
    kept = {row["plan"] for row in sorted(plans, key=lambda row: (not row["acceptable"], -row["npv"]))[:MAX_PANELS]}
    rows = _paths(result, [row["plan"] for row in plans if row["plan"] in kept])
    y = quantity("depletion", "Share of unfished", number_format="%")
    parts = [band(rows, _YEAR, {**y, "field": "depletion_low"}, "depletion_high", BAND), lines(rows, _YEAR, y)]
    parts += [reference_line("y", summary["target_depletion"]), reference_line("x", summary["rebuild_years"])]
    columns = ("plan", "year", "depletion", "depletion_low", "depletion_high")
    layers = [{**part, "data": None} if "datum" not in str(part["encoding"].get("y")) else part for part in parts[:2]]
    layers = [{key: value for key, value in part.items() if key != "data"} for part in layers] + parts[2:]
    chart = {
        "data": {"values": [{name: row[name] for name in columns} for row in rows]},
        "facet": category("plan", None),
        "columns": 3,
        "spec": {"width": 170, "height": 110, "layer": layers},
    }
    met = [named(row["plan"]) for row in plans if row["acceptable"]]
    shown = f" The {MAX_PANELS} leading plans are shown." if len(plans) > MAX_PANELS else ""
    return with_finding(chart, f"The goal is met by {listing(met) or 'no plan'}.{shown}")


def value_and_risk_chart(result: Json) -> Json | None:
    summary, rows, best = result["summary"], _verdicts(result), leader(result)
    if len(rows) < 2:
        return None
    risk = f"Risk of being under the target in year {summary['rebuild_years']}"
    x = {**quantity("risk", risk, number_format="%"), "scale": {"domain": [0, 1]}}
    y = _gain_axis(result)
    y["scale"] = {"zero": True, "padding": 16}
    rows = [{**row, "risk": 1 - row["rebuild_probability"]} for row in rows]
    verdict, most = _by_verdict(), 1 - summary["min_probability"]
    shape = {
        **category("verdict", None),
        "scale": {"domain": list(_VERDICTS.values()), "range": ["circle", "triangle"]},
    }
    points = plot(
        rows, {"type": "point", "filled": True, "size": 130, "opacity": 1}, x=x, y=y, color=verdict, shape=shape
    )
    names = plot(
        _spaced(rows), {"type": "text", "align": "left", "dx": 10}, x=x, y={**y, "field": "at"}, text={"field": "plan"}
    )
    names["mark"]["color"] = "#333333"
    chart = layered(
        points, names, reference_line("x", most), _note("Most risk allowed", x={"datum": most}, y={"value": 0})
    )
    finding = (
        f"The risk of missing the target is {percent(1 - best['rebuild_probability'])} under {named(best['plan'])}, "
        f"which is worth {against_today(best['npv_gain'], result)}."
    )
    return with_finding(chart, finding)


def _spaced(rows: list[Json]) -> list[Json]:
    """Each name's height `at` its point, moved down where it would cover another."""
    gains = [row["npv_gain"] for row in rows]
    line, placed = (max(gains) - min(gains)) / 22, list[Json]()
    for row in sorted(rows, key=lambda row: -row["npv_gain"]):
        above = [other["at"] - line for other in placed if abs(other["risk"] - row["risk"]) < 0.2]
        placed.append({**row, "at": min([row["npv_gain"], *above])})
    return placed


def _gain_bars(result: Json) -> Json:
    rows = sorted(_verdicts(result)[1:], key=lambda row: (not row["acceptable"], -row["npv_gain"]))
    y = category("plan", None)
    bars = plot(rows, "bar", x=_gain_axis(result), y=y, color=_by_verdict())
    texts = [{**row, "text": row["verdict"].split()[0].lower() + " the goal"} for row in rows]
    notes = plot(
        texts,
        {"type": "text", "align": "left", "dx": 8, "color": "#333333"},
        x={"value": "width"},
        y=y,
        text={"field": "text"},
    )
    return {**layered(bars, notes), "height": {"step": 34}}


def gains_chart(result: Json) -> Json | None:
    plans = result["tables"]["plans"][1:]
    if not plans:
        return None
    most = max(plans, key=lambda row: row["npv"])
    verdict = "meets" if most["acceptable"] else "misses"
    finding = f"The most valuable is {named(most['plan'])}, at {against_today(most['npv_gain'], result)}. It {verdict} the goal."
    return with_finding(_gain_bars(result), finding)


def levers_chart(result: Json) -> Json | None:
    return with_finding(_gain_bars(result), levers_finding(result)) if len(result["tables"]["plans"]) > 2 else None


def states_chart(result: Json) -> Json | None:
    summary, best = result["summary"], leader(result)
    states = [row for row in result["tables"]["states"] if row["plan"] == best["plan"]]
    if len(states) < 2:
        return None
    rows = [{**row, "state": f"{row['state']} (steepness {row['steepness']:g})"} for row in states]
    x = quantity(
        "rebuild_depletion", f"Spawning stock in year {summary['rebuild_years']} (share of unfished)", number_format="%"
    )
    target = summary["target_depletion"]
    bars = plot(rows, "bar", x=x, y=category("state", None))
    chart = layered(bars, reference_line("x", target), _note("Target", x={"datum": target}, y={"value": 0}))
    stocks, values = [row["rebuild_depletion"] for row in states], [row["npv"] for row in states]
    finding = (
        f"From state to state, {named(best['plan'])} brings the stock to between {percent(min(stocks))} and "
        f"{percent(max(stocks))} of its unfished size by the deadline, and is worth {amount(min(values), result)} to "
        f"{amount(max(values), result)}."
    )
    return with_finding({**chart, "height": {"step": 34}}, finding)


def deadlines_chart(result: Json) -> Json | None:
    rows = result["tables"]["deadlines"]
    if len(rows) < 2:
        return None
    x, asked = year_axis("rebuild_years", "Years allowed for rebuilding"), result["summary"]["rebuild_years"]
    curve = plot(rows, {"type": "line", "point": True}, x=x, y=_gain_axis(result))
    chart = layered(curve, reference_line("x", asked), _note("Deadline", x={"datum": asked}, y={"value": 0}))
    first, last = rows[0], rows[-1]
    finding = (
        f"The best plan that rebuilds in {first['rebuild_years']} years is worth {against_today(first['npv_gain'], result)}; "
        f"given {last['rebuild_years']} years, the best is worth {against_today(last['npv_gain'], result)}."
    )
    return with_finding(chart, finding)
