"""Files that are uploaded once and used by any number of runs."""

from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, Depends, Path, Query, Request, Response
from starlette.datastructures import UploadFile

from engines.catalog import CATALOG
from engines.core.process import Json
from schemas.core.errors import InvalidInputsError
from schemas.core.fields import suggest
from schemas.core.pointers import to_path
from schemas.core.validation import validate
from service.api.access import Owner, to_uuid
from service.api.context import context_of
from service.api.documents import Dataset, DatasetList
from service.api.offload import in_child
from service.api.openapi import file_reply
from service.api.paging import Cursor, Limit, newest_first
from service.api.replies import base_url, document_link, download, link, reply
from service.api.room import open_dataset
from service.database.connection import Record
from service.database.datasets import DATASET_COLUMNS, store_dataset
from service.database.tables import datasets, owned_by
from service.intake.embedded_files import charset_of
from service.jobs.status import rfc3339
from service.problems import ProblemError
from service.readers.description import describe_file
from service.readers.json_text import parse_json
from service.readers.source import File, FileOptions

router = APIRouter(prefix="/datasets", tags=["Datasets"])

BYTES = "application/octet-stream"
_BINARY = {"type": "string", "format": "binary"}
_UPLOAD = {
    "multipart/form-data": {"schema": {"type": "object", "required": ["file"], "properties": {"file": _BINARY}}},
    BYTES: {"schema": _BINARY},
}


async def _wanted_input(
    process: Annotated[str | None, Query(description="With `input`: also read the file as this process would.")] = None,
    input: Annotated[str | None, Query(description="Pointer to an input that takes a file, such as /samples.")] = None,
) -> tuple[str, tuple[str, ...]] | None:
    if not (process or input):
        return None
    if process not in CATALOG:
        raise InvalidInputsError.at(["query", "process"], f"Name a process. {suggest(process or '', CATALOG)}")
    return process, to_path("/" + (input or "").removeprefix("/"))


async def _own_dataset(
    request: Request, key_id: Owner, dataset_id: Annotated[str, Path(description="The dataset's id.")]
) -> Record:
    mine = sa.select(*DATASET_COLUMNS).where(owned_by(datasets, key_id), datasets.c.id == to_uuid(dataset_id))
    if not (dataset := await context_of(request).database.first(mine)):
        raise _no_dataset()
    return dataset


WantedInput = Annotated[tuple[str, tuple[str, ...]] | None, Depends(_wanted_input)]
OwnDataset = Annotated[Record, Depends(_own_dataset)]


def _no_dataset() -> ProblemError:
    return ProblemError("not-found", "You have no dataset with this id.")


def _document(request: Request, dataset: Record) -> Json:
    path = f"/datasets/{dataset.id}"
    return {
        "id": str(dataset.id),
        "href": base_url(request) + path,
        **{name: getattr(dataset, name) for name in ("name", "size_bytes", "sha256", "options", "reading")},
        "created": rfc3339(dataset.created),
        "links": [
            document_link(request, path, "self", "This dataset"),
            link(request, f"{path}/content", "enclosure", "The file", BYTES),
        ],
    }


async def _file_of(request: Request, dataset: Record) -> File:
    if not (file := await open_dataset(request, dataset.id)):
        raise _no_dataset()
    return file


@router.post(
    "", response_model=Dataset, status_code=201, openapi_extra={"requestBody": {"required": True, "content": _UPLOAD}}
)
async def upload_dataset(
    request: Request,
    key_id: Owner,
    wanted: WantedInput,
    name: Annotated[str, Query(max_length=300, description="The file's name.")] = "",
    options: Annotated[str, Query(description='How to read it, as JSON: {"units": {"length_mm": "cm"}}.')] = "{}",
) -> Response:
    """Send the file as the body, or as the field `file` of a form. One that cannot be read is refused."""
    context, media_type = context_of(request), request.headers.get("content-type", "")
    if media_type.startswith("multipart/form-data"):
        async with request.form() as form:
            if not isinstance(upload := form.get("file"), UploadFile):
                raise ProblemError("invalid-request", "Send the file in a field named `file`.")
            content, name = await upload.read(), name or upload.filename or ""
            options = str(form.get("options") or options)
    else:
        content = await request.body()
    try:
        stated = validate(FileOptions, parse_json(options, context.settings.max_json_depth))
    except InvalidInputsError as error:
        raise error.under("query", "options") from None
    file = File(content, name, stated.model_copy(update={"charset": stated.charset or charset_of(media_type)}))
    reading = await in_child(request, describe_file, file, wanted, context.settings)
    document = _document(request, await store_dataset(context.database, key_id, file, reading, context.settings))
    return reply(
        request,
        document,
        file.name or "Dataset",
        kind="dataset",
        status=201,
        headers={"Location": document["href"]},
    )


@router.get("", response_model=DatasetList)
async def list_datasets(request: Request, key_id: Owner, limit: Limit = 25, cursor: Cursor = None) -> Response:
    mine = sa.select(*DATASET_COLUMNS).where(owned_by(datasets, key_id))
    found, links = await newest_first(request, datasets, mine, limit, cursor)
    document = {"datasets": [_document(request, dataset) for dataset in found], "links": links}
    return reply(request, document, "Datasets", kind="datasets")


@router.get("/{dataset_id}", response_model=Dataset)
async def get_dataset(request: Request, dataset: OwnDataset, wanted: WantedInput) -> Response:
    document, context = _document(request, dataset), context_of(request)
    if wanted:
        document["reading"] = await in_child(
            request, describe_file, await _file_of(request, dataset), wanted, context.settings
        )
    return reply(request, document, dataset.name or "Dataset", kind="dataset")


@router.get("/{dataset_id}/content", response_class=Response, responses=file_reply(BYTES))
async def get_dataset_content(request: Request, dataset: OwnDataset) -> Response:
    """The file as it was uploaded."""
    return download((await _file_of(request, dataset)).content, BYTES, dataset.name or "dataset")


@router.delete("/{dataset_id}", status_code=204)
async def delete_dataset(request: Request, dataset: OwnDataset) -> None:
    """Runs that used it keep what they read from it."""
    await context_of(request).database.all(
        datasets.delete().where(datasets.c.id == dataset.id).returning(datasets.c.id)
    )
