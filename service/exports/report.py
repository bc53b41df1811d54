"""The report of a finished run, for a page or as a file that needs nothing else."""

import re
from importlib.resources import files
from typing import NamedTuple

from engines.core.process import Json
from service.exports.charts import Drawn, drawn_charts, to_data_url, to_svg
from service.exports.entries import figures_of, inputs_of, key_figures
from service.exports.maps import has_map, map_document
from service.exports.runs import FinishedRun
from service.exports.sources import citations_of, made_up_earlier, origin_of, sources_of
from service.exports.tables import Table, input_tables, result_tables
from service.exports.templating import render
from service.exports.terms import terms_in

STATIC = files("service.exports") / "static"
LEAFLET = files("js_lib_leaflet") / "static" / "js_lib_leaflet"
MAP_SCRIPTS = ("map_colours.js", "map_layers.js", "map_printing.js", "map.js")

# A process's own still picture of its layers, which the report's map takes the place of.
_MAP_CHART = "map"
# The full stop of a name such as St. Lucie ends no sentence.
_SENTENCE_END = re.compile(r"(?<=\.)(?<!\b[A-Z]\.)(?<!\b[A-Z][a-z]\.) (?=[A-Z])")


class Report(NamedTuple):
    """HTML in three pieces, between which a page puts its next steps and its sliders."""

    answer: str
    caveats: str
    body: str
    has_map: bool


def render_report(run: FinishedRun, address: str | None, is_owner: bool = False, tiles: str | None = None) -> Report:
    """With the job's `address`, charts and the map are fetched from there. With none, the HTML holds them."""
    figures, inputs = figures_of(run), inputs_of(run)
    keys, charts, is_mapped = key_figures(run.process, figures), list(drawn_charts(run)), has_map(run.result)
    tables, given_tables = result_tables(run), input_tables(run, inputs)
    others = [figure for figure in figures if figure not in keys and figure.value is not None]
    said = [run.answer, *run.caveats, *(figure.name for figure in keys)]
    said += [*(figure.column.description for figure in keys), *(chart.finding for chart in charts)]
    said += [title for chart in charts for title in chart.titles]

    def source_of(chart: Drawn) -> str:
        return f"{address}/charts/{chart.id}.svg" if address else to_data_url(chart.specification)

    values = {
        "run": run,
        "result": run.result,
        "address": address,
        "is_owner": is_owner,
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
        "sources": sources_of(run),
        "made_up_earlier": made_up_earlier(run),
        "inputs": [(entry, origin_of(run, entry.pointer)) for entry in inputs],
        "input_tables": given_tables,
    }
    caveats, body = render("caveats.html", **values), render("report.html", **values)
    return Report(answer_html(run.answer), caveats, body, is_mapped)


def report_file(run: FinishedRun) -> bytes:
    report = render_report(run, None)
    styles = [LEAFLET / "leaflet.css"] * report.has_map + [STATIC / "report.css"]
    scripts = [STATIC / "report.js"] + [
        LEAFLET / "leaflet.js",
        *(STATIC / name for name in MAP_SCRIPTS),
    ] * report.has_map
    html = render(
        "report_file.html",
        run=run,
        report=report,
        styles=[path.read_text("utf-8") for path in styles],
        scripts=[path.read_text("utf-8") for path in scripts],
    )
    return html.encode()


def glance(run: FinishedRun) -> Json:
    """What a slider redraws: the answer and the key figures as HTML, the caveats, and the first chart as SVG."""
    charts = (chart for chart in drawn_charts(run) if not (chart.id == _MAP_CHART and has_map(run.result)))
    chart = next(charts, None)
    return {
        "answer": answer_html(run.answer),
        "caveats": run.caveats,
        "figures": render("key_figures.html", key_figures=key_figures(run.process, figures_of(run))),
        "chart": chart and {"svg": to_svg(chart.specification), "finding": chart.finding, "caption": chart.caption},
    }


def answer_html(answer: str) -> str:
    """Its first sentence stands out."""
    first, *rest = _SENTENCE_END.split(answer, maxsplit=1)
    return render("answer.html", first=first, rest=rest)


def _for_script(document: bytes) -> str:
    """JSON in which no name can close the element that holds it."""
    return document.decode().replace("<", "\\u003c")


def _terms_of(table: Table) -> dict[str, str]:
    return terms_in([table.description, *(f"{column.label} {column.description}" for column in table.columns)])
