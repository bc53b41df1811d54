"""The filters of the job list, as conditions on the table."""

import operator
from datetime import timedelta
from typing import Annotated, get_args

import sqlalchemy as sa
from fastapi import Query
from pydantic import Field

from schemas.core.errors import InvalidInputsError
from service.api.documents import Status
from service.api.intervals import interval
from service.database.tables import jobs

_ANY_OF = "Repeat it, or separate values by commas."
Seconds = Annotated[float | None, Field(ge=0, le=1e12)]


async def job_filters(
    type: Annotated[list[str], Query(description=f"Kind of job; all are `process`. {_ANY_OF}")] = [],  # noqa: B006
    process_ids: Annotated[list[str], Query(alias="processID", description=f"Its process. {_ANY_OF}")] = [],  # noqa: B006
    status: Annotated[list[str], Query(description=f"One of {', '.join(get_args(Status))}. {_ANY_OF}")] = [],  # noqa: B006
    created: Annotated[
        str | None,
        Query(alias="datetime", description="When it was created: a time or a day, `a/b`, `a/..` or `../b`."),
    ] = None,
    shortest: Annotated[Seconds, Query(alias="minDuration", description="Least running time, in seconds.")] = None,
    longest: Annotated[Seconds, Query(alias="maxDuration", description="Greatest running time, in seconds.")] = None,
) -> list[sa.ColumnElement[bool]]:
    conditions: list[sa.ColumnElement[bool]] = []
    start, end = interval(created or "")
    if start:
        conditions.append(jobs.c.created >= start)
    if end:
        conditions.append(jobs.c.created < end)
    if (kinds := _values(type)) and "process" not in kinds:
        conditions.append(sa.false())
    if process_ids := _values(process_ids):
        conditions.append(jobs.c.process_id.in_([name for name in process_ids if name.isprintable()]))
    if status := _values(status):
        if not set(status) <= set(get_args(Status)):
            raise InvalidInputsError.at(["query", "status"], f"A status is one of {', '.join(get_args(Status))}.")
        conditions.append(jobs.c.status.in_(status))
    for seconds, compare in ((shortest, operator.ge), (longest, operator.le)):
        if seconds is not None:
            # In two parts, each of which has an index. A job that never started matches neither.
            bound = timedelta(seconds=seconds)
            so_far = sa.and_(jobs.c.status == "running", compare(sa.func.now() - jobs.c.started, bound))
            conditions.append(sa.or_(compare(jobs.c.finished - jobs.c.started, bound), so_far))
    return conditions


def _values(given: list[str]) -> list[str]:
    return [value.strip() for entry in given for value in entry.split(",") if value.strip()]
