"""The start that a form's address asks for."""

from uuid import UUID

import sqlalchemy as sa
from fastapi import Request

from engines.catalog import CATALOG
from engines.core.process import Process
from engines.models import MODELS
from service.api.access import owner, readable_job
from service.api.context import context_of
from service.api.offload import in_child
from service.api.routes.processes import named_preset
from service.api.stored import handle
from service.database.connection import Record
from service.database.tables import datasets, jobs, owned_by
from service.problems import ProblemError
from service.web.forms.drafts import Upload
from service.web.forms.earlier_runs import EarlierRun, JobFacts
from service.web.forms.starts import Start, carried_parts, from_job, from_preset, from_step, new_study, study_of_job


async def start_of(
    request: Request, process: Process, preset: str | None, job_id: str | None
) -> tuple[Start, Record | None]:
    """With the job that it comes from, if any. The query may also give that job's `step`, or a model to `study`."""
    query = request.query_params
    if not job_id:
        return _without_job(process, preset, query.get("study")), None
    # A share link reads its job, but not the files that were uploaded for it.
    await owner(request)
    job = await readable_job(request, job_id)
    step = _step_number(job, process, query.get("step"))
    is_rerun = step is None and job.process_id == process.id
    result = b"{}" if is_rerun else handle(job, only=carried_parts(CATALOG[job.process_id].leads_to))
    arguments = (process.id, step, await facts_of(request, job), handle(job, "inputs"), result)
    return await in_child(request, _from_run, *arguments, lane="pages"), job


async def facts_of(request: Request, job: Record) -> JobFacts:
    database = context_of(request).database
    found = await database.first(sa.select(jobs.c.lineage, jobs.c.file_inputs).where(jobs.c.id == job.id))
    lineage, file_inputs = found or (None, None)
    uploads = {
        pointer: Upload(UUID(options.pop("href").rpartition("/")[2]), options)
        for pointer, options in (file_inputs or {}).items()
    }
    if uploads:
        wanted = datasets.c.id.in_([upload.dataset_id for upload in uploads.values()])
        rows = await database.all(sa.select(datasets.c.id).where(owned_by(datasets, job.key_id), wanted))
        uploads = {at: upload for at, upload in uploads.items() if upload.dataset_id in {row.id for row in rows}}
    return JobFacts(job.id, job.process_id, job.preset, (lineage or {}).get("origins", {}), uploads)


def _without_job(process: Process, preset: str | None, study: str | None) -> Start:
    if process.find_studied and (study or preset == ""):
        studied_id, _, its_preset = (study or next(iter(MODELS))).partition("/")
        if not (studied := process.find_studied(studied_id)):
            raise ProblemError("no-such-process", "There is no such process to study.")
        return new_study(process, studied, named_preset(studied, its_preset).id if its_preset else None)
    if preset == "":
        return from_preset(process, None)
    return from_preset(process, named_preset(process, preset or next(iter(process.presets))).id)


def _step_number(job: Record, process: Process, step: str | None) -> int | None:
    earlier = CATALOG[job.process_id]
    numbers = {str(number): number for number, each in enumerate(earlier.leads_to) if each.process_id == process.id}
    if step in numbers:
        return numbers[step]
    if step is None and (earlier is process or (process.find_studied and process.find_studied(earlier.id))):
        return None
    raise ProblemError("not-found", f"A run of {earlier.id} has no such step to {process.id}.")


def _from_run(process_id: str, step: int | None, job: JobFacts, inputs_json: bytes, result_json: bytes) -> Start:
    run = EarlierRun(job, inputs_json, result_json)
    if step is not None:
        return from_step(run, CATALOG[job.process_id].leads_to[step])
    return from_job(run, {}) if process_id == job.process_id else study_of_job(process_id, run)
