"""How each of a form's uploads reads, with the options chosen so far."""

import asyncio
from dataclasses import dataclass, field
from typing import Any

import orjson
from fastapi import Request

from engines.core.process import Json
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, part_of, to_pointer
from schemas.core.validation import validate
from service.api.context import context_of
from service.api.offload import in_child
from service.api.room import open_dataset
from service.readers.description import Place, describe_file
from service.readers.source import FileError, FileOptions
from service.web.forms.drafts import Held, Upload, leaves
from service.web.forms.starts import Start

MAX_RECENT = 32


@dataclass
class Preview:
    """`contents` is the readers' description of the file, and `problem` why the input cannot take it."""

    name: str
    options: Json
    contents: Json = field(default_factory=dict)
    problem: str | None = None

    @property
    def as_input(self) -> Json:
        return self.contents.get("as_input", {})

    @property
    def is_layer(self) -> bool:
        return self.contents.get("format") == "layer"

    @property
    def is_pooled(self) -> bool:
        """Whether groups of rows, such as sites, were read as one."""
        return any(warning["code"] == "groups_pooled" for warning in self.contents.get("warnings", ()))

    @property
    def values(self) -> dict[str, list[str]]:
        """The values in each column or attribute; none for one that has too many to list."""
        details = self.contents.get("column_details", ())
        return {column["name"]: [str(each["value"]) for each in column["values"] or ()] for column in details}

    @property
    def fields(self) -> list[Json]:
        """What the input takes from columns. One that has an option stays, even if the file cannot be read."""
        listed = {each["name"]: each for each in self.as_input.get("fields", ())}
        chosen = [name for option in ("columns", "units", "fill") for name in self.options.get(option, ())]
        return list(({name: {"name": name, "units": []} for name in chosen} | listed).values())

    def may_need(self, option: str) -> bool:
        """Whether an option could bear on this file. Any could, on one that cannot be opened."""
        if not self.contents:
            return True
        if option in ("sheet", "layer", "member"):
            return bool(self.contents.get(f"{option}s"))
        return option == "charset" or (option == "crs") == self.is_layer

    @property
    def first_rows(self) -> tuple[list[str], list[list[Any]]]:
        """Headers and rows: as the input gets them, or else as the file has them."""
        rows = self.as_input.get("first_rows") or self.contents.get("first_rows") or []
        if all(isinstance(row, dict) for row in rows):
            names = list(dict.fromkeys(name for row in rows for name in row))
            return names, [[row.get(name) for name in names] for row in rows]
        headers = [] if self.as_input.get("first_rows") else self.contents.get("columns", [])
        return headers, [row if isinstance(row, list) else [row] for row in rows]


# A form is redrawn at each change, and must not read all of its files again each time. Datasets never change.
_recent: dict[object, Preview] = {}


async def preview_uploads(request: Request, start: Start, draft: Json) -> dict[str, Preview]:
    """By pointer. What a file gives is taken out of the draft, unless it is the user who put it there."""
    uploads = {path: leaf for path, leaf in leaves(draft) if isinstance(leaf, Upload)}
    previews = await asyncio.gather(*(_preview(request, start, path, upload) for path, upload in uploads.items()))
    for path, preview in zip(uploads, previews, strict=True):
        neighbours = part_of(draft, path[:-1])
        for name in preview.as_input.get("supplies", ()):
            if isinstance(held := neighbours.get(name), Held) and held.source != "":
                del neighbours[name]
    return dict(zip(map(to_pointer, uploads), previews, strict=True))


async def _preview(request: Request, start: Start, path: Path, upload: Upload) -> Preview:
    keys = tuple(map(str, path))
    wanted = (start.studied_id, keys[1:]) if start.studied_id else (start.process_id, keys)
    asked = (request.state.caller.key_id, wanted, orjson.dumps(upload.as_input()))
    preview = _recent.pop(asked, None) or await _read(request, wanted, upload)
    _recent[asked] = preview
    if len(_recent) > MAX_RECENT:
        del _recent[next(iter(_recent))]
    return preview


async def _read(request: Request, wanted: Place, upload: Upload) -> Preview:
    context = context_of(request)
    file = await open_dataset(request, upload.dataset_id)
    if file is None:
        return Preview("The file", upload.options, problem="It has been deleted. Upload it again.")
    preview = Preview(file.name or "The file", upload.options)
    try:
        file.options = validate(FileOptions, file.options.model_dump(exclude_defaults=True) | upload.options)
        preview.contents = await in_child(request, describe_file, file, wanted, context.settings, True)
        preview.problem = preview.as_input.get("problem")
    except (FileError, InvalidInputsError) as error:
        preview.problem = str(error)
    return preview
