"""Uploaded files."""

from hashlib import sha256
from uuid import UUID, uuid4

import orjson
import sqlalchemy as sa

from engines.core.process import Json
from service.database.connection import Database, Record
from service.database.tables import datasets, owned_by
from service.problems import ProblemError
from service.readers.source import File, FileOptions
from service.settings import MEGABYTE, Settings

DATASET_COLUMNS = [column for column in datasets.c if column.name != "content"]


async def store_dataset(
    database: Database, key_id: UUID | None, file: File, reading: Json, settings: Settings
) -> Record:
    values = {
        "id": uuid4(),
        "key_id": key_id,
        "name": "".join(filter(str.isprintable, file.name))[:300],
        "size_bytes": len(file.content),
        "sha256": sha256(file.content).hexdigest(),
        "options": file.options.model_dump(exclude_defaults=True),
        # A JSON file's preview may hold NaN, which this turns into null.
        "reading": orjson.loads(orjson.dumps(reading)),
        "content": file.content,
    }
    used = sa.select(sa.func.coalesce(sa.func.sum(datasets.c.size_bytes), 0)).where(owned_by(datasets, key_id))
    async with database.transaction() as connection:
        # Holds back the key's other uploads, so that the sum stays true.
        await connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(f"datasets of {key_id}"))))
        used_bytes = (await connection.execute(used)).scalar_one()
        if used_bytes + len(file.content) > settings.max_dataset_mb_per_key * MEGABYTE:
            limit = f"{settings.max_dataset_mb_per_key:g} MB"
            raise ProblemError("too-large", f"Your datasets would pass the limit of {limit}. Delete some.")
        return (await connection.execute(datasets.insert().returning(*DATASET_COLUMNS), values)).one()


async def dataset_size(database: Database, key_id: UUID | None, dataset_id: UUID | None) -> int | None:
    """None if the key has no such dataset."""
    mine = sa.select(datasets.c.size_bytes).where(owned_by(datasets, key_id), datasets.c.id == dataset_id)
    found = await database.first(mine)
    return found.size_bytes if found else None


async def load_dataset(database: Database, key_id: UUID | None, dataset_id: UUID | None) -> File | None:
    found = await database.first(sa.select(datasets).where(owned_by(datasets, key_id), datasets.c.id == dataset_id))
    return File(found.content, found.name, FileOptions(**found.options)) if found else None
