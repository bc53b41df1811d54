"""Small builders for the Vega-Lite specifications that processes declare.

Size, fonts and the colour-blind-safe palette are added when a chart is served.
"""

from collections.abc import Iterable
from typing import Any

from engines.core.process import Json


def quantity(field: str, title: str, *, zero: bool = True, number_format: str | None = None) -> Json:
    """A numeric axis or colour scale. Put the unit in the title."""
    channel: Json = {"field": field, "type": "quantitative", "title": title, "scale": {"zero": zero}}
    return {**channel, "axis": {"format": number_format}} if number_format else channel


def year_axis(field: str = "year", title: str = "Year") -> Json:
    axis = {"format": "d", "tickMinStep": 1}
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
    return plot(rows, "line", x=x, y=y, **({"color": by} if by else {}))


def reference_line(axis: str, value: float) -> Json:
    """A dashed line across the chart at `value` on the axis "x" or "y"."""
    mark = {"type": "rule", "strokeDash": [5, 4], "color": "#555555"}
    return {"data": {"values": [{}]}, "mark": mark, "encoding": {axis: {"datum": value}}}


def layered(*charts: Json) -> Json:
    return {"layer": list(charts)}
