import json

import pytest

from service.readers.description import describe_file
from service.readers.source import File, FileError, FileOptions
from tests.service.readers.reading import SETTINGS, workbook, zipped

SAMPLES = ("mean-length-mortality", ("samples",))
TABLE = b"Made up\nYear;Site;Length (cm)\n2023;North;30\n2023;north;31\n2023;South;32\n"


def test_a_table_lists_its_values_and_says_which_columns_were_used():
    described = describe_file(File(TABLE, options=FileOptions(where={"Site": "South"})), SAMPLES, SETTINGS)
    assert (described["header_line"], described["rows"], described["separator"]) == (2, 3, ";")
    _, site, length = described["column_details"]
    assert site["values"] == [{"value": "North", "count": 2}, {"value": "South", "count": 1}]
    assert length["unit"] == "cm"
    used = described["as_input"]
    assert used["first_rows"] == [{"year": 2023, "length_mm": 320}]
    assert (used["columns"], used["units"]["length_mm"]) == ({"year": "Year", "length_mm": "Length (cm)"}, "cm")


def test_a_refusal_can_come_with_what_is_needed_to_mend_it():
    file = File(TABLE.replace(b" (cm)", b""))
    with pytest.raises(FileError):
        describe_file(file, SAMPLES, SETTINGS)
    used = describe_file(file, SAMPLES, SETTINGS, lenient=True)["as_input"]
    assert "no unit" in used["problem"]
    assert "cm" in next(field["units"] for field in used["fields"] if field["name"] == "length_mm")


def test_sheets_members_and_attributes_are_listed():
    book = workbook(Notes=[["Read me"]], Fish=[["year", "length_mm"], [2023, 300]])
    described = describe_file(File(book), SAMPLES, SETTINGS)
    assert (described["sheets"], described["sheet"], described["columns"][0]) == (["Notes", "Fish"], "Fish", "year")
    assert describe_file(File(zipped({"a.csv": TABLE, "b.csv": TABLE})), None, SETTINGS)["members"] == [
        "a.csv",
        "b.csv",
    ]
    layer = {"type": "Feature", "properties": {"Type": "no-take"}, "geometry": None}
    (attribute,) = describe_file(File(json.dumps(layer).encode()), None, SETTINGS)["column_details"]
    assert attribute == {"name": "Type", "unit": None, "values": [{"value": "no-take", "count": 1}]}
