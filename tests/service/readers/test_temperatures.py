"""The layouts that loggers and monitoring agencies use."""

import pytest
from pytest import approx

from tests.service.readers.reading import SERIES, complaint, value, warned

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
USGS_CSV = """x,y,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,approval_status
1,2,USGS-001,00010,00003,2020-01-02,11,degC,Approved
1,2,USGS-001,00010,00001,2020-01-02,15,degC,Approved
1,2,USGS-001,00060,00003,2020-01-02,19,ft^3/s,Approved
1,2,USGS-001,00010,00003,2020-01-04,20,degC,Provisional
"""
HOBO = """"Plot Title: made up"
"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1, SEN S/N: 1)","Stopped (LGR S/N: 1)"
1,01/02/20 01:00:00 PM,51.8,
2,01/04/20 01:00:00 PM,68,
3,01/04/20 01:05:00 PM,,Logged
"""
STATIONS = "Station,date,temp_c\nA,2020-01-02,11\nB,2020-01-02,3\nA,2020-01-04,20\n"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (USGS, {}),
        (USGS + "USGS\t002\t2020-01-04\t21\tA\t25\t9\n", {"where": {"site_no": "001"}}),
        ("agency_cd,site_no,Date,X_00011_00003\nUSGS,1,2020-01-02,51.8\nUSGS,1,2020-01-04,68\n", {}),
        (USGS_CSV, {}),
        (NDBC, {}),
        (NERRS, {}),
        (NERRS.replace("01/02/", "02/01/").replace("01/04/", "04/01/"), {"date_order": "day_first"}),
        (HOBO, {}),
        (HOBO.encode("cp1252"), {}),
        ("#,Date-Time (EST),Ch: 1 - Temperature   (°C)\n1,2020-01-02 10:00,11\n2,2020-01-04 10:00,20\n", {}),
        (
            "time,sst\nUTC,degree_K\n2020-01-02T00:00:00Z,284.15\n2020-01-03T00:00:00Z,NaN\n2020-01-04T00:00:00Z,293.15\n",
            {},
        ),
        ("time (UTC),sea_water_temperature (degree_Celsius)\n2020-01-02T00:00:00Z,11\n2020-01-04T00:00:00Z,20\n", {}),
        ("Date,Water temp (°F)\n2 Jan 2020,51.8\n4 Jan 2020,68\n", {}),
        ("Date,Time,Temp..C.\n2020-01-02,10:00,11\n2020-01-04,10:00,20\n", {}),
        (
            "date,parameter,value,unit\n2020-01-02,Temperature,51.8,deg F\n2020-01-02,Salinity,30,psu\n"
            "2020-01-04,temperature,20,C\n",
            {},
        ),
        ("Year,Month,Day,Time,temp_c\n2020,Jan,31,10:00,11\n2020,Feb,2,10:00,20\n", {}),
        ("year,doy,temp_c\n2019,365,11\n2020,2,20\n", {}),
        ("month,day,temp_c\n2,28,11\n3,1,20\n", {"fill": {"year": 2020}}),
        ("day,temp_c\n2020-01-02,11\n2020-01-04,20\n", {}),
        ("date,temp_c\n20/01/02,11\n20/01/04,20\n", {"date_order": "year_first"}),
        ("Water temperature in degrees F\ndate,temp\n2020-01-02,51.8\n2020-01-04,68\n", {}),
        (
            "Date and Time (UTC),Description,Data,Units\n2020-01-02,Temperature,11,°C\n2020-01-04,Temperature,20,°C\n",
            {},
        ),
        (STATIONS, {"where": {"station": "a"}}),
        ("day,celsius\n1,11\n3,20\n", {}),
    ],
    ids=range(24),
)
def test_temperature_records_become_daily_means(content, options):
    assert value(SERIES, content, **options) == [{"day": 1, "celsius": approx(11)}, {"day": 3, "celsius": approx(20)}]


def test_depths_are_not_pooled_in_silence():
    content = "date,Depth (m),temp_c\n2020-01-02,1,11\n2020-01-02,20,5\n2020-01-04,1,20\n"
    assert "1 (2 rows) and 20 (1 row)" in warned(SERIES, content)["groups_pooled"]


def test_day_one_can_be_named():
    assert [row["day"] for row in value(SERIES, NDBC, start_date="2019-12-31")] == [3, 5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (USGS.replace("00010", "00095"), "It has 01_00060_00003 (Discharge"),
        (USGS + "USGS\t002\t2020-01-04\t21\tA\t25\t9\n", "more than one station"),
        ("date,temperature\n2020-01-02,11\n", "has no unit"),
        ("date,temp_c\n2020-01-02,-999\n", "Line 2 gives -999"),
        (STATIONS, "A (2 rows) and B (1 row)"),
        (USGS_CSV.replace("00010", "00095"), "No parameter is a water temperature"),
        ("month,day,temp_c\n2,28,11\n3,1,20\n", "fill"),
        ("year,month,day,temp_c\n2021,2,30,11\n", "'2021-2-30'"),
        ("date,temp_c\n23/05/20,11\n23/05/21,11\n23/05/22,11\n", "year could be first"),
    ],
    ids=range(9),
)
def test_temperature_records_that_are_refused(content, cause):
    assert cause in complaint(SERIES, content)
