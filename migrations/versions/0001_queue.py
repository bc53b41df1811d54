"""Install Procrastinate's queue as its schema stood at 3.4."""

from importlib.resources import files

from alembic import op

revision = "0001"
down_revision = None

# Its own migrations never change once released, so naming the last one freezes the schema.
LAST_SCRIPT = "03.04.00_50_post_add_retry_failed_job_procedure.sql"


def upgrade() -> None:
    scripts = sorted(files("procrastinate.sql.migrations").iterdir(), key=lambda script: script.name)
    cursor = op.get_bind().connection.cursor()
    for script in scripts:
        if script.name.endswith(".sql") and script.name <= LAST_SCRIPT:
            cursor.execute(script.read_text())
