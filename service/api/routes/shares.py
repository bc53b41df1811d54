"""Revocable, read-only links to one job, for a portal or QGIS."""

from typing import Annotated
from uuid import uuid4

import sqlalchemy as sa
from fastapi import APIRouter, Depends, Path, Query, Request, Response

from engines.core.process import Json
from service.api.access import Job, owner, to_uuid
from service.api.context import context_of
from service.api.documents import ShareLink, ShareLinkList
from service.api.replies import base_url, own_links, reply
from service.database.connection import Record
from service.database.keys import digest, expiry, new_token
from service.database.tables import has_not_expired, share_links
from service.jobs.status import rfc3339
from service.problems import ProblemError

router = APIRouter(prefix="/jobs/{job_id}/shares", tags=["Sharing"], dependencies=[Depends(owner)])

MAX_LINKS_A_JOB = 100

Days = Annotated[
    float | None, Query(gt=0, le=36_500, description="Days until the link stops working. Without it, it never does.")
]


def _document(share: Record) -> Json:
    expires = {"expires": rfc3339(share.expires)} if share.expires else {}
    return {"id": str(share.id), "created": rfc3339(share.created), **expires}


async def _shares(request: Request, job: Record) -> list[Json]:
    of_job = sa.select(share_links).where(share_links.c.job_id == job.id, has_not_expired(share_links))
    found = await context_of(request).database.all(of_job.order_by(share_links.c.created))
    return [_document(share) for share in found]


@router.post("", response_model=ShareLink, status_code=201)
async def share_job(request: Request, job: Job, expires_in_days: Days = None) -> Response:
    """Anyone who has the link can read the job, its inputs, downloads and layers, and nothing else."""
    if b"expire" in await request.body():
        raise ProblemError("invalid-request", "Give expires_in_days in the address, as ?expires_in_days=30.")
    if len(await _shares(request, job)) >= MAX_LINKS_A_JOB:
        raise ProblemError("invalid-request", f"A job may have {MAX_LINKS_A_JOB} links. Revoke one first.")
    token = new_token("link")
    create = share_links.insert().values(
        id=uuid4(), job_id=job.id, token_sha256=digest(token), expires=expiry(expires_in_days)
    )
    (share,) = await context_of(request).database.all(create.returning(share_links))
    document = {**_document(share), "href": f"{base_url(request)}/shared/{token}/jobs/{job.id}"}
    location = {"Location": f"{base_url(request)}/jobs/{job.id}/shares/{share.id}"}
    return reply(request, document, "A read-only link", kind="share", status=201, headers=location)


@router.get("", response_model=ShareLinkList)
async def list_shares(request: Request, job: Job) -> Response:
    document = {"shares": await _shares(request, job), "links": own_links(request)}
    return reply(request, document, "Read-only links", kind="shares")


@router.delete("/{share_id}", status_code=204)
async def revoke_share(
    request: Request, job: Job, share_id: Annotated[str, Path(description="The link's id.")]
) -> None:
    revoke = share_links.delete().where(share_links.c.job_id == job.id, share_links.c.id == to_uuid(share_id))
    if not await context_of(request).database.first(revoke.returning(share_links.c.id)):
        raise ProblemError("not-found", "The job has no link with this id.")
