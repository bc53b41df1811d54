"""The columns that no field uses. Each is known to be harmless, or is named, or is a reason to refuse."""

import json
import re

from engines.core.phrases import listing
from service.readers.body import Body
from service.readers.labels import squeezed, words_of
from service.readers.selection import with_counts
from service.readers.source import FileError
from service.readers.tallies import Tally
from service.readers.vocabulary import GROUP_WORDS, KIND_WORDS, REMARK_WORDS, SPECIES_HEADERS, SUMMARY_WORDS, TIME_WORDS

# More values than these are measurements or names, and not groups.
MAX_NAMED_GROUPS = 20
MAX_UNNAMED_GROUPS = 12
MAX_NUMBERED_GROUPS = 4
_MEASURED_PLACES = {"depth", "area", "latitude", "longitude", "lat", "lon"}
_INDEX_HEADER = re.compile(
    r"|x|x?1|unnamed0|index|idx|row|rowid|record|obs|id|fid|objectid|n[or]|fishid|fishn(o|umber)"
)


def review_other_columns(body: Body, *, is_pooled: bool = True) -> None:
    """Name the columns that were not used. If the rows are pooled, name too the groups that they fall into."""
    header, named = body.header, []
    groups = set(splitting_columns(body) if is_pooled else ())
    for position, tally in _unchosen(body).items():
        name, values = header.names[position], [value for value in tally.counts() if value]
        body.source.account.unused_columns += [name] if name else []
        if squeezed(name) in SPECIES_HEADERS and len(values) > 1:
            said = f"All rows were read as one species, but the file has {listing(sorted(values))}."
            body.source.warn("several_species", said)
        if position in groups:
            warn_of_pooling(body, position)
        elif values and not _is_harmless(body, position, tally):
            named.append(header.title_of(position))
    if named:
        subject = f"The column {named[0]} was" if len(named) == 1 else f"The columns {listing(named, limit=40)} were"
        body.source.warn("columns_ignored", f"{subject} not used.{_unfilled_fields(body)}")


def warn_of_pooling(body: Body, position: int) -> None:
    said = f"{groups_in(body, position)} They were read as one. {how_to_choose(body, position)}"
    body.source.warn("groups_pooled", said)


def _unfilled_fields(body: Body) -> str:
    header = body.header
    unfilled = listing(
        header.in_words(name) for name in header.fields if name not in {*header.columns, "year", "month"}
    )
    if header.across or not unfilled:
        return ""
    return f" No column was found for {unfilled}; if one holds that, name it with the option columns."


def unknown_numbers(body: Body) -> list[int]:
    """The unused columns of numbers that are not an index, a group's code or a summary of their row."""
    numeric = [position for position, tally in _unchosen(body).items() if tally.is_numeric]
    return [p for p in numeric if not (_is_index(body, p) or _is_known_beside_a_table(body.header.names[p]))]


def _is_known_beside_a_table(name: str) -> bool:
    words = words_of(name)
    if words & {"ssb", "fbar", "lat", "lon", "latitude", "longitude"}:
        return True
    # A digit or a sign outside brackets may belong to an age, a length or a year.
    if not words or re.search(r"[\d<>+]", re.sub(r"\(.*\)", "", name)):
        return False
    return words <= SUMMARY_WORDS | TIME_WORDS or bool(words & GROUP_WORDS - {"group"})


def refuse_unknown_numbers(body: Body, wanted: str) -> None:
    """In a wide table, a column of numbers whose header is not understood may be part of the table."""
    if unknown := unknown_numbers(body):
        position = unknown[0]
        name = body.header.names[position]
        ignoring = f", or leave it out with the option ignore: {json.dumps([name], ensure_ascii=False)}"
        raise FileError(
            f"The column {body.header.title_of(position)} holds numbers, but is not headed with {wanted}. "
            f"Correct its header{ignoring if name else ''}."
        )


def splitting_columns(body: Body) -> list[int]:
    """The unused columns that split the rows into groups."""
    return [
        position
        for position, tally in _unchosen(body).items()
        if _splits(body.header.names[position], tally) and not _is_harmless(body, position, tally)
    ]


def explain_repeats(body: Body) -> str:
    """Why rows that should differ are repeated, if an unused column shows it."""
    varied = [p for p, tally in _unchosen(body).items() if 1 < len(tally.counts()) <= MAX_NAMED_GROUPS]
    varied = [p for p in varied if body.header.names[p] and not words_of(body.header.names[p]) <= SUMMARY_WORDS]
    positions = splitting_columns(body) or varied
    if not positions:
        return ""
    return f" {' '.join(groups_in(body, position) for position in positions[:3])} {how_to_choose(body, positions[0])}"


def groups_in(body: Body, position: int) -> str:
    tally = body.others[position]
    groups = with_counts(tally.counts()) if tally.is_complete else f"over {len(tally.counts()) - 1} groups"
    return f"The column {body.header.title_of(position)} splits the rows into {groups}."


def how_to_choose(body: Body, position: int) -> str:
    if not (name := body.header.names[position]):
        return "Give it a header, and choose with the option where."
    example = json.dumps({name: next(filter(None, body.others[position].counts()))[:100]}, ensure_ascii=False)
    return f"Choose with the option where, as in {example}."


def _unchosen(body: Body) -> dict[int, Tally]:
    chosen = {position for position, _ in body.chosen}
    return {position: tally for position, tally in body.others.items() if position not in chosen}


def _splits(name: str, tally: Tally) -> bool:
    counts = tally.counts()
    groups, rows = len(counts.keys() - {""}), sum(counts.values())
    if tally.is_numeric and words_of(name) & _MEASURED_PLACES:
        return 1 < groups <= min(MAX_NAMED_GROUPS, max(2, rows - 1))
    if words_of(name) & GROUP_WORDS or squeezed(name) in SPECIES_HEADERS:
        # A column such as 'MPA' may be filled in for one group and blank for the other.
        return len(counts) > 1
    if tally.is_numeric:
        return 1 < groups <= min(MAX_NUMBERED_GROUPS, rows // 3)
    return 1 < groups <= min(MAX_UNNAMED_GROUPS, (rows + 1) // 2)


def _is_harmless(body: Body, position: int, tally: Tally) -> bool:
    name = body.header.names[position]
    words = words_of(name)
    if _is_index(body, position) or words & REMARK_WORDS:
        return True
    is_time = (words & {"date", "time"} and not words & GROUP_WORDS - {"survey"}) or (words and words <= TIME_WORDS)
    if is_time and {"year", "date"} & {*body.header.fields, body.header.across}:
        return True
    # A group of one splits nothing, but a parameter may be the wrong one.
    return len(tally.counts()) == 1 and bool(words & GROUP_WORDS - KIND_WORDS)


def _is_index(body: Body, position: int) -> bool:
    name, tally = squeezed(body.header.names[position]), body.others[position]
    if not _INDEX_HEADER.fullmatch(name):
        return False
    # A data frame keeps its row numbers when it is filtered.
    return (
        tally.counts_up
        or (position == 0 and tally.rises)
        or (name.endswith("id") and max(tally.counts().values()) == 1)
    )
