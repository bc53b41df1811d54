"""Probes for a supervisor or a load balancer. They need no key and do not count against any limit."""

from fastapi import APIRouter, Request, Response

from engines.core.results import reefcast_version
from service.api.context import context_of
from service.api.documents import Health
from service.api.replies import reply
from service.database.disk import DISK_FULL, WRITE_PROBE
from service.problems import ProblemError

router = APIRouter(tags=["Service"])


@router.get("/health", response_model=Health)
async def health(request: Request) -> Response:
    """The API is up, whatever the state of its database."""
    return reply(request, {"status": "ok", "version": reefcast_version()}, "Health")


@router.get("/ready", response_model=Health)
async def readiness(request: Request) -> Response:
    """The engines are loaded, and the database answers and has room to write."""
    database = context_of(request).database
    if database.was_just_full:
        raise ProblemError("unavailable", DISK_FULL)
    async with database.transaction() as connection:
        for statement in WRITE_PROBE:
            await connection.execute(statement)
    return await health(request)
