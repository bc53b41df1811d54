"""Every layout of numbers at age gives the same table."""

import pytest

from tests.service.readers.reading import NUMBERS, complaint, read, value, workbook

TABLE = [[9, 5, 2], [8, 4, 3]]
ROWS = "\n2000,9,5,2\n2001,8,4,3\n"
SEXES = "year,sex,1,2,3\n2000,F,5,3,1\n2001,F,4,2,2\n2000,M,4,2,1\n2001,M,4,2,1\n"
REPORT = """#V3.30
NUMBERS_AT_AGE
BIOMASS_AT_AGE

NUMBERS_AT_AGE report:40
Area Bio_Pattern Sex BirthSeas Settlement Platoon Morph Yr Seas Time Beg/Mid Era 1 2 3
1 1 1 1 1 1 1 1999 1 1999 B INIT 7 7 7
1 1 1 1 1 1 1 2000 1 2000 B TIME 5 3 1
1 1 1 1 1 1 1 2000 1 2000.5 M TIME 7 7 7
1 1 1 1 1 1 1 2001 1 2001 B TIME 4 2 2
1 1 1 1 1 1 1 2002 1 2002 B FORE 7 7 7
1 1 2 1 1 1 2 2000 1 2000 B TIME 4 2 1
1 1 2 1 1 1 2 2001 1 2001 B TIME 4 2 1

BIOMASS_AT_AGE report:41
"""


@pytest.mark.parametrize(
    "content",
    [
        *(f"Year,1,2,{plus}{ROWS}" for plus in ("3+", "+gp", "plus group", ">2", ">=3", "3 and older", "3+gp")),
        "year,X1,X2,X.gp" + ROWS,
        "year,Age.1,Age.2,Age.3." + ROWS,
        "Yr,N1,N2,N3plus" + ROWS,
        "Year,1.0e+00,2.0,3+\n2.0e3,9,5,2\n2001.0,8,4,3\n",
        "Numbers at age\nAge 1;Age 2;Age 3+;Year;Total\n8;4;3;2001;15\n9;5;2;2000;16\n",
        '"","X1","X2","X3."\n"2000",9,5,2\n"2001",8,4,3\n',
        "1 2 3+\n2000 9 5 2\n2001 8 4 3\n",
        "Numbers at age by year of assessment\nyear 1 2 3+\n2000 9 5 2\n2001 8 4 3\n",
        "# year 1 2 3+\n2000 9 5 2\n2001 8 4 3\n",
        ",year,1,2,3+\n0,2000,9,5,2\n1,2001*,8,4,3\n* provisional\n",
        "X1,year,age1,age2,age3+\n1,2000,9,5,2\n2,2001,8,4,3\n",
        "age\t2000\t2001\n1\t9\t8\n2\t5\t4\n3+\t2\t3\n",
        ",AGE,2000,2001\u2020\n0,1,9,8\n1,2,5,4\n2,+gp,2,3\n3,TOTAL,16,15\n",
        "year,age,N\n2000,1,9\n2000,2,5\n2000,3+,2\n2001,1,8\n2001,2,4\n2001,3+,3\n",
        "age,year,unit,data\n1,2000,unique,9\n2,2000,unique,5\n3+,2000,unique,2\n1,2001,unique,8\n2,2001,unique,4\n3+,2001,unique,3\n",
        workbook(Cod=[["Table 4"], [], ["year", 1, 2, "3+"], [2000, 9, 5, 2], [2001, 8, 4, 3]]),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "workbook",
)
def test_numbers_at_age_bring_their_years_and_ages(content):
    table, account = read(NUMBERS, content)
    assert table == TABLE
    assert account.supplies == {"first_year": 2000, "first_age": 1, "plus_group": True}


@pytest.mark.parametrize(
    "content",
    [
        "Made-up cod, numbers\r\n1  2\r\n 2000\t2001 \r\n 1 3 \r\n1\r\n9 5\t2\r\n8 4 3\r\n",
        "Made up\n1 2 # sex, code\n2000 2001 years\n1 3\n1\n# the numbers\n9 5 2 #2000\n8 4 3 # 2001, revised\n",
        "Made up\n1,2\n2000,2001\n1,3\n1\n9,5,2,\n8,4,3,\n",
    ],
)
def test_the_lowestoft_layout(content):
    table, account = read(NUMBERS, content)
    assert (table, account.supplies) == (TABLE, {"first_year": 2000, "first_age": 1})
    assert "plus_group" in account.warnings["lowestoft_layout"]


@pytest.mark.parametrize(
    "content",
    [
        ",1,2,3\n0,9,5,2\n1,8,4,3\n",
        "age1,age2,age3\n9,5,2\n8,4,3\n",
        "1,2,3\n9,5,2\n8,4,3\n",
        "V1,V2,V3\n9,5,2\n8,4,3\n",
        '"V1" "V2" "V3"\n"1" 9 5 2\n"2" 8 4 3\n',
        "9 5 2\n8 4 3\n",
    ],
)
def test_a_table_with_no_years(content):
    assert value(NUMBERS, content) == TABLE


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Numbers (thousands)\nyear,1,2,3" + ROWS, {}),
        ("Stock numbers at age ('000)\nyear,1,2,3" + ROWS, {}),
        ("year,1,2,3" + ROWS + "Note: numbers are in thousands of fish.\n", {}),
        ("year,1,2,3\n,thousands,thousands,thousands" + ROWS, {}),
        ("year,1 (000s),2 (000s),3 (000s)" + ROWS, {}),
        ("year,units,1,2,3\n2000,10^3,9,5,2\n2001,10^3,8,4,3\n", {}),
        ("Made up, in thousands\n1 2\n2000 2001\n1 3\n1\n9 5 2\n8 4 3\n", {}),
        ("Made up\n1 2\n2000 2001\n1 3\n1\n9 5 2\n8 4 3\n", {"units": {"numbers": "thousands"}}),
        ("9,5,2\n8,4,3\n", {"units": {"numbers": "thousands"}}),
        ("Thousands of fish\nyear,1,2,3" + ROWS, {}),
        ("Stock number at age    Numbers*10**-3\nyear,1,2,3" + ROWS, {}),
        ("[[9, 5, 2], [8, 4, 3]]", {"units": {"numbers": "thousands"}}),
    ],
    ids=range(12),
)
def test_thousands_are_believed(content, options):
    assert value(NUMBERS, content, **options) == [[1000 * number for number in row] for row in TABLE]


def test_sexes_are_summed_only_when_that_is_known_to_be_meant():
    assert 'where, as in {"sex": "F"}' in complaint(NUMBERS, SEXES)
    assert value(NUMBERS, SEXES, where={"sex": "F"}) == [[5, 3, 1], [4, 2, 2]]
    assert value(NUMBERS, SEXES, where={"sex": ["F", "M"]}) == TABLE
    lacking_a_year = SEXES.removesuffix("2001,M,4,2,1\n")
    assert "same number of rows" in complaint(NUMBERS, lacking_a_year, where={"sex": ["F", "M"]})
    table, account = read(NUMBERS, REPORT)
    assert table == TABLE
    assert "'Sex'" in account.warnings["groups_pooled"]
    assert value(NUMBERS, REPORT, where={"Sex": 1}) == [[5, 3, 1], [4, 2, 2]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("year,0,1\n2000,9,5\n2002,8,4\n", "year 2001 is missing"),
        ("year,0,2\n2000,9,5\n2001,8,4\n", "age 1 is missing"),
        ("year,0,1\n2000,9,5\n2000,8,4\n", "more than once"),
        ("year,0,1\n2000,9,5\n2001,NA,4\n", "Line 3 has no number"),
        ("Biomass at age (tonnes)\nyear,1,2,3" + ROWS, "holds weights"),
        ("year,Recruits,2,3" + ROWS, "'Recruits' holds numbers"),
        ("year,1,2,rest" + ROWS, "'rest' holds numbers"),
        ("year,1,2,3-5" + ROWS, "'3-5' holds numbers"),
        ("age,2000,2001,next\n1,9,8,7\n2,5,4,3\n", "'next' holds numbers"),
        ("2000,9,5\n2001,8,4\n", "no header gives the ages"),
        ("0,9,5\n1,8,4\n2,7,3\n", "counts up by one"),
        ("2000,2001\n9,8\n5,4\n", "no column gives the ages"),
        ("cod\n1 2\n2000 2002\n1 2\n1\n9 5\n8 4\n", "promises 3 years"),
    ],
)
def test_refusals(content, cause):
    assert cause in complaint(NUMBERS, content)
