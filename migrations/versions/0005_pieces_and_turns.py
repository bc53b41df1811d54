"""Long results in pieces, and each job's place in the queue."""

from alembic import op

revision = "0005"
down_revision = "0004"

# The defaults describe what is already stored: a result that is whole, and steps that are all in the queue.
SCHEMA = """
ALTER TABLE jobs ADD piece_count integer, ADD queue text, ADD turn integer NOT NULL DEFAULT 0;
ALTER TABLE job_steps ADD is_queued boolean NOT NULL DEFAULT true;

CREATE TABLE result_pieces (
    job_id uuid NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    number integer NOT NULL,
    pointer text NOT NULL,
    first_row integer NOT NULL,
    row_count integer NOT NULL,
    size_bytes integer NOT NULL,
    extent double precision[],
    unplaced_count integer NOT NULL,
    boxes bytea,
    content bytea NOT NULL,
    PRIMARY KEY (job_id, number)
);
-- These come compressed, or do not compress.
ALTER TABLE result_pieces ALTER boxes SET STORAGE EXTERNAL, ALTER content SET STORAGE EXTERNAL;
"""


def upgrade() -> None:
    op.execute(SCHEMA)
