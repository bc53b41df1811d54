"""The report of a finished run, for a page or as a file that needs nothing else."""

from importlib.resources import files
from typing import NamedTuple

from engines.core.process import Json, Process
from service.exports.charts import Drawn, drawn_charts, to_data_url, to_svg
from service.exports.entries import figures_of, inputs_of, key_figures
from service.exports.maps import has_map, map_document
from service.exports.runs import FinishedRun
from service.exports.sources import citations_of, origin_of, sources_of
from service.exports.tables import Table, input_tables, result_tables
from service.exports.templating import render
from service.exports.terms import terms_in

STATIC = files("service.exports") / "static"
LEAFLET = files("js_lib_leaflet") / "static" / "js_lib_leaflet"

# A process's own still picture of its layers, which the report's map takes the place of.
_MAP_CHART = "map"


class Report(NamedTuple):
    """HTML in two pieces, between which a page puts what its reader can do next."""

    opening: str
    body: str
    has_map: bool


def render_report(run: FinishedRun, address: str | None, is_owner: bool = False, tiles: str | None = None) -> Report:
    """With the job's `address`, charts and the map are fetched from there. With none, the HTML holds them."""
    process, result = run.process, run.result
    answer, figures, inputs = process.answer(result), figures_of(process, result, run.inputs), inputs_of(run)
    keys, charts, is_mapped = key_figures(process, figures), list(drawn_charts(process, result)), has_map(result)
    tables, given_tables = result_tables(run), input_tables(run, inputs)
    others = [figure for figure in figures if figure not in keys and figure.value is not None]
    said = [answer, *(warning["message"] for warning in result["warnings"]), *(figure.name for figure in keys)]
    said += [*(figure.column.description for figure in keys), *(chart.finding for chart in charts)]
    said += [title for chart in charts for title in chart.titles]

    def source_of(chart: Drawn) -> str:
        return f"{address}/charts/{chart.id}.svg" if address else to_data_url(chart.specification)

    values = {
        "run": run,
        "result": result,
        "address": address,
        "is_owner": is_owner,
        "answer": answer,
        "citations": citations_of(run),
        "key_figures": keys,
        "other_figures": others,
        "terms": terms_in(said),
        "figure_terms": terms_in(f"{figure.name} {figure.column.description}" for figure in others),
        "input_terms": terms_in([entry.name for entry in inputs]),
        "table_terms": {table.name: _terms_of(table) for table in tables + given_tables},
        "charts": [(chart, source_of(chart)) for chart in charts if not (is_mapped and chart.id == _MAP_CHART)],
        "still_map": next(((chart, source_of(chart)) for chart in charts if chart.id == _MAP_CHART), None),
        "has_map": is_mapped,
        "map": None if address else _for_script(map_document(run) or b""),
        "tiles": tiles,
        "tables": tables,
        "files": sources_of(run, "file"),
        "earlier_jobs": sources_of(run, "job"),
        "inputs": [(entry, origin_of(run, entry.pointer)) for entry in inputs],
        "input_tables": given_tables,
    }
    return Report(render("report_opening.html", **values), render("report.html", **values), is_mapped)


def report_file(run: FinishedRun) -> bytes:
    report = render_report(run, None)
    styles = [LEAFLET / "leaflet.css"] * report.has_map + [STATIC / "report.css"]
    scripts = [STATIC / "report.js"] + [LEAFLET / "leaflet.js", STATIC / "map.js"] * report.has_map
    html = render(
        "report_file.html",
        run=run,
        report=report,
        styles=[path.read_text("utf-8") for path in styles],
        scripts=[path.read_text("utf-8") for path in scripts],
    )
    return html.encode()


def glance(process: Process, result: Json, currency: str | None, inputs: Json | None = None) -> Json:
    """What a slider redraws: the answer, the caveats, the key figures as HTML, and the first chart as SVG."""
    result = {**result, "currency": currency}
    chart = next(drawn_charts(process, result), None)
    keys = key_figures(process, figures_of(process, result, inputs or {}))
    return {
        "answer": process.answer(result),
        "warnings": [warning["message"] for warning in result["warnings"]],
        "figures": render("key_figures.html", key_figures=keys),
        "chart": chart and to_svg(chart.specification),
        "finding": chart.finding if chart else "",
    }


def _for_script(document: bytes) -> str:
    """JSON in which no name can close the element that holds it."""
    return document.decode().replace("<", "\\u003c")


def _terms_of(table: Table) -> dict[str, str]:
    return terms_in([table.description, *(f"{column.label} {column.description}" for column in table.columns)])
