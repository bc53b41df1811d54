"""What a report offers to do next: its process's next steps, its own form again, a study of it, and sliders."""

from typing import Any, NamedTuple
from uuid import UUID

import orjson
from fastapi import Request

from engines.catalog import CATALOG
from service.api.offload import in_child
from service.api.stored import handle
from service.database.connection import Record
from service.web.forms.dials import dials_of
from service.web.forms.starts import UNCERTAINTY, carried_parts, has_value


class StepLink(NamedTuple):
    title: str
    path: str
    is_minor: bool = False


async def report_tools(request: Request, job: Record) -> dict[str, Any]:
    """The values that next_steps.html and what_if.html need."""
    if job.status != "successful" or not request.state.caller.may_own:
        return {"next_steps": [], "dials": []}
    documents = (handle(job, "inputs"), handle(job, only=carried_parts(CATALOG[job.process_id].leads_to)))
    return await in_child(request, _tools, job.id, job.process_id, job.currency, *documents, lane="pages")


def _tools(
    job_id: UUID, process_id: str, currency: str | None, inputs_json: bytes, result_json: bytes
) -> dict[str, Any]:
    process, result = CATALOG[process_id], orjson.loads(result_json)
    steps = [
        StepLink(step.title, f"/processes/{step.process_id}?job={job_id}&step={number}")
        for number, step in enumerate(process.leads_to)
        if all(has_value(result, pointer) for pointer in step.from_result.values())
    ]
    steps.append(StepLink("Change the inputs", f"/processes/{process_id}?job={job_id}", is_minor=True))
    if not process.find_studied:
        steps.append(StepLink("How sure is this?", f"/processes/{UNCERTAINTY}?job={job_id}", is_minor=True))
    dials = dials_of(process, orjson.loads(inputs_json), currency) if process.sliders else []
    return {"next_steps": steps, "dials": dials}
