"""A GeoPackage, of which only the plain tables are read."""

import sqlite3
from contextlib import closing
from pathlib import Path

from engines.core.process import Json
from service.readers.layers.features import choose_layer
from service.readers.layers.gdal import empty_folder, read_with_gdal
from service.readers.source import File, FileError, Source

_ALL_BUT_TABLES = """
    DELETE FROM sqlite_master WHERE sql IS NOT NULL
    AND sql NOT LIKE 'CREATE TABLE %' AND sql NOT LIKE 'CREATE INDEX %' AND sql NOT LIKE 'CREATE UNIQUE INDEX %'
"""


def is_geopackage(file: File) -> bool:
    return file.content.startswith(b"SQLite format 3\0")


def read_geopackage(source: Source) -> Json:
    with empty_folder() as folder:
        path = folder / "layer.gpkg"
        path.write_bytes(source.file.content)
        layer = choose_layer(_cleaned_layers(path), source)
        # The prefix leaves GDAL no choice of driver.
        return read_with_gdal(f'GPKG:"{path}"', layer, folder, source)


def _cleaned_layers(path: Path) -> list[str]:
    """Strip a GeoPackage of views, triggers and virtual tables, which can all run code, and list its layers."""
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA writable_schema = ON")
            database.execute(_ALL_BUT_TABLES)
        with closing(sqlite3.connect(path)) as database:
            tables = "SELECT name FROM sqlite_master WHERE type = 'table'"
            features = f"SELECT table_name FROM gpkg_contents WHERE data_type = 'features' AND table_name IN ({tables})"
            return [str(name) for (name,) in database.execute(features)]
    except sqlite3.Error as error:
        raise FileError(f"This is not a GeoPackage that can be read ({error}).") from None
