"""A job's layers as OGC API - Features. The job's own address is their landing page."""

from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Depends, Path, Query, Request, Response
from fastapi.responses import JSONResponse

from engines.catalog import CATALOG
from engines.core.process import Json
from service.api.access import Job
from service.api.documents import Collection, CollectionList, Conformance, FeaturePage
from service.api.feature_queries import BBOX, any_time, takes_only, wanted_box
from service.api.layers import Layer, count_of, layers_of, named_layer, page_of
from service.api.offload import in_one_chunk
from service.api.openapi import file_reply
from service.api.paging import limit_up_to
from service.api.replies import GEOJSON, attachment, document_link, json_reply, link, own_links, reply, this_path
from service.api.streams import Stream, long_reply
from service.exports.antimeridian import Box
from service.jobs.pieces import extent_of
from service.problems import ProblemError

router = APIRouter(prefix="/jobs/{job_id}", tags=["Layers"])

MAX_FEATURES_A_PAGE = 10_000
SCHEMA = "application/schema+json"
_FEATURES = "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/"
_CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
_PLAIN = [Depends(takes_only())]

LayerName = Annotated[str, Path(description="The layer's name.")]


class GeoJsonResponse(JSONResponse):
    media_type = GEOJSON


def _collection(request: Request, job: Job, name: str, layer: Layer) -> Json:
    path = f"/jobs/{job.id}/collections/{name}"
    box = extent_of([piece.extent for piece in layer.pieces if piece.extent])
    return {
        "id": name,
        "title": name.replace("_", " ").capitalize(),
        "description": CATALOG[job.process_id].table_schemas[name]["description"],
        "itemType": "feature",
        **({"extent": {"spatial": {"bbox": [box], "crs": _CRS84}}} if box else {}),
        "links": [
            document_link(request, path, "self", "This layer"),
            document_link(request, f"{path}/items", "items", "Its features", GEOJSON),
            link(request, f"{path}/schema", "describedby", "Its fields", SCHEMA),
            link(request, f"/jobs/{job.id}/layers/{name}.geojson", "enclosure", "The whole layer", GEOJSON),
        ],
    }


@router.get("/conformance", response_model=Conformance, dependencies=_PLAIN)
async def layer_conformance(request: Request, job: Job) -> Response:
    return reply(request, {"conformsTo": [_FEATURES + name for name in ("core", "oas30", "geojson")]}, "Conformance")


@router.get("/collections", response_model=CollectionList, dependencies=_PLAIN)
async def list_layers(request: Request, job: Job) -> Response:
    collections = [_collection(request, job, name, layer) for name, layer in (await layers_of(request, job)).items()]
    return reply(request, {"collections": collections, "links": own_links(request)}, "Layers")


@router.get("/collections/{layer}", response_model=Collection, dependencies=_PLAIN)
async def describe_layer(request: Request, job: Job, layer: LayerName) -> Response:
    collection = _collection(request, job, layer, await named_layer(request, job, layer))
    return reply(request, collection, collection["title"])


@router.get("/collections/{layer}/schema", response_class=Response, responses=file_reply(SCHEMA), dependencies=_PLAIN)
async def layer_schema(request: Request, job: Job, layer: LayerName) -> Response:
    """JSON Schema of a feature, from which GDAL takes the type of a field that starts with nulls."""
    await named_layer(request, job, layer)
    kept = ("type", "description", "x-unit")
    fields = CATALOG[job.process_id].table_fields(layer)
    properties = {name: {key: field[key] for key in kept if key in field} for name, field in fields.items()}
    feature = {"properties": {"type": "object", "properties": properties}}
    return json_reply({"type": "object", "properties": feature}, media_type=SCHEMA)


@router.get(
    "/collections/{layer}/items",
    response_model=FeaturePage,
    response_class=GeoJsonResponse,
    dependencies=[Depends(takes_only("limit", "offset", "bbox", "datetime")), Depends(any_time)],
    openapi_extra={"parameters": [BBOX]},
)
async def list_features(
    request: Request,
    job: Job,
    layer: LayerName,
    bbox: Annotated[Box | None, Depends(wanted_box)],
    limit: Annotated[int, limit_up_to(MAX_FEATURES_A_PAGE)] = 1000,
    offset: Annotated[int, Query(ge=0, le=10**9, description="Features to skip.")] = 0,
) -> Response:
    stored = await named_layer(request, job, layer)
    matched = await stored.touching(bbox) if bbox else stored.everything()
    page = page_of(matched, offset, min(limit, MAX_FEATURES_A_PAGE))
    links = own_links(request, GEOJSON)
    if (end := offset + count_of(page)) < count_of(matched):
        links.append(document_link(request, this_path(request, offset=end), "next", "More", GEOJSON))
    counts = (count_of(matched), count_of(page))
    before = b'{"type":"FeatureCollection","numberMatched":%d,"numberReturned":%d,"features":[' % counts
    text = stored.text(before, page, b'],"links":%b}' % orjson.dumps(links))
    return await long_reply(request, text, f"Features of {layer}", media_type=GEOJSON)


@router.options("/collections/{layer}/items", include_in_schema=False)
async def feature_methods(job: Job) -> Response:
    """QGIS asks this to learn whether it may edit the layer."""
    return Response(headers={"Allow": "GET, HEAD, OPTIONS"})


@router.get(
    "/collections/{layer}/items/{feature_id}",
    response_model=dict[str, Any],
    response_class=GeoJsonResponse,
    dependencies=_PLAIN,
)
async def get_feature(
    request: Request, job: Job, layer: LayerName, feature_id: Annotated[str, Path(description="The feature's id.")]
) -> Response:
    number = int(feature_id) if feature_id.isdecimal() and len(feature_id) < 10 else 0
    stored = await named_layer(request, job, layer)
    page = page_of(stored.everything(), number - 1, 1)
    if not count_of(page):
        raise ProblemError("not-found", "The layer has no such feature.")
    feature = orjson.loads(await anext(stored.text(b"", page, b"")))
    feature["links"] = [
        *own_links(request, GEOJSON),
        document_link(request, f"/jobs/{job.id}/collections/{layer}", "collection", "Its layer"),
    ]
    text = in_one_chunk(orjson.dumps(feature))
    return await long_reply(request, text, f"Feature {number} of {layer}", media_type=GEOJSON)


@router.get("/layers/{layer}.geojson", response_class=Response, responses=file_reply(GEOJSON))
async def get_geojson(request: Request, job: Job, layer: LayerName) -> Response:
    """The whole layer as one file."""
    stored = await named_layer(request, job, layer)
    text = stored.text(b'{"type":"FeatureCollection","features":[', stored.everything(), b"]}")
    return Stream(text, GEOJSON, attachment(f"{layer}.geojson"))
