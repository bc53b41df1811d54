"""Choose the format of a layer. Each gives GeoJSON in the layer's own coordinates."""

from engines.core.process import Json
from service.readers.layers.geodatabase import is_geodatabase, read_geodatabase
from service.readers.layers.geopackage import is_geopackage, read_geopackage
from service.readers.layers.kml import is_kml, read_kml
from service.readers.layers.shapefile import is_shapefile, read_shapefile
from service.readers.source import File, Source

FORMATS = {
    "shapefile": (is_shapefile, read_shapefile),
    "GeoPackage": (is_geopackage, read_geopackage),
    "geodatabase": (is_geodatabase, read_geodatabase),
    "KML": (is_kml, read_kml),
}


def layer_format(file: File) -> str | None:
    return next((name for name, (is_format, _) in FORMATS.items() if is_format(file)), None)


def read_layer(format_name: str, source: Source) -> Json:
    source.account.layout = format_name
    _, read = FORMATS[format_name]
    return read(source)
