"""Every warning that reading can raise is declared, is raised by some file, and points to its input."""

import re
from pathlib import Path

import pytest

import service.readers
from engines.catalog import CATALOG
from service.intake.embedded_files import FileOpener
from service.readers.warnings import WARNINGS
from tests.service.calling import as_file
from tests.service.readers.reading import (
    HISTORY,
    MATRIX,
    NUMBERS,
    RECORDS,
    SAMPLES,
    SERIES,
    SETTINGS,
    TRIPS,
    warned,
    workbook,
    zipped,
)

FISH = "year,length_mm\n2023,300\n"
RAISED = [
    ("binned_lengths", SAMPLES, "Length (cm),2023\n25,4\n30,1\n", {}, "bin_labels"),
    ("charset_assumed", SAMPLES, ("R\u00e9cif\n" + FISH).encode("cp1252"), {}, "Windows-1252"),
    ("column_assumed", SAMPLES, "year,length_mm,Nobs\n2023,300,7\n", {}, "'Nobs' was read as count"),
    ("columns_ignored", SAMPLES, "year,length_mm,Hook\n2023,300,7\n", {}, "'Hook'"),
    ("counts_are_shares", SAMPLES, "year,length_mm,n\n2023,300,0.25\n2023,350,0.75\n", {}, "sum to 1"),
    ("daily_means", SERIES, "date,temp_c\n2023-01-01,5\n", {}, "2023-01-01 as day 1"),
    ("dates_assumed", TRIPS, "fleet,date,days\na,2023-01,1\n", {}, "15th"),
    ("decimal_mark_assumed", SAMPLES, 'year,length_mm\n2023,"1,200"\n', {}, "read as 1200"),
    ("file_overruled", SAMPLES, FISH, {"units": {"length_mm": "cm"}}, "unit as mm"),
    (
        "groups_pooled",
        SAMPLES,
        "year,length_mm,Sex\n2023,300,F\n2023,310,f\n2023,320,M\n",
        {},
        "F (2 rows) and M (1 row)",
    ),
    ("labels_assumed", MATRIX, ",a,b\nb,1,0\na,0,2\n", {}, "order a and b"),
    ("length_type_assumed", SAMPLES, "year,SL (mm)\n2023,300\n", {}, "standard"),
    ("lowestoft_layout", NUMBERS, "Made up\n1 2\n2000 2001\n1 2\n1\n9 5\n8 4\n", {}, "'Made up'"),
    ("member_assumed", SAMPLES, zipped({"a.csv": FISH, "b.csv": "x\n1\n"}), {}, "'b.csv' not"),
    ("open_bin", SAMPLES, "Length (cm),2023\n25-30,4\n>30,1\n", {}, "32.5"),
    ("option_unused", SAMPLES, FISH, {"sheet": "a"}, "sheet"),
    ("price_derived", RECORDS, "year,month,kg,value\n2023,1,2,9\n", {}, "'value' over 'kg'"),
    ("rows_skipped", SAMPLES, "year,length_mm,count\n2023,300,4\n2023,350,\n", {}, "no count (line 3)"),
    ("several_species", SAMPLES, "year,length_mm,species\n2023,300,gag\n2023,300,cod\n", {}, "cod and gag"),
    ("sheet_assumed", SAMPLES, workbook(A=[["Notes"]], B=[["year", "length_mm"], [2023, 300]]), {}, "'B'"),
    ("similar_names", TRIPS, "fleet,date,days\nTrap,2023-01-01,1\nTRAP,2023-01-01,1\n", {}, "'TRAP' as 'Trap'"),
    ("stock_synthesis_layout", NUMBERS, "Bio_Pattern Yr 0 1\n1 2000 9 5\n1 2001 8 4\n", {}, "plus_group"),
    ("unit_from_title", SAMPLES, "Lengths in inches\nyear,length\n2023,12\n", {}, "'inches'"),
    ("unit_not_converted", HISTORY, "Catch in thousands\nyear,f,catch_kg\n2023,0.2,5\n", {}, "not scaled"),
]


@pytest.mark.parametrize(("code", "place", "content", "options", "said"), RAISED, ids=[each[0] for each in RAISED])
def test_a_warning_says_its_cause_and_points_to_its_input(code, place, content, options, said):
    inputs = as_file(content.encode() if isinstance(content, str) else content, **options)
    for name in reversed(place[1:]):
        inputs = {name: inputs}
    opener = FileOpener({}, SETTINGS)
    opener.open_all(CATALOG[place[0]], inputs)
    (warning,) = [each for each in opener.warnings if each["code"] == code]
    assert said in warning["message"]
    assert warning["pointers"] == ["/" + "/".join(place[1:])]


def test_the_declared_warnings_are_those_that_are_raised():
    code = "".join(path.read_text() for path in Path(service.readers.__file__).parent.rglob("*.py"))
    assert set(re.findall(r'\.warn\(\s*"(\w+)"', code)) <= WARNINGS.keys() == {each[0] for each in RAISED}


@pytest.mark.parametrize(
    ("place", "content", "options"),
    [
        (SAMPLES, ",year,month,species,length_mm,Notes\n0,2023,1,gag,300,\n1,2023,2,Gag,310,thin\n", {}),
        (SAMPLES, "year,site,length_mm\n2023,a,300\n2023,b,310\n", {"where": {"site": ["a", "b"]}}),
        (SAMPLES, "year,site,length_mm\n2023,a,300\n2023,b,310\n", {"ignore": ["site"]}),
        (HISTORY, "year\tfishing_mortality\tcatch_kg\tcommercial_share\n2023\t0.2\t\t0.5\n", {}),
        (RECORDS, "year\tmonth\tprice\tlandings_kg\tincome\n2023\t1\t4.5\t10\t\n", {}),
    ],
    ids=range(5),
)
def test_what_is_harmless_or_chosen_raises_none(place, content, options):
    assert warned(place, content, **options) == {}


def test_an_input_that_contradicts_the_file_is_reported():
    warnings = warned(NUMBERS, "year,0,1\n2000,9,5\n2001,8,4\n", beside={"first_year": 1990, "plus_group": True})
    assert warnings == {"file_overruled": "The file gives first_year as 2000, but your 1990 was used."}
