"""A result's charts as Vega-Lite, SVG and PNG, all in one style."""

from base64 import b64encode
from collections.abc import Iterator
from typing import Literal, NamedTuple

import orjson

from engines.core.process import Chart, Json
from service.exports.runs import FinishedRun

ChartFormat = Literal["json", "svg", "png"]

# Those of Okabe and Ito's colours and of Paul Tol's that stand out from white by 3 to 1, as WCAG 2.1 asks, with
# their orange and sky blue darkened until they do.
PALETTE = ["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#B8860B", "#332288", "#767676"]
PALETTE += ["#882255", "#3A96CF", "#117733", "#AA4499"]
_DASHES = [[1, 0], [8, 4], [2, 3], [10, 3, 2, 3], [4, 4], [16, 4], [8, 3, 2, 3, 2, 3], [2, 7], [14, 3, 5, 3], [6, 9]]
_TEXT = {"labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal", "labelLimit": 260, "titleLimit": 520}
STYLE = {
    "background": "white",
    "font": "Liberation Sans, Arial, sans-serif",
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": "#e8e8e8", "labelSeparation": 4},
    "legend": {**_TEXT, "orient": "bottom", "columns": 3, "layout": {"bottom": {"direction": "vertical", "margin": 6}}},
    "header": _TEXT,
    "title": {"anchor": "start", "fontSize": 15, "offset": 12, "limit": 760},
    "mark": {"color": PALETTE[0]},
    "range": {
        "category": PALETTE,
        # The yellow end is too pale for a line.
        "ordinal": {"scheme": "viridis", "extent": [0, 0.55]},
        "heatmap": {"scheme": "viridis"},
        "ramp": {"scheme": "viridis"},
    },
}
_HEIGHT, _BAR_PIXELS = 300, 50
CONCATENATIONS = ("concat", "hconcat", "vconcat")
_COMPOSED = {"facet", "repeat", *CONCATENATIONS}


class Drawn(NamedTuple):
    id: str
    title: str
    specification: Json

    @property
    def caption(self) -> str:
        return self.specification.get("description", "Its figures are in the tables.")

    @property
    def finding(self) -> str:
        """Its text for those who cannot see it."""
        return f"{self.title}. {self.caption}"

    @property
    def titles(self) -> list[str]:
        """Of its axes and legends."""
        channels = (channel for view in _views(self.specification) for channel in view.get("encoding", {}).values())
        return [str(channel["title"]) for channel in channels if isinstance(channel, dict) and channel.get("title")]


def specification(chart: Chart, result: Json) -> Json | None:
    if (drawn := chart.draw(result)) is None:
        return None
    for view in _views(drawn):
        _join_legends(view.get("layer", []))
        _dash_lines(view)
    size = {} if _COMPOSED & drawn.keys() else {"width": 560, "height": _height(drawn)}
    schema = "https://vega.github.io/schema/vega-lite/v5.json"
    return {"$schema": schema, "title": chart.title, **size, **drawn, "config": {**STYLE, **drawn.get("config", {})}}


def drawn_charts(run: FinishedRun) -> Iterator[Drawn]:
    """The charts that have something to show."""
    for chart in run.process.charts:
        if drawn := specification(chart, run.result):
            yield Drawn(chart.id, chart.title, drawn)


def available_charts(run: FinishedRun) -> list[str]:
    return [chart.id for chart in drawn_charts(run)]


def render_chart(run: FinishedRun, chart_id: str, form: ChartFormat) -> bytes | None:
    """None if this result has nothing for the chart to show."""
    (chart,) = (chart for chart in run.process.charts if chart.id == chart_id)
    if (drawn := specification(chart, run.result)) is None:
        return None
    if form == "json":
        return orjson.dumps(drawn)
    return to_svg(drawn).encode() if form == "svg" else _to_png(drawn)


def to_svg(drawn: Json) -> str:
    import vl_convert

    # An empty list of addresses leaves the renderer unable to fetch anything.
    return vl_convert.vegalite_to_svg(orjson.dumps(drawn).decode(), allowed_base_urls=[])


def to_data_url(drawn: Json) -> str:
    return f"data:image/svg+xml;base64,{b64encode(to_svg(drawn).encode()).decode()}"


def _to_png(drawn: Json) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_png(orjson.dumps(drawn).decode(), scale=2, allowed_base_urls=[])


def _views(drawn: Json) -> Iterator[Json]:
    yield drawn
    for inner in (*(view for key in ("layer", *CONCATENATIONS) for view in drawn.get(key, ())), drawn.get("spec")):
        if inner:
            yield from _views(inner)


def _height(drawn: Json) -> int:
    """Two or three bars would be slabs at the full height."""
    for view in _views(drawn):
        encoding = view.get("encoding", {})
        if encoding.get("y", {}).get("type") == "nominal" and "yOffset" not in encoding and "data" in view:
            names = {row[encoding["y"]["field"]] for row in view["data"]["values"]}
            return min(_BAR_PIXELS * max(len(names), 3), _HEIGHT)
    return _HEIGHT


def _dash_lines(view: Json) -> None:
    """Vega-Lite has five dash patterns, two of them nearly alike, and no setting for others."""
    dashes = view.get("encoding", {}).get("strokeDash", {})
    if "field" in dashes and "range" not in dashes.get("scale", {}):
        legend = dashes.get("legend", {})
        dashes = {**dashes, "scale": {**dashes.get("scale", {}), "range": _DASHES}}
        # A legend's line must be long enough to show its pattern.
        dashes["legend"] = None if legend is None else {"symbolSize": 900, "clipHeight": 12, **legend}
        view["encoding"] = {**view["encoding"], "strokeDash": dashes}


def _join_legends(layers: list[Json]) -> None:
    """Lines over bands of the same colours would get two legends, unless colours and dashes list the same names."""
    own = [layer for layer in layers if "values" in layer.get("data", {}) and "encoding" in layer]
    for field in {layer["encoding"].get("strokeDash", {}).get("field") for layer in own} - {None}:
        uses = [
            (layer, name, channel)
            for layer in own
            for name, channel in layer["encoding"].items()
            if name in ("color", "strokeDash") and channel.get("field") == field
        ]
        if any(channel.get("sort", "by name") is not None or "scale" in channel for _, _, channel in uses):
            continue
        names = list(dict.fromkeys(row[field] for layer, _, _ in uses for row in layer["data"]["values"]))
        for layer, name, channel in uses:
            legend = (
                None if channel.get("legend", {}) is None else {"symbolType": "stroke", **channel.get("legend", {})}
            )
            layer["encoding"] = {**layer["encoding"], name: {**channel, "scale": {"domain": names}, "legend": legend}}
