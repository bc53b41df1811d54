"""A result's charts as Vega-Lite, SVG and PNG, all in one style."""

from typing import Literal

import orjson

from engines.catalog import CATALOG
from engines.core.process import Chart, Json

ChartFormat = Literal["json", "svg", "png"]

# Okabe and Ito's colours, then four of Paul Tol's; readers with any common colour blindness can tell them apart.
_PALETTE = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999"]
_PALETTE += ["#332288", "#882255", "#999933", "#F0E442"]
_TEXT = {"labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal", "labelLimit": 260, "titleLimit": 520}
_STYLE = {
    "background": "white",
    "font": "Liberation Sans, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": "#e8e8e8"},
    "legend": {**_TEXT, "orient": "bottom", "columns": 3},
    "header": _TEXT,
    "title": {"anchor": "start", "fontSize": 15, "offset": 12, "limit": 760},
    "mark": {"color": _PALETTE[0]},
    "range": {"category": _PALETTE, "heatmap": {"scheme": "viridis"}, "ramp": {"scheme": "viridis"}},
}
_COMPOSED = {"facet", "concat", "hconcat", "vconcat", "repeat"}


def specification(chart: Chart, result: Json) -> Json | None:
    if (drawn := chart.draw(result)) is None:
        return None
    size = {} if _COMPOSED & drawn.keys() else {"width": 560, "height": 300}
    schema = "https://vega.github.io/schema/vega-lite/v5.json"
    return {"$schema": schema, "title": chart.title, **size, **drawn, "config": {**_STYLE, **drawn.get("config", {})}}


def available_charts(process_id: str, result_json: bytes) -> list[str]:
    result = orjson.loads(result_json)
    return [chart.id for chart in CATALOG[process_id].charts if chart.draw(result) is not None]


def render_chart(process_id: str, result_json: bytes, chart_id: str, form: ChartFormat) -> bytes | None:
    """None if this result has nothing for the chart to show."""
    (chart,) = (chart for chart in CATALOG[process_id].charts if chart.id == chart_id)
    if (drawn := specification(chart, orjson.loads(result_json))) is None:
        return None
    text = orjson.dumps(drawn)
    if form == "json":
        return text
    import vl_convert

    # An empty list of addresses leaves the renderer unable to fetch anything.
    if form == "svg":
        return vl_convert.vegalite_to_svg(text.decode(), allowed_base_urls=[]).encode()
    return vl_convert.vegalite_to_png(text.decode(), scale=2, allowed_base_urls=[])
