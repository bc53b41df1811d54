"""What each feature of a layer is called and what may be fished in it, from its attributes and the user's rules."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from engines.core.phrases import listing
from engines.core.process import Json, Run
from engines.space.mapping import title
from schemas.core.errors import InvalidInputsError
from schemas.core.fields import suggest
from schemas.core.pointers import Path, to_pointer
from schemas.space.areas import AreaRules, as_text
from schemas.space.layers import features_of

_PLAIN = {"name", "allows", "id", "fid"}


class Designation(NamedTuple):
    """`allows` is None for an area that is open to every fishery."""

    name: str
    kind: str
    allows: tuple[str, ...] | None

    def closes(self, species: str | None) -> bool:
        return self.allows is not None and species not in self.allows

    def columns(self) -> Json:
        take = "all" if self.allows is None else "some" if self.allows else "none"
        return {"area": self.name, "kind": self.kind, "take": take, "allows": ", ".join(self.allows or ())}


def _folded(value: Any) -> str:
    return as_text(value).casefold()


def _rows(layer: Json) -> list[Json]:
    return [feature.get("properties") or {} for feature in features_of(layer)]


def _column(rows: list[Json], attribute: str) -> list[Any] | None:
    """An attribute's values, or None if no feature has it. Shapefiles often change a name's case."""
    known = dict.fromkeys(key for row in rows for key in row)
    key = attribute if attribute in known else next((key for key in known if _folded(key) == _folded(attribute)), None)
    return None if key is None else [row.get(key) for row in rows]


def column_of(layer: Json, attribute: str) -> list[Any] | None:
    return _column(_rows(layer), attribute)


def feature_names(layer: Json, attribute: str | None = None) -> list[str]:
    rows = _rows(layer)
    values = _column(rows, attribute or "name") or [None] * len(rows)
    return [" ".join(as_text(value).split())[:200] or str(number) for number, value in enumerate(values, 1)]


def _species_in(value: Any) -> list[str]:
    names = value if isinstance(value, list) else re.split("[,;]", as_text(value))
    return [as_text(name) for name in names if as_text(name)]


def designations(layer: Json, rules: AreaRules) -> list[Designation]:
    rows = _rows(layer)
    blank = [None] * len(rows)
    kinds = (_column(rows, rules.attribute) if rules.attribute else None) or blank
    extras = _column(rows, rules.allows_attribute or "allows") or blank
    by_kind: dict[str, list[str]] = {_folded(value): [] for value in rules.no_take}
    by_kind |= {_folded(value): species for value, species in rules.partial_take.items()}
    found = []
    for name, kind, extra in zip(feature_names(layer, rules.name_attribute), kinds, extras, strict=True):
        allowed = by_kind.get(_folded(kind)) if rules.attribute else []
        allows = None if allowed is None else tuple(dict.fromkeys([*allowed, *_species_in(extra)]))
        found.append(Designation(name, as_text(kind)[:200], allows))
    return found


def check_rules(layers: Mapping[Path, Json], rules: AreaRules) -> None:
    """Refuse rules that were plainly written for some other layer."""
    tables = {path: rows for path, layer in layers.items() if (rows := _rows(layer))}
    for field in ("attribute", "name_attribute", "allows_attribute"):
        attribute = getattr(rules, field)
        lacking = [path for path, rows in tables.items() if attribute and _column(rows, attribute) is None]
        if lacking and (field == "attribute" or len(lacking) == len(tables)):
            known = listing(dict.fromkeys(key for row in tables[lacking[0]] for key in row), 40) or "none"
            detail = f"No feature in {to_pointer(lacking[0])} has the attribute '{attribute}'. They have: {known}."
            raise InvalidInputsError.at(("area_rules", field), detail)
    areas = [area for path in tables for area in designations(layers[path], rules)]
    if areas and all(area.allows is None for area in areas):
        values = listing(dict.fromkeys(f"'{area.kind}'" for area in areas), 40)
        detail = f"No feature has any of the listed values of {rules.attribute}. Its values are: {values}."
        raise InvalidInputsError.at(("area_rules", "no_take"), detail)


def diagnose_rules(layers: Mapping[Path, Json], rules: AreaRules, run: Run) -> None:
    kinds: dict[str, str] = {}
    for path, layer in layers.items():
        areas = designations(layer, rules)
        kinds |= {_folded(area.kind): area.kind for area in areas}
        if unlisted := Counter(area.kind for area in areas if area.allows is None):
            counts = listing((f"'{kind}' ({count})" for kind, count in unlisted.most_common()), 20)
            run.warn(
                "areas_open",
                f"The area rules do not list these values of {rules.attribute}, so their features among "
                f"{title(path)} are open to all fishing: {counts}.",
                ["/area_rules/no_take"],
            )
        unread = {key for row in _rows(layer) for key in row if _folded(key) not in _PLAIN} - {rules.name_attribute}
        if unread and rules.attribute is None and rules.allows_attribute is None:
            run.warn(
                "all_areas_protected",
                f"Every feature of {title(path)} is taken to be protected. If only some are, name the attribute "
                f"that says which in the area rules. The layer has {listing(sorted(unread), 20)}.",
                [to_pointer(path)],
            )
    for value in [value for value in (*rules.no_take, *rules.partial_take) if _folded(value) not in kinds][:20]:
        hint = suggest(value, kinds.values())
        message = f"No feature has the value '{value}' that the area rules list. {hint}"
        run.warn("rule_unused", message.strip(), ["/area_rules"])
    if not layers and (rules.name_attribute or rules.allows_attribute):
        run.warn("input_unused", "No areas are given as a layer, so the area rules are not used.", ["/area_rules"])


def allowed_species(areas: Iterable[Designation]) -> list[str]:
    return list(dict.fromkeys(name for area in areas for name in area.allows or ()))
