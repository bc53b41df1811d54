"""A study's result in charts."""

from engines.analysis.report import MEASURES, as_text, range_of, rows_of, short_name, titled
from engines.core.charting import category, layered, plot, quantity, reference_line
from engines.core.phrases import listing
from engines.core.process import Json

MAX_BARS = 15
MAX_POINTS = 5000
MAX_LINES = 6

_WHOLE_LABELS = {"labelLimit": 360}


def histogram_chart(result: Json, place: int) -> Json | None:
    if not (rows := rows_of(result, "histogram", place)):
        return None
    spread = next(row for row in result["tables"]["statistics"] if row["target"] == rows[0]["target"])
    title = f"{titled(spread['target'], spread['unit'])}; the dashed line is the median"
    values = {**_axis("low", title, rows), "bin": "binned"}
    share = quantity("share", "Share of draws (%)", number_format="~%")
    return layered(plot(rows, "bar", x=values, x2={"field": "high"}, y=share), reference_line("x", spread["median"]))


def frequency_chart(result: Json) -> Json | None:
    rows = [
        {**row, "label": f"{short_name(row['target'])}: {row['outcome']}"} for row in result["tables"]["frequencies"]
    ]
    share = {**quantity("share", "Share of draws (%)", number_format="%"), "scale": {"domain": [0, 1]}}
    return plot(rows[:MAX_BARS], "bar", x=share, y=_labels("label")) if rows else None


def index_chart(result: Json, place: int) -> Json | None:
    method = result["summary"]["method"]
    measure, title = MEASURES[method]
    ranked = [row for row in rows_of(result, "indices", place) if row["rank"] and row[measure] is not None]
    if not (rows := [{**row, "input": short_name(row["input"])} for row in ranked[:MAX_BARS]]):
        return None
    size = {**quantity(measure, title), "title": [title, short_name(rows[0]["target"])]}
    if method != "sobol":
        return plot(rows, "bar", x=size, y=_labels("input"))
    both = [
        {
            "input": row["input"],
            "index": label,
            "total": row[name],
            "low": row[f"{name}_low"],
            "high": row[f"{name}_high"],
        }
        for row in rows
        for name, label in (("total", "With interactions"), ("first_order", "Alone"))
    ]
    position = {"y": _labels("input"), "yOffset": category("index", None)}
    return layered(
        plot(both, "bar", x=size, color=category("index", None), **position),
        plot(both, {"type": "rule", "color": "#333333"}, x={**size, "field": "low"}, x2={"field": "high"}, **position),
    )


def sweep_chart(result: Json, place: int) -> Json | None:
    """Lines for one input or a few values of a second, or else a map. Later inputs stay at their first values."""
    rows, varied = rows_of(result, "grid", place), result["summary"]["varied"]
    if not rows:
        return None
    held = {f"input_{number}": pointer for number, pointer in enumerate(varied, 1) if number > 2}
    note = listing(f"{short_name(pointer)} = {as_text(rows[0][column])}" for column, pointer in held.items())
    rows = _thinned([row for row in rows if all(row[column] == rows[0][column] for column in held)])
    spans = [range_of(result, "input", pointer) for pointer in varied[:2]]
    spans.append(range_of(result, "target", rows[0]["target"]))
    x, y, value = (
        _channel(field, span, rows)
        for field, span in (("input_1", spans[0]), ("input_2", spans[-2]), ("value", spans[-1]))
    )
    is_number = value["type"] == "quantitative"
    if len(varied) > 1 and (not is_number or len({row["input_2"] for row in rows}) > MAX_LINES):
        colour = {**value, "legend": value.get("axis", {})}
        colour.pop("axis", None)
        filled = [row for row in rows if row["value"] is not None]
        chart = plot(filled, "rect", x=_cells(x, "ascending"), y=_cells(y, "descending"), color=colour)
    else:
        by = {"color": category("input_2", y["title"])} if len(varied) > 1 else {}
        joined = is_number and x["type"] == "quantitative"
        mark = {"type": "line", "point": len(rows) < 200} if joined else {"type": "point", "filled": True, "size": 80}
        chart = plot(rows if is_number else [row for row in rows if row["value"] is not None], mark, x=x, y=value, **by)
    return {**chart, "title": f"With {note}"} if note else chart


def calibration_chart(result: Json) -> Json:
    rows = result["tables"]["targets"]
    shown = [
        {"place": place + 1, "target": titled(row["target"], row["unit"]), "stage": stage, "value": row[column]}
        for stage, column in (("As given", "base_value"), ("Calibrated", "value"))
        for place, row in list(enumerate(rows))[:: -(-2 * len(rows) // MAX_POINTS)]
        if row[column] is not None
    ]
    names = listing(dict.fromkeys(row["target"] for row in shown), limit=2)
    value, stage = _axis("value", names, shown, zero=True), category("stage", None)
    if len(rows) == 1:
        chart, axis = plot(shown, "bar", x=value, y=stage), "x"
    else:
        row_axis = {**quantity("place", "Row of the targets table"), "axis": {"tickMinStep": 1, "format": "d"}}
        chart, axis = plot(shown, {"type": "point", "filled": True}, x=row_axis, y=value, color=stage, shape=stage), "y"
    wanted = dict.fromkeys(row["wanted"] for row in rows if row["wanted"] is not None)
    return layered(chart, *(reference_line(axis, level) for level in wanted))


def _labels(field: str) -> Json:
    return {**category(field, None), "axis": _WHOLE_LABELS}


def _axis(field: str, title: str, rows: list[Json], zero: bool = False) -> Json:
    is_large = any(abs(row[field] or 0) >= 1e6 for row in rows)
    channel = quantity(field, title, zero=zero)
    # Money reads as 2B for billions, not as the 2G of the metric prefixes.
    return {**channel, "axis": {"format": "~s", "labelExpr": "replace(datum.label, 'G', 'B')"}} if is_large else channel


def _channel(field: str, span: Json, rows: list[Json]) -> Json:
    title = titled(span["pointer"], span["unit"])
    return category(field, title) if span["minimum"] is None else _axis(field, title, rows)


def _cells(channel: Json, order: str) -> Json:
    if channel["type"] == "nominal":
        return channel
    axis = {"format": ".4~g", **channel.get("axis", {}), "labelOverlap": True, "labelAngle": 0}
    return {"field": channel["field"], "type": "ordinal", "title": channel["title"], "sort": order, "axis": axis}


def _thinned(rows: list[Json]) -> list[Json]:
    """Every nth value of whichever input has more of them, until the chart is small enough."""
    while len(rows) > MAX_POINTS:
        axes = {column: list(dict.fromkeys(row[column] for row in rows)) for column in ("input_1", "input_2")}
        column = max(axes, key=lambda name: len(axes[name]))
        if len(axes[column]) == 1:
            return rows[:1]
        kept = set(axes[column][::2])
        rows = [row for row in rows if row[column] in kept]
    return rows
