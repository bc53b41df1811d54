"""A study's result in charts."""

from engines.analysis import report
from engines.analysis.naming import as_text, names_in, titled
from engines.analysis.report import MEASURES, range_of, rows_of
from engines.core.charting import MAX_POINTS, category, layered, plot, quantity, reference_line, thinned, with_finding
from engines.core.phrases import listing
from engines.core.process import Json

MAX_BARS = 15
MAX_LINES = 6

_WHOLE_LABELS = {"labelLimit": 360}


def histogram_chart(result: Json, place: int) -> Json | None:
    if not (rows := rows_of(result, "histogram", place)):
        return None
    spread = next(row for row in result["tables"]["statistics"] if row["target"] == rows[0]["target"])
    title = titled(names_in(result).target(spread["target"]), spread["unit"], result)
    values = {**_axis("low", f"{title}; the dashed line is the median", rows), "bin": "binned"}
    share = quantity("share", "Share of draws (%)", number_format="~%")
    bars = plot(rows, "bar", x=values, x2={"field": "high"}, y=share)
    return with_finding(layered(bars, reference_line("x", spread["median"])), report.spread_finding(spread, result))


def frequency_chart(result: Json) -> Json | None:
    names = names_in(result)
    shown = result["tables"]["frequencies"][:MAX_BARS]
    if not shown:
        return None
    rows = [{**row, "label": f"{names.target(row['target'])}: {as_text(row['outcome'])}"} for row in shown]
    share = {**quantity("share", "Share of draws (%)", number_format="%"), "scale": {"domain": [0, 1]}}
    finding = report.frequency_finding(rows_of(result, "frequencies", 0), result)
    return with_finding(plot(rows, "bar", x=share, y=_labels("label")), finding)


def index_chart(result: Json, place: int) -> Json | None:
    names, method, indices = names_in(result), result["summary"]["method"], rows_of(result, "indices", place)
    measure, title = MEASURES[method]
    ranked = [row for row in indices if row["rank"] and row[measure] is not None]
    if not ranked:
        return None
    rows = [{**row, "input": names.input(row["input"])} for row in ranked[:MAX_BARS]]
    size = {**quantity(measure, title), "title": [title, names.target(rows[0]["target"])]}
    chart = _sobol_bars(rows, size) if method == "sobol" else plot(rows, "bar", x=size, y=_labels("input"))
    return with_finding(chart, report.ranking_finding(indices, result))


def _sobol_bars(rows: list[Json], size: Json) -> Json:
    size = {**size, "title": [*size["title"], "Lines are 95% intervals"]}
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
    names, target = names_in(result), rows[0]["target"]
    held = {f"input_{number}": pointer for number, pointer in enumerate(varied, 1) if number > 2}
    note = listing(f"{names.input(pointer)} = {as_text(rows[0][column])}" for column, pointer in held.items())
    rows = _coarser([row for row in rows if all(row[column] == rows[0][column] for column in held)])
    rows = [{name: as_text(cell) if isinstance(cell, str) else cell for name, cell in row.items()} for row in rows]
    first, second = varied[0], varied[:2][-1]
    x = _channel("input_1", names.input(first), range_of(result, "input", first), rows, result)
    y = _channel("input_2", names.input(second), range_of(result, "input", second), rows, result)
    value = _channel("value", names.target(target), range_of(result, "target", target), rows, result)
    is_number = value["type"] == "quantitative"
    if len(varied) > 1 and (not is_number or len({row["input_2"] for row in rows}) > MAX_LINES):
        colour = {**value, "legend": value.get("axis", {})}
        colour.pop("axis", None)
        filled = [row for row in rows if row["value"] is not None]
        chart = plot(filled, "rect", x=_cells(x, "ascending"), y=_cells(y, "descending"), color=colour)
    else:
        joined = is_number and x["type"] == "quantitative"
        looks = ("color", "strokeDash" if joined else "shape") if len(varied) > 1 else ()
        by = dict.fromkeys(looks, category("input_2", y["title"]))
        mark = {"type": "line", "point": len(rows) < 200} if joined else {"type": "point", "filled": True, "size": 80}
        chart = plot(rows if is_number else [row for row in rows if row["value"] is not None], mark, x=x, y=value, **by)
    chart = with_finding(chart, report.sweep_finding(target, result))
    return {**chart, "title": f"With {note}"} if note else chart


def calibration_chart(result: Json) -> Json:
    rows = result["tables"]["targets"]
    placed = thinned([{**row, "place": place} for place, row in enumerate(rows, 1)], limit=MAX_POINTS // 2)
    shown = [
        {"place": row["place"], "stage": stage, "value": row[column]}
        for stage, column in (("As given", "base_value"), ("Calibrated", "value"))
        for row in placed
        if row[column] is not None
    ]
    units = {row["target"]: row["unit"] for row in rows}
    title = listing((titled(names_in(result).target(at), unit, result) for at, unit in units.items()), limit=2)
    value, stage = _axis("value", title, shown, zero=True), category("stage", None)
    if len(rows) == 1:
        chart, axis = plot(shown, "bar", x=value, y=stage), "x"
    else:
        row_axis = {**quantity("place", "Row of the targets table"), "axis": {"tickMinStep": 1, "format": "d"}}
        chart, axis = plot(shown, {"type": "point", "filled": True}, x=row_axis, y=value, color=stage, shape=stage), "y"
    wanted = dict.fromkeys(row["wanted"] for row in rows if row["wanted"] is not None)
    chart = layered(chart, *(reference_line(axis, level) for level in wanted))
    return with_finding(chart, report.calibration_answer(result))


def _labels(field: str) -> Json:
    return {**category(field, None), "axis": _WHOLE_LABELS}


def _axis(field: str, title: str, rows: list[Json], zero: bool = False) -> Json:
    is_large = any(abs(row[field] or 0) >= 1e6 for row in rows)
    channel = quantity(field, title, zero=zero)
    # Money reads as 2B for billions, not as the 2G of the metric prefixes.
    return {**channel, "axis": {"format": "~s", "labelExpr": "replace(datum.label, 'G', 'B')"}} if is_large else channel


def _channel(field: str, name: str, span: Json, rows: list[Json], result: Json) -> Json:
    title = titled(name, span["unit"], result)
    return category(field, title) if span["minimum"] is None else _axis(field, title, rows)


def _cells(channel: Json, order: str) -> Json:
    if channel["type"] == "nominal":
        return channel
    axis = {"format": ".4~g", **channel.get("axis", {}), "labelOverlap": True, "labelAngle": 0}
    return {"field": channel["field"], "type": "ordinal", "title": channel["title"], "sort": order, "axis": axis}


def _coarser(rows: list[Json]) -> list[Json]:
    """A grid thinned along both of its inputs alike."""
    if len({row["input_2"] for row in rows}) > MAX_LINES:
        rows = thinned(rows, "input_2", limit=int((MAX_POINTS * len(rows)) ** 0.5) + 1)
    return thinned(rows, "input_1")
