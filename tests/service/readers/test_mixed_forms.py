"""A clean table, written in a random mix of the forms that people use, reads as itself or is refused."""

import csv
import io
import random
from collections import Counter

import pytest

from service.readers.source import FileError
from tests.service.readers.reading import NUMBERS, SAMPLES, value, workbook, zipped

TRIALS = 200
YEAR_FORMS = ["{}", "{}", "X{}", "{}*", "{} (prov.)"]


def saved(chance, table, title):
    """The table with an index, a footer and a title, in some kind of file."""
    index = chance.choice([None, None, 0, 1])
    if index is not None:
        table = [["", *table[0]], *([index + number, *row] for number, row in enumerate(table[1:]))]
    rows = [*([[title], []] if title else []), *table, *chance.choice([[], [["Source: made up"]]])]
    separator = chance.choice([",", ";", "\t", "|", ",", ";", "xlsx"])
    if separator == "xlsx":
        return workbook(Data=rows)
    if separator == ";" and chance.random() < 0.5:
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    text = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=chance.choice(["\n", "\r\n"])).writerows(rows)
    content = text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return zipped({"data.csv": content}) if chance.random() < 0.2 else content


def with_a_group(chance, table, options):
    """Add another site's rows, and the option that leaves them out."""
    if chance.random() < 0.7:
        return table
    options["where"] = {"Site": "north"}
    return [[*table[0], "Site"], *([*row, site] for site in ("North", "South") for row in table[1:])]


def bin_labels(chance, lows, width, options):
    form = chance.choice(["{mid}", "{low}", "{low}-{high}", "({low},{high}]", "{low} to {high}"])
    if form == "{low}":
        options["bin_labels"] = "lower_edges"
        return lows
    if form == "{mid}":
        return [low + width / 2 for low in lows]
    labels = [form.format(low=low, high=low + width) for low in lows]
    return [*labels[:-1], chance.choice([labels[-1], f">{lows[-1]}", f"{lows[-1]}+"])]


def lengths(chance):
    years, options = range(2019, 2019 + chance.randint(1, 3)), {}
    unit, size = chance.choice([("mm", 1), ("cm", 10)])
    width, start = chance.choice([1, 2, 5]) * 10 // size, chance.choice([10, 200, 980]) // size
    lows = [start + width * step for step in range(chance.randint(3, 6))]
    counts = [[chance.choice([0, 7, 40, 2020]) if low != start else 3 for low in lows] for _ in years]
    bins, year_form = bin_labels(chance, lows, width, options), chance.choice(YEAR_FORMS)
    layout = chance.choice(["long", "years across", "bins across"])
    place = chance.choice(["title", "option"] + ["header"] * (layout != "bins across"))
    name = chance.choice(["Length ({})", "length_{}", "Length..{}."]).format(unit) if place == "header" else "Length"
    if place == "option":
        options["units"] = {"length_mm": unit}
    if layout == "long":
        table = [["Year", name, chance.choice(["n", "Count", "Number of fish"])]]
        table += [
            [year, *pair] for year, row in zip(years, counts, strict=True) for pair in zip(bins, row, strict=True)
        ]
    elif layout == "years across":
        table = [[name, *map(year_form.format, years)], *map(list, zip(bins, *counts, strict=True))]
    else:
        table = [["Year", *bins], *([year, *row] for year, row in zip(years, counts, strict=True))]
    title = f"Fork lengths in {unit}" if place == "title" else chance.choice([None, "Survey of 2019"])
    clean = {
        (year, (low + width / 2) * size): count
        for year, row in zip(years, counts, strict=True)
        for low, count in zip(lows, row, strict=True)
        if count
    }
    return saved(chance, with_a_group(chance, table, options), title), options, clean


def read_lengths(content, options):
    fish = Counter()
    for row in value(SAMPLES, content, **options):
        fish[row["year"], row["length_mm"]] += row["count"]
    return fish


def numbers_at_age(chance):
    years, options = range(1998, 1998 + chance.randint(2, 4)), {}
    first = chance.randint(0, 1)
    ages = [chance.choice(["{}", "Age {}", "X{}"]).format(age) for age in range(first, first + chance.randint(2, 4))]
    ages.append(chance.choice(["{}", "{}+", "+gp", ">={}"]).format(first + len(ages)))
    numbers = [[chance.choice([1, 2, 35.25, 1999, 40_000]) for _ in ages] for _ in years]
    layout, year_form = chance.choice(["long", "years across", "ages across"]), chance.choice(YEAR_FORMS)
    if layout == "long":
        table = [["year", "age", "N"]]
        table += [
            [year, *pair] for year, row in zip(years, numbers, strict=True) for pair in zip(ages, row, strict=True)
        ]
    elif layout == "years across":
        table = [["Age", *map(year_form.format, years)], *map(list, zip(ages, *numbers, strict=True))]
    else:
        table = [["Year", *ages], *([year_form.format(year), *row] for year, row in zip(years, numbers, strict=True))]
    title, scale = chance.choice([(None, 1), ("Table 3", 1), ("Numbers at age (thousands)", 1000)])
    clean = [[number * scale for number in row] for row in numbers]
    return saved(chance, with_a_group(chance, table, options), title), options, clean


def read_numbers(content, options):
    return value(NUMBERS, content, **options)


@pytest.mark.parametrize(("write", "read"), [(lengths, read_lengths), (numbers_at_age, read_numbers)])
def test_a_mix_of_forms_gives_the_clean_table_or_a_refusal(write, read):
    refusals = []
    for seed in range(TRIALS):
        content, options, clean = write(random.Random(seed))
        try:
            assert read(content, options) == clean, (seed, content, options)
        except FileError as error:
            refusals.append((seed, str(error)))
    assert len(refusals) < TRIALS / 50, refusals
