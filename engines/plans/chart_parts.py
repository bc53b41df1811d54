"""What the plans' charts share."""

from collections.abc import Iterable

from engines.core.charting import reference_line
from engines.core.process import Json
from engines.plans.wording import chart_labels

INK = "#333333"


def labelled(result: Json, rows: Iterable[Json]) -> list[Json]:
    """The rows, with each plan under the name that charts give it."""
    labels = chart_labels(row["plan"] for row in result["tables"]["plans"])
    return [{**row, "plan": labels[row["plan"]]} for row in rows]


def named_line(axis: str, value: float, name: str) -> list[Json]:
    """A reference line, with its name at its top or its left end."""
    mark = {"type": "text", "text": name, "color": INK, "fontSize": 12, "baseline": "bottom", "dy": -3}
    mark |= {"align": "left", "dx": 4} if axis == "y" else {}
    place = {"x": {"value": 0}, "y": {"value": 0}, axis: {"datum": value}}
    return [reference_line(axis, value), {"data": {"values": [{}]}, "mark": mark, "encoding": place}]
