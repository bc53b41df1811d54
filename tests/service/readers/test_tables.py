import csv
import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from engines.catalog import CATALOG
from schemas.core.errors import InvalidInputsError
from service.intake.request import read_inputs
from tests.service.readers.reading import (
    HISTORY,
    MATRIX,
    RECORDS,
    SAMPLES,
    SETTINGS,
    STUDIES,
    TRIPS,
    complaint,
    read,
    value,
    workbook,
)

TICKETS = st.lists(
    st.tuples(
        st.sampled_from(["hook", "long line", "Ré; Île", 'a "b", c']),
        st.dates(date(1990, 1, 1), date(2030, 1, 1)),
        st.integers(1, 10**8),
    ),
    max_size=8,
)


@settings(max_examples=120, derandomize=True)
@given(
    records=TICKETS,
    separator=st.sampled_from([",", ";", "\t", "|", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ",")]),
    date_form=st.sampled_from(
        ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%Y/%m/%d 00:00"]
    ),
    weight=st.sampled_from([("landings_kg", 1), ("Landings (t)", 1000), ("landings in g", 0.001), ("LandingsKg", 1)]),
    case=st.sampled_from([str, str.upper, " {} ".format]),
    above=st.sampled_from([[], [["Trip tickets, 2020"], []], [["Exported by", "someone"], ["Rows:", "9"]]]),
    order=st.permutations(range(5)),
    missing=st.sampled_from(["", "NA", "n/a", "#N/A"]),
)
def test_a_table_reads_back_equal_however_it_was_saved(
    records, separator, encoding, line_end, marks, date_form, weight, case, above, order, missing
):
    # The first record settles the order of day and month, and the decimal mark.
    records = [("trap", date(2001, 3, 25), 123_456), *records]
    is_workbook, header = separator == "xlsx", weight[0] if weight[0] == "LandingsKg" else case(weight[0])

    def number(amount):
        return amount if is_workbook else f"{amount:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})

    table = [[case("Fleet"), case("date"), case("days"), header, case("fuel")], [""] * 5]
    table += [
        [fleet, day if is_workbook else f"{day:{date_form}}", 2, number(cents / 100), missing]
        for fleet, day, cents in records
    ]
    rows = [*above, *([row[index] for index in order] for row in table)]
    text = io.StringIO()
    if not is_workbook:
        csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    assert value(TRIPS, workbook(Trips=rows) if is_workbook else text.getvalue().encode(encoding)) == [
        {"fleet": fleet, "date": day.isoformat(), "days": 2, "landings_kg": approx(cents / 100 * weight[1])}
        for fleet, day, cents in records
    ]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Year,Length (cm)\n2001,25.4\n", {}),
        ("year,length_in\n2001.0,10\n", {}),
        ("year,length\n,mm\n2001,254\n", {}),
        ("year,length\n2001,25.4 cm\n", {}),
        ("year length_mm\n2001   254\n", {}),
        ("sep=|\nyear|FL [mm]\n2001|2.54e2\nTotal|254\n", {}),
        ("date,length_mm\n01/02/2001,254\n", {}),
        (
            "season,TL,FL\n2001,25.4,1\n",
            {"columns": {"year": "Season", "length_mm": "TL"}, "units": {"length_mm": "cm"}},
        ),
        ("year,TL (cm)\n2001,25.4\n", {"columns": {"length_mm": "TL (cm)"}}),
        ("year;length_m\n2001;0,254\n", {}),
        ("year,length (mm)\n2001,250-258\n", {}),
    ],
)
def test_ways_of_saying_one_fish(content, options):
    assert value(SAMPLES, content, **options) == [{"year": 2001, "length_mm": 254}]


@pytest.mark.parametrize(
    "title", ["Mile Rock survey", "Males (M)", "Depth (m)", "Caught in foot traps", "cm or in (cm), (in)"]
)
def test_a_title_that_only_seems_to_give_a_unit(title):
    assert "has no unit" in complaint(SAMPLES, f'"{title}"\nyear,length\n2001,30\n')


def test_units_are_converted():
    (row,) = value(HISTORY, "Year,F,Size limit (in),catch_lb,Commercial share (%)\n2001,0.3,20,1000,75\n")
    assert row == approx(
        {
            "year": 2001,
            "fishing_mortality": 0.3,
            "first_capture_length_mm": 508,
            "catch_kg": 453.59237,
            "commercial_share": 0.75,
        }
    )


def test_skipped_rows_and_mixed_species_are_reported():
    reading, account = read(SAMPLES, "year,species,length_mm\r2001,gag,300\r2001,gag,\r2001,cod,NA\rSource: a survey\r")
    assert len(reading) == 1
    assert "1 row was skipped as comments or notes (line 5)" in account.warnings["rows_skipped"]
    assert "2 rows were skipped for having no length (line 3 and 4)" in account.warnings["rows_skipped"]
    assert "cod and gag" in account.warnings["several_species"]


@pytest.mark.parametrize(
    "content",
    [
        "year,month,price,landings_lb\n2021,1,$4.50,100\n",
        "Month,Price (cents/lb),Landings (thousands of pounds)\nJan-21,450,0.1\n",
        "period;Price per lb;lbs\n2021-01;4,50 \u20ac;100\n",
        "date,price,landings_lb\nJanuary 2021,US$9.92080179832/kg,100\n",
        "date,Price....kg.,landings_lb\n202101,9.92080179832,100\n",
        "year,month,price,price_unit,landings_lb\n2021,Jan,9920.80179832,USD/t,100\n",
        'Year,Month,Pounds,Metric Tons,Dollars\n2021,January,100,0,"$450"\n',
        "year,month,Landings (lb),Landings ($)\n2021,1,100,450\n",
        "year,month,landings_kg,Value ($000)\n2021,1,45.359237,0.45\n",
    ],
)
def test_ways_of_saying_one_price(content):
    (row,) = value(RECORDS, content, beside={"weight_unit": "lb"})
    assert row == approx({"year": 2021, "month": 1, "price": 4.5, "landings_kg": 45.359237})


def test_a_price_supplies_its_unit_of_weight():
    (row,), account = read(RECORDS, "year,month,Price ($/lb),landings_kg\n2021,1,4.5,10\n")
    assert (row["price"], account.supplies) == (4.5, {"weight_unit": "lb"})


def test_a_study_s_lengths_follow_its_row_s_unit():
    assert value(STUDIES, "study,Linf (cm),length_unit\na,120,mm\nb,120,cm\n") == [
        {"study": "a", "length_unit": "mm", "linf": 1200},
        {"study": "b", "length_unit": "cm", "linf": 120},
    ]
    assert value(STUDIES, "study,linf_cm\na,120\n") == [{"study": "a", "length_unit": "cm", "linf": 120}]


def test_a_trip_s_date_may_be_in_three_columns_and_its_fleet_filled_in():
    assert value(TRIPS, "Year,Month,Day,Days\n2023,2,14,3\n", fill={"fleet": "trap"}) == [
        {"fleet": "trap", "date": "2023-02-14", "days": 3}
    ]


def test_names_that_differ_in_case_or_spacing_take_the_commonest_spelling():
    content = "fleet,date,days\n" + "".join(f"{name},2023-02-14,3\n" for name in ("HAND LINE", "Handline", "Handline"))
    assert {row["fleet"] for row in value(TRIPS, content)} == {"Handline"}


@pytest.mark.parametrize(
    ("place", "content", "cause"),
    [
        (SAMPLES, "year,length\n2001,30\n", "has no unit"),
        (SAMPLES, "Length,2010,2011\n22.5,1,6\n", "has no unit"),
        (SAMPLES, "year,length (kg)\n2001,30\n", "not a unit of length_mm"),
        (SAMPLES, "year,girth (mm)\n2001,30\n", "No column holds length_mm"),
        (SAMPLES, "Age,2010,2011\n2,1,6\n", "not a length"),
        (SAMPLES, "year,FL (mm),size (mm)\n2001,30,31\n", "could each be length_mm"),
        (SAMPLES, "year,length_mm\n2001,30\n2001,about 30\n", "Line 3 has 'about 30'"),
        (SAMPLES, "year,length_mm\n2001,inf\n", "Line 2 has 'inf'"),
        (SAMPLES, "year,length_cm\n2001,30,5\n", "Line 2 has 3 cells"),
        (SAMPLES, "year\tlength_mm\n2001\t1,234\n", "could be 1234 or 1.234"),
        (SAMPLES, "year;length_mm\n2001;1.5\n2001;1,5\n", "mixes decimal marks"),
        (SAMPLES, 'year,length_mm,note\n2001,1,"open\n2002,2,x\n', "Line 2 has a quotation mark"),
        (SAMPLES, "year,length_mm\n", "no rows"),
        (SAMPLES, "", "empty"),
        (SAMPLES, "year,length_mm\n" + "2001,1\n" * 1001, "more than 1,000 rows"),
        (TRIPS, "fleet,date,days\na,01/02/2024,1\n", "day or the month could be first"),
        (TRIPS, "fleet,date,days\na,2024-02-30,1\n", "a date is needed"),
        (HISTORY, workbook(a=[["year", "Commercial share (%)"], [2001, 0.75]]), "percentages or fractions"),
        (MATRIX, "nan,1,nan,nan\nnan,2,nan,nan\n", "column 1 and 3 to 4"),
        (MATRIX, "1,2\n3\n", "Line 2 has no number"),
        (RECORDS, "year,month,price\n2021,1,$4\n2021,2,\u20ac4\n", "mixes the currencies"),
        (RECORDS, "year,month,Price ($/dozen)\n2021,1,4\n", "not a unit of price"),
        (RECORDS, "year,month,pounds\n2021,1,4\n", "No column holds the price"),
        (SAMPLES, "year," + "a long header " * 9 + "end\n2001,1\n", "a long header " * 9 + "end"),
    ],
    ids=range(24),
)
def test_what_is_ambiguous_or_wrong_gets_its_cause(place, content, cause):
    assert cause in complaint(place, content)


def test_the_sheet_is_found_or_asked_for():
    fish = [["year", "length_mm"], [2001, 254]]
    reading, account = read(SAMPLES, workbook(Notes=[["Read me"]], Fish=fish))
    assert reading == value(SAMPLES, workbook(A=[["year"], [1]], B=fish), sheet="b")
    assert "'Fish'" in account.warnings["sheet_assumed"]
    assert "option sheet" in complaint(SAMPLES, workbook(A=fish, B=fish))


def test_a_workbook_past_the_limits_is_refused_before_it_is_opened():
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", b" " * 2_000_000)
    assert "the limit is 1 MB" in complaint(SAMPLES, bomb.getvalue())
    assert "cells" in complaint(SAMPLES, workbook(A=[["year"], *[[]] * 9000, [None] * 9000 + [1]]))


def test_a_bad_value_in_a_file_is_traced_to_its_line():
    inputs = {"life_history": "gag-grouper", "samples": {"value": "Title\n\nyear,length_mm\n2001,5\n\n2001,-5\n"}}
    with pytest.raises(InvalidInputsError, match=r"/samples/1/length_mm: .*Line 6 of the file"):
        read_inputs(CATALOG["mean-length-mortality"], inputs, {}, SETTINGS)


def test_a_repeated_row_is_traced_to_the_column_that_explains_it():
    rows = "".join(f"2021,{month},{name},4,10\n" for name in ("gag", "cod") for month in range(1, 13))
    inputs = {"weight_unit": "kg", "records": {"value": "year,month,species,price,landings_kg\n" + rows}}
    with pytest.raises(InvalidInputsError, match=r"repeated.*'species' splits the rows"):
        read_inputs(CATALOG["demand-fit"], inputs, {}, SETTINGS)
