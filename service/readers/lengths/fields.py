"""The fields of a table of lengths, and the rows that every layout ends in."""

from collections import defaultdict
from collections.abc import Sequence
from math import isclose

from engines.core.phrases import listing
from schemas.core.outline import Schema
from service.readers.body import Body
from service.readers.headers import Fields
from service.readers.length_types import length_type_in, settle_length_type, stated_length_type
from service.readers.other_columns import refuse_unknown_numbers, review_other_columns
from service.readers.source import FileError, Reading, Source
from service.readers.tables import Values, to_rows

_BIN_HEADERS = """
    bin length_bin size_bin length_class size_class len lmids mid_length mid_lengths length_midpoint mid_point
    fish_length length_interval class_mark lgth
""".split()  # noqa: SIM905
_EDGE_HEADERS = ["length_lower", "lower_length", "bin_lower", "lower_edge", "lower", "lngt_class"]
_TYPED_HEADERS = [
    form.format(word)
    for word in ("fork", "fl", "total", "tl", "standard", "sl")
    for form in ("{}_length", "length_{}", "{}_len", "size_{}")
] + ["fl", "tl", "sl", "lt"]


def length_fields(row_schema: Schema, source: Source) -> Fields:
    """Of a fork length and a total length, the one that `length_type` names is preferred."""
    fields: Fields = row_schema["properties"]
    wanted = source.neighbours.get("length_type") or "fork"
    headers = [*fields["length_mm"].get("x-headers", ()), *_BIN_HEADERS, *_TYPED_HEADERS]
    preferred = [header for header in headers if length_type_in(header) in (None, wanted)]
    length = fields["length_mm"] | {"x-headers": preferred, "x-synonyms": [*headers, *_EDGE_HEADERS, "l"]}
    return fields | {"length_mm": length}


def rows_of_wide_table(values: Values, lines: Sequence[int], body: Body, headers: list[str], across: str) -> Reading:
    """`headers` are those that may say how the fish were measured, and `across` what heads the other columns."""
    refuse_unknown_numbers(body, across)
    review_other_columns(body)
    settle_length_type(body, stated_length_type(body, headers))
    if not lines:
        raise FileError("Every cell of the table is blank.")
    return to_rows(values, lines, [name for name in ("year", "length_mm") if name in values], body.header)


def without_empty_bins(reading: Reading, source: Source) -> Reading:
    if "count" not in reading.value[0]:
        return reading
    kept = [index for index, row in enumerate(reading.value) if row["count"] != 0]
    if not kept:
        raise FileError("Every count is 0, so there are no fish.")
    rows = [reading.value[index] for index in kept]
    if any(row["count"] % 1 for row in rows):
        totals: dict[object, float] = defaultdict(float)
        for row in rows:
            totals[row.get("year")] += row["count"]
        if whole := [size for size in (1, 100) if all(isclose(t, size, rel_tol=0.01) for t in totals.values())]:
            said = f"Each year's counts sum to {listing(whole)}, so they are shares, but were read as numbers of fish."
            source.warn("counts_are_shares", f"{said} Multiply them by the number measured.")
    return Reading(rows, [reading.lines[index] for index in kept])
