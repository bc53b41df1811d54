"""What long tables are declared with.

Their rows are slotted dataclasses checked with no Python call, as a million Models would take a gigabyte.
"""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Annotated, Any
from uuid import uuid4

from pydantic import ConfigDict, Field, GetPydanticSchema, Strict, WithJsonSchema, WrapValidator
from pydantic_core import core_schema

# Not strict, or the dataclass would refuse a dict; each field is strict instead.
ROW = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


def _either(message: str, *choices: Any) -> GetPydanticSchema:
    schema = core_schema.union_schema(
        list(choices), mode="left_to_right", custom_error_type="record_value", custom_error_message=message
    )
    return GetPydanticSchema(lambda source, handler: schema)


def _whole(least: int, most: int) -> tuple[Any, Any]:
    from_float: list[Any] = [
        core_schema.float_schema(strict=True),
        core_schema.int_schema(ge=least, le=most, strict=False),
    ]
    return core_schema.int_schema(strict=True, ge=least, le=most), core_schema.chain_schema(from_float)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet the collector's passes over them take longer than making them does."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _without_collection(rows: Any, validate: Callable[[Any], Any]) -> Any:
    with collector_paused():
        return validate(rows)


class Inserts:
    """Tables that write their own JSON. Pydantic cannot take it, so each leaves a mark that is filled in afterwards."""

    def __init__(self) -> None:
        self._mark = uuid4().hex
        self._tables: list[Iterable[bytes]] = []

    def mark(self, blocks: Iterable[bytes]) -> str:
        self._tables.append(blocks)
        return self._mark

    def filled(self, document: bytes) -> Iterator[bytes]:
        start, *rests = document.split(f'"{self._mark}"'.encode()) if self._tables else [document]
        yield start
        for blocks, rest in zip(self._tables, rests, strict=True):
            yield from blocks
            yield rest


def long_table(least: int, most: int) -> Any:
    """The limits of a list of such rows. Checking stops at the first bad row."""
    return Field(min_length=least, max_length=most, fail_fast=True)


IN_BULK = WrapValidator(_without_collection)
Number = Annotated[float, Strict()]
Label = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Day = Annotated[date, Strict(False)]
RecordYear = Annotated[
    int,
    _either("Input should be a whole year from 0 to 9999", *_whole(0, 9999)),
    WithJsonSchema({"type": "integer", "minimum": 0, "maximum": 9999}),
]
TextOrWhole = Annotated[
    str | int,
    _either(
        "Input should be text of at most 200 characters, or a whole number",
        core_schema.str_schema(strict=True, max_length=200),
        *_whole(-(2**62), 2**62),
    ),
    WithJsonSchema({"anyOf": [{"type": "string", "maxLength": 200}, {"type": "integer"}]}),
]
