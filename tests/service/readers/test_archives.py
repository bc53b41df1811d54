import gzip

import pytest

from tests.service.readers.reading import SAMPLES, complaint, value, workbook, zipped

TABLE, ROWS = "year,length_mm\n2023,300\n", [{"year": 2023, "length_mm": 300}]


@pytest.mark.parametrize(
    "content",
    [
        zipped({"data/fish.csv": TABLE, "__MACOSX/data/._fish.csv": "\0", "README.txt": "Made up"}),
        zipped({"outer.zip": zipped({"fish.csv.gz": gzip.compress(TABLE.encode())})}),
        zipped({"fish.xlsx": workbook(A=[["year", "length_mm"], [2023, 300]]), "sites.csv": "site,depth\na,3\n"}),
        gzip.compress(TABLE.encode()),
        zipped({"download": zipped({"fish.csv": TABLE})}),
    ],
    ids=range(5),
)
def test_a_table_is_found_in_an_archive(content):
    assert value(SAMPLES, content) == ROWS


def test_one_of_several_tables_must_be_chosen():
    content = zipped({"old/a.csv": TABLE.replace("300", "200"), "new/b.csv": TABLE})
    assert "option member" in complaint(SAMPLES, content)
    assert value(SAMPLES, content, member="b.csv") == ROWS
    assert "no file 'c.csv'" in complaint(SAMPLES, content, member="c.csv")


def test_the_limits_hold_for_all_the_archives_together():
    nested = TABLE.encode()
    for name in ("a.csv", "a.zip", "a.zip", "a.zip"):
        nested = zipped({name: nested})
    assert "nested more than 3 deep" in complaint(SAMPLES, nested)
    inner = zipped({"a.csv": " " * 600_000})
    assert "the limit is 1 MB" in complaint(SAMPLES, zipped({"a.zip": inner, "b.zip": inner}))
    assert "more than 1 MB" in complaint(SAMPLES, gzip.compress(b" " * 2_000_000))
