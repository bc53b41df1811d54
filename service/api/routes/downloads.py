"""A job's result as files: the report, tables, a workbook, charts and layers."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from fastapi.responses import JSONResponse

from engines.catalog import CATALOG
from schemas.core.fields import suggest
from service.api.access import Job
from service.api.documents import LinkList
from service.api.exporting import export, export_file
from service.api.job_replies import XLSX
from service.api.layers import NO_LAYER, layer_names
from service.api.negotiation import HTML
from service.api.openapi import file_reply
from service.api.replies import GEOJSON, JSON, link, own_links, reply
from service.api.trails import trail_of
from service.exports.charts import ChartFormat, available_charts, render_chart
from service.exports.layers import geopackage
from service.exports.maps import map_document
from service.exports.report import report_file
from service.exports.spreadsheets import table_csv
from service.exports.workbook import workbook
from service.problems import ProblemError

router = APIRouter(prefix="/jobs/{job_id}", tags=["Downloads"], default_response_class=Response)

CSV, GEOPACKAGE = "text/csv", "application/geopackage+sqlite3"
CHART_TYPES = {"json": "application/vnd.vegalite.v5+json", "svg": "image/svg+xml", "png": "image/png"}
NO_CHART = "This result has nothing for that chart to show."


def _require(name: str, known: list[str], kind: str) -> None:
    if name not in known:
        raise ProblemError("not-found", f"The job has no such {kind}. {suggest(name, known)}")


def _tables(job: Job) -> list[str]:
    return list(CATALOG[job.process_id].table_schemas)


def _file_name(job: Job, extension: str) -> str:
    return f"{job.process_id}-{job.id.hex[:8]}.{extension}"


@router.get("/downloads", response_model=LinkList, response_class=JSONResponse)
async def list_downloads(request: Request, job: Job) -> Response:
    files = [("workbook.xlsx", XLSX), ("report.html", HTML), *((f"tables/{name}.csv", CSV) for name in _tables(job))]
    for chart in await export(request, job, available_charts):
        files += [(f"charts/{chart}.{form}", media_type) for form, media_type in CHART_TYPES.items()]
    if layers := await layer_names(request, job):
        files += [("layers.gpkg", GEOPACKAGE), *((f"layers/{name}.geojson", GEOJSON) for name in layers)]
    links = [link(request, f"/jobs/{job.id}/{name}", "enclosure", name, media_type) for name, media_type in files]
    return reply(request, {"links": [*own_links(request), *links]}, "Downloads")


@router.get("/workbook.xlsx", responses=file_reply(XLSX))
async def get_workbook(request: Request, job: Job) -> Response:
    """The summary, warnings, tables, inputs and provenance, and a sheet that sets them out for people."""
    trail = await trail_of(request, job)
    return await export_file(request, job, workbook, media_type=XLSX, file_name=_file_name(job, "xlsx"), trail=trail)


@router.get("/report.html", responses=file_reply(HTML))
async def get_report(request: Request, job: Job) -> Response:
    """The report as one file, with its charts and map, which opens with no service and no internet."""
    trail = await trail_of(request, job)
    return await export_file(request, job, report_file, media_type=HTML, file_name=_file_name(job, "html"), trail=trail)


@router.get("/map.json", include_in_schema=False)
async def get_map(request: Request, job: Job) -> Response:
    """What the report's map draws. Programs have the layers themselves."""
    return await export_file(request, job, map_document, media_type=JSON, lane="pages", if_none=NO_LAYER)


@router.get("/tables/{table}.csv", responses=file_reply(CSV))
async def get_table(
    request: Request, job: Job, table: Annotated[str, Path(description="The table's name.")]
) -> Response:
    _require(table, _tables(job), "table")
    only = [f"/tables/{table}"]
    return await export_file(request, job, table_csv, table, media_type=CSV, file_name=f"{table}.csv", only=only)


@router.get("/charts/{chart}.{form}", responses=file_reply(*CHART_TYPES.values()))
async def get_chart(
    request: Request,
    job: Job,
    chart: Annotated[str, Path(description="The chart's id.")],
    form: Annotated[ChartFormat, Path(description="`json` is Vega-Lite.")],
) -> Response:
    _require(chart, [declared.id for declared in CATALOG[job.process_id].charts], "chart")
    return await export_file(
        request, job, render_chart, chart, form, media_type=CHART_TYPES[form], lane="pages", if_none=NO_CHART
    )


@router.get("/layers.gpkg", responses=file_reply(GEOPACKAGE))
async def get_geopackage(request: Request, job: Job) -> Response:
    """All the job's layers."""
    name = _file_name(job, "gpkg")
    return await export_file(request, job, geopackage, media_type=GEOPACKAGE, file_name=name, if_none=NO_LAYER)
