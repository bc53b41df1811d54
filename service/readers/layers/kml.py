"""KML, as Google Earth saves it. It is parsed here, and not by GDAL, so that no link in it is ever followed."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from engines.core.process import Json
from service.readers.layers.features import choose_layer
from service.readers.source import File, FileError, Source
from service.readers.text import decode

MAX_KML_DEPTH = 50
# ArcGIS writes a feature's attributes as a table in its description.
_DESCRIBED = re.compile(r"<t[dh][^<>]*>([^<>]{1,200})</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def is_kml(file: File) -> bool:
    start = file.content[:20_000].replace(b"\0", b"")
    return b"<" in start[:50] and bool(re.search(rb"<(\w+:)?kml[\s>]", start))


def read_kml(source: Source) -> Json:
    root = _parsed(source)
    features = [_feature(placemark, folder) for placemark, folder in _placemarks(root, "")]
    if links := len(list(root.iter("NetworkLink"))):
        said = f"The KML has {links} link{'s' * (links > 1)} to other files, which Reefcast does not follow."
        if not features:
            raise FileError(f"{said} Save the places themselves.")
        source.warn("rows_skipped", said)
    if not features:
        raise FileError("The KML has no placemarks.")
    folders = list(dict.fromkeys(feature["properties"]["folder"] for feature in features))
    source.account.choices["layers"] = folders
    if source.options.layer is not None:
        chosen = choose_layer(folders, source)
        features = [feature for feature in features if feature["properties"]["folder"] == chosen]
    elif len(folders) > 1:
        named = ", ".join(f"'{folder}'" for folder in folders[:20])
        source.warn("groups_pooled", f"The folders {named} were read as one. Choose one with the option layer.")
    return {"type": "FeatureCollection", "features": features}


class _Builder(TreeBuilder):
    """Drops namespaces, and refuses what could make a small file large or deep."""

    depth = 0

    def doctype(self, *_: Any) -> None:
        raise FileError("The KML has a DOCTYPE, which is not read. Remove it.")

    def start(self, tag: Any, attributes: Any, /) -> Element:
        self.depth += 1
        if self.depth > MAX_KML_DEPTH:
            raise FileError(f"The KML is nested more than {MAX_KML_DEPTH} deep, which is the limit.")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def _parsed(source: Source) -> Element:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]{1,40})""", source.file.content)
    # Many files declare UTF-8 whatever they are in.
    if declared and not source.options.charset and not declared[1].lower().startswith(b"utf"):
        source = source.with_options(charset=declared[1].decode())
    text = decode(source).lstrip()
    # The parser would go on expanding entities after the builder has refused them.
    if "<!ENTITY" in text:
        raise FileError("The KML declares entities, which are not read. Remove its DOCTYPE.")
    parser = XMLParser(target=_Builder())
    try:
        # ArcGIS uses the prefix xsi without declaring it.
        parser.feed(re.sub(r'\sxsi:schemaLocation="[^"]*"', "", text))
        return parser.close()
    except ParseError as error:
        raise FileError(f"The KML cannot be read: {error}.") from None


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[Element, str]]:
    for element in parent:
        if element.tag == "Placemark":
            yield element, folder
        elif element.tag in ("Document", "Folder"):
            yield from _placemarks(element, element.findtext("name", folder).strip())


def _feature(placemark: Element, folder: str) -> Json:
    description = placemark.findtext("description", "").strip()
    properties: Json = {name.strip(): html.unescape(value).strip() for name, value in _DESCRIBED.findall(description)}
    if description and not properties:
        properties["description"] = description
    properties |= {data.get("name", ""): data.findtext("value", "").strip() for data in placemark.iter("Data")}
    properties |= {data.get("name", ""): (data.text or "").strip() for data in placemark.iter("SimpleData")}
    if (name := placemark.findtext("name", "").strip()) and "name" not in map(str.lower, properties):
        properties["name"] = name
    return {"type": "Feature", "properties": properties | {"folder": folder}, "geometry": _geometry(placemark, name)}


def _geometry(placemark: Element, name: str) -> Json | None:
    """Beside a polygon or a line, a point only places the label."""
    try:
        polygons = [_rings(polygon) for polygon in placemark.iter("Polygon")]
        polygons += [[_ring(ring)] for ring in placemark.findall("LinearRing")]
        lines = [_positions(line) for line in placemark.iter("LineString")]
        points = [_positions(point)[0] for point in placemark.iter("Point") if not (polygons or lines)]
    except (ValueError, IndexError):
        raise FileError(f"The placemark '{name[:200]}' has coordinates that are not longitude,latitude.") from None
    parts: dict[str, list[Any]] = {"Polygon": polygons, "LineString": lines, "Point": points}
    geometries = [
        {"type": kind, "coordinates": each[0]} if len(each) == 1 else {"type": f"Multi{kind}", "coordinates": each}
        for kind, each in parts.items()
        if each
    ]
    if len(geometries) > 1:
        return {"type": "GeometryCollection", "geometries": geometries}
    return geometries[0] if geometries else None


def _rings(polygon: Element) -> list[list[list[float]]]:
    return [_ring(ring) for side in ("outer", "inner") for ring in polygon.findall(f"{side}BoundaryIs/LinearRing")]


def _ring(element: Element) -> list[list[float]]:
    positions = _positions(element)
    return positions if positions[0] == positions[-1] else [*positions, positions[0]]


def _positions(element: Element) -> list[list[float]]:
    tuples = ",".join(part.strip() for part in element.findtext("coordinates", "").split(",")).split()
    return [[float(each.split(",")[0]), float(each.split(",")[1])] for each in tuples]
