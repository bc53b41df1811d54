"""Browsers that have signed in. The cookie holds a session's token, never the key, so signing out can end it."""

from uuid import UUID

import sqlalchemy as sa

from service.database.connection import Database, Record
from service.database.keys import ACTIVE_KEYS, digest, expiry, new_token
from service.database.tables import has_not_expired, sessions

SESSION_DAYS = 14

_KEY_OF_SESSION = ACTIVE_KEYS.join(sessions).where(
    sessions.c.token_sha256 == sa.bindparam("digest"), has_not_expired(sessions)
)


async def open_session(database: Database, key_id: UUID) -> str:
    token = new_token("session")
    async with database.transaction() as connection:
        await connection.execute(sessions.delete().where(~has_not_expired(sessions)))
        await connection.execute(
            sessions.insert().values(token_sha256=digest(token), key_id=key_id, expires=expiry(SESSION_DAYS))
        )
    return token


async def key_of_session(database: Database, token: str) -> Record | None:
    return await database.first(_KEY_OF_SESSION, {"digest": digest(token)}) if token else None


async def close_session(database: Database, token: str) -> None:
    await database.all(sessions.delete().where(sessions.c.token_sha256 == digest(token)).returning(sessions.c.key_id))
