"""What every format of layer shares: choosing one of several, its CRS, and keeping some of its features."""

from typing import Any

from engines.core.phrases import listing
from engines.core.process import Json
from schemas.core.fields import suggest
from service.readers.grid import as_cell
from service.readers.labels import quoted, squeezed
from service.readers.selection import kept_indexes
from service.readers.source import FileError, Source


class SeveralChoicesError(FileError):
    """The file holds several layers or members, and an option must say which."""


def choose_layer(names: list[str], source: Source) -> str:
    wanted = source.options.layer
    source.account.choices["layers"] = names
    if wanted is None and len(names) > 1:
        raise SeveralChoicesError(
            f"The file has the layers {listing(names, limit=40)}. Choose one with the option layer."
        )
    chosen = [name for name in names if wanted in (None, name)]
    chosen = chosen or [name for name in names if name.lower() == str(wanted).lower()]
    if not chosen:
        raise FileError(
            f"The file has no layer '{wanted}'. {suggest(wanted, names)}" if wanted else "The file has no layer."
        )
    source.honour("layer")
    source.account.choices["layer"] = chosen[0]
    return chosen[0]


def with_crs(layer: Json, source: Source, own: str | None = None) -> Json:
    """The layer with the CRS that the option gives, or else with its own."""
    source.honour("crs")
    given, declared = source.options.crs, str(own or layer.get("crs") or "")
    if given and declared and "undefined" not in declared[:60].lower() and given.rpartition(":")[2] not in declared:
        source.warn("file_overruled", f"The layer declares another CRS, but was read in {given[:100]} as you asked.")
    crs = given or own
    return {**layer, "crs": {"type": "name", "properties": {"name": crs}}} if crs else layer


def features_in(layer: Any) -> list[Json]:
    """The features of what may or may not be GeoJSON. Validation says what is wrong with it."""
    if not isinstance(layer, dict) or "type" not in layer:
        return []
    features = layer.get("features", [layer])
    return features if isinstance(features, list) and all(isinstance(each, dict) for each in features) else []


def attributes_of(feature: Json) -> Json:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def _chosen_records(records: list[Json], source: Source) -> list[int]:
    """The indexes of the records that the option where keeps."""
    names = list(dict.fromkeys(name for record in records for name in record))
    columns = []
    for wanted in source.options.where:
        found = [name for name in names if name == wanted] or [n for n in names if squeezed(n) == squeezed(wanted)]
        if not found:
            known = listing(map(quoted, names), limit=40) or "none"
            raise FileError(
                f"The option where names {quoted(wanted)}, which is not an attribute. The file has {known}."
            )
        columns.append((wanted, [as_cell(record.get(found[0])) for record in records]))
    return kept_indexes(columns, source)


def with_chosen_features(layer: Json, source: Source) -> Json:
    if not source.options.where or not (features := features_in(layer)):
        return layer
    kept = _chosen_records([attributes_of(feature) for feature in features], source)
    return {**layer, "features": [features[index] for index in kept]} if "features" in layer else layer
