"""Who is calling, and what they may see."""

from dataclasses import dataclass
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit
from uuid import UUID

import sqlalchemy as sa
from fastapi import Depends, Path, Request

from service import logs
from service.api.context import Context, context_of
from service.database.connection import Database, Record
from service.database.keys import IS_ACTIVE, digest
from service.database.sessions import key_of_session
from service.database.tables import api_keys, has_not_expired, jobs, share_links
from service.jobs.store import find_job
from service.problems import ProblemError
from service.settings import Settings

SESSION_COOKIE = "reefcast_key"

_SHARED_JOB = (
    sa.select(jobs.c.id)
    .select_from(share_links.join(jobs).outerjoin(api_keys))
    .where(share_links.c.token_sha256 == sa.bindparam("digest"), has_not_expired(share_links), IS_ACTIVE)
)


@dataclass(frozen=True)
class Caller:
    """`may_own` is true of the holder of any key but one for metrics, and of anyone while the service has no keys."""

    key_id: UUID | None = None
    key_name: str | None = None
    may_own: bool = False
    shared_job_id: UUID | None = None


async def identify(request: Request) -> Caller:
    context = context_of(request)
    scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
    bearer = bearer.strip() if scheme.lower() == "bearer" else ""
    if not await context.keys.any_exist() and not context.settings.allow_anonymous:
        _require_loopback(request)
    caller = request.state.caller = await _caller(request, context, bearer)
    if not (caller.shared_job_id or (bearer and caller.key_id)):
        _require_own_origin(request, context.settings)
    anonymous = request.client.host if request.client else None
    context.rate_limiter.admit(caller.key_id or caller.shared_job_id or anonymous)
    return caller


async def _caller(request: Request, context: Context, bearer: str) -> Caller:
    if token := request.state.share_token:
        shared = await shared_job_id(context.database, token)
        if not shared:
            raise ProblemError("not-found", "This link has expired, has been revoked, or never existed.")
        if request.method not in ("GET", "OPTIONS"):
            raise ProblemError("forbidden", "A share link only reads its job.")
        return Caller(shared_job_id=shared)
    if not await context.keys.any_exist():
        return Caller(may_own=True)
    if bearer:
        key = await context.keys.find(bearer)
    else:
        key = await key_of_session(context.database, request.cookies.get(SESSION_COOKIE, ""))
    return Caller(key.id, key.name, may_own=not key.metrics_only) if key else Caller()


async def shared_job_id(database: Database, token: str) -> UUID | None:
    """The job that a share link's token opens."""
    found = await database.first(_SHARED_JOB, {"digest": digest(token)})
    return found.id if found else None


def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _require_loopback(request: Request) -> None:
    """Checking Host stops a web page from reaching us through a name of its own that points at loopback."""
    host = request.headers.get("host", "")
    name = host if host.endswith("]") else host.rpartition(":")[0] or host
    if not (is_loopback(name) and request.client and is_loopback(request.client.host)):
        raise ProblemError("forbidden", "With no keys, Reefcast answers only on loopback. See `reefcast keys create`.")


def _require_own_origin(request: Request, settings: Settings) -> None:
    """Without a bearer token, any page that the user visits could act in their name."""
    origin = request.headers.get("origin", "").lower()
    ours = (request.headers.get("host", "").lower(), urlsplit(settings.public_url or "").netloc.lower())
    is_listed = origin in settings.cors_origins or "*" in settings.cors_origins
    if origin and not is_listed and origin.partition("://")[2] not in filter(None, ours):
        raise ProblemError("forbidden", "Pages at this origin may not call Reefcast; see REEFCAST_CORS_ORIGINS.")


async def owner(request: Request) -> UUID | None:
    """The key whose jobs and datasets the request works with."""
    caller: Caller = request.state.caller
    if caller.shared_job_id:
        raise ProblemError("forbidden", "A share link only reads its job.")
    if caller.key_id and not caller.may_own:
        raise ProblemError("forbidden", "This key reads only the metrics.")
    if not caller.may_own:
        raise ProblemError(
            "unauthorized", "Send an active key as `Authorization: Bearer ...`.", headers={"WWW-Authenticate": "Bearer"}
        )
    return caller.key_id


async def any_key(request: Request) -> None:
    if not request.state.caller.key_id:
        await owner(request)


def to_uuid(text: str) -> UUID | None:
    try:
        return UUID(text)
    except ValueError:
        return None


async def readable_job(request: Request, job_id: Annotated[str, Path(description="The job's id.")]) -> Record:
    """Another key's job is answered just as one that does not exist."""
    shared, wanted = request.state.caller.shared_job_id, to_uuid(job_id)
    key_id = None if shared else await owner(request)
    job = await find_job(context_of(request).database, wanted) if wanted else None
    if job is None or (job.id != shared if shared else job.key_id != key_id):
        raise ProblemError("no-such-job", "You have no job with this id.")
    logs.job_id.set(str(job.id))
    return job


Owner = Annotated[UUID | None, Depends(owner)]
Job = Annotated[Record, Depends(readable_job)]
