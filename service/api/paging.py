"""Newest-first pages that stay right while rows are added."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

import sqlalchemy as sa
from fastapi import Query, Request

from engines.core.process import Json
from schemas.core.errors import InvalidInputsError
from service.api.context import context_of
from service.api.replies import document_link, own_links, this_path
from service.database.connection import Record
from service.jobs.status import rfc3339

MAX_PAGE_ENTRIES = 1000


def limit_up_to(most: int) -> Any:
    """OGC wants the maximum declared, and yet a request for more is no error."""
    declared = {"maximum": most, "x-clamped": True}
    return Query(ge=1, description=f"Most entries on a page; over {most:,} counts as that.", json_schema_extra=declared)


Limit = Annotated[int, limit_up_to(MAX_PAGE_ENTRIES)]
Cursor = Annotated[str | None, Query(description="Where the page starts, as the `next` link gives it.")]


async def newest_first(
    request: Request, table: sa.Table, rows: sa.Select[*tuple[Any, ...]], limit: int, cursor: str | None
) -> tuple[Sequence[Record], list[Json]]:
    limit = min(limit, MAX_PAGE_ENTRIES)
    if cursor:
        rows = rows.where(sa.tuple_(table.c.created, table.c.id) < _position(cursor))
    ordered = rows.order_by(table.c.created.desc(), table.c.id.desc()).limit(limit + 1)
    found, links = await context_of(request).database.all(ordered), own_links(request)
    if len(found) > limit:
        last = found[limit - 1]
        links.append(
            document_link(request, this_path(request, cursor=f"{rfc3339(last.created)}_{last.id}"), "next", "Older")
        )
    return found[:limit], links


def _position(cursor: str) -> tuple[datetime, UUID]:
    time, _, row_id = cursor.partition("_")
    try:
        return datetime.fromisoformat(time), UUID(row_id)
    except ValueError:
        raise InvalidInputsError.at(["query", "cursor"], "Take the cursor from a page's `next` link.") from None
