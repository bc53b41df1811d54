"""Reading a long file of lengths, from its bytes to validated inputs ready to store."""

import random
from collections.abc import Iterator
from functools import partial

import orjson

from benchmarks.measure import Figure, median_seconds, peak_megabytes
from service.intake.request import accept_request
from service.readers.source import File
from service.settings import load_settings

_INPUTS = {"life_history": "gag-grouper", "first_capture_length_mm": 508, "samples": {"href": "lengths.csv"}}


def _lengths(rows: int, with_groups: bool = False) -> File:
    """With groups, it has two more columns, and sites and sexes that must be counted for a warning."""
    header = "Year,Trip,Site,Species,Sex,Length (cm)" if with_groups else "Year,Trip,Port,Length (cm)"
    chance, content = random.Random(1), bytearray(f"{header}\r\n".encode())
    for row in range(rows):
        place = f"{chance.choice(['North', 'South', 'East'])},Gag,{chance.choice('FM')}" if with_groups else "Key West"
        content += f"{2000 + 20 * row // rows},T{row // 25},{place},{chance.uniform(45, 110):.1f}\r\n".encode()
    return File(bytes(content))


def _read(file: File) -> None:
    accept_request("mean-length-mortality", orjson.dumps({"inputs": _INPUTS}), {"lengths.csv": file}, load_settings())


def read_rows(rows: int) -> None:
    _read(_lengths(rows, with_groups=True))


def figures() -> Iterator[Figure]:
    tenth, million = (median_seconds(partial(_read, _lengths(rows)), 3) for rows in (100_000, 1_000_000))
    yield Figure("A million lengths, read and validated", million, "s", at_most=5)
    grouped = median_seconds(partial(_read, _lengths(1_000_000, with_groups=True)), 3)
    yield Figure("The same with columns of site, species and sex", grouped, "s", at_most=5)
    yield Figure("Their peak memory", peak_megabytes(read_rows, 1_000_000), "MB", at_most=500)
    yield Figure("Cost of ten times the rows", million / tenth, "x", at_most=12)
