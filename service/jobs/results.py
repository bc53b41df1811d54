"""Write a packed result to the database, and read as much of it as is wanted."""

from collections.abc import AsyncIterator, Sequence
from uuid import UUID

import orjson
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.ext.asyncio import AsyncConnection

from schemas.core.errors import ReefcastError
from schemas.core.pointers import overlaps, to_path, value_at
from service.database.connection import Database
from service.database.tables import JsonText, jobs, result_pieces
from service.jobs.pieces import Packed, Piece, Segments, joined, segments_of, size_of
from service.settings import MEGABYTE

BATCH_BYTES = MEGABYTE

OUTLINE = [result_pieces.c[name] for name in Piece._fields if name not in ("boxes", "content")]


class ResultGoneError(ReefcastError):
    """The job was dismissed or erased while its result was being read."""


class TooLongError(ReefcastError):
    def __init__(self, size_bytes: int) -> None:
        super().__init__(size_bytes)
        self.megabytes = size_bytes / MEGABYTE


async def insert_pieces(connection: AsyncConnection, job_id: UUID, pieces: Sequence[Piece]) -> None:
    if pieces:
        await connection.execute(result_pieces.insert(), [{"job_id": job_id, **piece._asdict()} for piece in pieces])


async def replace_whole(database: Database, job_id: UUID, packed: Packed) -> None:
    """Put the pieces in place of a result that an earlier release stored whole."""
    is_whole = (jobs.c.id == job_id, jobs.c.piece_count.is_(None), jobs.c.result.is_not(None))
    change = jobs.update().where(*is_whole).values(result=packed.head, piece_count=len(packed.pieces))
    async with database.transaction() as connection:
        if (await connection.execute(change)).rowcount:
            await insert_pieces(connection, job_id, packed.pieces)


async def list_pieces(database: Database, job_id: UUID, under: str = "/") -> list[Piece]:
    """The pieces whose pointers start so, without their content."""
    wanted = (result_pieces.c.job_id == job_id, result_pieces.c.pointer.startswith(under, autoescape=True))
    found = await database.all(sa.select(*OUTLINE).where(*wanted).order_by(result_pieces.c.number))
    return [Piece(*row) for row in found]


async def read_packed(database: Database, job_id: UUID) -> Packed:
    """The head, and the pieces without their content."""
    job = await database.first(sa.select(jobs.c.result, jobs.c.piece_count).where(jobs.c.id == job_id))
    pieces = await list_pieces(database, job_id) if job and job.piece_count else []
    if job is None or job.result is None or len(pieces) < (job.piece_count or 0):
        raise ResultGoneError
    return Packed(job.result, pieces)


async def filled(database: Database, job_id: UUID, pieces: Sequence[Piece], column: str = "content") -> list[Piece]:
    """The pieces with their `content`, or their `boxes`."""
    numbers = {piece.number for piece in pieces if getattr(piece, column) is None}
    if not numbers:
        return list(pieces)
    wanted = (result_pieces.c.job_id == job_id, result_pieces.c.number.in_(numbers))
    found = await database.all(sa.select(result_pieces.c.number, result_pieces.c[column]).where(*wanted))
    if len(found) < len(numbers):
        raise ResultGoneError
    read = {number: {column: value} for number, value in found}
    return [piece._replace(**read.get(piece.number, {})) for piece in pieces]


async def streamed(database: Database, job_id: UUID, segments: Segments) -> AsyncIterator[bytes]:
    """The text, about a megabyte at a time. No connection is held between one batch and the next."""
    start, size = 0, 0
    for stop, segment in enumerate(segments, 1):
        size += size_of([segment])
        if size >= BATCH_BYTES or stop == len(segments):
            batch = segments[start:stop]
            pieces = iter(await filled(database, job_id, [part for part in batch if isinstance(part, Piece)]))
            yield joined([next(pieces) if isinstance(part, Piece) else part for part in batch])
            start, size = stop, 0


async def read_part(
    database: Database, job_id: UUID, document: str, path: Sequence[str], max_bytes: int
) -> bytes | None:
    """The value at `path` in the job's `inputs` or `result`, as JSON; None if there is none."""
    path = tuple(path)
    # PostgreSQL's text cannot hold a NUL, so no stored name does.
    if any("\0" in key for key in path):
        return None
    pieces = await list_pieces(database, job_id) if document == "result" else []
    touched = [piece for piece in pieces if overlaps(piece.pointer, path)]
    if not touched:
        return await _part_of_column(database, job_id, document, path, max_bytes)
    if within := path[len(to_path(touched[0].pointer)) :]:
        return await _part_of_row(database, job_id, touched, within)
    segments = segments_of(await read_packed(database, job_id), path)
    if size_of(segments) > max_bytes:
        raise TooLongError(size_of(segments))
    return b"".join([text async for text in streamed(database, job_id, segments)])


async def _part_of_column(
    database: Database, job_id: UUID, document: str, path: Sequence[str], max_bytes: int
) -> bytes | None:
    part = jobs.c[document].op("#>", return_type=JsonText())(sa.literal(list(path), ARRAY(sa.Text)))
    # Materialised, so that PostgreSQL parses the document once.
    value = sa.select(part.label("part")).where(jobs.c.id == job_id).cte().prefix_with("MATERIALIZED").c.part
    size = sa.func.octet_length(sa.cast(value, sa.Text))
    found = await database.first(sa.select(size, sa.case((size <= max_bytes, value))))
    if found and (found[0] or 0) > max_bytes:
        raise TooLongError(found[0])
    return found[1] if found else None


async def _part_of_row(database: Database, job_id: UUID, pieces: list[Piece], path: Sequence[str]) -> bytes | None:
    row = int(path[0]) if path[0].isdecimal() and len(path[0]) < 10 else -1
    holding = [piece for piece in pieces if 0 <= row - piece.first_row < piece.row_count]
    if not holding:
        return None
    (piece,) = await filled(database, job_id, holding)
    try:
        return orjson.dumps(value_at(piece.rows()[row - piece.first_row], path[1:]))
    except LookupError:
        return None
