"""The jobs that a job's inputs came through, so that its report can name the files and examples behind them."""

from uuid import UUID

import sqlalchemy as sa
from fastapi import Request

from service.api.access import to_uuid
from service.api.context import context_of
from service.database.connection import Record
from service.database.tables import jobs, owned_by
from service.exports.runs import Step, Trail

MAX_STEPS_BACK = 10

_COLUMNS = (jobs.c.id, jobs.c.process_id, jobs.c.title, jobs.c.lineage, jobs.c.file_inputs)


async def trail_of(request: Request, job: Record) -> Trail:
    """Only the jobs of the same key are followed, and only those that are still stored."""
    steps: dict[str, Step] = {}
    wanted: set[UUID | None] = {job.id}
    for _ in range(1 + MAX_STEPS_BACK):
        query = sa.select(*_COLUMNS).where(owned_by(jobs, job.key_id), jobs.c.id.in_(wanted))
        found = {str(row.id): _step(row) for row in await context_of(request).database.all(query)}
        steps |= found
        wanted = {to_uuid(name) for step in found.values() for name in step.earlier_jobs if name not in steps}
        if not wanted:
            break
    own = steps.pop(str(job.id), None)
    return Trail(own.file_options if own else {}, steps)


def _step(row: Record) -> Step:
    lineage = row.lineage or {}
    return Step(
        row.process_id, row.title, lineage.get("origins", {}), lineage.get("presets", []), row.file_inputs or {}
    )
