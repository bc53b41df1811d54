"""A job's title, author and currency, and where its inputs came from."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.execute("ALTER TABLE jobs ADD title text, ADD author text, ADD currency text")
    op.execute("ALTER TABLE jobs ADD lineage json, ADD file_inputs json")
