"""The charts of mpa-decision."""

import math
from collections.abc import Iterable
from itertools import groupby

from engines.core.charting import MAX_POINTS, category, layered, lines, plot, reference_line, with_finding
from engines.core.phrases import percent
from engines.core.process import Json
from engines.mpa.charts import (
    ALONG_COAST,
    DOTS,
    HABITAT,
    RECRUITMENT,
    STEPS,
    YIELD,
    percentage,
    ranked,
    recruitment_on_map,
    spread_of,
)
from engines.space.charts import profile, recruitment_map
from schemas.core.labels import spoken

MAX_PROPOSALS_DRAWN = 8
PROPOSAL = category("proposal", "Proposal")


def _caption(text: str) -> Json:
    mark = {"type": "text", "align": "left", "baseline": "bottom", "limit": 560}
    return plot([{"text": spoken(text)}], mark, text={"field": "text"}, x={"value": 0}, y={"value": -6})


def _named(rows: Iterable[Json]) -> list[Json]:
    """The rows with their names as people read them."""
    return [
        {**row, **{key: spoken(row[key]) for key in ("proposal", "species", "outlook") if key in row}} for row in rows
    ]


def _worst_outlook(result: Json) -> str:
    """The outlook in which the proposals recruit least."""
    totals: dict[str, float] = {}
    for row in result["tables"]["decision"]:
        totals[row["outlook"]] = totals.get(row["outlook"], 0) + row["relative_recruitment"]
    return min(totals, key=totals.__getitem__)


def _places(result: Json, outlook: str) -> dict[str, list[Json]]:
    """The units or cells of each proposal."""
    rows = (row for row in result["tables"].get("units") or result["tables"]["cells"] if row["outlook"] == outlook)
    return {name: list(own) for name, own in groupby(rows, lambda row: row["proposal"])}


def trade_off_chart(result: Json) -> Json:
    summary = result["summary"]
    rows = [{**row, "view": f"{spoken(row['outlook'])}, {row['weighting']}"} for row in result["tables"]["decision"]]
    points = plot(
        _named(rows), DOTS, x=RECRUITMENT, y=YIELD, color=PROPOSAL, shape=category("view", "Outlook, weighting")
    )
    minimums = reference_line("x", summary["min_recruitment"]), reference_line("y", summary["min_yield"])
    own = [row["acceptable"] for row in rows if row["proposal"] == summary["best_proposal"]]
    return with_finding(
        layered(points, *minimums),
        f"The proposal {spoken(summary['best_proposal'])} passes both dashed minimums in {sum(own)} of the "
        f"{len(own)} pairs of outlook and weighting.",
    )


def risk_chart(result: Json) -> Json:
    """On a map a species seldom collapses everywhere, so the share of its habitat that is lost says more."""
    outlook, best = _worst_outlook(result), result["summary"]["best_proposal"]
    rows = [row for row in result["tables"]["species"] if row["outlook"] == outlook]
    if result["tables"].get("units"):
        rows = [{**row, "risk": 1 - row["habitat_stocked"]} for row in rows]
        title, said = "Habitat with under a tenth of its recruits (%)", "of its habitat all but empty"
    else:
        rows = [{**row, "risk": row["collapse_probability"]} for row in rows]
        title, said = "Probability of collapse (%)", "probability of collapse"
    chart = plot(
        _named(rows),
        DOTS,
        x={**percentage("risk", title), "scale": {"domain": [0, 1]}},
        y={
            **category("species", None),
            "scale": {"padding": 0},
            "axis": {"grid": True, "tickBand": "extent", "labelPadding": 8},
        },
        yOffset={**category("proposal", None), "scale": {"padding": 1}},
        color=PROPOSAL,
        shape=PROPOSAL,
    )
    worst = max((row for row in rows if row["proposal"] == best), key=lambda row: row["risk"])
    most = f"{spoken(worst['species'])} is most at risk, with {percent(round(worst['risk'], 9))} {said}"
    finding = f"Under {spoken(best)}, {most if worst['risk'] > 1e-9 else 'no species is at risk'}."
    return with_finding(layered(chart, _caption(f"Outlook: {outlook}")), finding)


def recruitment_chart(result: Json) -> Json:
    outlook, best, column = _worst_outlook(result), result["summary"]["best_proposal"], RECRUITMENT["field"]
    by_proposal = _places(result, outlook)
    chosen = list(dict.fromkeys([best, *by_proposal]))[:MAX_PROPOSALS_DRAWN]
    shown = {name: own for name, own in by_proposal.items() if name in chosen}
    if result["tables"].get("units"):
        limit = MAX_POINTS // len(shown)
        points = [{**point, "proposal": name} for name, own in shown.items() for point in ranked(own, column, limit)]
        chart = {**lines(_named(points), HABITAT, RECRUITMENT, PROPOSAL), "mark": STEPS}
    else:
        run = math.ceil(len(shown) * len(shown[best]) / MAX_POINTS * 2)
        points = [{**point, "proposal": name} for name, own in shown.items() for point in profile(own, column, run)]
        chart = lines(_named(points), ALONG_COAST, RECRUITMENT, PROPOSAL)
    some = "" if len(shown) == len(by_proposal) else f"; {len(shown)} of {len(by_proposal)} proposals"
    caption = _caption(f"Mean of the species; outlook: {outlook}{some}")
    return with_finding(layered(chart, caption), f"{spread_of(shown[best], RECRUITMENT)} under {spoken(best)}.")


def best_map(result: Json) -> Json | None:
    if not result["layers"]:
        return None
    best, outlook = result["summary"]["best_proposal"], _worst_outlook(result)
    places = _places(result, outlook)[best]

    def features(layer: str) -> list[Json]:
        return [
            feature
            for feature in result["layers"][layer]["features"]
            if (feature["properties"]["proposal"], feature["properties"]["outlook"]) == (best, outlook)
        ]

    is_map = "units" in result["layers"]
    chart = recruitment_on_map(places) if is_map else recruitment_map(features("cells"), features("areas"))
    chart |= layered(*chart["layer"], _caption(f"Proposal: {best}; outlook: {outlook}"))
    case = spoken(f"under {best}, in the outlook {outlook}")
    return with_finding(chart, f"{spread_of(places, RECRUITMENT)} {case}.")
