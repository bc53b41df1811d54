"""Install Procrastinate's queue as its schema stood at 3.4."""

import re
from importlib.resources import files

from alembic import op

revision = "0001"
down_revision = None

# Its own migrations never change once released, so naming the last one freezes the schema.
LAST_SCRIPT = "03.04.00_50_post_add_retry_failed_job_procedure.sql"

_ADDED_LABEL = re.compile(r"ALTER TYPE (\w+) ADD VALUE ('\w+')[^;]*;")


def upgrade() -> None:
    scripts = sorted(files("procrastinate.sql.migrations").iterdir(), key=lambda script: script.name)
    sql = "\n".join(s.read_text() for s in scripts if s.name.endswith(".sql") and s.name <= LAST_SCRIPT)
    # Before PostgreSQL 17 a label cannot be used in the transaction that adds it, so each type starts with them all.
    for name, label in _ADDED_LABEL.findall(sql):
        sql = re.sub(rf"(CREATE TYPE {name} AS ENUM \((?:--.*|[^)])*)\)", rf"\1, {label}\n)", sql)
    op.get_bind().connection.cursor().execute(_ADDED_LABEL.sub("", sql))
