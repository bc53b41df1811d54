"""Units as headers spell them, and how to convert between them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    dimension: str
    size: float
    zero: float = 0.0


MILLIMETRE = Unit("length", 1)

# The first spelling of each is the one offered to people.
_SPELLINGS = {
    Unit("length", 1): "mm millimeter millimetre",
    Unit("length", 10): "cm centimeter centimetre",
    Unit("length", 1e3): "m meter metre",
    Unit("length", 1e6): "km kilometer kilometre",
    Unit("length", 25.4): 'in inch inches " \u2033',
    Unit("length", 304.8): "ft foot feet",
    Unit("length", 1_609_344): "mi mile",
    Unit("length", 1_852_000): "nmi nauticalmile",
    Unit("weight", 1): "g gram",
    Unit("weight", 1e3): "kg kilogram kilo",
    Unit("weight", 1e6): "t mt tonne metricton metrictonne",
    Unit("weight", 453.59237): "lb pound",
    Unit("weight", 453_592.37): "klb",
    Unit("weight", 28.349523125): "oz ounce",
    Unit("area", 1): "m2 sqm",
    Unit("area", 1e4): "ha hectare",
    Unit("area", 1e6): "km2 sqkm kmsq km-sq",
    Unit("area", 0.09290304): "ft2 sqft",
    Unit("area", 4046.8564224): "acre",
    Unit("temperature", 1): "C oc celsius centigrade",
    Unit("temperature", 5 / 9, 32): "F fahrenheit",
    Unit("temperature", 1, 273.15): "K kelvin",
    Unit("density", 1): "g/m2 gm-2",
    Unit("density", 1e3): "kg/m2 kgm-2",
    Unit("carbon", 1): "gC/m2 gcm-2",
    Unit("carbon", 1e3): "kgC/m2 kgcm-2",
    Unit("carbon", 1e-3): "mgC/m2 mgcm-2",
    Unit("share", 1): "fraction proportion",
    Unit("share", 0.01): "% percent pct",
    Unit("count", 1): "fish number n individual people",
    Unit("count", 1e3): "thousands thousand 000 1000 x1000",
    Unit("count", 1e6): "millions million 000000 1000000",
    Unit("count", 1e9): "billions billion",
    Unit("age", 1): "year yr y",
    Unit("age", 1 / 12): "month",
    Unit("duration", 1): "day d",
    Unit("duration", 1 / 24): "hour h hr",
    Unit("rate", 1): "1/year 1/yr /year /yr /y year-1 yr-1 y-1",
    Unit("rate", 12): "1/month /month month-1",
    Unit(
        "money", 1
    ): "money dollar euro peso usd eur gbp aud cad nzd mxn brl clp jpy cny inr idr php zar nok dkk sek kr",
    Unit("money", 0.01): "cents cent \u00a2",
    Unit("money", 1e3): "k$",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.lower().split()}
CURRENCY_SIGN = r"(?:[A-Za-z]{0,3}\$|[\u00a3\u00a5\u20a0-\u20bf])"
_SCALE = r"thousands?|millions?|billions?|x?1?000(?:000)?s?"
_POWERS_OF_TEN = {r"10(\^|\*\*)-?3|10\u00b3|\b1e\+?0?3": "thousand", r"10(\^|\*\*)-?6|10\u2076|\b1e\+?0?6": "million"}
# These may stand beside a unit, as in "mm FL", and say how a fish was measured.
LENGTH_TYPE_WORDS = re.compile(r"(?<![a-z])([fts]l|(fork|total|standard)([\s_.]*length)?)(?![a-z])", re.IGNORECASE)
# So may these, as in "lb whole weight", "2021 $" and "cm, lower edge".
_REMARKS = re.compile(r"\b(whole|live|round) (weight|wt)\b|^(19|20)\d\d (?=\$|usd)|\blower (edge|limit|bound)s?\b")

# A number of one of these kinds means nothing until its unit is known.
NEEDS_A_UNIT = ("length", "weight", "area", "temperature", "density")


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    words = (
        text[:100].replace("\u2103", "C").replace("\u2109", "F").lower().replace("\u00ba", "").replace("\u2212", "-")
    )
    for power, word in _POWERS_OF_TEN.items():
        words = re.sub(power, word, words)
    words = LENGTH_TYPE_WORDS.sub("", unicodedata.normalize("NFKC", words)).strip()
    words = _REMARKS.sub("", words) or words
    words = re.sub(
        r"(?:\b|_)per(?:\b|_|(?=kg|lb|kilo|pound|ton))", "/", re.sub(r"^(in|(to the )?nearest)\s+(?=\S)", "", words)
    )
    spelling = re.sub(r"[\s_.,;'\u2019^*()\[\]\u00b0\u00e2\ufffd]", "", words)
    return _scaled(spelling) or _price(spelling)


def _plain(spelling: str) -> Unit | None:
    if re.fullmatch(CURRENCY_SIGN, spelling) and spelling not in _UNITS:
        return _UNITS["money"]
    spelling = re.sub(r"^deg(rees?)?(?=.)", "", spelling)
    is_plural = spelling.endswith("s") and len(spelling) > 2
    return _UNITS.get(spelling) or (_UNITS.get(spelling[:-1]) if is_plural else None)


def _scaled(spelling: str) -> Unit | None:
    """A plain unit, or a multiple of one: 'thousands of pounds', '$000'."""
    if unit := _plain(spelling):
        return unit
    for form in (rf"(?P<scale>{_SCALE})(?:of)?(?P<unit>.+)", rf"(?P<unit>.+?)(?:in)?(?P<scale>{_SCALE})"):
        found = re.fullmatch(form, spelling)
        scale, unit = (_plain(found["scale"]), _plain(found["unit"])) if found else (None, None)
        if scale and unit and unit.dimension in ("count", "weight", "money"):
            return Unit(unit.dimension, unit.size * scale.size)
    return None


def _price(spelling: str) -> Unit | None:
    # A header may have no room for the stroke, as in price_usd_kg, or write kg-1 instead.
    above, _, below = re.sub(r"^([^/]+)(kg|lb)(-1)?$", r"\1/\2", spelling).partition("/")
    # In 'Price per kg ($)' the currency comes last.
    money, weight = (
        _scaled(above or "money"),
        _scaled(below if above else re.sub(r"([$\u00a3\u20ac]|usd|eur)$", "", below)),
    )
    if money and weight and (money.dimension, weight.dimension) == ("money", "weight"):
        return Unit("price", money.size / weight.size)
    return None


def dimension_of(spelling: str | None) -> str | None:
    return unit.dimension if (unit := find_unit(spelling or "")) else None


def unit_for(spelling: str | None, target: Unit | None) -> Unit | None:
    """The unit so spelt, if it can be converted to the target."""
    unit = find_unit(spelling or "")
    if unit is None or target is None:
        return None
    match unit.dimension, target.dimension:
        case "weight", "price":
            return Unit("price", 1 / unit.size)
        case "money", "price":
            return Unit("price", unit.size * target.size)
        case "count", "money" if unit.size > 1:
            return Unit("money", unit.size)
    return unit if unit.dimension == target.dimension else None


def units_like(spelling: str) -> list[str]:
    """The units that convert to this one."""
    target = find_unit(spelling.replace("weight_unit", "kg").replace("length_unit", "mm"))
    if target and target.dimension == "price":
        return [f"money/{weight}" for weight in units_like("kg")]
    return [names.split()[0] for unit, names in _SPELLINGS.items() if target and unit.dimension == target.dimension]


def convert(value: float, source: Unit, target: Unit) -> float:
    if source == target:
        return value
    # Rounded, so that 25.3 cm is exactly 253 mm and falls on the same side of a size limit.
    return float(f"{(value - source.zero) * source.size / target.size + target.zero:.14g}")
