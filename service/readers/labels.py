"""What one header cell says: a name, and perhaps a unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from service.readers.grid import Cell, as_text
from service.readers.units import LENGTH_TYPE_WORDS, find_unit

MAX_HEADER_LETTERS = 300
MAX_UNIT_WORDS = 5
_GAP = re.compile(r"[\s_.,:-]+(?:in[\s_.]+)?|(?<=[a-z])(?=[A-Z])|(?<=[Lh])/?(?=[cm]m$)|(?<=\w)(?=[%\u00b0$/(\[])")


class Label(NamedTuple):
    """One way to read a header. What stands in brackets is kept as its unit, known or not."""

    name: str
    unit: str | None
    is_bracketed: bool = False


def squeezed(text: str) -> str:
    """Letters and digits alone, so that case, spacing and punctuation do not matter."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def words_of(header: str) -> set[str]:
    """'SiteID' and 'site_id' are both the words site and id."""
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:MAX_HEADER_LETTERS]).lower()))


def quoted(cell: Cell) -> str:
    return f"'{as_text(cell)[:MAX_HEADER_LETTERS]}'"


@lru_cache(maxsize=4096)
def labels(header: str) -> tuple[Label, ...]:
    """'Length (cm)', 'length_cm', 'Length in cm' and R's 'Length..cm.' are all a length, in centimetres.

    The last label is the whole header, with no unit.
    """
    text = header[:MAX_HEADER_LETTERS].strip()
    whole = Label(squeezed(text), None)
    if not (bracketed := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]][*:]?", text, re.DOTALL)):
        return (*_split_at_gaps(text), whole)
    stem, remark = bracketed[1], bracketed[2].strip()
    if find_unit(remark):
        # The brackets may hold only a scale, as in 'Landings lb (thousands)'.
        return (Label(squeezed(stem), remark, True), *_split_at_gaps(text), whole)
    is_unit = re.search(r"[\w%$]", LENGTH_TYPE_WORDS.sub("", remark))
    return (*_split_at_gaps(stem), Label(squeezed(stem), remark if is_unit else None, True), whole)


def _split_at_gaps(text: str) -> list[Label]:
    last_gaps = list(_GAP.finditer(text, 1))[-MAX_UNIT_WORDS:]
    gaps = [gap for gap in last_gaps if find_unit(text[gap.end() :])]
    return [Label(squeezed(text[: gap.start()]), text[gap.end() :].strip(" ._")) for gap in gaps]
