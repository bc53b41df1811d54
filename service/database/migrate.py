"""Bring a database up to this version's schema."""

from importlib.resources import files

import sqlalchemy as sa

from service.database.connection import connect
from service.settings import SetupError

_MIGRATION_LOCK = 0x52454546


def migrate(conninfo: str, revision: str | None = None) -> bool:
    """True if the database was empty. If several instances start at once, one migrates and the others wait."""
    # Each revision's file starts with its number, which spares most starts the import of Alembic.
    known = sorted(
        script.name[:4] for script in (files("migrations") / "versions").iterdir() if script.name[:4].isdecimal()
    )
    with connect(conninfo) as connection:
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        is_new = is_empty(connection)
        current = None if is_new else connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
        if current not in (None, *known):
            raise SetupError(f"The database is at revision {current}, which a newer Reefcast made. Upgrade this one.")
        if current != known[-1]:
            _upgrade(connection, revision or known[-1])
    return is_new


def is_empty(connection: sa.Connection) -> bool:
    return not sa.inspect(connection).has_table("alembic_version")


def _upgrade(connection: sa.Connection, revision: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    command.upgrade(config, revision)
