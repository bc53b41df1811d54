"""Monthly prices and landings. A price is for the weight that `weight_unit` names, and may be left to be found."""

from typing import Any

from schemas.core.outline import Schema
from service.readers.columns import Unreadable
from service.readers.grid import Grid
from service.readers.headers import Fields, Header
from service.readers.labels import quoted
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header
from service.readers.units import Unit, convert, find_unit, unit_for

_PRICE_UNIT = "money/weight_unit"
_REVENUE = {"type": "number", "x-unit": "money"}
_KILOGRAM = Unit("weight", 1e3)


def has_prices(fields: Fields) -> bool:
    return fields.get("price", {}).get("x-unit") == _PRICE_UNIT


def read_prices(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    fields, required = row_schema["properties"], row_schema.get("required", [])
    header = _header(grid, _priced_per("kg", fields), source)
    given = source.neighbours.get("weight_unit")
    weight_unit = given if given in ("kg", "g", "lb") else _files_weight_unit(header)
    header.fields |= _priced_per(weight_unit, fields)
    if "revenue" in header.fields and not {"revenue", "landings_kg"} <= header.columns.keys():
        raise FileError(
            "No column holds the price, nor are there two for the value and the weight landed. "
            f"{header.described()} Name price, or else revenue and landings_kg, with the option columns."
        )
    # Landings with no unit are refused and not left out, since no demand can be fitted without them.
    body = read_body(header, [*required, *header.columns.keys() & {"landings_kg", "revenue"}])
    values = field_values(body)
    is_derived = "price" not in values
    if is_derived:
        pairs = zip(values["revenue"], values["landings_kg"], strict=True)
        values["price"] = [_price(revenue, landings, weight_unit) for revenue, landings in pairs]
        value, weight = (quoted(header.columns[name].header) for name in ("revenue", "landings_kg"))
        source.warn("price_derived", f"The price per {weight_unit} was found as {value} over {weight}.")
    stated = find_unit(source.account.units.get("price", ""))
    if given is None and (is_derived or (stated and stated.dimension != "money")):
        source.supply("weight_unit", weight_unit)
    return finish_table({name: values[name] for name in fields if name in values}, required, body)


def _header(grid: Grid, fields: Fields, source: Source) -> Header:
    """The value landed is looked for only where there is no price, or where an option names it."""
    options = source.options
    if "revenue" not in {*options.columns, *options.units}:
        header = table_header(grid, dict(fields), source)
        if "price" in {*header.columns, *options.fill}:
            return header
    header = table_header(grid, fields | {"revenue": _REVENUE}, source)
    if "price" in {*header.columns, *options.fill}:
        header.columns.pop("revenue", None)
        del header.fields["revenue"]
    return header


def _priced_per(weight_unit: str, fields: Fields) -> Fields:
    return {
        name: {**schema, "x-unit": f"money/{weight_unit}"} if schema.get("x-unit") == _PRICE_UNIT else schema
        for name, schema in fields.items()
    }


def _files_weight_unit(header: Header) -> str:
    """Pounds if the prices, or for want of them the landings, are in pounds; otherwise kilograms."""
    columns, source = header.columns, header.source
    name, pounds = ("price", find_unit("/lb")) if "price" in columns else ("landings_kg", find_unit("lb"))
    spelling = source.options.units.get(name) or (columns[name].unit if name in columns else None)
    return "lb" if unit_for(spelling, pounds) == pounds else "kg"


def _price(revenue: Any, landings_kg: Any, weight_unit: str) -> Any:
    if isinstance(revenue, Unreadable):
        return revenue
    if revenue is None or not landings_kg or isinstance(landings_kg, Unreadable):
        return None
    return revenue / convert(landings_kg, _KILOGRAM, find_unit(weight_unit) or _KILOGRAM)
