"""A file to start from, for each input that takes one."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from schemas.core.errors import InvalidInputsError
from schemas.core.outline import child, outline
from schemas.core.pointers import to_path
from service.api.openapi import file_reply
from service.api.replies import GEOJSON, download
from service.api.routes.processes import NamedProcess
from service.intake.file_templates import template_for

router = APIRouter(tags=["Processes"])


@router.get("/processes/{process_id}/template", response_class=Response, responses=file_reply("text/csv", GEOJSON))
async def get_template(
    process: NamedProcess,
    input: Annotated[
        str, Query(max_length=1000, description="Pointer to an input that takes a file, such as /samples.")
    ],
) -> Response:
    """A file in the layout that the input takes, with a few example rows."""
    path, field = to_path("/" + input.removeprefix("/")), outline(process.inputs)
    for key in path:
        field = child(field, key)
    if "x-file" not in field:
        raise InvalidInputsError.at(["query", "input"], f"{process.id} takes no file at this place.")
    template = template_for(process, field)
    return download(template.content, template.media_type, f"{process.id}-template.{template.extension}")
