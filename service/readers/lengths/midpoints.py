"""The midpoint of each length bin, which stands for every fish in it."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import isclose

from engines.core.phrases import listing
from service.readers.body import Body
from service.readers.grid import Cell, as_text
from service.readers.headers import Column
from service.readers.labels import quoted, words_of
from service.readers.length_types import length_type_in
from service.readers.lengths.bin_labels import Bin, bin_in
from service.readers.numbers import decimal_mark, is_missing, looks_numeric, split_unit
from service.readers.source import FileError, Source
from service.readers.units import find_unit

Ends = dict[Cell, tuple[float, float]]


def with_midpoints(body: Body, column: Column, *, has_counts: bool) -> Column:
    """Put midpoints in place of a column's bins. A column of plain lengths is left as it is."""
    source, cells = body.source, body.distinct[column.position]
    if (has_counts and is_titled_as_edges(body)) or words_of(column.header) & {"lower", "low", "min", "from", "lngt"}:
        source = source.with_usual(bin_labels="lower_edges")
    worded = (cell for cell in cells if not (looks_numeric(cell) or is_missing(cell) or split_unit(cell)[1]))
    source.honour("bin_labels")
    if _label_meaning(source) != "lower_edges" and not any(map(bin_in, worded)):
        return column
    bins = {cell: label for cell in cells if (label := bin_in(cell)) and (has_counts or not label.is_open)}
    # A label such as '25-30 cm TL' says how the fish were measured.
    body.notes += [f"{kind} length" for kind in {length_type_in(as_text(cell)) for cell in bins} if kind]
    body.replace_cells(column.position, midpoints(bins, body, source, is_every_bin=False))
    return column._replace(unit=shared_unit(bins.values()) or column.unit)


def midpoints(bins: Mapping[Cell, Bin], body: Body, source: Source, *, is_every_bin: bool) -> dict[Cell, float]:
    """`is_every_bin` says that empty bins are listed too, so that a wider gap is a wider bin."""
    source.honour("bin_labels")
    ends = _ends(bins, body)
    closed = {cell: pair for cell, pair in ends.items() if not bins[cell].is_open}
    if _label_meaning(source) == "lower_edges" and closed:
        middles = _above_lower_edges(closed, source, is_every_bin)
    else:
        middles = {cell: (low + high) / 2 for cell, (low, high) in closed.items()}
        if any(low == high for low, high in closed.values()):
            warn_of_midpoints(source)
    opened = {
        cell: _open_midpoint(cell, bins[cell], ends[cell][0], closed, middles, source) for cell in ends.keys() - closed
    }
    return middles | opened


def warn_of_midpoints(source: Source) -> None:
    if source.options.bin_labels is None:
        said = "Each bin's label was taken as its midpoint. If it is the lower edge, give the option bin_labels."
        source.warn("binned_lengths", said)


def shared_unit(bins: Iterable[Bin]) -> str | None:
    units = {find_unit(label.unit): label.unit for label in bins if label.unit}
    if len(units) > 1:
        raise FileError(f"The bins are in different units: {listing(units.values())}. Use one.")
    return next(iter(units.values()), None)


def is_titled_as_edges(body: Body) -> bool:
    title = " ".join(body.notes).lower()
    # A lower limit may also be the legal size.
    speaks_of_edges = re.search(r"lower (edge|bound)|\b(by|bins?|class(es)?|labels?)\b.{0,20}lower limit", title)
    return bool(speaks_of_edges) and not re.search(r"mid[\s-]?point", title)


def _label_meaning(source: Source) -> str | None:
    return source.options.bin_labels or source.usual.bin_labels


def _ends(bins: Mapping[Cell, Bin], body: Body) -> Ends:
    # In 900-1,000 the comma can only mark thousands.
    marks = [mark for mark in ".," if all(label.ends(mark) for label in bins.values())]
    written = [end for label in bins.values() for end in (label.low, label.high) if end]
    mark = marks[0] if len(marks) == 1 else decimal_mark(written, body.grid, body.source)
    if len(marks) == 1 and not body.source.options.decimal:
        body.decimal_mark = mark
    return {cell: pair for cell, label in bins.items() if (pair := label.ends(mark))}


def _above_lower_edges(closed: Ends, source: Source, is_every_bin: bool) -> dict[Cell, float]:
    edges = sorted({low for low, _ in closed.values()})
    if len(edges) < 2:
        raise FileError("One lower edge does not show how wide the bin is. Label it with both ends, as in 25-30.")
    gaps = [round(high - low, 9) for low, high in pairwise(edges)]
    if not is_every_bin and _is_regular(gaps):
        gaps = [min(gaps)] * len(gaps)
    widths = dict(zip(edges, [*gaps, gaps[-1]], strict=True))
    sizes = listing(f"{width:g}" for width in sorted(set(gaps)))
    source.warn("binned_lengths", f"Each label was taken as the lower edge of a bin, and the bins as {sizes} wide.")
    # A range such as 25-30 needs no help, but 25-29 reaches to 30.
    return {cell: max(low + high, 2 * low + widths[low]) / 2 for cell, (low, high) in closed.items()}


def _is_regular(gaps: list[float]) -> bool:
    """Whether the bins are of one width, with perhaps some left out."""
    return all(isclose(gap / min(gaps), round(gap / min(gaps)), abs_tol=1e-6) for gap in gaps)


def _open_midpoint(
    cell: Cell, label: Bin, end: float, closed: Ends, middles: dict[Cell, float], source: Source
) -> float:
    """An open bin is taken as one more of the same width, if the others are of one width and it joins them."""
    ordered = sorted(set(middles.values()))
    gaps = [high - low for low, high in pairwise(ordered)] or [high - low for low, high in closed.values()]
    step = min(gaps, default=0)
    side, nearest = (1, max(ordered, default=0)) if label.high is None else (-1, min(ordered, default=0))
    reach = side * (end - nearest)
    are_points = all(low == high for low, high in closed.values())
    if step and are_points and not _label_meaning(source) and (isclose(reach, step) or not reach):
        raise FileError(
            f"The bin {quoted(cell)} suggests that the labels are edges. Give the option bin_labels as lower_edges, "
            "or else as midpoints."
        )
    is_even = step and len({round(high - low, 9) for low, high in closed.values()}) == 1 and _is_regular(gaps)
    if not (is_even and 0 < reach <= step * (1 + 1e-9)):
        raise FileError(
            f"The bin {quoted(cell)} is open, so its fish have no length. Label it with both ends, as in 40-50."
        )
    middle = nearest + side * step
    source.warn(
        "open_bin",
        f"The open bin {quoted(cell)} was read as if it were as wide as the others, so its fish are {middle:g} long. "
        "If many lie beyond that, label the bin with both its ends.",
    )
    return middle
