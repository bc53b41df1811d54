"""Run a process and store nothing, as a slider needs."""

from collections.abc import Mapping
from typing import Annotated

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from engines.catalog import CATALOG
from engines.core.results import execute
from schemas.core.errors import InvalidInputsError, NoSolutionError
from schemas.core.fields import about
from schemas.core.results import Result
from service.api.access import Owner
from service.api.routes.execution import EXECUTE_BODY
from service.api.routes.processes import NamedProcess
from service.api.streams import long_reply
from service.api.submission import Submission
from service.exports.charts import drawn_charts, to_svg
from service.exports.runs import FinishedRun
from service.intake.request import read_request
from service.problems import ProblemError
from service.readers.source import File
from service.settings import Settings

router = APIRouter(tags=["Running any process"])


class Preview(BaseModel):
    answer: Annotated[str, about("The result in a sentence or two.")]
    result: Annotated[Result, about("What a stored run would give.")]
    chart: Annotated[str | None, about("The first chart as SVG, if it was asked for and there is one.")]
    finding: Annotated[str | None, about("What that chart shows, in a sentence.")]


@router.post("/processes/{process_id}/preview", response_model=Preview, openapi_extra=EXECUTE_BODY)
async def preview(
    request: Request,
    process: NamedProcess,
    key_id: Owner,
    chart: Annotated[bool, Query(description="Also draw the first chart.")] = False,
) -> Response:
    """Takes the request of an execution, and makes no job. Studies are refused, since they need the workers."""
    if process.find_studied:
        raise ProblemError("invalid-request", f"A study cannot be previewed. Use /processes/{process.id}/execution.")
    submission = Submission(request, key_id, process.id, await request.body())
    try:
        # The children that make pages already have the chart renderer loaded.
        text, size = await submission.written_by_child(_preview, chart, lane="pages" if chart else None)
    except NoSolutionError as error:
        raise ProblemError("no-solution", str(error)) from None
    return await long_reply(request, text, "Preview", size)


def run_unstored(process_id: str, body: bytes, fetched: Mapping[str, File], settings: Settings) -> FinishedRun:
    """This runs in a child process."""
    accepted, resolved = read_request(process_id, body, fetched, settings)
    if accepted.subscriber:
        raise InvalidInputsError.at(["subscriber"], "A preview makes no job, so it has nothing to report.")
    result_json = orjson.dumps(execute(CATALOG[process_id], resolved))
    return FinishedRun(process_id, result_json, accepted.inputs, currency=accepted.currency)


def _preview(process_id: str, body: bytes, fetched: Mapping[str, File], settings: Settings, has_chart: bool) -> bytes:
    run = run_unstored(process_id, body, fetched, settings)
    chart = next(drawn_charts(run), None) if has_chart else None
    drawn = {"chart": chart and to_svg(chart.specification), "finding": chart and chart.finding}
    return orjson.dumps({"answer": run.answer, "result": orjson.Fragment(run.result_json), **drawn})
