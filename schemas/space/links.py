"""A table of larval links. It is given and stored as rows, but held as columns, since it may have millions."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count
from operator import itemgetter
from typing import Annotated, Any

import orjson
from pydantic import Field, GetCoreSchemaHandler, SerializationInfo, TypeAdapter, ValidationError
from pydantic.dataclasses import dataclass
from pydantic_core import CoreSchema, core_schema

from schemas.core.fields import about
from schemas.core.records import IN_BULK, ROW, Inserts, Number, TextOrWhole, long_table

MAX_LINKS = 5_000_000
MAX_VALUE = 1e18
BLOCK_ROWS = 2000

_COLUMNS = ("source", "destination", "value")
_IDS = TypeAdapter(Annotated[list[TextOrWhole], Field(fail_fast=True)])
_VALUES = TypeAdapter(Annotated[list[Annotated[Number, Field(ge=0, le=MAX_VALUE)]], Field(fail_fast=True)])


@dataclass(slots=True, config=ROW)
class Link:
    """Larvae that pass from one planning unit to another, or to itself."""

    source: Annotated[TextOrWhole, about("Id of the unit that they leave.", "1", headers=("from", "id1", "origin"))]
    destination: Annotated[
        TextOrWhole, about("Id of the unit that they reach.", "1", headers=("to", "id2", "sink", "target"))
    ]
    value: Annotated[
        Number,
        about(
            "Share of the source's larvae that arrive, or their flow.",
            "1",
            headers=("share", "probability", "weight", "flow", "boundary"),
            ge=0,
            le=MAX_VALUE,
        ),
    ]


class Links:
    """`ids` has each id once, and `sources` and `destinations` are places in it."""

    def __init__(self) -> None:
        self.sources, self.destinations, self.values = array("i"), array("i"), array("d")
        self.ids: list[str | int] = []

    def __len__(self) -> int:
        return len(self.values)

    def rows(self) -> Iterator[dict[str, Any]]:
        ids = self.ids
        for source, destination, value in zip(self.sources, self.destinations, self.values, strict=True):
            yield {"source": ids[source], "destination": ids[destination], "value": value}

    def json_blocks(self) -> Iterator[bytes]:
        """The JSON of `rows`, in well under half the time that Pydantic takes."""
        starts = [b'{"source":%s,"destination":' % orjson.dumps(each) for each in self.ids]
        middles = [b'%s,"value":' % orjson.dumps(each) for each in self.ids]
        for first in range(0, len(self), BLOCK_ROWS):
            block = slice(first, first + BLOCK_ROWS)
            values = orjson.dumps(self.values[block].tolist())[1:-1].split(b",")
            sources = map(starts.__getitem__, self.sources[block])
            destinations = map(middles.__getitem__, self.destinations[block])
            yield b"}," if first else b"["
            yield b"},".join(map(b"".join, zip(sources, destinations, values, strict=True)))
        yield b"}]"

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        rows = handler.generate_schema(Annotated[list[Link], long_table(1, MAX_LINKS), IN_BULK])
        written = core_schema.plain_serializer_function_ser_schema(_serialized, info_arg=True)
        return core_schema.no_info_wrap_validator_function(_validated, rows, serialization=written)


def _serialized(links: Links, info: SerializationInfo) -> Any:
    return info.context.mark(links.json_blocks()) if isinstance(info.context, Inserts) else list(links.rows())


def _validated(rows: Any, validate: Callable[[Any], list[Link]]) -> Links:
    """Rows are checked one by one only if the columns are not plainly right, so as to say which row is wrong."""
    if isinstance(rows, Links):
        return rows
    with suppress(KeyError, TypeError, ValidationError):
        return _gathered(_plain_columns(rows))
    checked = validate(rows)
    return _gathered([[[getattr(link, name) for link in checked] for name in _COLUMNS]])


def _plain_columns(rows: Any) -> Iterator[list[list[Any]]]:
    """A block of rows at a time, so that each is fetched from memory once."""
    if not (isinstance(rows, list) and 0 < len(rows) <= MAX_LINKS):
        raise TypeError
    for first in range(0, len(rows), BLOCK_ROWS):
        block = rows[first : first + BLOCK_ROWS]
        sources, destinations, values = (list(map(itemgetter(name), block)) for name in _COLUMNS)
        # Ids are checked only once each, where true and 1.0 would pass for 1.
        if max(map(len, block)) > len(_COLUMNS) or not {*map(type, sources), *map(type, destinations)} <= {str, int}:
            raise TypeError
        yield [sources, destinations, _VALUES.validate_python(values)]


def _gathered(blocks: Iterable[list[list[Any]]]) -> Links:
    links = Links()
    places: defaultdict[str | int, int] = defaultdict(count().__next__)
    for sources, destinations, values in blocks:
        links.sources.fromlist(list(map(places.__getitem__, sources)))
        links.destinations.fromlist(list(map(places.__getitem__, destinations)))
        links.values.fromlist(values)
    links.ids = _IDS.validate_python(list(places))
    return links
