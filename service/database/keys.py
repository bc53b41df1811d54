"""API keys. A token is random enough that a plain SHA-256 is a safe way to keep it."""

import secrets
import time
from collections.abc import Sequence
from datetime import datetime, timedelta
from hashlib import sha256
from uuid import UUID, uuid4

import sqlalchemy as sa

from service.database.connection import Database, Record
from service.database.tables import api_keys, datasets, has_not_expired, jobs
from service.settings import SetupError

IS_ACTIVE = sa.and_(api_keys.c.revoked.is_(None), has_not_expired(api_keys))
ACTIVE_KEYS = sa.select(api_keys.c.id, api_keys.c.name, api_keys.c.metrics_only).where(IS_ACTIVE)
# An API remembers what it has learnt of keys for this long, so the commands that change them wait as long.
MEMORY_SECONDS = 0.25

# Revoked keys count: revoking the last one must not open the service to all.
_ANY_KEY = sa.select(sa.exists().select_from(api_keys))
_BY_TOKEN = ACTIVE_KEYS.where(api_keys.c.token_sha256 == sa.bindparam("digest"))


class KeyLookup:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._has_keys = False
        self._answers: dict[str | None, Record | None] = {}
        self._forget_at = 0.0

    async def any_exist(self) -> bool:
        # Keys are never deleted, so once one exists this need not be asked again.
        if not self._has_keys and None not in (answers := self._recent()):
            self._has_keys |= (await self._database.all(_ANY_KEY))[0][0]
            answers[None] = None
        return self._has_keys

    async def find(self, token: str) -> Record | None:
        """The active key that has this token."""
        answers = self._recent()
        if token and token not in answers:
            answers[token] = await self._database.first(_BY_TOKEN, {"digest": digest(token)})
        return answers.get(token)

    def _recent(self) -> dict[str | None, Record | None]:
        if (now := time.monotonic()) >= self._forget_at:
            self._answers, self._forget_at = {}, now + MEMORY_SECONDS
        return self._answers


def digest(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()


def new_token(prefix: str) -> str:
    return f"{prefix}_{secrets.token_urlsafe(32)}"


def expiry(days: float | None) -> sa.ColumnElement[datetime] | None:
    """By the database's clock, which is the one that it is checked against."""
    return None if days is None else sa.func.now() + timedelta(days)


def _is_named(name_or_id: str) -> sa.ColumnElement[bool]:
    return sa.or_(api_keys.c.name == name_or_id, sa.cast(api_keys.c.id, sa.Text) == name_or_id)


def keys_named(connection: sa.Connection, name_or_id: str) -> sa.Select[UUID]:
    """The ids of the keys that have this name or id, of which there must be one."""
    named = sa.select(api_keys.c.id).where(_is_named(name_or_id))
    if not connection.execute(named).first():
        raise SetupError(f"No key has the name or id {name_or_id}; see `reefcast keys list`.")
    return named


def create_key(connection: sa.Connection, name: str, days: float | None, metrics_only: bool) -> tuple[UUID, str]:
    """The new key's id and token."""
    if not name.strip() or not name.isprintable():
        raise SetupError("A key's name must be one line of visible text.")
    if connection.execute(ACTIVE_KEYS.where(api_keys.c.name == name)).first():
        raise SetupError(f"There is already a key named {name}; revoke it or choose another name.")
    key_id, token = uuid4(), new_token("reef")
    connection.execute(
        api_keys.insert().values(
            id=key_id, name=name, token_sha256=digest(token), expires=expiry(days), metrics_only=metrics_only
        )
    )
    return key_id, token


def ended_keys(name: str) -> sa.Select[UUID]:
    """The ids of the revoked or expired keys of this name."""
    return sa.select(api_keys.c.id).where(api_keys.c.name == name, ~IS_ACTIVE)


def adopt(connection: sa.Connection, key_id: UUID, name: str) -> None:
    """Give the key what was made with no key, or by an ended key of its name."""
    for table, cleared in ((jobs, {"idempotency_key": None}), (datasets, {})):
        unowned = sa.or_(table.c.key_id.is_(None), table.c.key_id.in_(ended_keys(name)))
        connection.execute(table.update().where(unowned).values(key_id=key_id, **cleared))


def list_keys(connection: sa.Connection) -> Sequence[Record]:
    return connection.execute(sa.select(api_keys, IS_ACTIVE.label("is_active")).order_by(api_keys.c.created)).all()


def revoke_key(connection: sa.Connection, name_or_id: str) -> None:
    revoke = api_keys.update().where(_is_named(name_or_id), api_keys.c.revoked.is_(None))
    if not connection.execute(revoke.values(revoked=sa.func.now())).rowcount:
        raise SetupError(f"No active key has the name or id {name_or_id}; see `reefcast keys list`.")
