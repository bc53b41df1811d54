"""API keys. A token is random enough that a plain SHA-256 is a safe way to keep it."""

import secrets
from collections.abc import Sequence
from hashlib import sha256
from uuid import uuid4

import sqlalchemy as sa

from service.database.connection import Record
from service.database.tables import api_keys, datasets, jobs
from service.settings import SetupError

# Revoked keys count: revoking the last one must not open the service to all.
ANY_KEY_EXISTS = sa.select(sa.exists().select_from(api_keys))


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
