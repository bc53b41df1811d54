"""Charts that set plans, states and deadlines side by side."""

from engines.core.charting import category, layered, plot, quantity, with_finding, year_axis
from engines.core.phrases import money_title, percent
from engines.core.process import Json
from engines.plans.chart_parts import INK, labelled, named_line
from engines.plans.report import against_today, amount, leader
from engines.plans.wording import named, state_label
from schemas.plans.plan import ALONE

BAR_HEIGHT = {"step": 34}
# About how many lines of text a chart is high, and what share of its width a name takes.
TEXT_LINES, NAME_WIDTH = 20, 0.2

_VERDICTS = {True: "Meets the goal", False: "Misses the goal"}
_BESIDE = {"type": "text", "align": "left", "dx": 10, "color": INK, "fontSize": 12}


def _by_verdict(meets: str, misses: str) -> Json:
    return {**category("verdict", None), "scale": {"domain": list(_VERDICTS.values()), "range": [meets, misses]}}


_COLOUR = _by_verdict("#0072B2", "#767676")


def _plans(result: Json) -> list[Json]:
    return labelled(result, ({**row, "verdict": _VERDICTS[row["acceptable"]]} for row in result["tables"]["plans"]))


def _gain_axis(result: Json) -> Json:
    title = "Gain on today's rules"
    title = money_title(title, result) if result["summary"]["is_priced"] else f"{title} (kg of discounted catch)"
    return quantity("npv_gain", title, number_format="~s")


def value_and_risk_chart(result: Json) -> Json | None:
    summary, best = result["summary"], leader(result)
    rows = [{**row, "risk": 1 - row["rebuild_probability"]} for row in _plans(result)]
    if len(rows) < 2:
        return None
    x = quantity("risk", f"Risk of being under the target in year {summary['rebuild_years']}", number_format="%")
    x["scale"] = {"domain": [0, 1]}
    y = {**_gain_axis(result), "scale": {"padding": 16}}
    point = {"type": "point", "filled": True, "size": 130, "opacity": 1}
    chart = layered(
        plot(rows, point, x=x, y=y, color=_COLOUR, shape=_by_verdict("circle", "triangle")),
        plot(_spaced(rows), _BESIDE, x=x, y=y, text={"field": "plan"}),
        *named_line("x", 1 - summary["min_probability"], "Most risk allowed"),
    )
    finding = (
        f"The risk of missing the target is {percent(1 - best['rebuild_probability'])} under {named(best['plan'])}, "
        f"which is worth {against_today(best['npv_gain'], result)}."
    )
    return with_finding(chart, finding)


def _spaced(rows: list[Json]) -> list[Json]:
    """The places of the names: beside their points, but moved down where one would cover another."""
    gains = [row["npv_gain"] for row in rows]
    line, placed = (max(gains) - min(gains)) / TEXT_LINES, list[Json]()
    for row in sorted(rows, key=lambda row: -row["npv_gain"]):
        clear = [other["npv_gain"] - line for other in placed if abs(other["risk"] - row["risk"]) < NAME_WIDTH]
        placed.append({**row, "npv_gain": min([row["npv_gain"], *clear])})
    return placed


def _gain_bars(result: Json) -> Json:
    rows = sorted(_plans(result)[1:], key=lambda row: (not row["acceptable"], -row["npv_gain"]))
    y = category("plan", None)
    bars = plot(rows, "bar", x=_gain_axis(result), y=y, color={**_COLOUR, "legend": None})
    verdicts = plot(rows, _BESIDE, x={"value": "width"}, y=y, text={"field": "verdict"})
    return {**layered(bars, verdicts), "height": BAR_HEIGHT}


def gains_chart(result: Json) -> Json | None:
    plans = result["tables"]["plans"][1:]
    if not plans:
        return None
    most = max(plans, key=lambda row: row["npv"])
    finding = (
        f"The most valuable is {named(most['plan'])}, at {against_today(most['npv_gain'], result)}. "
        f"It {_VERDICTS[most['acceptable']].lower()}."
    )
    return with_finding(_gain_bars(result), finding)


def levers_chart(result: Json) -> Json | None:
    alone = [row for row in result["tables"]["plans"] if row["plan"] in ALONE.values()]
    return with_finding(_gain_bars(result), _mix_against(alone, result)) if alone else None


def _mix_against(alone: list[Json], result: Json) -> str:
    mix, rivals = leader(result), [row for row in alone if row["acceptable"]]
    if not rivals and not mix["acceptable"]:
        return "Neither the mix nor any lever alone meets the goal."
    if not rivals:
        return f"No lever meets the goal alone. The mix does, and is worth {against_today(mix['npv_gain'], result)}."
    rival = max(rivals, key=lambda row: row["npv"])
    if not mix["acceptable"] or mix["npv"] <= rival["npv"]:
        return f"No mix within the levers' ranges does better than {named(rival['plan'])}."
    gap = amount(mix["npv"] - rival["npv"], result)
    return f"The mix is worth {gap} more than {named(rival['plan'])}, the best single lever that meets the goal."


def states_chart(result: Json) -> Json | None:
    summary, best = result["summary"], leader(result)
    states = [row for row in result["tables"]["states"] if row["plan"] == best["plan"]]
    if len(states) < 2:
        return None
    rows = [{**row, "state": f"{state_label(row['state'])} ({percent(row['weight'])} likely)"} for row in states]
    title = f"Spawning stock in year {summary['rebuild_years']} (share of unfished)"
    bars = plot(rows, "bar", x=quantity("rebuild_depletion", title, number_format="%"), y=category("state", None))
    chart = layered(bars, *named_line("x", summary["target_depletion"], "Target"))
    stocks, values = [row["rebuild_depletion"] for row in states], [row["npv"] for row in states]
    finding = (
        f"From state to state, {named(best['plan'])} brings the stock to between {percent(min(stocks))} and "
        f"{percent(max(stocks))} of its unfished size by the deadline, and is worth {amount(min(values), result)} to "
        f"{amount(max(values), result)}."
    )
    return with_finding({**chart, "height": BAR_HEIGHT}, finding)


def deadlines_chart(result: Json) -> Json | None:
    rows = result["tables"]["deadlines"]
    if len(rows) < 2:
        return None
    x = year_axis("rebuild_years", "Years allowed for rebuilding")
    curve = plot(rows, {"type": "line", "point": True}, x=x, y=_gain_axis(result))
    chart = layered(curve, *named_line("x", result["summary"]["rebuild_years"], "Deadline"))
    soonest, latest = (against_today(row["npv_gain"], result) for row in (rows[0], rows[-1]))
    finding = (
        f"The best plan that rebuilds by year {rows[0]['rebuild_years']} is worth {soonest}. "
        f"Given {rows[-1]['rebuild_years']} years, the best is worth {latest}."
    )
    return with_finding(chart, finding)
