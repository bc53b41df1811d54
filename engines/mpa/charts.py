"""The charts of mpa-equilibrium, mpa-coverage and mpa-search. Results stored before maps have no table of units."""

import math
from itertools import accumulate, groupby

from engines.core.charting import MAX_POINTS, category, layered, lines, plot, quantity, thinned, with_finding
from engines.core.phrases import figure, percent
from engines.core.process import Json
from engines.space.charts import profile, recruitment_map, unit_map

ALONG_COAST = {**quantity("km", "Distance along the coast (km)"), "scale": {"nice": False}}
COVERAGE = quantity("coverage", "Coast in protected areas (%)", number_format="%")


def percentage(field: str, title: str) -> Json:
    return {**quantity(field, title), "axis": {"format": "%", "tickCount": 6}, "scale": {"zero": True, "nice": 6}}


RECRUITMENT = percentage("relative_recruitment", "Recruitment (% of unfished)")
YIELD = percentage("relative_yield", "Yield (% of the best without areas)")
HABITAT = percentage("habitat", "Habitat, from the best unit to the worst (%)")
STEPS = {"type": "line", "interpolate": "step-after"}
DOTS = {"type": "point", "filled": True, "size": 110, "opacity": 0.9}


def shades(share: Json) -> Json:
    """A colour scale in place of an axis."""
    return {
        "field": share["field"],
        "type": "quantitative",
        "title": share["title"],
        "legend": {"format": "%"},
        "scale": {"scheme": "viridis", "zero": True},
    }


def spread_of(rows: list[Json], y: Json) -> str:
    """The range of a measure over the places that hold fish, as a sentence without its end."""
    values = [row[y["field"]] for row in rows if row.get("has_habitat", True) and row[y["field"]] is not None]
    if y is YIELD:
        return f"Yield runs from {percent(min(values))} to {percent(max(values))} of the best without areas"
    return f"Recruitment runs from {percent(min(values))} to {percent(max(values))} of its unfished level"


def place_chart(result: Json, y: Json) -> Json:
    if units := result["tables"].get("units"):
        return _ranked_chart(units, y)
    cells = result["tables"]["cells"]
    closed = [
        {"km": area["start_km"], "end_km": area["end_km"], "kind": "Closed to the fishery"}
        for area in _closed_stretches(cells)
    ]
    shade = {**category("kind", None), "scale": {"range": ["#dddddd"]}, "legend": {"orient": "top"}}
    along = {**ALONG_COAST, "scale": {"domain": [0, result["summary"]["coast_km"]], "nice": False}}
    chart = layered(
        *([plot(closed, "rect", x=along, x2={"field": "end_km"}, fill=shade)] if closed else []),
        lines(profile(cells, y["field"], math.ceil(len(cells) / 1000)), along, y),
    )
    return with_finding(chart, f"{spread_of(cells, y)} along the coast.")


def _closed_stretches(cells: list[Json]) -> list[Json]:
    """Cells that are at least half closed, joined up."""
    runs = [list(run) for is_closed, run in groupby(cells, lambda cell: cell["closed_share"] >= 0.5) if is_closed]
    return [{"start_km": run[0]["start_km"], "end_km": run[-1]["end_km"]} for run in runs[:MAX_POINTS]]


def ranked(units: list[Json], column: str, limit: int = MAX_POINTS) -> list[Json]:
    """The units that hold fish from the highest value down, each with the share of the habitat before it."""
    held = sorted((unit for unit in units if unit[column] is not None), key=lambda unit: -unit[column])
    before = list(accumulate((unit["habitat"] for unit in held), initial=0))
    steps = zip(before, [*held, held[-1]], strict=True)
    return thinned([{"habitat": amount / before[-1], column: unit[column]} for amount, unit in steps], limit=limit)


def _ranked_chart(units: list[Json], y: Json) -> Json:
    chart = plot(ranked(units, y["field"]), STEPS, x=HABITAT, y=y)
    return with_finding(chart, f"{spread_of(units, y)} over the map.")


def recruitment_on_map(units: list[Json]) -> Json:
    return unit_map(units, shades(RECRUITMENT), [unit for unit in units if unit["closed_share"] >= 0.5])


def equilibrium_map(result: Json) -> Json | None:
    layers, units = result["layers"], result["tables"].get("units")
    if not layers:
        return None
    if units:
        return with_finding(recruitment_on_map(units), f"{spread_of(units, RECRUITMENT)}.")
    chart = recruitment_map(layers["cells"]["features"], layers["areas"]["features"])
    return with_finding(chart, f"{spread_of(result['tables']['cells'], RECRUITMENT)}.")


def _curves(result: Json, x: Json, y: Json) -> Json:
    rows = [{**row, "eggs": percent(row["flep"])} for row in result["tables"]["curves"]]
    flep = category("eggs", "Eggs left outside (FLEP)")
    order = {"field": "coverage", "type": "quantitative"}
    return plot(rows, "line", x=x, y=y, color=flep, strokeDash=flep, order=order)


def _highest(result: Json, y: Json) -> Json:
    """The point with the most of a measure under the heaviest fishing."""
    return max(result["tables"]["curves"], key=lambda row: (-row["flep"], row[y["field"]], -row["coverage"]))


def coverage_chart(result: Json, y: Json) -> Json:
    top, measure = _highest(result, y), "yield" if y is YIELD else "recruitment"
    return with_finding(
        _curves(result, COVERAGE, y),
        f"Under the heaviest fishing, {measure} is highest, at {percent(top[y['field']])}, with "
        f"{percent(top['coverage'])} of the coast protected.",
    )


def coverage_trade_off_chart(result: Json) -> Json:
    top = _highest(result, YIELD)
    return with_finding(
        _curves(result, RECRUITMENT, YIELD),
        f"Under the heaviest fishing, the best yield of {percent(top['relative_yield'])} comes with "
        f"{percent(top['relative_recruitment'])} of unfished recruitment.",
    )


def score_chart(result: Json) -> Json:
    summary = result["summary"]
    is_any_locked = any(unit["status"] == "closed" for unit in result["tables"]["units"])
    scores = {
        "Best network found": summary["score"],
        "Random networks of its size": summary["random_score"],
        "Only the locked units" if is_any_locked else "Nothing closed": summary["unprotected_score"],
    }
    rows = [{"network": name, "score": score} for name, score in scores.items()]
    chart = plot(rows, "bar", x=quantity("score", "Score"), y=category("network", None))
    finding = f"The best network scores {figure(summary['score'])}, and random ones {figure(summary['random_score'])}."
    return with_finding(chart, finding)


def search_map(result: Json) -> Json:
    units, summary = result["tables"]["units"], result["summary"]
    often = shades(percentage("frequency", "Good networks that close it (%)"))
    return with_finding(
        unit_map(units, often, [unit for unit in units if unit["closed"]]),
        f"The network closes {summary['closed_units']:,} of the units, with {percent(summary['closed_share'])} of the "
        "habitat.",
    )


def _about(rows: list[Json], axis: Json) -> Json:
    """The axis from a little below the rows to a little above, so that a slight difference looks slight."""
    values = [row[axis["field"]] for row in rows]
    return {**axis, "scale": {"domain": [max(min(values) - 0.03, 0), max(values) + 0.03], "zero": False}}


def search_trade_off_chart(result: Json) -> Json:
    own, rows = result["summary"]["recruitment_weight"], result["tables"]["trade_off"]
    names = {row["recruitment_weight"]: percent(row["recruitment_weight"]) for row in rows}
    names[own] += " (chosen)"
    points = [{**row, "weight": names[row["recruitment_weight"]]} for row in rows]
    x, y = (_about(rows, axis) for axis in (RECRUITMENT, YIELD))
    weight = category("weight", "Weight on recruitment")
    chart = layered(
        plot(rows, {"type": "line", "color": "#555555", "strokeWidth": 1}, x=x, y=y),
        plot(points, DOTS, x=x, y=y, color=weight, shape=weight),
    )
    for_yield, for_recruitment = rows[0], rows[-1]
    return with_finding(
        chart,
        "From all the weight on yield to all on recruitment, recruitment goes from "
        f"{percent(for_yield['relative_recruitment'])} to {percent(for_recruitment['relative_recruitment'])}, and "
        f"yield from {percent(for_yield['relative_yield'])} to {percent(for_recruitment['relative_yield'])}.",
    )
