"""The query parameters of OGC API - Features, which must refuse what they do not know."""

import math
from collections.abc import Awaitable, Callable
from typing import Annotated

from fastapi import Query, Request

from schemas.core.errors import InvalidInputsError
from schemas.core.fields import suggest
from service.api.intervals import interval
from service.exports.antimeridian import Box

# FastAPI cannot declare a list that is given with commas.
BBOX = {
    "name": "bbox",
    "in": "query",
    "description": "West, south, east and north, in degrees. With six numbers, the two heights are ignored.",
    "style": "form",
    "explode": False,
    "schema": {"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}},
}


def takes_only(*names: str) -> Callable[[Request], Awaitable[None]]:
    known = [*names, "f"]

    async def check(request: Request) -> None:
        for name, value in request.query_params.multi_items():
            if name not in known:
                detail = f"This address has no such parameter. {suggest(name, known)}"
                raise InvalidInputsError.at(["query", name[:100]], detail)
            if name == "f" and value not in ("json", "html"):
                raise InvalidInputsError.at(["query", name], "The choices are: json, html.")

    return check


async def any_time(
    datetime: Annotated[str | None, Query(description="Features have no time, so all of them match.")] = None,
) -> None:
    if datetime is not None:
        interval(datetime)


async def wanted_box(request: Request) -> Box | None:
    # Some generated clients repeat the parameter, whatever the definition says.
    given = request.query_params.getlist("bbox")
    if not given:
        return None
    try:
        numbers = [float(part) for part in ",".join(given).split(",")]
    except ValueError:
        numbers = []
    if len(numbers) not in (4, 6) or not all(map(math.isfinite, numbers)):
        raise InvalidInputsError.at(["query", "bbox"], "Give west, south, east and north, separated by commas.")
    middle = len(numbers) // 2
    (west, south), (east, north) = numbers[:2], numbers[middle : middle + 2]
    if not (-90 <= south <= north <= 90 and max(abs(west), abs(east)) <= 180):
        detail = "Longitudes run from -180 to 180 and latitudes from -90 to 90, and south comes before north."
        raise InvalidInputsError.at(["query", "bbox"], detail)
    return west, south, east, north
