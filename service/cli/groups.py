"""The commands under `reefcast keys` and `reefcast jobs`. They import nothing heavy until one runs."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated
from uuid import UUID

from typer import Argument, Option, Typer

keys_app = Typer(help="Manage API keys. Once one exists, every run needs one.", no_args_is_help=True)
jobs_app = Typer(help="List, cancel and erase the jobs of any key.", no_args_is_help=True)

DataDir = Annotated[Path | None, Option(help="Folder of the embedded database.", show_default=False)]
KeyName = Annotated[str, Argument(help="The key's name or id.")]
JobIds = Annotated[list[UUID], Argument(metavar="ID...", help="The jobs' ids.")]


class Status(StrEnum):
    ACCEPTED = "accepted"
    RUNNING = "running"
    SUCCESSFUL = "successful"
    FAILED = "failed"
    DISMISSED = "dismissed"


@keys_app.command("create")
def create_key(
    name: Annotated[str, Argument(help="Who or what the key is for.")],
    adopt: Annotated[
        bool, Option("--adopt", help="Give it what was made with no key, or by a revoked or expired key of this name.")
    ] = False,
    drop_shares: Annotated[
        bool | None, Option("--drop-shares/--keep-shares", help="What to do with the share links of an adopted key.")
    ] = None,
    expires_in_days: Annotated[
        float | None, Option(metavar="DAYS", min=0, max=36_500, help="Let it stop working after this long.")
    ] = None,
    metrics_only: Annotated[bool, Option("--metrics-only", help="Let it read /metrics and nothing else.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Make a key and print its token, which is never shown again."""
    from service.cli import keys

    keys.create_key(name, adopt, drop_shares, expires_in_days, metrics_only, data_dir)


@keys_app.command("list")
def list_keys(data_dir: DataDir = None) -> None:
    """List the keys."""
    from service.cli import keys

    keys.list_keys(data_dir)


@keys_app.command("revoke")
def revoke_key(name: KeyName, data_dir: DataDir = None) -> None:
    """Stop a key, and its share links, from working. Its jobs are kept."""
    from service.cli import keys

    keys.revoke_key(name, data_dir)


@keys_app.command("drop-shares")
def drop_shares(name: KeyName, data_dir: DataDir = None) -> None:
    """Delete every share link to a key's jobs."""
    from service.cli import keys

    keys.drop_shares(name, data_dir)


@jobs_app.command("list")
def list_jobs(
    key: Annotated[str | None, Option(metavar="NAME", help="Only this key's jobs.")] = None,
    status: Annotated[Status | None, Option(help="Only jobs with this status.")] = None,
    process: Annotated[str | None, Option(metavar="ID", help="Only runs of this process.")] = None,
    limit: Annotated[int, Option(min=1, max=1_000_000, help="The most to list.")] = 100,
    data_dir: DataDir = None,
) -> None:
    """List jobs, the newest first."""
    from service.cli import jobs

    jobs.list_jobs(key, status and status.value, process, limit, data_dir)


@jobs_app.command("cancel")
def cancel_jobs(job_ids: JobIds, data_dir: DataDir = None) -> None:
    """Stop jobs that are waiting or running. Their inputs are kept."""
    from service.cli import jobs

    jobs.cancel_jobs(job_ids, data_dir)


@jobs_app.command("erase")
def erase_jobs(job_ids: JobIds, data_dir: DataDir = None) -> None:
    """Delete jobs for good, with their inputs, results and share links."""
    from service.cli import jobs

    jobs.erase_jobs(job_ids, data_dir)
