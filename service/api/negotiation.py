"""What a caller asks for in its Accept, Accept-Encoding and Prefer headers."""

import re

from fastapi import Request
from starlette.datastructures import Headers

HTML = "text/html"

_WEIGHT = re.compile(r";\s*q\s*=\s*(\d*\.?\d+)")
_WAIT = re.compile(r'wait\s*=\s*"?(\d{1,9})\d*"?')


def wants_html(request: Request) -> bool:
    """A tie goes to JSON, unless HTML alone is asked for by name."""
    if form := request.query_params.get("f"):
        return form == "html"
    weights = _weights(request.headers, "accept")
    html = _weight_of(weights, HTML, "text/*", "*/*")
    if named_json := [weight for name, weight in weights.items() if "json" in name]:
        return html > max(named_json)
    json = _weight_of(weights, "application/*", "*/*")
    return html > json or (html == json > 0 and HTML in weights)


def accepts_gzip(headers: Headers) -> bool:
    weights = _weights(headers, "accept-encoding")
    gzip = _weight_of(weights, "gzip", "*")
    return gzip > 0 and gzip >= weights.get("identity", 0)


def preferences(request: Request, most_seconds: float) -> tuple[float, list[str]]:
    """Seconds to wait for a result, and the preferences that are honoured (RFC 7240)."""
    given = [entry.partition(";")[0].strip() for entry in _entries(request.headers, "prefer")]
    applied = ["respond-async"] if "respond-async" in given else []
    if waits := [int(found[1]) for found in map(_WAIT.fullmatch, given) if found]:
        seconds = min(waits[0], most_seconds)
        return seconds, [*applied, f"wait={int(seconds)}"]
    return 0 if applied else most_seconds, applied


def _entries(headers: Headers, name: str) -> list[str]:
    """A header may be repeated, or list its entries with commas."""
    return [entry for line in headers.getlist(name) for entry in line.lower().split(",")]


def _weights(headers: Headers, name: str) -> dict[str, float]:
    weights = {}
    for entry in _entries(headers, name):
        given = _WEIGHT.search(entry)
        weights[entry.partition(";")[0].strip()] = float(given[1]) if given else 1.0
    return weights


def _weight_of(weights: dict[str, float], *names: str) -> float:
    """That of the first name that is listed, so give the most specific first."""
    return next((weights[name] for name in names if name in weights), 0)
