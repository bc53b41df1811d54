"""The API's definition in OpenAPI 3.0, with a typed request and result for every process."""

from copy import deepcopy
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from engines.catalog import CATALOG
from engines.core.inputs import MAX_REPLACED
from engines.core.process import Json, Process
from engines.core.results import reefcast_version
from schemas.core.outline import Schema, outline
from service.api.components import named, with_shared_named
from service.api.dialects import as_openapi, as_patch, defaults_in_words, left_open
from service.api.documents import Problem
from service.api.errors import PROBLEM
from service.api.job_definitions import CALLBACKS, header, result_reply
from service.api.negotiation import HTML
from service.api.replies import JSON
from service.intake.embedded_files import FileInput
from service.intake.request import ExecuteRequest, JobDetails
from service.problems import KINDS

DESCRIPTION = (
    "Tells a coastal agency what a decision will do to its fish and its money: restoring oyster reef, closing an "
    "area, cutting effort or raising a size limit."
)
OPEN_TAGS = ("Service", "Processes", "Species")
_ALWAYS_POSSIBLE = (400, 403, 404, 429, 500, 503)
_REPLACE = {
    "type": "array",
    "items": {"type": "string"},
    "maxItems": MAX_REPLACED,
    "description": "Pointers to inputs whose values replace the preset's whole and are not merged, such as /fleets.",
}
_FORMAT = {"name": "f", "in": "query", "description": "JSON or a page, whatever the Accept header says."}


def file_reply(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that gives a file."""
    content = {
        name: {"schema": {} if "json" in name else {"type": "string", "format": "binary"}} for name in media_types
    }
    return {200: {"description": "The file.", "content": content}}


def preset_schema(process: Process) -> Schema:
    description = "A complete set of inputs, over which the others are laid as a JSON Merge Patch."
    return {"type": "string", "enum": list(process.presets), "description": description}


def patch_of(process: Process, file_schema: Schema) -> Schema:
    """A process's inputs as a request may give them."""
    whole = outline(process.inputs)
    fields = {
        name: {**field, "description": f"{field['description']} Required unless a preset gives it."}
        if name in whole.get("required", ())
        else field
        for name, field in whole["properties"].items()
    }
    return as_patch(
        {**whole, "properties": {"preset": preset_schema(process), "replace": _REPLACE, **fields}}, file_schema
    )


def definition(app: FastAPI) -> Json:
    document = get_openapi(title="Reefcast", version=reefcast_version(), description=DESCRIPTION, routes=app.routes)
    schemas = document["components"]["schemas"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    schemas.update(Problem=outline(Problem), File=defaults_in_words(outline(FileInput)))
    schemas.update(ExecuteRequest=defaults_in_words(outline(ExecuteRequest)))
    schemas.update(JobDetails=outline(JobDetails))
    document["paths"]["/processes/{process_id}/execution"]["post"]["callbacks"] = CALLBACKS
    for path in document["paths"].values():
        for operation in path.values():
            _complete(operation)
    document["paths"] = _process_paths(document["paths"], schemas) | document["paths"]
    document["components"] = {
        "schemas": with_shared_named({name: as_openapi(left_open(schema)) for name, schema in schemas.items()}),
        # QGIS takes its page size from here.
        "parameters": {"limit": _parameter(document, "/jobs/{job_id}/collections/{layer}/items", "limit")},
        "responses": {f"Error{status}": _error_reply(status) for status, _ in KINDS.values()},
        "securitySchemes": {"key": {"type": "http", "scheme": "bearer", "description": "Needed once any key exists."}},
    }
    tags = [{"name": process.id, "description": process.title} for process in CATALOG.values()]
    return {**document, "openapi": "3.0.3", "tags": tags}


def _parameter(document: Json, path: str, name: str) -> Json:
    return next(found for found in document["paths"][path]["get"]["parameters"] if found["name"] == name)


def _error_reply(status: int) -> Json:
    titles = "; or: ".join(title for code, title in KINDS.values() if code == status)
    reply: Json = {"description": f"{titles}.", "content": {PROBLEM: {"schema": named("Problem")}, HTML: {}}}
    if status in (429, 503):
        reply["headers"] = {"Retry-After": header("Seconds to wait before trying again.")}
    return reply


def _complete(operation: Json) -> None:
    responses = operation["responses"]
    responses.pop("422", None)
    for parameter in operation.setdefault("parameters", []):
        parameter["schema"] = {k: v for k, v in as_openapi(parameter["schema"]).items() if k != "nullable"}
    if "201" in responses:
        responses["201"].setdefault("headers", {})["Location"] = header("The address of what was made.")
    contents = [reply.get("content", {}) for reply in responses.values()]
    for content in contents:
        for media in content.values():
            media["schema"] = as_openapi(media.get("schema", {}))
    if pages := [content for content in contents if JSON in content or "$ref" in str(content)]:
        for content in pages:
            content[HTML] = {"schema": {"type": "string"}}
        operation["parameters"].append({**_FORMAT, "schema": {"type": "string", "enum": ["json", "html"]}})
    is_open = operation["tags"][0] in OPEN_TAGS
    operation["security"] = [{}] if is_open else [{"key": []}, {}]
    for status in _ALWAYS_POSSIBLE if is_open else sorted({code for code, _ in KINDS.values()} - {405}):
        responses[str(status)] = {"$ref": f"#/components/responses/Error{status}"}


def _process_paths(paths: Json, schemas: Json) -> Json:
    typed = {}
    for process in CATALOG.values():
        name = process.id.title().replace("-", "")
        request = schemas["ExecuteRequest"]
        schemas[f"{name}Inputs"] = patch_of(process, named("File"))
        schemas[f"{name}Request"] = {
            **request,
            "properties": {**request["properties"], "inputs": named(f"{name}Inputs")},
        }
        schemas[f"{name}Result"] = outline(process.result)
        examples = {p.id: {"summary": p.title, "value": {"inputs": {"preset": p.id}}} for p in process.presets.values()}
        for action, verb in (("execution", "run"), ("validation", "validate")):
            operation = deepcopy(paths[f"/processes/{{process_id}}/{action}"]["post"])
            operation.update(tags=[process.id], operationId=f"{verb}_{process.id.replace('-', '_')}")
            operation["parameters"] = [found for found in operation["parameters"] if found["in"] != "path"]
            operation["requestBody"]["content"][JSON] = {"schema": named(f"{name}Request"), "examples": examples}
            if action == "execution":
                operation.update(summary=process.title, description=process.description)
                operation["responses"]["200"]["content"][JSON]["schema"] = result_reply(named(f"{name}Result"))
            typed[f"/processes/{process.id}/{action}"] = {"post": operation}
    return typed
