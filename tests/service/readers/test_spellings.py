"""One table as different people and programs write it. In these files a bar stands for a line end."""

import io
from collections import Counter

import pytest
import xlsxwriter
from pytest import approx

from tests.service.readers.reading import (
    CONNECTIVITY,
    LINKS,
    MATRIX,
    NUMBERS,
    RECORDS,
    SAMPLES,
    SERIES,
    TRIPS,
    complaint,
    read,
    value,
    zipped,
)

BINNED = {275: 50, 325: 10, 375: 2}
SINGLE = {300: 1, 350: 1, 410: 1}


def lines(text):
    return text.replace("|", "\n")


def fish(content, **options):
    counts = Counter()
    for row in value(SAMPLES, content, **options):
        assert row["year"] == 2023
        counts[row["length_mm"]] += row.get("count", 1)
    return counts


@pytest.mark.parametrize(
    "columns",
    ["2023.04,2023.12", "X2023.5,X2023.75", "20230115,20230215", "2023 Q1,Fall 2023", "Jan,February", "Males,Females"],
)
def test_parts_of_a_year_or_a_stock_across_are_summed(columns):
    content = lines(f"Length (cm),{columns},Total|27.5,30,20,50|32.5,4,6,10|37.5,,2,2|Total,34,28,62")
    assert fish(content, fill={} if "2023" in columns else {"year": 2023}) == BINNED


def test_sexes_across_are_named_and_can_be_chosen():
    content = lines("Year,Length (cm),Males,Females|2023,27.5,30,20|2023,32.5,4,6")
    assert "Males" in read(SAMPLES, content)[1].warnings["groups_pooled"]
    assert fish(content, where={"sex": "females"}) == {275: 20, 325: 6}


@pytest.mark.parametrize(
    "edges",
    ["Minimum length (cm),Maximum length (cm)", "length_cm_min,length_cm_max", "Length (cm),", "Length (cm),Upper"],
)
def test_headers_of_two_edges(edges):
    assert fish(lines(f"year,{edges},count|2023,25,30,50|2023,30,35,10|2023,35,40,2")) == BINNED


@pytest.mark.parametrize("count", ["Number caught", "n_obs", "Numbers at length", "Total fish", "CANUM"])
def test_headers_of_counts(count):
    assert fish(lines(f"year,length_mm,{count}|2023,325,10|2023,275,30|2023,375,2|2023,275,20")) == BINNED


@pytest.mark.parametrize(
    "content",
    [
        "year,fish,length_mm|2023,1,350|2023,2,300|2023,3,410",
        "year,fish,length_mm|2023,gag,350|2023,gag,300|2023,gag,410",
        "year,measure,length_mm|2023,board,350|2023,tape,300|2023,tape,410",
        "year,length_mm,scale|2023,30,cm|2023,350,mm|2023,41,cm",
        "when,Measured length (nearest cm)|2023-01-05,30|2023-02-05,35|2023-03-05,41",
    ],
)
def test_single_fish_beside_columns_that_could_mislead(content):
    assert fish(lines(content)) == SINGLE


def test_a_trip_s_catch_does_not_count_each_of_its_fish():
    content = "year,trip,length_mm,catch|2023,a,350,40|2023,a,300,40|2023,b,410,9|2023,b,320,9"
    assert fish(lines(content)) == SINGLE | {320: 1}


@pytest.mark.parametrize(
    "content",
    [
        "year,length_cm,n|2023,(25,30],50|2023,(30,35],10|2023,(35,40],2",
        "Labels are lower edges|year,length_cm,n|2023,25,50|2023,30,10|2023,35,2",
        "Lengths in cm, by lower limit|year,25,30,35|2023,50,10,2",
        "year,Length (cm; lower edge),n|2023,25,50|2023,30,10|2023,35,2",
    ],
)
def test_edges_that_the_file_itself_explains(content):
    assert fish(lines(content)) == BINNED


def test_bins_settle_the_thousands_separator_of_their_counts():
    assert fish(lines("year;length_mm;count|2023;800-900;1.040|2023;900-1.000;25")) == {850: 1040, 950: 25}


@pytest.mark.parametrize(
    "content",
    [
        "year,length|2023,300 mm TL",
        "year,length,unit|2023,300,mm TL",
        "year,length_mm,method|2023,300,Total",
        "2022 (TL mm),2023 (TL mm)|300,310|320,340",
        "year,length,n|2023,30-35 cm TL,2",
    ],
)
def test_a_type_of_length_is_found_beside_its_unit(content):
    assert read(SAMPLES, lines(content))[1].supplies == {"length_type": "total"}


@pytest.mark.parametrize(
    "content",
    [
        "Year,1 yr,2+ yr|2010/11,9,5|2011/12,8,4|Mean 2010-2011,8.5,4.5",
        "...1,N(1),N(2)|2010,9,5|2011,8,4",
        "YEAR,2010,2011|AGE,,|1,9,8|+gp,5,4",
        "Made up x1000|Year,1,2|2010,0.009,0.005|2011,0.008,0.004",
        "Year,age1_thousands,age2_thousands|2010,0.009,0.005|2011,0.008,0.004",
        "Year,1,2|,(000),(000)|2010,0.009,0.005|2011,0.008,0.004",
        "Made up|1 2|2010 2011|1 2|1|# thousands|0.009 0.005|0.008 0.004",
        "|1 2|2010 2011|1 2|1|9 5|8 4",
        "# Made up|2012 assessment|1 2|2010 2011|1 2|1|9 5|8 4",
    ],
)
def test_numbers_at_age(content):
    numbers, account = read(NUMBERS, lines(content))
    assert (numbers, account.supplies["first_year"], account.supplies["first_age"]) == ([[9, 5], [8, 4]], 2010, 1)


def test_years_under_a_data_frame_s_column_number_are_not_an_age():
    assert "holds years" in complaint(NUMBERS, lines(",0,1,2|0,2010,9,5|1,2011,8,4|2,2012,7,3"))


@pytest.mark.parametrize("content", ["0,2,young|0.5,0.1,old", "young,old,stage|0.5,0.1,old|0,2,young"])
def test_a_matrix_may_be_labelled_on_the_right(content):
    assert value(MATRIX, lines(content)) == [[0, 2], [0.5, 0.1]]


def test_a_fraction_is_not_taken_for_a_label():
    assert "'3/2'" in complaint(MATRIX, lines("0,3/2,2|1/2,0,0|0,0.4,0.3"))


@pytest.mark.parametrize(
    "content",
    [
        "1,1,0.5|1,2,0.2|3,3,0.3",
        "A,A,0.5|A,B,0.2|C,C,0.3",
        "pu1,pu2,value|1,1,0.5|1,2,0.2|2,2,0|3,3,0.3",
        "from_site,to_site,percent|1,1,50|1,2,20|3,3,30",
    ],
)
def test_a_few_links_are_not_a_matrix(content):
    assert value(CONNECTIVITY, lines(content)) == [[0.5, 0.2, 0], [0, 0, 0], [0, 0, 0.3]]


def test_three_rows_that_could_be_links_or_stages_are_warned_of():
    content = lines("0,2,3.5|1,0,0|0,1,0")
    matrix, account = read(MATRIX, content)
    assert matrix[0] == [0, 2, 3.5]
    assert "not as three links" in account.warnings["labels_assumed"]


def test_too_many_links_name_the_setting():
    assert "REEFCAST_MAX_TABLE_ROWS" in complaint(LINKS, "".join(f"{n},1,0.5\n" for n in range(1001)))


@pytest.mark.parametrize(
    ("content", "days"),
    [
        ("month,temp_c|Jan-21,20|Feb-21,21|Mar-21,22", [1, 32, 60]),
        ("Date,Temp (\u2103)|202305201200,20|20230521T120000,21|May 22 2023 3PM,22", [1, 2, 3]),
        (",Daily mean water temperature (F)|2023-05-20,68|2023-05-21,69.8|2023-05-22,71.6", [1, 2, 3]),
        ("YYYY,MM,DD,degC|2023,05,20,20|2023,05,21,21|2023,05,22,22", [1, 2, 3]),
        ("datetime,site_no,00010_Mean|2023-05-20,1,20|2023-05-21,1,21|2023-05-22,1,22", [1, 2, 3]),
        ("day,celsius,month|30,20,1|31,21,1|32,22,2", [30, 31, 32]),
    ],
)
def test_temperatures(content, days):
    rows = value(SERIES, lines(content))
    assert [row["day"] for row in rows] == days
    assert [row["celsius"] for row in rows] == approx([20, 21, 22])


def test_days_of_one_month_are_not_years():
    assert "where a date is needed" in complaint(SERIES, lines("date,temp_c|Jan-21,20|Jan-22,21|Jan-23,22"))


@pytest.mark.parametrize(
    "content",
    [
        "date,Price (USD kg-1),kg|1/1/2021,4,1000|2/1/2021,4,1000|3/1/2021,4,1000",
        "month,price_usd_kg,Harvest (t)|202101,4,1|202102,4,1|202103,4,1",
        "Year,Month name,kr/kg,Total kg|2021,Jan,4,1000|2021,Feb,4,1000|2021,Mar,4,1000",
        "Value in thousands of dollars|ym,kg,value|2021-1,1000,4|2021-2,1000,4|2021-3,1000,4",
        "ym,Price per kg ($),Landings (kg whole weight)|2021-1,4,1000|2021-2,4,1000|2021-3,4,1000",
        "year,month,price,kg,value,sales|2021,1,4,1000,1,1|2021,2,4,1000,1,1|2021,3,4,1000,1,1",
    ],
)
def test_market_records(content):
    expected = [{"year": 2021, "month": month, "price": 4, "landings_kg": 1000} for month in (1, 2, 3)]
    assert value(RECORDS, lines(content)) == expected


def test_a_trip_s_columns_are_guessed_or_given_up_aloud():
    header = "Gear type,Date,Days at sea,Fuel cost,Net revenue,Weight,Sales"
    rows, account = read(
        TRIPS, lines(f"{header}|Hand line,2023-01-23,3,30,1,5,dock|Hand-line,2023-01-23,3,30,1,5,dock")
    )
    assert rows == [{"fleet": "Hand line", "date": "2023-01-23", "days": 3, "fuel": 30}] * 2
    assert "'Fuel cost' was read as fuel" in account.warnings["column_assumed"]
    assert "'Net revenue', 'Weight' and 'Sales'" in account.warnings["columns_ignored"]


def test_a_merged_cell_holds_for_each_of_its_rows():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet, style = book.add_worksheet(), book.add_format()
        sheet.write_row("B2", ["Year", "Site", "Length (cm)"])
        sheet.merge_range("B3:B6", 2023, style)
        sheet.merge_range("C3:C5", "North", style)
        sheet.write_column("D3", [30, 35, 41, 99])
    assert fish(content.getvalue(), where={"Site": "North"}) == SINGLE


def test_an_ods_sheet_that_repeats_itself_past_the_limit_is_refused_unopened():
    cell = '<table:table-cell table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>'
    assert "9,000 rows and 9,000 columns" in complaint(MATRIX, zipped({"mimetype": "", "content.xml": row}))
