"""The command line. It imports nothing heavy until a command runs."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from schemas.core.errors import ReefcastError
from service.cli.groups import DataDir, jobs_app, keys_app

# At its default of 700, the collector runs hundreds of times while the libraries load, for nothing.
gc.set_threshold(20_000)

app = typer.Typer(
    help="What a fisheries decision will do to the fish and the money.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.add_typer(keys_app, name="keys")
app.add_typer(jobs_app, name="jobs")

Workers = Annotated[int | None, Option(help="Jobs run at once; by default the cores, up to 8.", show_default=False)]


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("reefcast"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def serve(
    host: Annotated[str | None, Option(help="Address to listen on; 127.0.0.1 by default.")] = None,
    port: Annotated[int | None, Option(help="Port to listen on; 8000 by default.")] = None,
    data_dir: DataDir = None,
    workers: Workers = None,
    allow_anonymous: Annotated[bool, Option("--allow-anonymous", help="Answer beyond loopback with no keys.")] = False,
) -> None:
    """Start the API and its workers, on an embedded PostgreSQL unless REEFCAST_DATABASE_URL is set."""
    from service.cli.daemons import serve

    serve(host=host, port=port, data_dir=data_dir, workers=workers, allow_anonymous=allow_anonymous or None)


@app.command()
def worker(data_dir: DataDir = None, workers: Workers = None) -> None:
    """Run more jobs against the same database."""
    from service.cli.daemons import work

    work(data_dir=data_dir, workers=workers)


@app.command()
def run(
    process: Annotated[str, Argument(help="A process's id; `reefcast processes` lists them.")],
    preset: Annotated[str | None, Option(metavar="NAME", help="Start from this preset.")] = None,
    inputs: Annotated[
        Path | None, Option(metavar="FILE", help="JSON inputs to lay over it; - reads standard input.")
    ] = None,
    values: Annotated[list[str] | None, Option("--set", metavar="POINTER=JSON", help="Set one input.")] = None,
    files: Annotated[
        list[str] | None, Option("--file", metavar="POINTER=PATH", help="Read one input from a file.")
    ] = None,
    workers: Annotated[int | None, Option(help="Cores for a study; by default all, up to 8.")] = None,
    outputs: Annotated[
        list[Path] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the report (.html), the workbook (.xlsx), a table (NAME.csv), the layers (.gpkg, .geojson), "
            "a chart (ID.svg, ID.png) or the result (.json). May be repeated.",
        ),
    ] = None,
    title: Annotated[str | None, Option(help="The report's title.")] = None,
    author: Annotated[str | None, Option(help="Who the report is by.")] = None,
    currency: Annotated[str | None, Option(help="Labels the report's amounts, as in USD or $.")] = None,
) -> None:
    """Run a process with no server or database, and print its result as JSON or write it to files."""
    from service.cli.run import run_locally

    details = {"title": title, "author": author, "currency": currency}
    run_locally(process, preset, inputs, values or [], files or [], workers, outputs or [], details)


@app.command()
def describe(process: Annotated[str, Argument(help="A process's id; `reefcast processes` lists them.")]) -> None:
    """List a process's inputs, presets, tables and charts."""
    from service.cli.describe import describe_process

    describe_process(process)


@app.command()
def processes() -> None:
    """List the processes and their presets."""
    from engines.catalog import CATALOG

    for process in CATALOG.values():
        print(f"{process.id}: {process.title}\n    presets: {', '.join(process.presets)}")


@app.command()
def migrate(data_dir: DataDir = None) -> None:
    """Bring the database up to this version."""
    from service.cli import upkeep

    upkeep.migrate_database(data_dir)


@app.command()
def backup(file: Path, data_dir: DataDir = None) -> None:
    """Write the whole database to FILE. The service may keep running."""
    from service.cli import upkeep

    upkeep.back_up_database(file, data_dir)


@app.command()
def restore(file: Path, data_dir: DataDir = None) -> None:
    """Fill a new data folder, or an empty database, from a backup."""
    from service.cli import upkeep

    upkeep.restore_database(file, data_dir)


@app.command()
def prune(
    older_than: Annotated[float, Option(metavar="DAYS", min=0, max=100_000, help="Age in days.")],
    datasets: Annotated[bool, Option("--datasets", help="Delete datasets of that age too.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Delete the jobs that finished more than DAYS ago."""
    from service.cli import upkeep

    upkeep.prune(older_than, datasets, data_dir)


def main() -> None:
    try:
        app()
    except ReefcastError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}" if error.filename else str(error))
