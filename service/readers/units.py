"""Units as headers spell them, and how to convert between them."""

import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    dimension: str
    size: float
    zero: float = 0.0


_SPELLINGS = {
    Unit("length", 1): "mm millimeter millimetre",
    Unit("length", 10): "cm centimeter centimetre",
    Unit("length", 1e3): "m meter metre",
    Unit("length", 1e6): "km kilometer kilometre",
    Unit("length", 25.4): "in inch inches",
    Unit("length", 304.8): "ft foot feet",
    Unit("length", 1_609_344): "mi mile",
    Unit("length", 1_852_000): "nmi nauticalmile",
    Unit("weight", 1): "g gram",
    Unit("weight", 1e3): "kg kilogram kilo",
    Unit("weight", 1e6): "t mt tonne metricton",
    Unit("weight", 453.59237): "lb pound",
    Unit("weight", 453_592.37): "1000lb thousandlb thousandpound klb",
    Unit("weight", 28.349523125): "oz ounce",
    Unit("area", 1): "m2 sqm",
    Unit("area", 1e4): "ha hectare",
    Unit("area", 1e6): "km2 sqkm",
    Unit("area", 0.09290304): "ft2 sqft",
    Unit("area", 4046.8564224): "acre",
    Unit("temperature", 1): "c degc celsius degreesc degreescelsius",
    Unit("temperature", 5 / 9, 32): "f degf fahrenheit degreesf degreesfahrenheit",
    Unit("temperature", 1, 273.15): "k kelvin",
    Unit("density", 1): "g/m2",
    Unit("density", 1e3): "kg/m2",
    Unit("carbon", 1): "gc/m2",
    Unit("carbon", 1e3): "kgc/m2",
    Unit("carbon", 1e-3): "mgc/m2",
    Unit("share", 1): "fraction proportion",
    Unit("share", 0.01): "% percent pct",
    Unit("count", 1): "fish number n individual",
    Unit("count", 1e3): "thousand 000 1000 x1000",
    Unit("count", 1e6): "million",
    Unit("age", 1): "year yr y",
    Unit("age", 1 / 12): "month",
    Unit("duration", 1): "day d",
    Unit("duration", 1 / 24): "hour h hr",
    Unit("rate", 1): "1/year 1/yr /year /yr /y year-1 yr-1 y-1",
    Unit("rate", 12): "1/month /month month-1",
    Unit("money", 1): "money $ usd us$ dollar \u20ac eur \u00a3 gbp",
    Unit("money", 1e3): "$000 $1000 k$",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}

# A number of one of these kinds means nothing until its unit is known.
NEEDS_A_UNIT = ("length", "weight", "area", "temperature", "density")


def find_unit(text: str) -> Unit | None:
    words = unicodedata.normalize("NFKC", text.replace("\u00ba", "")).lower().replace("\u2212", "-")
    words = re.sub(r"^in\s+|\bfl\b", "", re.sub(r"(?:\b|_)per(?:\b|_)", "/", words.strip()))
    spelling = re.sub(r"[\s_.,'^\u00b0]", "", words)
    return _UNITS.get(spelling) or (_UNITS.get(spelling[:-1]) if spelling.endswith("s") and len(spelling) > 2 else None)


def convert(value: float, source: Unit, target: Unit) -> float:
    if source == target:
        return value
    # Rounded, so that 25.3 cm is exactly 253 mm and falls on the same side of a size limit.
    return float(f"{(value - source.zero) * source.size / target.size + target.zero:.14g}")
