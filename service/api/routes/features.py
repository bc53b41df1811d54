"""A job's layers as OGC API - Features. The job's own address is their landing page."""

import math
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.responses import JSONResponse

from engines.catalog import CATALOG
from engines.core.process import Json
from schemas.core.errors import InvalidInputsError
from service.api.access import Job
from service.api.context import context_of
from service.api.documents import Collection, CollectionList, Conformance, FeaturePage
from service.api.job_replies import stored
from service.api.openapi import file_reply
from service.api.replies import GEOJSON, json_reply, link, own_links, reply, this_path
from service.api.routes.downloads import LayerName, no_layer
from service.exports.layers import layer_extents, select_features
from service.problems import ProblemError

router = APIRouter(prefix="/jobs/{job_id}", tags=["Layers"])

MAX_FEATURES_A_PAGE = 10_000
SCHEMA = "application/schema+json"
_FEATURES = "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/"
_CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"


class GeoJsonResponse(JSONResponse):
    media_type = GEOJSON


async def _collections(request: Request, job: Job) -> dict[str, Json]:
    tables = CATALOG[job.process_id].table_schemas
    collections = {}
    for name, box in (await context_of(request).in_child(layer_extents, await stored(request, job))).items():
        path = f"/jobs/{job.id}/collections/{name}"
        collections[name] = {
            "id": name,
            "title": name.replace("_", " ").capitalize(),
            "description": tables[name]["description"],
            "itemType": "feature",
            **({"extent": {"spatial": {"bbox": [box], "crs": _CRS84}}} if box else {}),
            "links": [
                link(request, path, "self", "This layer"),
                link(request, f"{path}/items", "items", "Its features", GEOJSON),
                link(request, f"{path}/schema", "describedby", "Its fields", SCHEMA),
                link(request, f"/jobs/{job.id}/layers/{name}.geojson", "enclosure", "The whole layer", GEOJSON),
            ],
        }
    return collections


@router.get("/conformance", response_model=Conformance)
async def layer_conformance(request: Request, job: Job) -> Response:
    return reply(request, {"conformsTo": [_FEATURES + name for name in ("core", "oas30", "geojson")]}, "Conformance")


@router.get("/collections", response_model=CollectionList)
async def list_layers(request: Request, job: Job) -> Response:
    collections = list((await _collections(request, job)).values())
    return reply(request, {"collections": collections, "links": own_links(request)}, "Layers")


@router.get("/collections/{layer}", response_model=Collection)
async def describe_layer(request: Request, job: Job, layer: LayerName) -> Response:
    if not (collection := (await _collections(request, job)).get(layer)):
        raise no_layer()
    return reply(request, collection, collection["title"])


@router.get("/collections/{layer}/schema", response_class=Response, responses=file_reply(SCHEMA))
async def layer_schema(request: Request, job: Job, layer: LayerName) -> Response:
    """JSON Schema of a feature, from which GDAL takes the type of a field that starts with nulls."""
    if layer not in await _collections(request, job):
        raise no_layer()
    kept = ("type", "description", "x-unit")
    fields = CATALOG[job.process_id].table_fields(layer)
    properties = {name: {key: field[key] for key in kept if key in field} for name, field in fields.items()}
    feature = {"properties": {"type": "object", "properties": properties}}
    return json_reply({"type": "object", "properties": feature}, media_type=SCHEMA)


@router.get("/collections/{layer}/items", response_model=FeaturePage, response_class=GeoJsonResponse)
async def list_features(
    request: Request,
    job: Job,
    layer: LayerName,
    limit: Annotated[
        int, Query(ge=1, description="Most features on a page.", json_schema_extra={"maximum": MAX_FEATURES_A_PAGE})
    ] = 1000,
    offset: Annotated[int, Query(ge=0, le=10**9, description="Features to skip.")] = 0,
    bbox: Annotated[str | None, Query(description="West, south, east, north, in degrees.")] = None,
    datetime: Annotated[str | None, Query(description="Features have no time, so all of them match.")] = None,
) -> Response:
    end = offset + min(limit, MAX_FEATURES_A_PAGE)
    features, matched = await _select(request, job, layer, _box(bbox) if bbox else None, slice(offset, end))
    links = own_links(request, GEOJSON)
    if end < matched:
        links.append(link(request, this_path(request, offset=end), "next", "More", GEOJSON))
    counts = {"numberMatched": matched, "numberReturned": len(features)}
    document = {"type": "FeatureCollection", **counts, "features": features, "links": links}
    return reply(request, document, f"Features of {layer}", media_type=GEOJSON)


@router.options("/collections/{layer}/items", include_in_schema=False)
async def feature_methods(job: Job) -> Response:
    """QGIS asks this to learn whether it may edit the layer."""
    return Response(headers={"Allow": "GET, HEAD, OPTIONS"})


@router.get("/collections/{layer}/items/{feature_id}", response_model=dict[str, Any], response_class=GeoJsonResponse)
async def get_feature(
    request: Request, job: Job, layer: LayerName, feature_id: Annotated[str, Path(description="The feature's id.")]
) -> Response:
    number = int(feature_id) if feature_id.isdecimal() and len(feature_id) < 10 else 0
    features, _ = await _select(request, job, layer, None, slice(max(number - 1, 0), number))
    if not features:
        raise ProblemError("not-found", "The layer has no such feature.")
    links = [
        *own_links(request, GEOJSON),
        link(request, f"/jobs/{job.id}/collections/{layer}", "collection", "Its layer"),
    ]
    return reply(request, {**features[0], "links": links}, f"Feature {number} of {layer}", media_type=GEOJSON)


async def _select(
    request: Request, job: Job, layer: str, box: list[float] | None, page: slice
) -> tuple[list[Json], int]:
    found = await context_of(request).in_child(select_features, await stored(request, job), layer, box, page)
    if found is None:
        raise no_layer()
    return found


def _box(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    box = [*numbers[:2], *numbers[3:5]] if len(numbers) == 6 else numbers
    if len(box) != 4 or not all(map(math.isfinite, box)) or box[1] > box[3]:
        raise InvalidInputsError.at(["query", "bbox"], "Give west, south, east and north, separated by commas.")
    return box
