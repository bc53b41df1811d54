"""The charts of life histories, stock status and size limits."""

from collections.abc import Callable

from engines.core.charting import (
    band,
    category,
    layered,
    lines,
    plot,
    quantity,
    reference_line,
    with_finding,
    year_axis,
)
from engines.core.phrases import figure, percent
from engines.core.process import Json

# Okabe and Ito's vermilion, yellow and bluish green, for the Kobe plot's customary red, yellow and green.
KOBE_COLOURS = {
    "Overfished and overfishing": "#D55E00",
    "One of the two": "#F0E442",
    "Neither": "#009E73",
}
SPR_AXIS = quantity("spr", "Spawning potential ratio (%)", number_format="%")
INTERVAL = "95% interval"


def series(rows: list[Json], y: Json, low: str, high: str) -> list[Json]:
    """Its intervals, if it has any, and then a line through the years."""
    line = plot(rows, {"type": "line", "point": True}, x=year_axis(), y=y)
    bounded = [row for row in rows if row[low] is not None and row[high] is not None]
    if not bounded:
        return [line]
    interval = band(rows, year_axis(), {**y, "field": low}, high, INTERVAL)
    if len(bounded) == 1:
        interval["mark"] = {"type": "rule", "strokeWidth": 14}
    return [interval, line]


def dotted_lines(rows: list[Json], x: Json, y: Json, by: str) -> Json:
    """Lines with a dot at each row, so that a lone row shows too. The legend shows the lines."""
    kinds = {**category(by, None), "legend": {"symbolType": "stroke"}}
    return {**lines(rows, x, y, kinds), "mark": {"type": "line", "point": True}}


def course(rows: list[Json], name: str, worded: Callable[[float], str] = figure) -> str:
    """ "went from 0.2 in 1995 to 0.3 in 2016", over the years that have a value."""
    known = [f"{worded(row[name])} in {row['year']}" for row in rows if row[name] is not None]
    if len(known) < 2:
        return f"was {known[0] if known else 'not found'}"
    return f"went from {known[0]} to {known[-1]}"


def growth_chart(result: Json) -> Json | None:
    rows, landed = result["tables"]["growth_curves"], result["summary"]["largest_landed_length_mm"]
    if not rows:
        return None
    curves = lines(
        rows, quantity("age", "Age (years)"), quantity("length_mm", "Fork length (mm)"), category("study", None)
    )
    best = [row for row in rows if row["study"] == rows[0]["study"]][-1]
    finding = (
        f"The best curve, from {best['study']}, reaches {figure(best['length_mm'])} mm at {figure(best['age'])} years."
    )
    return with_finding(layered(curves, reference_line("y", landed)) if landed else curves, finding)


def kobe_chart(result: Json) -> Json:
    rows = result["tables"]["status"]
    right, top = (max(2, 1.1 * max(row[name] for row in rows)) for name in ("b_over_bmsy", "f_over_fmsy"))
    x = {**quantity("b_over_bmsy", "Biomass over B_MSY"), "scale": {"domain": [0, right], "nice": False}}
    y = {**quantity("f_over_fmsy", "Fishing mortality over F_MSY"), "scale": {"domain": [0, top], "nice": False}}
    both, one, neither = KOBE_COLOURS
    corners = ((0, top, both), (0, 0, one), (right, top, one), (right, 0, neither))
    zones = [{"b_over_bmsy": b, "f_over_fmsy": f, "zone": zone} for b, f, zone in corners]
    colour = {**category("zone", None), "scale": {"domain": list(KOBE_COLOURS), "range": list(KOBE_COLOURS.values())}}
    track = {"type": "line", "color": "#222222", "strokeWidth": 1, "point": {"color": "#222222", "size": 16}}
    ends = sorted(rows[:1] + rows[1:][-1:], key=lambda row: row["b_over_bmsy"], reverse=True)
    labels = [
        plot([row], {"type": "text", "dx": dx, "fontWeight": "bold"}, x=x, y=y, text={"field": "year"})
        for row, dx in zip(ends, (24, -24), strict=False)
    ]
    chart = layered(
        plot(zones, {"type": "rect", "opacity": 0.35}, x=x, y=y, x2={"datum": 1}, y2={"datum": 1}, color=colour),
        plot(rows, track, x=x, y=y, order={"field": "year"}),
        plot(ends, {"type": "circle", "color": "#222222", "size": 70, "opacity": 1}, x=x, y=y),
        *labels,
    )
    finding = f"B/B_MSY {course(rows, 'b_over_bmsy')}, and F/F_MSY {course(rows, 'f_over_fmsy')}."
    return with_finding(chart, finding)


def spr_chart(result: Json) -> Json:
    rows, floor = result["tables"]["status"], result["summary"]["spr_floor"]
    chart = layered(*series(rows, SPR_AXIS, "spr_low", "spr_high"), reference_line("y", floor))
    return with_finding(chart, f"SPR {course(rows, 'spr', percent)}, against a floor of {percent(floor)}.")


def _has_size(result: Json) -> bool:
    return all(warning["code"] != "no_stock_size" for warning in result["warnings"])


def biomass_chart(result: Json) -> Json | None:
    if not _has_size(result):
        return None
    rows, bmsy = result["tables"]["status"], result["summary"]["bmsy_kg"]
    biomass = quantity("biomass_kg", "Biomass (kg)", number_format="~s")
    chart = layered(*series(rows, biomass, "biomass_low_kg", "biomass_high_kg"), reference_line("y", bmsy))
    return with_finding(chart, f"Biomass in kg {course(rows, 'biomass_kg')}, against a B_MSY of {figure(bmsy)}.")


def catch_chart(result: Json) -> Json | None:
    if not _has_size(result):
        return None
    rows, catch = result["tables"]["status"], quantity("catch_kg", "Catch (kg a year)", number_format="~s")
    observed = [row for row in rows if row["observed_catch_kg"] is not None]
    diamonds = {"type": "point", "shape": "diamond", "color": "#222222"}
    marks = [plot(observed, diamonds, x=year_axis(), y={**catch, "field": "observed_catch_kg"})] if observed else []
    chart = layered(*series(rows, catch, "catch_low_kg", "catch_high_kg"), *marks)
    return with_finding(chart, f"The model's catch in kg {course(rows, 'catch_kg')}.")


def limit_chart(result: Json, y: Json) -> Json | None:
    """One column against the size limit, with the answer marked."""
    summary, rows, name = result["summary"], result["tables"]["size_limits"], y["field"]
    if rows[0][name] is None:
        return None
    limit = quantity("first_capture_length_mm", "Size limit (mm)", zero=False)
    level = reference_line("y", summary["spr_floor"] if name == "spr" else 0)
    chosen = [row for row in rows if row["first_capture_length_mm"] == summary["size_limit_mm"]]
    dot = plot(chosen, {"type": "circle", "color": "#222222", "size": 90, "opacity": 1}, x=limit, y=y)
    shown = (chosen or rows)[-1]
    finding = f"A limit of {shown['first_capture_length_mm']:,.0f} mm gives an SPR of {percent(shown['spr'])}"
    if name != "spr":
        finding += f", and changes the catch by {percent(shown[name])}"
    return with_finding(layered(lines(rows, limit, y), level, dot), f"{finding}.")
