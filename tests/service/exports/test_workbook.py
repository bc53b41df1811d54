"""The workbook, for programs and for people."""

import io
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from service.exports.sheets import number_format
from service.exports.workbook import workbook
from tests.service.exports.finishing import appraisal, as_released


def opened(run):
    return openpyxl.load_workbook(io.BytesIO(workbook(run)))


@pytest.fixture(scope="module")
def book():
    return opened(replace(appraisal(), title="=1+1", author="<r>x</r>"))


def test_the_sheets_and_headers_that_programs_read_come_first(book):
    tables = appraisal().result["tables"]
    assert book.sheetnames[: len(tables) + 3] == ["Summary", "Warnings", *tables, "Inputs"]
    assert book.sheetnames[-2:] == ["Provenance", "Report"]
    assert next(book["Summary"].values) == ("name", "value", "unit", "description")
    assert list(next(book["values"].values)) == list(tables["values"][0])


def test_a_number_is_formatted_and_keeps_its_digits(book):
    cells = {row[0].value: row[1] for row in book["Summary"]}
    assert (cells["fishing_cut"].number_format, cells["npv_restoration"].number_format) == ("0.0%", "#,##0")
    assert cells["fishing_cut"].value == approx(appraisal().result["summary"]["fishing_cut"], rel=1e-15)
    formats = {header.value: cell.number_format for header, cell in zip(*book["values"][1:2], strict=True)}
    assert (formats["commercial"], formats["benefit_share"]) == ("#,##0", "0.0%")


@pytest.mark.parametrize(
    ("value", "kind", "form"),
    [(2004, "serial", "General"), (0.0004, "plain", "0.00E+00"), (-52.1, "plain", "0.0"), (0.002, "share", "0.000%")],
)
def test_no_number_is_formatted_away(value, kind, form):
    assert number_format(value, kind) == form


def test_it_opens_on_a_sheet_for_people_whose_text_stays_text(book):
    run = appraisal()
    texts = [cell.value for row in book.active for cell in row if isinstance(cell.value, str)]
    assert texts[0] == "=1+1"
    assert {run.process.answer(run.result), run.result["warnings"][0]["message"], "USD"} <= set(texts)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert dict(book["Provenance"].values)["author"].strip() == "<r>x</r>"


def test_a_result_from_before_origins_were_traced_has_a_workbook():
    assert any("SEDAR" in str(row[0]) for row in opened(as_released(appraisal()))["Report"].values)
