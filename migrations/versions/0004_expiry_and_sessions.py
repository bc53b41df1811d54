"""Keys and share links that expire, keys that read only metrics, and browsers' sessions."""

from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.execute("ALTER TABLE api_keys ADD expires timestamptz, ADD metrics_only boolean NOT NULL DEFAULT false")
    op.execute("ALTER TABLE share_links ADD expires timestamptz")
    op.execute("""
        CREATE TABLE sessions (
            token_sha256 text PRIMARY KEY,
            key_id uuid NOT NULL REFERENCES api_keys (id),
            expires timestamptz NOT NULL
        )
    """)
