"""What the title above a table, and the notes below it, say of its units."""

import re

from service.readers.body import MAX_NOTE_LETTERS, Body
from service.readers.labels import quoted
from service.readers.source import FileError
from service.readers.units import NEEDS_A_UNIT, Unit, find_unit

_SCALE = re.compile(
    r"(?i)thousand|million|billion|['(\u2019]000|\b1,?000s\b|(\bx|[*\u00d7,(]) ?1,?000\b|10(\^|\*\*)-?[36]"
)
# A unit comes first, or after a bracket or a comma, or after a word that leads to one.
_BEFORE_A_UNIT = re.compile(
    r"(?i)^|[(\[,;:#]|\s(?=x ?1,?000\b)|\b(?P<word>in|units?|lengths?|numbers?|temperatures?)\b"
)
_OTHER_SUBJECTS = re.compile(r"(?i)(depth|distance|mesh|elevation|altitude|height|air temp\w*|sex|site|station)\W*$")


def unit_in_title(body: Body, target: Unit | None) -> str | None:
    """The spelling of the one unit that is named and that converts to the target."""
    if target is None or target.dimension not in (*NEEDS_A_UNIT, "count", "price", "money"):
        return None
    found = {find_unit(spelling): spelling for note in body.notes for spelling in _units_named(note, target.dimension)}
    if target.dimension in ("count", "money"):
        found.pop(target, None)
    return next(iter(found.values())) if len(found) == 1 else None


def warn_of_scale_in_title(body: Body, name: str, spelling: str | None) -> None:
    scale = _SCALE.search(" ".join(body.notes))
    if scale and not _SCALE.search(spelling or "") and "000" not in (spelling or ""):
        said = f"The title says '{scale[0]}', but {body.header.in_words(name)} was not scaled."
        body.source.warn("unit_not_converted", f"{said} If it should be, give its unit in the option units.")


def refuse_weights_by_title(body: Body) -> None:
    """Tables of biomass by age look just like those of numbers."""
    if "numbers" in body.source.options.units:
        return
    for note in body.notes:
        weights = _units_named(note, "weight")
        if weights and re.search(r"(?i)biomass|weight", note) and not re.search(r"(?i)number|abundance", note):
            raise FileError(
                f"The title {quoted(note)} says that the table holds weights, in {weights[0]}, where numbers of fish "
                'are needed. If they are numbers, give the option units: {"numbers": "fish"}.'
            )


def _units_named(note: str, dimension: str) -> list[str]:
    text, spellings = note[:MAX_NOTE_LETTERS], []
    for start in _BEFORE_A_UNIT.finditer(text):
        if _OTHER_SUBJECTS.search(text[: start.start()]):
            continue
        words = re.split(r"[)\];:(]|,\s|\.\s", text[start.end() :])[0].split()
        phrases = (" ".join(words[:count]).rstrip(".") for count in range(min(len(words), 4), 0, -1))
        phrase = next(filter(find_unit, phrases), "")
        unit, is_whole = find_unit(phrase), len(phrase.split()) == len(words)
        if unit and unit.dimension == dimension and _is_meant_as_a_unit(phrase, is_whole, bool(start["word"])):
            spellings.append(re.sub(r"(?i)^in\s+", "", phrase))
    return spellings


def _is_meant_as_a_unit(phrase: str, is_whole: bool, is_introduced: bool) -> bool:
    """Not so the M of males, a bare 1000, or the first word of 'pound nets' or 'Mile Rock'."""
    if phrase == "M" or phrase.isdecimal():
        return False
    if is_whole or _SCALE.search(phrase):
        return True
    return is_introduced and phrase.lower() != "in" and (len(phrase) <= 3 or phrase.endswith("s") or " " in phrase)
