"""Reefcast's own tables. The queue's belong to Procrastinate."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.types import UserDefinedType


class JsonText(UserDefinedType[bytes]):
    """A `json` column that is written and read as UTF-8 bytes. Unlike `jsonb` it keeps the order of names."""

    cache_ok = True

    def get_col_spec(self, **options: Any) -> str:
        return "JSON"

    def bind_expression(self, value: Any) -> Any:
        return sa.cast(sa.func.convert_from(sa.type_coerce(value, sa.LargeBinary), sa.literal_column("'UTF8'")), self)

    def column_expression(self, column: Any) -> Any:
        return sa.func.convert_to(sa.cast(column, sa.Text), sa.literal_column("'UTF8'"), type_=sa.LargeBinary)


def _time(name: str, *, now: bool = False) -> sa.Column[Any]:
    return sa.Column(name, sa.DateTime(timezone=True), nullable=not now, server_default=sa.func.now() if now else None)


def _owner() -> sa.Column[Any]:
    """Null for what was made while the service had no keys."""
    return sa.Column("key_id", sa.Uuid, sa.ForeignKey("api_keys.id"))


def owned_by(table: sa.Table, key_id: UUID | None) -> sa.ColumnElement[bool]:
    # Comparing with None makes IS NULL, which unlike IS NOT DISTINCT FROM can use an index.
    return table.c.key_id == key_id


def has_not_expired(table: sa.Table) -> sa.ColumnElement[bool]:
    return sa.or_(table.c.expires.is_(None), table.c.expires > sa.func.now())


def _job(**options: Any) -> sa.Column[Any]:
    return sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), nullable=False, **options)


metadata = sa.MetaData()

api_keys = sa.Table(
    "api_keys",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("token_sha256", sa.Text, nullable=False, unique=True),
    _time("created", now=True),
    _time("revoked"),
    _time("expires"),
    sa.Column("metrics_only", sa.Boolean, nullable=False, server_default=sa.false()),
)

# Browsers that have signed in with a key.
sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("token_sha256", sa.Text, primary_key=True),
    sa.Column("key_id", sa.Uuid, sa.ForeignKey("api_keys.id"), nullable=False),
    sa.Column("expires", sa.DateTime(timezone=True), nullable=False),
)

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    _owner(),
    sa.Column("process_id", sa.Text, nullable=False),
    sa.Column("preset", sa.Text),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("progress", sa.SmallInteger, nullable=False, server_default="0"),
    sa.Column("failure", sa.Text),
    sa.Column("message", sa.Text),
    _time("created", now=True),
    _time("started"),
    _time("finished"),
    _time("updated", now=True),
    sa.Column("engine_seconds", sa.Double, nullable=False, server_default="0"),
    sa.Column("chunk_count", sa.Integer, nullable=False, server_default="0"),
    sa.Column("chunks_done", sa.Integer, nullable=False, server_default="0"),
    sa.Column("response", sa.Text, nullable=False),
    sa.Column("transmission_mode", sa.Text, nullable=False),
    sa.Column("subscriber", sa.JSON(none_as_null=True)),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("request_sha256", sa.Text),
    sa.Column("file_warnings", sa.JSON, nullable=False),
    sa.Column("inputs", JsonText, nullable=False),
    sa.Column("result", JsonText),
    sa.Column("title", sa.Text),
    sa.Column("author", sa.Text),
    sa.Column("currency", sa.Text),
    sa.Column("lineage", sa.JSON(none_as_null=True)),
    # A form's uploads, by pointer, so that a rerun can offer them again.
    sa.Column("file_inputs", sa.JSON(none_as_null=True)),
    # `result` lacks the rows that its pieces hold. Null for a result that an earlier release stored whole.
    sa.Column("piece_count", sa.Integer),
    # Where its steps wait, and how soon they are taken. Null for a job that an earlier release queued.
    sa.Column("queue", sa.Text),
    sa.Column("turn", sa.Integer, nullable=False, server_default="0"),
    sa.Index("jobs_by_owner", "key_id", "created", "id"),
    sa.Index("jobs_by_time", "created", "id"),
    sa.Index("jobs_by_status", "status", "key_id"),
    sa.Index("jobs_by_duration", sa.text("(finished - started)")),
    sa.Index("jobs_by_process", "process_id", "created"),
    sa.Index(
        "jobs_by_idempotency_key",
        "idempotency_key",
        sa.text("coalesce(key_id::text, '')"),
        unique=True,
        postgresql_where=sa.text("idempotency_key IS NOT NULL"),
    ),
)

# The steps of an unfinished job: its chunks, numbered from 0, and the last step, which makes the result.
job_steps = sa.Table(
    "job_steps",
    metadata,
    _job(primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("tries", sa.Integer, nullable=False, server_default="0"),
    sa.Column("lease", sa.Uuid),
    sa.Column("output", sa.LargeBinary),
    sa.Column("is_queued", sa.Boolean, nullable=False, server_default=sa.true()),
)

# The rows of a result's layers and long tables; see service.jobs.pieces.
result_pieces = sa.Table(
    "result_pieces",
    metadata,
    _job(primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("pointer", sa.Text, nullable=False),
    sa.Column("first_row", sa.Integer, nullable=False),
    sa.Column("row_count", sa.Integer, nullable=False),
    sa.Column("size_bytes", sa.Integer, nullable=False),
    sa.Column("extent", sa.ARRAY(sa.Double)),
    sa.Column("unplaced_count", sa.Integer, nullable=False),
    sa.Column("boxes", sa.LargeBinary),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

share_links = sa.Table(
    "share_links",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    _job(index=True),
    sa.Column("token_sha256", sa.Text, nullable=False, unique=True),
    _time("created", now=True),
    _time("expires"),
)

datasets = sa.Table(
    "datasets",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    _owner(),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("size_bytes", sa.BigInteger, nullable=False),
    sa.Column("sha256", sa.Text, nullable=False),
    _time("created", now=True),
    sa.Column("options", sa.JSON, nullable=False),
    sa.Column("reading", sa.JSON, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
    sa.Index("datasets_by_owner", "key_id", "created", "id"),
)
