"""The workbook's sheet for people: the answer, its caveats, the figures, and what the other sheets hold."""

from typing import Any

from service.exports.entries import Entry, figures_of, key_figures
from service.exports.prose import plain_description
from service.exports.runs import FinishedRun
from service.exports.sheets import Cells, cell_text
from service.exports.sources import citations_of, sources_of
from service.exports.tables import result_columns
from service.exports.terms import terms_in
from service.exports.wording import is_number

_WIDTHS = (38, 22, 16, 70)
_LINE_POINTS = 15
_WRAPPED: dict[str, Any] = {"text_wrap": True, "valign": "top"}


class _Writer:
    def __init__(self, sheet: Any, cells: Cells) -> None:
        self.sheet, self.cells, self.row = sheet, cells, 0
        self.texts: list[str] = []

    def paragraph(self, text: str, font_size: int = 11, **style: Any) -> None:
        # A spreadsheet does not fit a row to merged cells by itself.
        lines = int(len(text) * font_size / 11 / sum(_WIDTHS)) + 1
        self.sheet.set_row(self.row, min(lines * _LINE_POINTS * font_size / 11 + 2, 400))
        wrapped = self.cells.style(font_size=font_size, **_WRAPPED, **style)
        self.sheet.merge_range(self.row, 0, self.row, len(_WIDTHS) - 1, "", wrapped)
        self.sheet.write_string(self.row, 0, cell_text(text), wrapped)
        self.texts.append(text)
        self.row += 1

    def section(self, title: str, paragraphs: list[str] | None = None) -> None:
        """A section that is given no paragraphs to hold is left out."""
        if paragraphs != []:
            self.row += 1
            self.paragraph(title, 13, bold=True, bottom=1)
            for text in paragraphs or ():
                self.paragraph(text)

    def line(self, *texts: str | None) -> None:
        for column, text in enumerate(texts):
            self.cells.write(self.sheet, self.row, column, text or None, **_WRAPPED)
        self.texts += filter(None, texts)
        self.row += 1

    def figure(self, entry: Entry) -> None:
        value = entry.value if is_number(entry.value) else entry.column.shown(entry.value)
        self.cells.write(self.sheet, self.row, 1, value, entry.column.kind, align="right", **_WRAPPED)
        self.line(entry.name, None, entry.column.unit, entry.column.description)


def write_report_sheet(sheet: Any, cells: Cells, run: FinishedRun) -> None:
    sheet.activate()
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    for place, width in enumerate(_WIDTHS):
        sheet.set_column(place, place, width)
    writer, process, result = _Writer(sheet, cells), run.process, run.result
    writer.paragraph(run.heading, 18, bold=True)
    byline = [run.title and process.title, run.author, run.date, run.currency and f"Amounts in {run.currency}"]
    writer.paragraph(" \u00b7 ".join(filter(None, byline)))
    writer.paragraph(run.answer, 13)
    writer.section("Before you rely on this", run.caveats)
    figures = [figure for figure in figures_of(run) if figure.value is not None]
    keys = key_figures(process, figures)
    for title, entries in (("Key figures", keys), ("Other figures", [each for each in figures if each not in keys])):
        if entries:
            writer.section(title)
            for entry in entries:
                writer.figure(entry)
    writer.section("Where the inputs came from", _sources(run))
    for name in filter(result["tables"].get, result["tables"]):
        writer.section(f"The columns of the sheet \u201c{name}\u201d")
        for key, column in result_columns(run, name).items():
            writer.line(column.label, key, column.unit, column.description)
    writer.section("Terms", [f"{term}. {meaning}" for term, meaning in terms_in(writer.texts).items()])


def _sources(run: FinishedRun) -> list[str]:
    lines = [f"{source.name} gave: {', '.join(source.inputs)}." for source in sources_of(run)]
    for preset in citations_of(run):
        source = f" Source: {preset['source']}" if preset["source"] else ""
        lines.append(f"Some figures are from the example \u201c{preset['title']}\u201d.{source}")
        lines += [f"Made up: {plain_description(note)}" for note in preset["made_up"]]
        lines += [f"Inferred: {plain_description(note)}" for note in preset["inferred"]]
    return lines
