"""The protected-area results in a sentence and in charts."""

import math
from itertools import groupby

from engines.core.charting import category, layered, lines, plot, quantity, reference_line
from engines.core.phrases import figure, listing
from engines.core.process import Json
from engines.space.charts import MAX_POINTS, profile, recruitment_map

MAX_PROPOSALS_DRAWN = 8
ALONG_COAST = {**quantity("km", "Distance along the coast (km)"), "scale": {"nice": False}}
COVERAGE = quantity("coverage", "Coast in protected areas (%)", number_format="%")


def _percentage(field: str, title: str) -> Json:
    return {**quantity(field, title), "axis": {"format": "%", "tickCount": 6}, "scale": {"zero": True, "nice": 6}}


RECRUITMENT = _percentage("relative_recruitment", "Recruitment (% of unfished)")
YIELD = _percentage("relative_yield", "Yield (% of the best without areas)")


def equilibrium_answer(result: Json) -> str:
    summary = result["summary"]
    protected = f"With {summary['habitat_protected']:.0%} of its habitat protected"
    if summary["relative_recruitment"] == 0:
        return f"{protected}, the stock collapses: its persistence is {summary['persistence']:.3g} and must exceed 1."
    return (
        f"{protected}, the stock persists at {figure(100 * summary['relative_recruitment'])}% of its unfished "
        f"recruitment and yields {figure(100 * summary['relative_yield'])}% of the best possible without areas."
    )


def coverage_answer(result: Json) -> str:
    safe, worst = result["summary"]["safe_coverage"], min(result["tables"]["thresholds"], key=lambda row: row["flep"])
    hardest = f"the heaviest fishing tried (FLEP {worst['flep']:g})"
    if safe is None:
        return f"No coverage tried keeps the stock alive under {hardest}."
    best = "" if worst["best_coverage"] is None else f", and {figure(100 * worst['best_coverage'])}% yields most"
    return f"Under {hardest}, {figure(100 * safe)}% is the least coverage tried that keeps the stock alive{best}."


def decision_answer(result: Json) -> str:
    best, acceptable = result["summary"]["best_proposal"], result["summary"]["acceptable_proposals"]
    rows = [row for row in result["tables"]["decision"] if row["proposal"] == best]
    recruitment, catch = (min(row[name] for row in rows) for name in ("relative_recruitment", "relative_yield"))
    floor = f"at least {recruitment:.1%} of unfished recruitment and {catch:.1%} of the best yield"
    if not acceptable:
        return f"No proposal is acceptable in every outlook and weighting. The nearest is {best}, with {floor}."
    return f"Acceptable in every outlook and weighting: {listing(acceptable)}. The safest is {best}, with {floor}."


def _caption(text: str) -> Json:
    mark = {"type": "text", "align": "left", "baseline": "bottom", "limit": 560}
    return plot([{"text": text}], mark, text={"field": "text"}, x={"value": 0}, y={"value": -6})


def coast_chart(result: Json, y: Json) -> Json:
    cells = result["tables"]["cells"]
    closed = [
        {"km": area["start_km"], "end_km": area["end_km"], "kind": "Closed to the fishery"}
        for area in _closed_stretches(cells)
    ]
    shade = {**category("kind", None), "scale": {"range": ["#dddddd"]}, "legend": {"orient": "top"}}
    along = {**ALONG_COAST, "scale": {"domain": [0, result["summary"]["coast_km"]], "nice": False}}
    return layered(
        *([plot(closed, "rect", x=along, x2={"field": "end_km"}, fill=shade)] if closed else []),
        lines(profile(cells, y["field"], math.ceil(len(cells) / 1000)), along, y),
    )


def _closed_stretches(cells: list[Json]) -> list[Json]:
    """Cells that are at least half closed, joined up."""
    runs = [list(run) for is_closed, run in groupby(cells, lambda cell: cell["closed_share"] >= 0.5) if is_closed]
    return [{"start_km": run[0]["start_km"], "end_km": run[-1]["end_km"]} for run in runs[:MAX_POINTS]]


def _worst_outlook(result: Json) -> str:
    """The outlook in which the proposals recruit least."""
    totals: dict[str, float] = {}
    for row in result["tables"]["decision"]:
        totals[row["outlook"]] = totals.get(row["outlook"], 0) + row["relative_recruitment"]
    return min(totals, key=totals.__getitem__)


def proposals_coast_chart(result: Json) -> Json:
    outlook, best = _worst_outlook(result), result["summary"]["best_proposal"]
    cells = (cell for cell in result["tables"]["cells"] if cell["outlook"] == outlook)
    by_proposal = {name: list(own) for name, own in groupby(cells, lambda cell: cell["proposal"])}
    shown = list(dict.fromkeys([best, *by_proposal]))[:MAX_PROPOSALS_DRAWN]
    most_cells = math.ceil(len(shown) * len(by_proposal[best]) / MAX_POINTS * 2)
    points = [
        {**point, "proposal": name}
        for name in by_proposal
        if name in shown
        for point in profile(by_proposal[name], "relative_recruitment", most_cells)
    ]
    some = "" if len(shown) == len(by_proposal) else f"; {len(shown)} of {len(by_proposal)} proposals"
    chart = lines(points, ALONG_COAST, RECRUITMENT, category("proposal", "Proposal"))
    return layered(chart, _caption(f"Mean of the species; outlook: {outlook}{some}"))


def equilibrium_map(result: Json) -> Json | None:
    layers = result["layers"]
    return recruitment_map(layers["cells"]["features"], layers["areas"]["features"]) if layers else None


def decision_map(result: Json) -> Json | None:
    if not result["layers"]:
        return None
    best, outlook = result["summary"]["best_proposal"], _worst_outlook(result)
    cells, areas = (
        [
            feature
            for feature in result["layers"][name]["features"]
            if (feature["properties"]["proposal"], feature["properties"]["outlook"]) == (best, outlook)
        ]
        for name in ("cells", "areas")
    )
    chart = recruitment_map(cells, areas)
    return {**chart, **layered(*chart["layer"], _caption(f"Proposal: {best}; outlook: {outlook}"))}


def _curves(result: Json, x: Json, y: Json) -> Json:
    rows = result["tables"]["curves"]
    flep = {"field": "flep", "type": "ordinal", "title": "FLEP outside", "scale": {"scheme": "viridis"}}
    order = {"field": "coverage", "type": "quantitative"}
    return plot(rows, {"type": "line", "point": len(rows) < 300}, x=x, y=y, color=flep, order=order)


def coverage_chart(result: Json, y: Json) -> Json:
    return _curves(result, COVERAGE, y)


def coverage_trade_off_chart(result: Json) -> Json:
    return _curves(result, RECRUITMENT, YIELD)


def decision_trade_off_chart(result: Json) -> Json:
    rows = [{**row, "view": f"{row['outlook']}, {row['weighting']}"} for row in result["tables"]["decision"]]
    points = plot(
        rows,
        {"type": "point", "filled": True, "size": 110, "opacity": 0.9},
        x=RECRUITMENT,
        y=YIELD,
        color=category("proposal", "Proposal"),
        shape=category("view", "Outlook, weighting"),
    )
    summary = result["summary"]
    return layered(points, reference_line("x", summary["min_recruitment"]), reference_line("y", summary["min_yield"]))


def collapse_chart(result: Json) -> Json:
    outlook = _worst_outlook(result)
    risk = quantity("collapse_probability", "Probability of collapse (%)", number_format="%")
    chart = plot(
        [row for row in result["tables"]["species"] if row["outlook"] == outlook],
        {"type": "point", "filled": True, "size": 110, "opacity": 1},
        x={**risk, "scale": {"domain": [0, 1]}},
        y={
            **category("species", None),
            "scale": {"padding": 0},
            "axis": {"grid": True, "tickBand": "extent", "labelPadding": 8},
        },
        yOffset={**category("proposal", None), "scale": {"padding": 1}},
        color=category("proposal", "Proposal"),
    )
    return layered(chart, _caption(f"Outlook: {outlook}"))
