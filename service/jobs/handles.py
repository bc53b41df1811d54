"""A job's documents as a child process reads them, so that a long one never passes through the API."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar
from uuid import UUID

import sqlalchemy as sa

from schemas.core.pointers import overlaps, to_path
from service.database.connection import connect
from service.database.tables import jobs, result_pieces
from service.jobs.pieces import NO_ROWS, Packed, Piece, joined, segments_of
from service.jobs.results import OUTLINE, ResultGoneError

T = TypeVar("T")


class Handle(NamedTuple):
    """Stands for a job's `inputs` or `result` among the arguments of a child process, which reads it for itself.

    With `only`, a layer or a long table that none of those pointers touches is left empty.
    """

    job_id: UUID
    document: str = "result"
    only: Sequence[str] | None = None


def call_with_documents(conninfo: str, function: Callable[..., T], *arguments: Any) -> T:
    return function(*[_load(conninfo, given) if isinstance(given, Handle) else given for given in arguments])


def _load(conninfo: str, handle: Handle) -> bytes:
    job_id, document, only = handle
    with connect(conninfo) as connection:
        stored = sa.select(jobs.c[document], jobs.c.piece_count).where(jobs.c.id == job_id)
        text, piece_count = connection.execute(stored).first() or (None, None)
        if text is None:
            raise ResultGoneError
        if document != "result" or not piece_count:
            return text
        of_job = result_pieces.c.job_id == job_id
        outlines = connection.execute(sa.select(*OUTLINE).where(of_job).order_by(result_pieces.c.number))
        pieces = [Piece(*row) for row in outlines]
        wanted = [piece.number for piece in pieces if _is_wanted(piece, only)]
        read = sa.select(result_pieces.c.number, result_pieces.c.content).where(result_pieces.c.number.in_(wanted))
        contents = {row.number: row.content for row in connection.execute(read.where(of_job))}
    if len(pieces) < piece_count or len(contents) < len(wanted):
        raise ResultGoneError
    kept = [piece for piece in pieces if piece.number in contents or piece.first_row == 0]
    filled_in = [piece._replace(content=contents.get(piece.number, NO_ROWS)) for piece in kept]
    return joined(segments_of(Packed(text, filled_in)))


def _is_wanted(piece: Piece, only: Sequence[str] | None) -> bool:
    return only is None or any(overlaps(pointer, to_path(piece.pointer)) for pointer in only)
