"""Small builders for the Vega-Lite specifications that processes declare.

Size, fonts and the colour-blind-safe palette are added when a chart is served.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from engines.core.process import Json

# More marks than this draw slowly, and show nothing more.
MAX_POINTS = 4000


def quantity(field: str, title: str, *, zero: bool = True, number_format: str | None = None) -> Json:
    """A numeric axis or colour scale. Put the unit in the title."""
    channel: Json = {"field": field, "type": "quantitative", "title": title, "scale": {"zero": zero}}
    return {**channel, "axis": {"format": number_format}} if number_format else channel


def year_axis(field: str = "year", title: str = "Year") -> Json:
    # Vega ignores the least step on a short series, and would round half years to whole ones.
    axis = {"format": "d", "tickMinStep": 1, "labelExpr": "datum.value % 1 ? '' : datum.label"}
    return {**quantity(field, title), "scale": {"zero": False, "nice": False}, "axis": axis}


def category(field: str, title: str | None) -> Json:
    """Names, in the order in which the rows give them."""
    return {"field": field, "type": "nominal", "title": title, "sort": None}


def plot(rows: Iterable[Json], mark: str | Json, **encoding: Any) -> Json:
    """One mark, carrying only the columns that it shows."""
    channels = [c for value in encoding.values() for c in (value if isinstance(value, list) else [value])]
    fields = dict.fromkeys(channel["field"] for channel in channels if "field" in channel)
    values = [{name: row[name] for name in fields} for row in rows]
    return {"data": {"values": values}, "mark": mark, "encoding": encoding}


def lines(rows: Iterable[Json], x: Json, y: Json, by: Json | None = None) -> Json:
    """The lines differ in their dashes as well as their colour."""
    return plot(rows, "line", x=x, y=y, **({"color": by, "strokeDash": by} if by else {}))


def band(rows: Iterable[Json], x: Json, low: Json, high_field: str, legend: str, by: Json | None = None) -> Json:
    """A shaded range from `low` to `high_field`, which the legend explains."""
    swatch = {"title": None, "symbolType": "square", "symbolFillColor": "#555555", "symbolStrokeWidth": 0}
    opacity = {"datum": legend, "scale": {"range": [0.2, 0.2]}, "legend": swatch}
    colour = {"color": by} if by else {}
    return plot(rows, "area", x=x, y=low, y2={"field": high_field}, opacity=opacity, **colour)


def reference_line(axis: str, value: float) -> Json:
    """A dashed line across the chart at `value` on the axis "x" or "y"."""
    mark = {"type": "rule", "strokeDash": [5, 4], "color": "#555555"}
    return {"data": {"values": [{}]}, "mark": mark, "encoding": {axis: {"datum": value}}}


def layered(*charts: Json) -> Json:
    return {"layer": list(charts)}


def with_finding(chart: Json, finding: str) -> Json:
    """The chart with what it shows in a sentence, which is its text for those who cannot see it."""
    return {**chart, "description": finding}


def thinned(rows: Sequence[Json], along: str | None = None, limit: int = MAX_POINTS) -> list[Json]:
    """About `limit` rows at most: every nth, or those at every nth value of `along`. The last is always kept."""
    stride = -(-len(rows) // limit)
    if stride <= 1:
        return list(rows)
    if along is None:
        return [*rows[:-1:stride], rows[-1]]
    values = sorted({row[along] for row in rows})
    kept = {*values[::stride], values[-1]}
    return [row for row in rows if row[along] in kept]
