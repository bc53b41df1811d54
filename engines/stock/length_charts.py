"""The charts of the two fits to lengths."""

from engines.core.charting import category, layered, plot, quantity, reference_line, with_finding, year_axis
from engines.core.phrases import figure, percent
from engines.core.process import Json
from engines.stock.charts import SPR_AXIS, course, dotted_lines, series

MAX_PLOTTED_YEARS = 12


def fishing_chart(result: Json, table: str) -> Json | None:
    rows, natural = result["tables"][table], result["summary"]["natural_mortality"]
    if all(row["fishing_mortality"] is None for row in rows):
        return None
    fishing = quantity("fishing_mortality", "Fishing mortality (per year)")
    chart = layered(
        *series(rows, fishing, "fishing_mortality_low", "fishing_mortality_high"), reference_line("y", natural)
    )
    finding = (
        f"Fishing mortality {course(rows, 'fishing_mortality')}, against a natural mortality of {figure(natural)}."
    )
    return with_finding(chart, finding)


def mean_length_chart(result: Json) -> Json:
    names = {"mean_length_mm": "Mean length", "first_capture_length_mm": "First capture"}
    mortality = result["tables"]["mortality"]
    rows = [
        {"year": row["year"], "kind": kind, "length": row[name]} for name, kind in names.items() for row in mortality
    ]
    length = quantity("length", f"{mortality[0]['length_type'].capitalize()} length (mm)", zero=False)
    chart = dotted_lines(rows, year_axis(), length, "kind")
    return with_finding(chart, f"The mean length in mm {course(mortality, 'mean_length_mm')}.")


def frequency_chart(result: Json) -> Json | None:
    bins = result["tables"]["length_frequency"]
    rows = [
        {**row, "kind": kind, "from": below, "to": below + row[name]}
        for row in bins
        for name, kind, below in (("fish_kept", "Kept", 0), ("fish_dropped", "Under the limit", row["fish_kept"]))
    ]
    if not rows:
        return None
    x, y = quantity("length_mm", "Length (mm)", zero=False), quantity("from", "Fish measured, all years")
    chart = plot(
        rows, "rect", x=x, x2={"field": "upper_length_mm"}, y=y, y2={"field": "to"}, color=category("kind", None)
    )
    peak = max(bins, key=lambda row: row["fish_kept"] + row["fish_dropped"])
    return with_finding(chart, f"The commonest lengths are {_span(peak)}.")


def _span(row: Json) -> str:
    return f"{figure(row['length_mm'])} to {figure(row['upper_length_mm'])} mm"


def length_spr_chart(result: Json) -> Json | None:
    years, floor = result["tables"]["estimates"], result["summary"]["spr_floor"]
    if all(row["spr"] is None for row in years):
        return None
    names = {"spr": "Linf as given", "spr_with_lower_linf": "Linf 10% lower", "spr_with_higher_linf": "Linf 10% higher"}
    rows = [{"year": row["year"], "kind": kind, "spr": row[name]} for name, kind in names.items() for row in years]
    curves = dotted_lines(rows, year_axis(), SPR_AXIS, "kind")
    *interval, _ = series(years, SPR_AXIS, "spr_low", "spr_high")
    finding = f"SPR {course(years, 'spr', percent)}, against a floor of {percent(floor)}."
    return with_finding(layered(*interval, curves, reference_line("y", floor)), finding)


def fit_chart(result: Json) -> Json:
    """A panel for each of the latest years."""
    years = [row["year"] for row in result["tables"]["estimates"]][-MAX_PLOTTED_YEARS:]
    rows = [
        {**row, "middle": (row["length_mm"] + row["upper_length_mm"]) / 2}
        for row in result["tables"]["fits"]
        if row["year"] in years
    ]
    x, y = quantity("length_mm", "Length (mm)", zero=False), quantity("fish_count", "Fish")
    bars = {"x": x, "x2": {"field": "upper_length_mm"}, "y": y, "y2": {"datum": 0}}
    fitted = {"x": {**x, "field": "middle"}, "y": {**y, "field": "fitted_fish_count"}}
    panel = layered(
        {"mark": "rect", "encoding": bars}, {"mark": {"type": "line", "color": "#222222"}, "encoding": fitted}
    )
    columns = min(len(years), 3)
    chart = {
        "data": {"values": rows},
        "facet": {"field": "year", "type": "ordinal", "title": None},
        "columns": columns,
        "spec": {**panel, "width": 560 // columns, "height": 260 if len(years) == 1 else 130},
        "resolve": {"scale": {"y": "independent"}},
    }
    peak = max((row for row in rows if row["year"] == years[-1]), key=lambda row: row["fish_count"])
    return with_finding(chart, f"In {years[-1]} the commonest lengths are {_span(peak)}.")
