"""Keys, jobs and their steps, share links and datasets."""

from alembic import op

revision = "0002"
down_revision = "0001"

SCHEMA = """
CREATE TABLE api_keys (
    id uuid PRIMARY KEY,
    name text NOT NULL,
    token_sha256 text NOT NULL UNIQUE,
    created timestamptz NOT NULL DEFAULT now(),
    revoked timestamptz
);

CREATE TABLE jobs (
    id uuid PRIMARY KEY,
    key_id uuid REFERENCES api_keys (id),
    process_id text NOT NULL,
    preset text,
    status text NOT NULL CHECK (status IN ('accepted', 'running', 'successful', 'failed', 'dismissed')),
    progress smallint NOT NULL DEFAULT 0,
    failure text,
    message text,
    created timestamptz NOT NULL DEFAULT now(),
    started timestamptz,
    finished timestamptz,
    updated timestamptz NOT NULL DEFAULT now(),
    engine_seconds double precision NOT NULL DEFAULT 0,
    chunk_count integer NOT NULL DEFAULT 0,
    chunks_done integer NOT NULL DEFAULT 0,
    response text NOT NULL,
    transmission_mode text NOT NULL,
    subscriber json,
    idempotency_key text,
    request_sha256 text,
    file_warnings json NOT NULL,
    inputs json NOT NULL,
    result json
);
CREATE INDEX jobs_by_owner ON jobs (key_id, created, id);
CREATE INDEX jobs_by_time ON jobs (created, id);
CREATE INDEX jobs_by_status ON jobs (status, key_id);
CREATE INDEX jobs_by_duration ON jobs ((finished - started));
CREATE INDEX jobs_by_process ON jobs (process_id, created);
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (idempotency_key, coalesce(key_id::text, ''))
    WHERE idempotency_key IS NOT NULL;

CREATE TABLE job_steps (
    job_id uuid NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    number integer NOT NULL,
    tries integer NOT NULL DEFAULT 0,
    lease uuid,
    output bytea,
    PRIMARY KEY (job_id, number)
);

CREATE TABLE share_links (
    id uuid PRIMARY KEY,
    job_id uuid NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    token_sha256 text NOT NULL UNIQUE,
    created timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ix_share_links_job_id ON share_links (job_id);

CREATE TABLE datasets (
    id uuid PRIMARY KEY,
    key_id uuid REFERENCES api_keys (id),
    name text NOT NULL,
    size_bytes bigint NOT NULL,
    sha256 text NOT NULL,
    created timestamptz NOT NULL DEFAULT now(),
    options json NOT NULL,
    reading json NOT NULL,
    content bytea NOT NULL
);
CREATE INDEX datasets_by_owner ON datasets (key_id, created, id);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
