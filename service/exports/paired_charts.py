"""The same chart of two runs, side by side on shared scales."""

from engines.core.process import Json
from service.exports.charts import CONCATENATIONS

_WIDTH, _HEIGHT = 400, 260
_CHANNELS = ("color", "fill", "stroke", "strokeDash", "shape", "opacity", "size")
_OF_THE_WHOLE = ("$schema", "config", "description", "title")


def side_by_side(older: Json, newer: Json) -> Json:
    """A chart of several panels becomes a row for each panel, so that each pair has scales of its own."""
    rows: dict[str, list[Json]] = {}
    has_one_title = older.get("title") == newer.get("title")
    for side, drawn in (("Older run", older), ("Newer run", newer)):
        subtitle = {} if has_one_title or not isinstance(drawn.get("title"), str) else {"subtitle": drawn["title"]}
        for key, (name, panel) in _panels({k: v for k, v in drawn.items() if k not in _OF_THE_WHOLE}).items():
            title = {"text": f"{side}: {name}" if name else side, "fontSize": 13, "offset": 22, "limit": _WIDTH}
            height = _HEIGHT if not key else _HEIGHT // 2
            sized = {"height": height, **panel, "width": _WIDTH, "title": title | subtitle}
            rows.setdefault(key, []).append(sized)
    shared = {"scale": dict.fromkeys(("x", "y", *_CHANNELS), "shared")}
    return {
        **{key: newer[key] for key in _OF_THE_WHOLE if key in newer and (has_one_title or key != "title")},
        "vconcat": [{"hconcat": pair, "spacing": 40, "resolve": shared} for pair in rows.values()],
        "resolve": {"scale": dict.fromkeys(_CHANNELS, "independent")},
    }


def _panels(drawn: Json) -> dict[str, tuple[str, Json]]:
    """Each panel with its name, by a key that the same panel of another run has too."""
    if field := drawn.get("facet", {}).get("field"):
        groups: dict[str, list[Json]] = {}
        for row in drawn["data"]["values"]:
            groups.setdefault(str(row[field]), []).append(row)
        return {name: (name, {**drawn["spec"], "data": {"values": rows}}) for name, rows in groups.items()}
    if views := next((drawn[key] for key in CONCATENATIONS if key in drawn), None):
        inherited = {"data": drawn["data"]} if "data" in drawn else {}
        names = [view["title"] if isinstance(view.get("title"), str) else "" for view in views]
        return {
            name or str(place): (name, inherited | view)
            for place, (name, view) in enumerate(zip(names, views, strict=True))
        }
    return {"": ("", drawn)}
