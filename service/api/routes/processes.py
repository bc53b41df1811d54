"""The list of processes, their descriptions and their presets."""

from functools import cache
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Request, Response

from engines.catalog import CATALOG
from engines.core.process import Json, Process
from engines.core.results import reefcast_version
from schemas.core.fields import suggest
from schemas.core.outline import outline
from schemas.core.presets import Preset
from service.api.dialects import as_ogc
from service.api.documents import PresetList, ProcessDescription, ProcessList
from service.api.negotiation import HTML, wants_html
from service.api.openapi import patch_of
from service.api.pages import pages_of
from service.api.paging import Limit
from service.api.replies import JSON, OGC_REL, document_link, json_reply, link, own_links, reply, this_path
from service.intake.embedded_files import FileInput
from service.problems import ProblemError

router = APIRouter(tags=["Processes"])


async def named_process(process_id: Annotated[str, Path(description="The process's id.")]) -> Process:
    if process_id not in CATALOG:
        raise ProblemError("no-such-process", f"There is no such process. {suggest(process_id, CATALOG)}")
    return CATALOG[process_id]


NamedProcess = Annotated[Process, Depends(named_process)]


def _summary(request: Request, process: Process) -> Json:
    path = f"/processes/{process.id}"
    return {
        "id": process.id,
        "title": process.title,
        "description": process.description,
        "version": reefcast_version(),
        "jobControlOptions": ["sync-execute", "async-execute", "dismiss"],
        "outputTransmission": ["value", "reference"],
        "links": [
            document_link(request, path, "self", "Description"),
            link(request, f"{path}?f=html", "alternate", "Form", HTML),
            link(request, f"{path}/execution", f"{OGC_REL}execute", "Run (POST)", JSON),
            document_link(request, f"{path}/presets", "related", "Presets"),
        ],
    }


@cache
def _inputs_and_outputs(process_id: str) -> Json:
    process, inputs = CATALOG[process_id], {}
    for name, field in patch_of(process, outline(FileInput))["properties"].items():
        schema = as_ogc(field)
        inputs[name] = {"title": name.replace("_", " ").capitalize(), "description": schema["description"]}
        inputs[name] |= {"minOccurs": 0, "maxOccurs": 1, "schema": schema}
        if "x-unit" in field:
            inputs[name]["additionalParameters"] = {"parameters": [{"name": "unit", "value": [field["x-unit"]]}]}
    result = {**as_ogc(outline(process.result)), "contentMediaType": "application/json"}
    description = "The summary, tables, layers, warnings and provenance."
    return {"inputs": inputs, "outputs": {"result": {"title": "Result", "description": description, "schema": result}}}


def description_of(request: Request, process: Process) -> Json:
    return _summary(request, process) | _inputs_and_outputs(process.id)


def named_preset(process: Process, name: str) -> Preset:
    if name not in process.presets:
        raise ProblemError("not-found", f"{process.id} has no such preset. {suggest(name, process.presets)}")
    return process.presets[name]


@router.get("/processes", response_model=ProcessList)
async def list_processes(
    request: Request, limit: Limit = 100, offset: Annotated[int, Query(ge=0, description="Entries to skip.")] = 0
) -> Response:
    links = own_links(request)
    if offset + limit < len(CATALOG):
        links.append(document_link(request, this_path(request, offset=offset + limit), "next", "More"))
    processes = [_summary(request, process) for process in list(CATALOG.values())[offset : offset + limit]]
    return reply(request, {"processes": processes, "links": links}, "Processes", kind="processes")


@router.get("/processes/{process_id}", response_model=ProcessDescription)
async def describe_process(
    request: Request,
    process: NamedProcess,
    preset: Annotated[str | None, Query(description="For the page: the preset that fills the form.")] = None,
    job: Annotated[str | None, Query(description="For the page: a job whose inputs fill the form.")] = None,
) -> Response:
    if wants_html(request):
        return await pages_of(request).form(request, process, preset, job)
    return json_reply(description_of(request, process))


@router.get("/processes/{process_id}/presets", response_model=PresetList)
async def list_presets(request: Request, process: NamedProcess) -> Response:
    presets = [preset.model_dump() for preset in process.presets.values()]
    return reply(request, {"presets": presets, "links": own_links(request)}, f"Presets of {process.id}")


@router.get("/processes/{process_id}/presets/{preset_id}", response_model=Preset)
async def get_preset(
    request: Request, process: NamedProcess, preset_id: Annotated[str, Path(description="The preset's id.")]
) -> Response:
    preset = named_preset(process, preset_id)
    return reply(request, preset.model_dump(), preset.title)
