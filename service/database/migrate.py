"""Bring a database up to this version's schema."""

from importlib.resources import files

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from service.database.connection import connect
from service.settings import SetupError

_MIGRATION_LOCK = 0x52454546


def migrate(conninfo: str, revision: str = "head") -> None:
    """Safe when several instances start at once: one migrates while the others wait for its lock."""
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    with connect(conninfo) as connection:
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        config.attributes["connection"] = connection
        try:
            command.upgrade(config, revision)
        except CommandError as error:
            raise SetupError(f"The database was made by a newer Reefcast; upgrade this one. ({error})") from None
