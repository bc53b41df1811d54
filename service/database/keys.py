"""API keys. A token is random enough that a plain SHA-256 is a safe way to keep it."""

import secrets
import time
from collections.abc import Sequence
from hashlib import sha256
from uuid import UUID, uuid4

import sqlalchemy as sa

from service.database.connection import Database, Record
from service.database.tables import api_keys, datasets, jobs
from service.settings import SetupError

# Revoked keys count: revoking the last one must not open the service to all.
_ANY_KEY = sa.select(sa.exists().select_from(api_keys))
_ACTIVE_KEY = sa.select(api_keys.c.id).where(
    api_keys.c.token_sha256 == sa.bindparam("digest"), api_keys.c.revoked.is_(None)
)
# An API remembers what it has learnt of keys for this long, so the commands that change them wait as long.
MEMORY_SECONDS = 0.25


class KeyLookup:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._has_keys = False
        self._answers: dict[str | None, UUID | None] = {}
        self._forget_at = 0.0

    async def any_exist(self) -> bool:
        # Keys are never deleted, so once one exists this need not be asked again.
        if not self._has_keys and None not in (answers := self._recent()):
            self._has_keys |= (await self._database.all(_ANY_KEY))[0][0]
            answers[None] = None
        return self._has_keys

    async def find(self, token: str) -> UUID | None:
        """The id of the active key that has this token."""
        answers = self._recent()
        if token and token not in answers:
            key = await self._database.first(_ACTIVE_KEY, {"digest": digest(token)})
            answers[token] = key.id if key else None
        return answers.get(token)

    def _recent(self) -> dict[str | None, UUID | None]:
        if (now := time.monotonic()) >= self._forget_at:
            self._answers, self._forget_at = {}, now + MEMORY_SECONDS
        return self._answers


def digest(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()


def new_token(prefix: str) -> str:
    return f"{prefix}_{secrets.token_urlsafe(32)}"


def create_key(connection: sa.Connection, name: str, adopt: bool) -> str:
    if not name.strip() or not name.isprintable():
        raise SetupError("A key's name must be one line of visible text.")
    if any(key.name == name and not key.revoked for key in list_keys(connection)):
        raise SetupError(f"There is already a key named {name}; revoke it or choose another name.")
    token, key_id = new_token("reef"), uuid4()
    connection.execute(api_keys.insert().values(id=key_id, name=name, token_sha256=digest(token)))
    if adopt:
        revoked = sa.select(api_keys.c.id).where(api_keys.c.name == name, api_keys.c.revoked.is_not(None))
        for table, cleared in ((jobs, {"idempotency_key": None}), (datasets, {})):
            unowned = sa.or_(table.c.key_id.is_(None), table.c.key_id.in_(revoked))
            connection.execute(table.update().where(unowned).values(key_id=key_id, **cleared))
    return token


def list_keys(connection: sa.Connection) -> Sequence[Record]:
    return connection.execute(sa.select(api_keys).order_by(api_keys.c.created)).all()


def revoke_key(connection: sa.Connection, name_or_id: str) -> None:
    named = sa.or_(api_keys.c.name == name_or_id, sa.cast(api_keys.c.id, sa.Text) == name_or_id)
    revoke = api_keys.update().where(named, api_keys.c.revoked.is_(None)).values(revoked=sa.func.now())
    if not connection.execute(revoke).rowcount:
        raise SetupError(f"No active key has the name or id {name_or_id}; see `reefcast keys list`.")
