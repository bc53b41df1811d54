"""A process's form, and where it is sent."""

import json
from typing import Any
from uuid import UUID

import orjson
from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData, UploadFile

from engines.core.process import Process
from schemas.core.errors import InvalidInputsError
from schemas.core.outline import outline
from service.api.access import Owner, readable_job
from service.api.context import context_of
from service.api.job_replies import stored
from service.api.replies import base_url
from service.api.routes.processes import NamedProcess, description_of, named_preset
from service.api.submission import Submission
from service.database.datasets import store_dataset
from service.problems import ProblemError
from service.readers.description import describe_file
from service.readers.source import File, FileError
from service.web.form_fields import form_for
from service.web.form_values import FormReader
from service.web.rendering import page

router = APIRouter(include_in_schema=False)

MAX_FIELDS, MAX_FILES = 50_000, 1000
MAX_FORM_BYTES = 5_000_000


async def form_page(request: Request, process: Process, preset: str | None, job_id: str | None) -> Response:
    if job_id:
        earlier = await readable_job(request, job_id)
        if len(resolved := await stored(request, earlier, "inputs")) > MAX_FORM_BYTES:
            raise ProblemError("invalid-request", "This job's inputs are too long for a form. Start from a preset.")
        chosen, inputs = process.presets.get(earlier.preset), orjson.loads(resolved)
    else:
        chosen = None if preset == "" else named_preset(process, preset or next(iter(process.presets)))
        inputs = chosen.inputs if chosen else {}
    form, description = form_for(process, inputs, []), description_of(request, process)
    return page(
        request, "process.html", title=process.title, process=process, preset=chosen, form=form, document=description
    )


@router.post("/processes/{process_id}")
async def submit_form(request: Request, process: NamedProcess, key_id: Owner) -> Response:
    context = context_of(request)
    settings = context.settings
    async with request.form(max_files=MAX_FILES, max_fields=MAX_FIELDS, max_part_size=settings.max_body_bytes) as form:
        reader = FormReader(form, await _keep_uploads(request, key_id, form), settings.max_json_depth)
        inputs = reader.read(outline(process.inputs)) or {}
        preset = process.presets.get(str(form.get("preset")))
    try:
        if reader.problems:
            raise InvalidInputsError(reader.problems)
        submission = Submission(request, key_id, process.id, json.dumps({"inputs": inputs}).encode())
        # The form holds every input, so the preset is only recorded, for the report to say what it made up.
        job, _ = await submission.store(settings.express_seconds, preset=preset.id if preset else None)
    except InvalidInputsError as error:
        values: dict[str, Any] = {"process": process, "preset": preset, "document": description_of(request, process)}
        return page(
            request, "process.html", 400, title=process.title, form=form_for(process, inputs, error.problems), **values
        )
    assert job is not None
    return Response(status_code=303, headers={"Location": f"{base_url(request)}/jobs/{job.id}"})


async def _keep_uploads(request: Request, key_id: UUID | None, form: FormData) -> dict[str, str]:
    """Each file becomes a dataset, so that a form which comes back with errors still has it."""
    context, addresses = context_of(request), {}
    for name, upload in form.multi_items():
        if isinstance(upload, UploadFile) and upload.filename:
            file = File(await upload.read(), upload.filename)
            try:
                reading = await context.in_child(describe_file, file, None, context.settings)
            except FileError as error:
                # The run says the same beside the field, unless the form's options put it right.
                reading = {"warnings": [{"code": "unreadable", "message": str(error)}]}
            dataset = await store_dataset(context.database, key_id, file, reading, context.settings)
            addresses[name.removeprefix("file:")] = f"/datasets/{dataset.id}"
    return addresses
