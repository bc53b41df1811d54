"""Every layout of lengths gives the same fish."""

from collections import Counter

import pytest

from tests.service.readers.reading import SAMPLES, complaint, read, value, warned, workbook

CM = {"units": {"length_mm": "cm"}}
EDGES = {**CM, "bin_labels": "lower_edges"}
BINNED = {(2022, 275): 6, (2022, 325): 4, (2022, 375): 1, (2023, 275): 5, (2023, 375): 2}
SINGLE = {(2022, 310): 1, (2022, 355): 1, (2023, 280): 1}
DATA_FILE = """#V3.30
2022 #_StartYr, made up
3 #_N_LengthBins; then the lower edge of each
 25 30 35
#_yr month fleet sex part Nsamp datavector(female-male)
 2022 7 1 3 0 9 5 4 0 1 0 1
 -2022 7 1 3 0 9 9 9 9 9 9 9
 2023 7 1 1 0 9 5 0 2 8 8 8
-9999 0 0 0 0 0 0 0 0 0 0 0
2 #_N_age_bins
"""


def fish(content, **options):
    counts = Counter()
    for row in value(SAMPLES, content, **options):
        counts[row["year"], row["length_mm"]] += row.get("count", 1)
    return dict(counts)


def across(*headers):
    return ",".join(headers) + "\n2022,6,4,1\n2023,5,0,2\n"


def down(header, *bins):
    return f"{header}\n{bins[0]},6,5\n{bins[1]},4,\n{bins[2]},1,2\n"


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (across("Year", "25-30", "30-35", "35-40"), CM),
        (across("Year", "25-30 cm", "30-35 cm", ">35 cm"), {}),
        (across("Year", "<30", "30 to 35", "35+"), CM),
        (across("Year", "25-<30", "30-<35", "\u226535"), CM),
        (across("Year", '"[25,30)"', '"[30,35)"', '"[35,Inf)"'), CM),
        (across("Year", "X25.30", "X30.35", "X.35"), CM),
        (across("Year", "x25_30", "x30_35", "x35_40"), CM),
        (across("", "X27.5", "X32.5", "X37.5"), CM),
        (across("Year", "27.5cm", "32.5cm", "35+"), {}),
        (across("Year / Length (cm)", "27.5", "32.5", "37.5"), {}),
        (across("Yr", "L25", "L30", "35+"), EDGES),
        (across("Year", "25-29", "30-34", "35-39"), EDGES),
        (across("Season", "275", "325", "375"), {"columns": {"year": "Season"}, "units": {"length_mm": "mm"}}),
        ("Fork length in cm\n" + across("Year", "27.5", "32.5", "37.5") + "Total,11,4,3\nSource: made up\n", {}),
        ("year,unit,27.5,32.5,37.5,Total\n2022,cm,6,4,1,11\n2023*,cm,5,0,2,7\n", {}),
        ("date,27.5,32.5,37.5\n2022-03-01,6,0,1\n2022-04-01,0,4,0\n2023-01-01,5,0,2\n", CM),
        ("year,site,27.5,32.5,37.5\n2022,a,6,4,1\n2022,b,9,9,9\n2023,A,5,0,2\n", {**CM, "where": {"Site": "a"}}),
        (down("Length (cm),2022,2023*", 27.5, 32.5, 37.5), {}),
        (down("Length (cm),2022\u00b9,2023 (prov.)", 27.5, 32.5, 37.5), {}),
        (down("Length..cm.,X2022,X2023", 27.5, 32.5, 37.5), {}),
        (down("midLengths,X2022.06.15,X2023.06.15", 27.5, 32.5, 37.5), CM),
        (down("cm,15/06/2022,Jun-23", 27.5, 32.5, 37.5), {}),
        (down("Talla (cm),2022,2023", 25, 30, 35), {"bin_labels": "lower_edges"}),
        (down("Lower (cm),2022,2023", 25, 30, 35), {}),
        (down(",2022,2023", "25-30", "30-35", "35 and over"), CM),
        (down("Length (cm),Year,\n,2022,2023", 27.5, 32.5, 37.5), {}),
        (down('"",length_cm,2022,2023', "1,27.5", "2,32.5", "3,37.5"), {}),
        (down("From (cm),To (cm),2022,2023", "25,30", "30,35", "35,"), {}),
        (down("L1,L2,2022,2023", "25,30", "30,35", "35,40"), CM),
        (down("min_length,max_length,2022,2023", "25,30", "30,35", "35,40"), CM),
        ('"2022" "2023"\n"27.5" 6 5\n"32.5" 4 NA\n"37.5" 1 2\n', CM),
        ("L (cm);2022;2023\n25,0-30,0;6;5\n30,0-35,0;4;0\n35,0-40,0;1;2\n", {}),
        ("Length (cm),2021,2022,2023\n27.5,9,6,5\n32.5,9,4,0\n37.5,9,1,2\n", {"where": {"year": [2022, 2023]}}),
        (
            "year,lower_mm,upper_mm,n\n2022,250,300,6\n2022,300,350,4\n2022,350,400,1\n2023,250,300,5\n2023,350,400,2\n",
            {},
        ),
        ("year,length_cm,No. of fish\n2022,25,6\n2022,30,4\n2022,35,1\n2023,25,5\n2023,30,\n2023,35,2\n", EDGES),
        (
            "Yr Seas FltSvy Gender Part Nsamp f25 f30 f35 m25 m30 m35\n"
            "2022 1 1 3 0 9 5 4 0 1 0 1\n2023 1 1 3 0 9 5 0 1 0 0 1\n",
            CM,
        ),
        (DATA_FILE, {}),
        (workbook(A=[["Made up"], ["FL (cm)", 2022, 2023], [27.5, 6, 5], [32.5, 4], [37.5, 1, 2]]), {}),
    ],
    ids=lambda each: each[:40] if isinstance(each, str) else "",
)
def test_binned_lengths(content, options):
    assert fish(content, **options) == BINNED


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("2022,2023\n31,28\n35.5,\n", CM),
        ('[{"year": 2022, "FL": 31}, {"year": 2022, "FL": 35.5}, {"year": 2023, "FL": 28}]', CM),
        ('"","X2022","X2023"\n"1",31,28\n"2",35.5,NA\n', CM),
        ("Lengths (cm)\n2022,2023\n31,28\n35.5\n", {}),
        ("year,length,units\n2022,31,cm\n2022,355,MM\n2023,0.28,m\n", {}),
        ("year,length,Length unit\n2022,31,cm\n2022,355,\n2023,28,cm\n", {"units": {"length_mm": "mm"}}),
        ("year,FL (cm),TL (cm)\n2022,31,33\n2022,35.5,38\n2023,28,30\n", {}),
        ("year,Length (cm FL)\n2022,31\n# checked\n2022,35.5\nyear,Length (cm FL)\n2023,28\n", {}),
        ('"year" "length_cm"\n"4" 2022 31\n"7" 2022 35.5\n"9" 2023 28\n', {}),
        ("Month,length_cm\nJan-22,31\nFeb-22,35.5\nJan-23,28\n", {}),
        ("date,length_cm\n2022-01,31\n2022-02,35.5\n2023-01,28\n2024-01,50\n", {"where": {"year": ["2022", "2023"]}}),
        ("No.,year,length_cm\n1,2022,31\n2,2022,35.5\n3,2023,28\n", {"ignore": ["No."]}),
        ("year,length_cm,count\n2022,31,\n2022,35.5,\n2023,28,\n", {}),
    ],
    ids=lambda each: each[:40] if isinstance(each, str) else "",
)
def test_single_lengths(content, options):
    assert fish(content, **options) == SINGLE


@pytest.mark.parametrize(
    "content",
    ["length\n27.5\n27.5\n37.5\n", "27.5\n27.5\n37.5\n", "27.5,2\n32.5,0\n37.5,1\n", "27.5,32.5,37.5\n2,0,1\n"],
)
def test_a_year_can_be_filled_in(content):
    assert fish(content, fill={"year": 2023}, **CM) == {(2023, 275): 2, (2023, 375): 1}
    assert "fill" in complaint(SAMPLES, content, **CM)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_comma_in_a_bin_can_mark_thousands(separator):
    rows = [["year", "length_mm", "n"], ["2023", '"900-1,000"', "2"], ["2023", '"1,000-1,100"', "7"]]
    assert fish("\n".join(map(separator.join, rows))) == {(2023, 950): 2, (2023, 1050): 7}


def test_lower_edges_of_uneven_bins():
    assert fish("year,20,22,24,28\n2023,1,2,3,4\n", **EDGES) == {
        (2023, 210): 1,
        (2023, 230): 2,
        (2023, 260): 3,
        (2023, 300): 4,
    }


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (across("Year", "25-30", "30-35", "large"), CM, "'large' holds numbers"),
        (across("Year", "25-30", "30-40", ">40"), CM, "'>40' is open"),
        (across("Year", "25", "30", "35+"), CM, "bin_labels"),
        ("year,25-30,30-35,\n2022,6,4,1\n", CM, "number 4, which has no header"),
        (down("Length (cm),2022,2022-25", 27.5, 32.5, 37.5), {}, "'2022-25' holds numbers"),
        (",2022,2023\n1,31,28\n2,35,30\n", CM, "only number the rows"),
        ("year,length_mm,Antal\n2022,300,9\n2022,350,4\n2022,400,1\n", {}, "may count their fish"),
        ("2022,2023\n0,4\n6,0\n", CM, "lengths of 0"),
        ("year,length_mm\n2022,300\n2022,310\n2022,>600\n", {}, "Line 4 has '>600'"),
        ("No.,year,length_cm\n1,2022,31\n2,2022,35\n3,2023,38\n", {}, "number the fish"),
        ("year,length,unit\n2022,31,cm\n2022,3,hands\n", {}, "'3 hands'"),
        ("year,unit,25,30\n2022,cm,1,2\n2023,in,1,2\n", {}, "different units"),
        ("year,length_mm\n,cm\n2022,31\n", {}, "row of units"),
        ("year,length_mm,length_type\n2022,310,FL\n2022,330,TL\n", {}, "'FL', 'TL'"),
        ("year,TL_mm\n2022,310\n", {"beside": {"length_type": "fork"}}, "total lengths"),
        ("year,site,length_mm\n2022,a,310\n", {"where": {"site": "b"}}, "which has 'a'"),
        ("year,site,length_mm\n2022,a,310\n", {"where": {"reef": "a"}}, "'reef', which heads no column"),
    ],
    ids=range(17),
)
def test_refusals(content, options, cause):
    assert cause in complaint(SAMPLES, content, **options)


@pytest.mark.parametrize(
    "content",
    [
        "year,Total length (mm)\n2022,310\n",
        "year,Length (mm TL)\n2022,310\n",
        "year,length_tl_mm\n2022,310\n",
        "Total lengths of a made-up fish\nyear,length_mm\n2022,310\n",
        "year,length_mm,Length type\n2022,310,total\n",
        "year,TLmm\n2022,310\n",
        "year,length\n,mm TL\n2022,310\n",
        "year,length_mm,type\n2022,310,TL\n",
        "TL (mm),2022\n310,1\n",
    ],
)
def test_a_total_length_is_never_taken_for_a_fork_length(content):
    _, account = read(SAMPLES, content)
    assert account.supplies == {"length_type": "total"}
    assert "total" in account.warnings["length_type_assumed"]
    assert "length_type_assumed" not in warned(SAMPLES, content, beside={"length_type": "total"})
    assert "only fork lengths" in complaint(("life-history-review", "landed_lengths"), content)


def test_the_type_of_length_that_is_asked_for_is_the_one_read():
    assert fish("year,FL (cm),TL (cm)\n2022,31,33\n", beside={"length_type": "total"}) == {(2022, 330): 1}
