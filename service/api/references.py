"""What a request's inputs refer to by `href`: datasets, values of earlier jobs, and files on other hosts."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from uuid import UUID

from fastapi import Request

from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import to_path, to_pointer
from service.api.access import shared_job_id, to_uuid
from service.api.context import context_of
from service.api.replies import base_url
from service.api.room import FREE_BYTES, give_back_file_room, take_file_room
from service.database.connection import Record
from service.database.datasets import dataset_size, load_dataset
from service.intake.embedded_files import charset_of
from service.intake.job_references import JobReference, job_reference
from service.jobs.results import TooLongError, read_part
from service.jobs.store import find_job
from service.outbound import OutboundError, fetch
from service.readers.source import File, FileOptions

_DATASET_PATH = re.compile(r"/?datasets/([^/?]+)(?:\?f=json)?(?:/content)?")
_NO_DATASET = "You have no dataset at this address."


class Fetcher:
    """A request takes room for its files once, so those whose size is known beforehand, the datasets, come last."""

    def __init__(self, request: Request, key_id: UUID | None) -> None:
        context = context_of(request)
        self._request, self._key_id, self._base = request, key_id, base_url(request)
        self._database, self._settings = context.database, context.settings
        self._size = 0

    async def fetch_all(self, pointers: Mapping[str, str]) -> dict[str, File]:
        """The file at each address, given the pointer of the input that has it."""
        await give_back_file_room(self._request)
        files, dataset_ids = {}, {}
        for href, pointer in pointers.items():
            if dataset := _DATASET_PATH.fullmatch(href.removeprefix(self._base)):
                dataset_ids[href] = to_uuid(dataset[1])
                continue
            with _refused_at(pointer):
                files[href] = await self._fetch(href)
            self._size += len(files[href].content)
        for href, dataset_id in dataset_ids.items():
            with _refused_at(pointers[href]):
                await self._count_dataset(dataset_id)
        await take_file_room(self._request, self._size)
        for href, dataset_id in dataset_ids.items():
            with _refused_at(pointers[href]):
                files[href] = await self._dataset(dataset_id)
        return files

    @property
    def _bytes_left(self) -> int:
        return self._settings.max_body_bytes - self._size

    async def _make_room(self, size: int) -> None:
        """Nothing says how much more is to come, so a request that passes the free bytes takes all that it may."""
        if self._size + size > FREE_BYTES:
            await take_file_room(self._request, self._settings.max_body_bytes)

    async def _fetch(self, href: str) -> File:
        reference = job_reference(href)
        if reference and reference.base in ("", self._base):
            return File(await self._job_value(reference))
        if reference and reference.path:
            raise OutboundError(f"A job's address must start with /jobs/ or {self._base}/jobs/.")
        content, media_type = await fetch(href, self._settings, self._bytes_left, self._make_room)
        name = href.partition("?")[0].rpartition("/")[2][:200]
        return File(content, name, FileOptions(charset=charset_of(media_type)))

    async def _count_dataset(self, dataset_id: UUID | None) -> None:
        size = await dataset_size(self._database, self._key_id, dataset_id)
        if size is None:
            raise OutboundError(_NO_DATASET)
        if size > self._bytes_left:
            raise OutboundError(f"The request's files pass the limit of {self._settings.max_body_mb:g} MB.")
        self._size += size

    async def _dataset(self, dataset_id: UUID | None) -> File:
        if not (file := await load_dataset(self._database, self._key_id, dataset_id)):
            raise OutboundError(_NO_DATASET)
        return file

    async def _job_value(self, reference: JobReference) -> bytes:
        job = await self._readable_job(reference)
        if reference.document == "result" and job.status != "successful":
            raise OutboundError(f"That job has no result: its status is {job.status}.")
        try:
            value = await self._part(job, reference)
        except TooLongError as error:
            detail = f"That value takes {error.megabytes:,.0f} MB, which passes the limit on a request."
            raise OutboundError(detail) from None
        if value is None or value == b"null":
            pointer = to_pointer(reference.path)[:200]
            raise OutboundError(f"That job has no value at {pointer} in its {reference.document}.")
        return value

    async def _readable_job(self, reference: JobReference) -> Record:
        job_id = to_uuid(reference.job_id)
        job = await find_job(self._database, job_id) if job_id else None
        if reference.share_token:
            may_read = await shared_job_id(self._database, reference.share_token) == job_id
        else:
            may_read = job is not None and job.key_id == self._key_id
        if job is None or not may_read:
            raise OutboundError("You have no job with this id.")
        return job

    async def _part(self, job: Record, reference: JobReference) -> bytes | None:
        """Most values are short, and are read with no wait for room."""
        place = (self._database, job.id, reference.document, reference.path)
        with suppress(TooLongError):
            return await read_part(*place, min(FREE_BYTES - self._size, self._bytes_left))
        await take_file_room(self._request, self._settings.max_body_bytes)
        return await read_part(*place, self._bytes_left)


@contextmanager
def _refused_at(pointer: str) -> Iterator[None]:
    try:
        yield
    except OutboundError as error:
        raise InvalidInputsError.at(["inputs", *to_path(pointer), "href"], str(error)) from None
