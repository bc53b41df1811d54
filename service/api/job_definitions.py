"""What the API's definition says of a run's replies, their headers and its callbacks."""

from typing import Any

from engines.core.process import Json
from schemas.core.outline import Schema
from service.api.components import named
from service.api.documents import StatusInfo
from service.api.replies import JSON

Replies = dict[int | str, dict[str, Any]]


def header(description: str) -> Json:
    return {"description": description, "schema": {"type": "string"}}


def result_reply(result: Schema) -> Schema:
    """The result, or what stands for it when `response` is "document"."""
    return {"anyOf": [result, _document(result)]}


def _document(result: Schema) -> Schema:
    text = {"type": "string"}
    qualified = {"type": "object", "required": ["value"], "properties": {"value": result}}
    reference = {"type": "object", "required": ["href"], "properties": {"href": text, "type": text}}
    return {
        "type": "object",
        "description": 'The reply when `response` is "document". The result is in `value`, and its members beside it.',
        "required": ["result"],
        "properties": {"result": {"anyOf": [qualified, result, reference]}},
    }


def _callback(field: str, description: str, body: Schema) -> Json:
    job_id = {"name": "Reefcast-Job-Id", "in": "header", "required": True, **header("The job's id.")}
    post = {
        "description": description,
        "parameters": [job_id],
        "requestBody": {"required": True, "content": {JSON: {"schema": body}}},
        "responses": {"2XX": {"description": "Received. After any other reply, the callback is sent again."}},
    }
    return {f"{{$request.body#/subscriber/{field}}}": {"post": post}}


CALLBACKS = {
    "started": _callback("inProgressUri", "The job has started.", named("StatusInfo")),
    "succeeded": _callback("successUri", "The job's result.", _document(named("Result"))),
    "failed": _callback("failedUri", "The job has failed.", named("StatusInfo")),
}

RESULT_REPLIES: Replies = {
    200: {"description": 'The result; or {"result": {"value": ...}} if the request\'s `response` was "document".'},
    204: {
        "description": "The result was asked for by reference.",
        "headers": {"Link": header("The result's address.")},
    },
}

_APPLIED = {"Preference-Applied": header("The parts of `Prefer` that were honoured.")}
EXECUTION_REPLIES: Replies = {
    200: {**RESULT_REPLIES[200], "headers": {"Link": header("The stored job, as `rel=monitor`."), **_APPLIED}},
    201: {"model": StatusInfo, "description": "The job, whose address is in Location.", "headers": _APPLIED},
    204: RESULT_REPLIES[204],
}
