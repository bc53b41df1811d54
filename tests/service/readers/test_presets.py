"""A form sends a table that was typed into it as a file, headed with the fields' own names."""

import csv
import io

import pytest

from engines.catalog import CATALOG
from schemas.core.outline import child, outline
from tests.service.readers.reading import read

TABLES = {
    (process.id, name): rows[:100]
    for process in CATALOG.values()
    for preset in process.presets.values()
    for name, rows in preset.inputs.items()
    if "x-file" in child(outline(process.inputs), name)
    and isinstance(rows, list)
    and rows
    and isinstance(rows[0], dict)
}


def _fits_a_cell(value):
    return value not in (None, []) and not isinstance(value, dict)


@pytest.mark.parametrize("place", TABLES, ids="/".join)
def test_a_preset_s_table_reads_back_equal_and_unwarned(place):
    rows = [{name: cell for name, cell in row.items() if _fits_a_cell(cell)} for row in TABLES[place]]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), delimiter="\t")
    writer.writeheader()
    writer.writerows(
        {name: ",".join(cell) if isinstance(cell, list) else cell for name, cell in row.items()} for row in rows
    )
    found, account = read(place, text.getvalue())
    assert account.warnings == {}
    assert found == rows
