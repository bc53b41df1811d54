"""The food web's result in a sentence and in charts."""

from collections import defaultdict

from engines.core.charting import category, layered, lines, plot, quantity, reference_line
from engines.core.phrases import figure
from engines.core.process import Json
from schemas.food_web.inputs import BASELINE

MAX_POINTS = 4800
MAX_PANELS = 12
# The colours that a reader can tell apart.
MAX_LINES = 10
DAY_AXIS = {**quantity("day", "Day of the run"), "scale": {"zero": False, "nice": False}, "axis": {"tickCount": 6}}


def answer(result: Json) -> str:
    summary = result["summary"]
    final, settled = summary["final_biomass"], summary["settling_day"]
    largest, last_day = max(final, key=final.get), _baseline(result, "biomass")[-1]["day"]
    ending = f"on day {last_day:,} the largest group is {largest}, at {figure(final[largest])} g C/m²."
    opening = (
        "The run ends before the reef is seen to settle"
        if settled is None
        else f"The reef's total biomass settles by day {settled:,}"
    )
    changes = [row for row in result["tables"]["scenario_changes"] if row["change"]]
    if not changes:
        return f"{opening}; {ending}"
    most = max(changes, key=lambda row: abs(row["change"]))
    change = f"{'raises' if most['change'] > 0 else 'lowers'} {most['group']} by {figure(100 * abs(most['change']))}%"
    return f"{opening}; {ending} The greatest effect is that of {most['scenario']}, which {change}."


def biomass_chart(result: Json) -> Json | None:
    shown = _largest_groups(result, MAX_LINES)
    rows = _thinned([row for row in _baseline(result, "biomass") if row["group"] in shown], "day")
    floor = 1e-9 * max(row["biomass"] for row in rows)
    if not floor:
        return None
    biomass = {**quantity("biomass", "Biomass (g C/m², log scale)"), "scale": {"type": "log"}, "axis": {"tickCount": 5}}
    return lines([row for row in rows if row["biomass"] > floor], DAY_AXIS, biomass, category("group", None))


def scenario_chart(result: Json) -> Json | None:
    scenarios = list(dict.fromkeys(row["scenario"] for row in result["tables"]["groups"]))[:MAX_LINES]
    if len(scenarios) == 1:
        return None
    shown = _largest_groups(result, MAX_PANELS)
    rows = [row for row in result["tables"]["monthly_means"] if row["group"] in shown and row["scenario"] in scenarios]
    month = {**DAY_AXIS, "field": "month", "title": "Month of the run"}
    encoding = {"x": month, "y": quantity("biomass", "g C/m²"), "color": category("scenario", None)}
    return _panels(_thinned(rows, "month"), {"mark": {"type": "line", "strokeWidth": 1.2}, "encoding": encoding})


def change_chart(result: Json) -> Json | None:
    shown = _largest_groups(result, MAX_LINES)
    rows = [row for row in result["tables"]["scenario_changes"] if row["change"] is not None and row["group"] in shown]
    if not rows:
        return None
    change = quantity("change", "Change in the last year's mean biomass (%)", number_format="+%")
    group = category("group", None)
    bars = plot(rows, "bar", x=change, y=category("scenario", None), yOffset=group, color=group)
    return layered(bars, reference_line("x", 0))


def sample_chart(result: Json) -> Json | None:
    sampled = [row["group"] for row in result["tables"]["validation"]][:MAX_PANELS]
    if not sampled:
        return None
    curves = _thinned([row for row in _baseline(result, "biomass") if row["group"] in sampled], "day")
    samples = [row for row in result["tables"]["predictions"] if row["group"] in sampled]
    values = [{"day": row["day"], "group": row["group"], "predicted": row["biomass"]} for row in curves]
    values += [{name: row[name] for name in ("day", "group", "observed")} for row in _thinned(samples, "day")]
    line = {"mark": {"type": "line", "invalid": "filter"}, "encoding": {"y": quantity("predicted", "g C/m²")}}
    points = {"mark": {"type": "circle", "color": "#333333"}, "encoding": {"y": quantity("observed", "g C/m²")}}
    return _panels(values, {"encoding": {"x": DAY_AXIS}, **layered(line, points)})


def temperature_chart(result: Json) -> Json:
    rows = _thinned(result["tables"]["temperature"], "day")
    by = category("scenario", None) if rows[-1]["scenario"] != BASELINE else None
    return lines(rows, DAY_AXIS, quantity("celsius", "Water temperature (°C)", zero=False), by)


def _baseline(result: Json, table: str) -> list[Json]:
    return [row for row in result["tables"][table] if row["scenario"] == BASELINE]


def _largest_groups(result: Json, most: int) -> set[str]:
    largest: dict[str, float] = defaultdict(float)
    for row in result["tables"]["groups"]:
        largest[row["group"]] = max(largest[row["group"]], row["last_year_biomass"])
    return set(sorted(largest, key=lambda name: -largest[name])[:most])


def _thinned(rows: list[Json], clock: str) -> list[Json]:
    """The rows of every nth time, so that a long run still draws quickly."""
    times = sorted({row[clock] for row in rows})
    kept = set(times[:: len(rows) // MAX_POINTS + 1])
    return [row for row in rows if row[clock] in kept]


def _panels(values: list[Json], panel: Json) -> Json:
    """A small chart for each group, each on its own scale of biomass."""
    count = len({row["group"] for row in values})
    columns = 1 if count == 1 else 2 if count <= 4 else 3
    return {
        "data": {"values": values},
        "facet": category("group", None),
        "columns": columns,
        "spec": {"width": 480 // columns - 20, "height": 270 // columns, **panel},
        "resolve": {"scale": {"x": "independent", "y": "independent"}},
    }
