"""The food web's result in charts."""

from collections import defaultdict

from engines.core.charting import category, layered, lines, plot, quantity, reference_line, thinned, with_finding
from engines.core.phrases import figure, percent
from engines.core.process import Json
from engines.food_web.report import baseline_rows, greatest_effect, largest_group
from schemas.core.labels import spoken
from schemas.food_web.inputs import BASELINE

MAX_PANELS = 12
# The colours that a reader can tell apart.
MAX_LINES = 10
NO_EFFECT = "No scenario changes the baseline's groups."
DAY_AXIS = {**quantity("day", "Day of the run"), "scale": {"zero": False, "nice": False}, "axis": {"tickCount": 6}}


def biomass_chart(result: Json) -> Json | None:
    shown = _largest_groups(result, MAX_LINES)
    rows = thinned([row for row in baseline_rows(result, "biomass") if row["group"] in shown], "day")
    floor = 1e-9 * max(row["biomass"] for row in rows)
    if not floor:
        return None
    biomass = {**quantity("biomass", "Biomass (g C/m², log scale)"), "scale": {"type": "log"}, "axis": {"tickCount": 5}}
    visible = _named([row for row in rows if row["biomass"] > floor])
    return with_finding(lines(visible, DAY_AXIS, biomass, category("group", None)), f"On {largest_group(result)}.")


def scenario_chart(result: Json) -> Json | None:
    scenarios = list(dict.fromkeys(row["scenario"] for row in result["tables"]["groups"]))[:MAX_LINES]
    if len(scenarios) == 1:
        return None
    shown = _largest_groups(result, MAX_PANELS)
    rows = [row for row in result["tables"]["monthly_means"] if row["group"] in shown and row["scenario"] in scenarios]
    month = {**DAY_AXIS, "field": "month", "title": "Month of the run"}
    scenario = category("scenario", None)
    encoding = {"x": month, "y": quantity("biomass", "g C/m²"), "color": scenario, "strokeDash": scenario}
    panel = {"mark": {"type": "line", "strokeWidth": 1.2}, "encoding": encoding}
    return with_finding(_panels(thinned(rows, "month"), panel), greatest_effect(result) or NO_EFFECT)


def change_chart(result: Json) -> Json | None:
    shown = _largest_groups(result, MAX_LINES)
    rows = [row for row in result["tables"]["scenario_changes"] if row["change"] is not None and row["group"] in shown]
    if not rows:
        return None
    change = quantity("change", "Change in the last year's mean biomass (%)", number_format="+%")
    group = category("group", None)
    bars = plot(_named(rows), "bar", x=change, y=category("scenario", None), yOffset=group, color=group)
    return with_finding(layered(bars, reference_line("x", 0)), greatest_effect(result) or NO_EFFECT)


def sample_chart(result: Json) -> Json | None:
    sampled = [row["group"] for row in result["tables"]["validation"]][:MAX_PANELS]
    if not sampled:
        return None
    curves = thinned([row for row in baseline_rows(result, "biomass") if row["group"] in sampled], "day")
    samples = [row for row in result["tables"]["predictions"] if row["group"] in sampled]
    values = [{"day": row["day"], "group": row["group"], "predicted": row["biomass"]} for row in curves]
    values += [{name: row[name] for name in ("day", "group", "observed")} for row in thinned(samples, "day")]
    line = {"mark": {"type": "line", "invalid": "filter"}, "encoding": {"y": quantity("predicted", "g C/m²")}}
    points = {"mark": {"type": "circle", "color": "#333333"}, "encoding": {"y": quantity("observed", "g C/m²")}}
    above = sum(row["residual"] > 0 for row in samples) / len(samples)
    return with_finding(
        _panels(values, {"encoding": {"x": DAY_AXIS}, **layered(line, points)}),
        f"Of the {len(samples):,} samples, {percent(above)} lie above the predicted biomass.",
    )


def temperature_chart(result: Json) -> Json:
    rows = thinned(result["tables"]["temperature"], "day")
    by = category("scenario", None) if rows[-1]["scenario"] != BASELINE else None
    celsius = [row["celsius"] for row in baseline_rows(result, "temperature")]
    return with_finding(
        lines(_named(rows), DAY_AXIS, quantity("celsius", "Water temperature (°C)", zero=False), by),
        f"On the days shown, the baseline's water ranges from {figure(min(celsius))} to {figure(max(celsius))} °C.",
    )


def _named(rows: list[Json]) -> list[Json]:
    return [row | {key: spoken(row[key]) for key in ("group", "scenario") if key in row} for row in rows]


def _largest_groups(result: Json, most: int) -> set[str]:
    largest: dict[str, float] = defaultdict(float)
    for row in result["tables"]["groups"]:
        largest[row["group"]] = max(largest[row["group"]], row["last_year_biomass"])
    return set(sorted(largest, key=lambda name: -largest[name])[:most])


def _panels(values: list[Json], panel: Json) -> Json:
    """A small chart for each group, each on its own scale of biomass."""
    count = len({row["group"] for row in values})
    columns = 1 if count == 1 else 2 if count <= 4 else 3
    return {
        "data": {"values": _named(values)},
        "facet": category("group", None),
        "columns": columns,
        "spec": {"width": 480 // columns - 20, "height": 270 // columns, **panel},
        "resolve": {"scale": {"x": "independent", "y": "independent"}},
    }
