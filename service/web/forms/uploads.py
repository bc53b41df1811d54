"""The files of a submitted form. Each becomes a dataset, so that the form still has it when it comes back."""

import io
import zipfile
from collections import defaultdict
from typing import Any
from urllib.parse import unquote
from uuid import UUID

import sqlalchemy as sa
from fastapi import Request
from starlette.datastructures import FormData, UploadFile

from engines.core.process import Json
from schemas.core.outline import Schema, outline
from service.api.access import to_uuid
from service.api.context import context_of
from service.api.offload import in_child
from service.database.connection import Record
from service.database.datasets import store_dataset
from service.database.tables import datasets, owned_by
from service.readers.description import describe_file
from service.readers.source import File, FileError, FileOptions
from service.web.forms.controls import is_single
from service.web.forms.drafts import Upload
from service.web.forms.typed import from_typed

MAX_OFFERED_DATASETS = 20

_NUMBER_OR_TEXT: Schema = {"anyOf": [{"type": "number"}, {"type": "string"}], "x-unit": "1"}


def single_options() -> dict[str, Schema]:
    """The options for reading a file that take one value each."""
    return {name: field for name, field in outline(FileOptions)["properties"].items() if is_single(field)}


async def read_uploads(request: Request, key_id: UUID | None, form: FormData) -> dict[str, Upload]:
    """By the name of the input's control. A new file drops the options that were chosen for the last one."""
    options, kept, new = _options(form), {}, {}
    chosen: dict[str, list[File]] = defaultdict(list)
    for name, value in form.multi_items():
        kind, _, control = name.partition(":")
        if isinstance(value, UploadFile):
            if kind == "file" and value.filename:
                chosen[control].append(File(await value.read(), value.filename))
        elif kind == "paste" and value.strip():
            new[control] = await _store(request, key_id, File(value.encode(), "Pasted table"))
        elif kind == "reuse" and (dataset_id := to_uuid(value)):
            new.setdefault(control, Upload(dataset_id))
        elif kind == "dataset" and (dataset_id := to_uuid(value)):
            kept[control] = Upload(dataset_id, options[control])
    for control, files in chosen.items():
        new[control] = await _store(request, key_id, files[0] if len(files) == 1 else _zipped(files))
    return kept | new


async def recent_datasets(request: Request) -> list[Record]:
    caller = request.state.caller
    if not caller.may_own:
        return []
    mine = sa.select(datasets.c.id, datasets.c.name, datasets.c.created).where(owned_by(datasets, caller.key_id))
    newest = mine.order_by(datasets.c.created.desc()).limit(MAX_OFFERED_DATASETS)
    return list(await context_of(request).database.all(newest))


async def _store(request: Request, key_id: UUID | None, file: File) -> Upload:
    context = context_of(request)
    try:
        reading = await in_child(request, describe_file, file, None, context.settings)
    except FileError as error:
        # The form says the same beside the field, where its options may put it right.
        reading = {"warnings": [{"code": "unreadable", "message": str(error)}]}
    return Upload((await store_dataset(context.database, key_id, file, reading, context.settings)).id)


def _zipped(parts: list[File]) -> File:
    """A shapefile is several files, which may be chosen together."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for part in parts:
            archive.writestr(part.name, part.content)
    return File(content.getvalue(), f"{parts[0].name.rpartition('.')[0] or 'files'}.zip")


def _options(form: FormData) -> dict[str, Json]:
    """An option's control is named option:input, or option:key:input."""
    found: dict[str, Json] = defaultdict(dict)
    singles = single_options()
    for name, text in form.multi_items():
        if not isinstance(text, str):
            continue
        match name.split(":"):
            case [option, control] if option in singles and text.strip():
                found[control][option] = from_typed(text, singles[option])
            case ["ignore", control]:
                found[control].setdefault("ignore", []).append(text)
            case ["columns" | "units" | "fill" as option, field, control] if text.strip():
                value: Any = from_typed(text, _NUMBER_OR_TEXT) if option == "fill" else text
                found[control].setdefault(option, {})[unquote(field)] = value
            case ["where" | "where-typed" as option, header, control]:
                values = [text] if option == "where" else [word.strip() for word in text.split(";") if word.strip()]
                if values:
                    found[control].setdefault("where", {}).setdefault(unquote(header), []).extend(values)
    return found
