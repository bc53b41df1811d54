"""Where a report's sliders are sent: to be tried with nothing stored, or kept as a new run."""

from collections.abc import Mapping

import orjson
from fastapi import APIRouter, Request, Response

from engines.catalog import CATALOG
from engines.core.process import Json
from schemas.core.errors import InvalidInputsError
from schemas.core.labels import path_label
from schemas.core.pointers import to_path
from service.api.access import Job, Owner
from service.api.offload import in_child
from service.api.replies import json_reply
from service.api.routes.previews import run_unstored
from service.api.stored import handle
from service.api.submission import Submission
from service.exports.prose import input_labels
from service.exports.report import glance
from service.exports.wording import spaced
from service.problems import ProblemError
from service.readers.source import File
from service.settings import Settings
from service.web.forms.addresses import facts_of
from service.web.forms.controls import form_schema
from service.web.forms.dials import MAX_DIALS, dials_of
from service.web.forms.earlier_runs import EarlierRun, JobFacts
from service.web.forms.requests import file_inputs, request_inputs
from service.web.forms.routes import details_of, run_and_show
from service.web.forms.starts import from_job
from service.web.forms.typed import from_typed
from service.web.forms.wording import in_form_words

router = APIRouter(include_in_schema=False)


@router.post("/jobs/{job_id}/what-if")
async def what_if(request: Request, key_id: Owner, job: Job) -> Response:
    async with request.form(max_files=0, max_fields=MAX_DIALS + 1) as form:
        typed = {name: str(text) for name, text in form.items()}
    arguments = (await facts_of(request, job), handle(job, "inputs"), typed, details_of(job))
    body, files = await in_child(request, _changed_request, *arguments, lane="pages")
    try:
        if typed.get("action") == "keep":
            return await run_and_show(request, key_id, job.process_id, body, files)
        return json_reply(await Submission(request, key_id, job.process_id, body).in_child(_glance, lane="pages"))
    except InvalidInputsError as error:
        pointer, detail = error.problems[0]
        place = path_label(to_path(pointer)[1:], form_schema(job.process_id)) if pointer else ""
        said = in_form_words(detail, input_labels(job.process_id))
        raise ProblemError("invalid-request", f"{spaced(place)}: {said}" if place else said) from None


def _changed_request(job: JobFacts, inputs_json: bytes, typed: dict[str, str], details: Json) -> tuple[bytes, Json]:
    run = EarlierRun(job, inputs_json)
    changes = {
        dial.pointer: from_typed(typed[dial.name], dial.schema)
        for dial in dials_of(CATALOG[job.process_id], run.inputs)
        if typed.get(dial.name, dial.text).strip() != dial.text
    }
    start = from_job(run, changes)
    return orjson.dumps({"inputs": request_inputs(start.draft, start), **details}), file_inputs(start.draft)


def _glance(process_id: str, body: bytes, fetched: Mapping[str, File], settings: Settings) -> Json:
    return glance(run_unstored(process_id, body, fetched, settings))
