"""A process's form, and where it is sent: to be run, or to come back changed."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import orjson
from fastapi import APIRouter, Request, Response

from engines.catalog import CATALOG
from engines.core.process import Json, Process
from engines.models import MODELS
from schemas.core.errors import InputProblem, InvalidInputsError
from schemas.core.outline import outline
from service.api.access import Owner
from service.api.context import context_of
from service.api.replies import base_url, this_path
from service.api.routes.processes import NamedProcess, description_of
from service.api.submission import Submission
from service.database.connection import Record
from service.intake.request import JobDetails
from service.web.forms.addresses import start_of
from service.web.forms.drafts import without_example
from service.web.forms.field_tree import field_tree
from service.web.forms.messages import annotate, attach
from service.web.forms.offers import offer_attributes, offer_places, suggest_names
from service.web.forms.previews import preview_uploads
from service.web.forms.reading import FormReader
from service.web.forms.requests import file_inputs, request_inputs
from service.web.forms.starts import Start
from service.web.forms.uploads import read_uploads, recent_datasets, single_options
from service.web.rendering import page

router = APIRouter(include_in_schema=False)

MAX_FIELDS, MAX_FILES = 50_000, 1000
DETAILS = tuple(JobDetails.model_fields)


async def form_page(request: Request, process: Process, preset: str | None, job_id: str | None) -> Response:
    start, job = await start_of(request, process, preset, job_id)
    details = details_of(job) if job else {}
    if job and job.process_id != process.id:
        details.pop("title", None)
    return await _page(request, start, job, start.draft, details)


@router.post("/processes/{process_id}")
async def submit_form(request: Request, process: NamedProcess, key_id: Owner) -> Response:
    most_bytes = context_of(request).settings.max_body_bytes
    query = request.query_params
    async with request.form(max_files=MAX_FILES, max_fields=MAX_FIELDS, max_part_size=most_bytes) as form:
        start, job = await start_of(request, process, query.get("preset"), query.get("job"))
        reader = FormReader(form, start, await read_uploads(request, key_id, form))
    draft = reader.read(start.schema) or {}
    details = {name: reader.text(name) for name in DETAILS if reader.text(name)}
    if reader.action == "clear-example":
        draft = without_example(draft)
    if reader.action != "run" or reader.problems or reader.opened:
        problems = InvalidInputsError(reader.problems).under("inputs").problems
        return await _page(request, start, job, draft, details, problems, reader.opened)
    if job:
        # A new file's own years must not be overruled by those that were carried over with the old one.
        await preview_uploads(request, start, draft)
    body = orjson.dumps({"inputs": request_inputs(draft, start), **details})
    try:
        return await run_and_show(request, key_id, process.id, body, file_inputs(draft))
    except InvalidInputsError as error:
        return await _page(request, start, job, draft, details, error.problems)


async def run_and_show(request: Request, key_id: UUID | None, process_id: str, body: bytes, files: Json) -> Response:
    seconds = context_of(request).settings.express_seconds
    job, _ = await Submission(request, key_id, process_id, body).store(seconds, file_inputs=files or None)
    assert job is not None
    return Response(status_code=303, headers={"Location": f"{base_url(request)}/jobs/{job.id}"})


def details_of(job: Record) -> dict[str, str]:
    return {name: getattr(job, name) for name in DETAILS if getattr(job, name)}


async def _page(
    request: Request,
    start: Start,
    job: Record | None,
    draft: Json,
    details: dict[str, str],
    problems: Sequence[InputProblem] = (),
    opened: Sequence[str] = (),
) -> Response:
    process = CATALOG[start.process_id]
    previews = await preview_uploads(request, start, draft)
    form = field_tree(draft, start.schema)
    annotate(form, previews, opened)
    spreads = offer_places(form, start.studied_id)
    offer_attributes(form, previews)
    suggest_names(form, previews)
    attach(form, [InputProblem(at.removeprefix("/inputs"), said) for at, said in problems if at[1:] not in DETAILS])
    values: dict[str, Any] = {
        "process": process,
        "document": description_of(request, process),
        "start": start,
        "job": job,
        "models": MODELS,
        "action": base_url(request) + this_path(request, f=None),
        "form": form,
        "spreads": spreads,
        "previews": previews,
        "file_options": single_options(),
        "datasets": await recent_datasets(request),
        "details": [
            (name, outline(JobDetails)["properties"][name], details.get(name, ""), dict(problems).get(f"/{name}"))
            for name in DETAILS
        ],
        "is_refused": bool(problems),
    }
    return page(request, "process.html", 400 if problems else 200, title=process.title, **values)
