"""`reefcast keys`."""

import sys
import time
from collections.abc import Sequence
from pathlib import Path

import sqlalchemy as sa
import typer

from service.cli.upkeep import transaction
from service.database import keys
from service.database.connection import Record, connect
from service.database.embedded import open_database
from service.database.migrate import migrate
from service.database.tables import has_not_expired, jobs, share_links
from service.settings import SetupError, load_settings


def create_key(
    name: str, adopt: bool, drop_shares: bool | None, days: float | None, metrics_only: bool, data_dir: Path | None
) -> None:
    if adopt and metrics_only:
        raise SetupError("A key that reads only the metrics owns nothing, so it cannot --adopt.")
    if drop_shares is not None and not adopt:
        raise SetupError("--drop-shares and --keep-shares go with --adopt.")
    settings = load_settings(data_dir=data_dir)
    with open_database(settings) as conninfo:
        if migrate(conninfo):
            place = "REEFCAST_DATABASE_URL" if settings.database_url else f"--data-dir ({settings.data_dir})"
            _say(
                f"There was no database yet, so a new, empty one was made for this key. If you meant a service that "
                f"already exists, the key does not protect it: check {place}, and run this again."
            )
        with connect(conninfo) as connection:
            key_id, token = keys.create_key(connection, name, days, metrics_only)
            if adopt:
                _settle_revived_links(connection, name, drop_shares)
                keys.adopt(connection, key_id, name)
    time.sleep(keys.MEMORY_SECONDS)
    _say("Send this as `Authorization: Bearer ...`. It is not stored, so keep it now.")
    print(token)


def _settle_revived_links(connection: sa.Connection, name: str, drop: bool | None) -> None:
    """Whoever had the old key may have made links, which adopting its jobs would bring back."""
    links = _links_of(connection, keys.ended_keys(name))
    if not links:
        return
    _say(f"The old key has {len(links)} share links, which work again once its jobs are adopted:")
    for link in links:
        _say(f"  link {link.id} to job {link.job_id}, made {link.created:%Y-%m-%d}")
    if drop is None and sys.stdin.isatty():
        drop = typer.confirm("Drop them?", default=True, err=True)
    if drop:
        _drop(connection, links)
    else:
        _say(f"They are kept. To drop them, run `reefcast keys drop-shares {name}`, or adopt with --drop-shares.")


def drop_shares(name: str, data_dir: Path | None) -> None:
    with transaction(data_dir) as connection:
        _drop(connection, _links_of(connection, keys.keys_named(connection, name)))


def _links_of(connection: sa.Connection, key_ids: sa.SelectBase) -> Sequence[Record]:
    links = sa.select(share_links).join(jobs).where(jobs.c.key_id.in_(key_ids), has_not_expired(share_links))
    return connection.execute(links.order_by(share_links.c.created)).all()


def _drop(connection: sa.Connection, links: Sequence[Record]) -> None:
    connection.execute(share_links.delete().where(share_links.c.id.in_([link.id for link in links])))
    _say(f"Dropped {len(links)} share links.")


def list_keys(data_dir: Path | None) -> None:
    with transaction(data_dir) as connection:
        for key in keys.list_keys(connection):
            print(f"{key.id}\t{key.name}\tcreated {key.created:%Y-%m-%d}\t{_state(key)}")


def _state(key: Record) -> str:
    if key.revoked:
        return f"revoked {key.revoked:%Y-%m-%d}"
    if not key.is_active:
        return f"expired {key.expires:%Y-%m-%d}"
    until = f" until {key.expires:%Y-%m-%d}" if key.expires else ""
    return f"active{until}{', metrics only' if key.metrics_only else ''}"


def revoke_key(name: str, data_dir: Path | None) -> None:
    with transaction(data_dir) as connection:
        keys.revoke_key(connection, name)
    time.sleep(keys.MEMORY_SECONDS)
    print(f"Revoked {name}.")


def _say(message: str) -> None:
    """Standard output is kept for the token."""
    print(message, file=sys.stderr)
