"""The layouts that assessments and monitoring agencies use."""

import pytest
from pytest import approx

from tests.service.readers.reading import NUMBERS, SERIES, complaint, read, value, workbook

USGS = """# Made-up readings
#    TS   parameter statistic   Description
#    01   00060     00003     Discharge, cubic feet per second (Mean)
agency_cd\tsite_no\tdatetime\t01_00060_00003\t01_00060_00003_cd\t02_00010_00001\t02_00010_00003
5s\t15s\t20d\t14n\t10s\t14n\t14n
USGS\t001\t2020-01-02\t19\tA\t15\t11
USGS\t001\t2020-01-03\t19\tA\t15\tEqp
USGS\t001\t2020-01-04\t21\tA\t25\t20.0
"""
NDBC = """#YY  MM DD hh mm WDIR  ATMP  WTMP
#yr  mo dy hr mn degT  degC  degC
2020 01 04 00 00  280    MM  20.0
2020 01 03 00 00  280   3.0 999.0
2020 01 02 12 00   MM   3.0  12.0
2020 01 02 06 00   MM   3.0    MM
2020 01 02 00 00  270   3.0  10.0
"""
NERRS = """"StationCode","isSWMP","DateTimeStamp","Temp","F_Temp","Sal",
"abcwq  ","P","01/02/2020 0:00",10,"<0> ",30,
"abcwq  ","P","01/02/2020 0:15",45,"<-3> [STF]",30,
"abcwq  ","P","01/02/2020 0:30",12,"<0> ",30,
"abcwq  ","P","01/04/2020 0:00",20,"<0> ",30,
"""


@pytest.mark.parametrize(
    "content",
    [
        "Year,1,2,3+\n2000,9,5,2\n2001,8,4,3\n",
        "Year,1.0e+00,2.0,3+\n2.0e3,9,5,2\n2001.0,8,4,3\n",
        "Numbers at age\nAge 1;Age 2;Age 3+;Year;Total\n8;4;3;2001;15\n9;5;2;2000;16\n",
        '"","X1","X2","X3."\n"2000",9,5,2\n"2001",8,4,3\n',
        "age\t2000\t2001\n1\t9\t8\n2\t5\t4\n3+\t2\t3\n",
        "year,age,N\n2000,1,9\n2000,2,5\n2000,3+,2\n2001,1,8\n2001,2,4\n2001,3+,3\n",
        workbook(Cod=[["Table 4"], [], ["year", 1, 2, "3+"], [2000, 9, 5, 2], [2001, 8, 4, 3]]),
    ],
    ids=range(7),
)
def test_numbers_at_age_bring_their_years_and_ages(content):
    reading, account = read(NUMBERS, content)
    assert reading == [[9, 5, 2], [8, 4, 3]]
    assert account.supplies == {"first_year": 2000, "first_age": 1, "plus_group": True}


def test_the_lowestoft_layout():
    reading, account = read(
        NUMBERS, "Made-up cod, numbers\r\n1  2\r\n 2000\t2001 \r\n 1 3 \r\n1\r\n9 5\t2\r\n8 4 3.5\r\n"
    )
    assert (reading, account.supplies) == ([[9, 5, 2], [8, 4, 3.5]], {"first_year": 2000, "first_age": 1})
    assert "plus_group" in account.warnings["lowestoft_layout"]


def test_thousands_are_scaled_when_named_and_reported_when_not():
    content = "Numbers (thousands)\nyear,0,1\n2000,9,5\n2001,8,4\n"
    assert "thousand" in read(NUMBERS, content)[1].warnings["unit_from_title"]
    assert value(NUMBERS, content, units={"numbers": "thousands"}) == [[9000, 5000], [8000, 4000]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("year,0,1\n2000,9,5\n2002,8,4\n", "year 2001 is missing"),
        ("year,0,2\n2000,9,5\n2001,8,4\n", "age 1 is missing"),
        ("year,0,1\n2000,9,5\n2000,8,4\n", "more than once"),
        ("year,0,1\n2000,9,5\n2001,NA,4\n", "Line 3 has no number"),
        ("2000,9,5\n2001,8,4\n", "no header gives the ages"),
        ("cod\n1 2\n2000 2002\n1 2\n1\n9 5\n8 4\n", "promises 3 years"),
    ],
)
def test_numbers_at_age_that_are_refused(content, cause):
    assert cause in complaint(NUMBERS, content)


@pytest.mark.parametrize(
    "content",
    [USGS, NDBC, NERRS, "Date,Water temp (°F)\n2 Jan 2020,51.8\n4 Jan 2020,68\n", "day,celsius\n1,11\n3,20\n"],
    ids=range(5),
)
def test_temperature_records_become_daily_means(content):
    assert value(SERIES, content) == [{"day": 1, "celsius": approx(11)}, {"day": 3, "celsius": approx(20)}]


def test_day_one_can_be_named():
    assert [row["day"] for row in value(SERIES, NDBC, start_date="2019-12-31")] == [3, 5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (USGS.replace("00010", "00095"), "It has 01_00060_00003 (Discharge"),
        (USGS + "USGS\t002\t2020-01-04\t21\tA\t25\t9\n", "more than one station"),
        ("date,temperature\n2020-01-02,11\n", "has no unit"),
        ("date,temp_c\n2020-01-02,-999\n", "Line 2 gives -999"),
    ],
    ids=range(4),
)
def test_temperature_records_that_are_refused(content, cause):
    assert cause in complaint(SERIES, content)
