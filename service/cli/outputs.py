"""`reefcast run --output`: a run as files, each chosen by its extension."""

import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from schemas.core.errors import ReefcastError
from service.exports.charts import available_charts, render_chart
from service.exports.layers import geojson, geopackage
from service.exports.runs import FinishedRun
from service.exports.spreadsheets import table_csv
from service.exports.workbook import workbook

# A file's content, or None if the run has nothing to put in it, and what that content is in words.
_Made = tuple[bytes | None, str]


def check_outputs(paths: list[Path], paths_read: list[Path]) -> None:
    """Before the run, which may be long."""
    for path in (path.expanduser() for path in paths):
        if path.suffix.lower() not in _MAKERS:
            raise ReefcastError(f"--output {path}: the name must end in one of {', '.join(_MAKERS)}.")
        if not path.parent.is_dir():
            raise ReefcastError(f"--output {path}: there is no folder {path.parent}.")
        if path.exists() and any(read.exists() and path.samefile(read) for read in map(Path.expanduser, paths_read)):
            raise ReefcastError(f"--output {path} would overwrite one of this run's own input files.")


def write_outputs(run: FinishedRun, paths: list[Path]) -> None:
    """The answer goes to standard output, and all else to standard error."""
    print(run.answer)
    for warning in run.result["warnings"]:
        print(f"Warning: {warning['message']}", file=sys.stderr)
    missing = []
    for path in paths:
        content, what = _MAKERS[path.suffix.lower()](run, path)
        if content is None:
            missing.append(f"{path} was not written, since this run has no {what}.")
        else:
            path.expanduser().write_bytes(content)
            print(f"Wrote {path}: the {what}.", file=sys.stderr)
    if missing:
        raise ReefcastError("\n".join(missing))


def _named(path: Path, names: Iterable[str]) -> str | None:
    """The name that the file's own ends in: years.csv and cod-years.csv both hold the table `years`."""
    stem = "_" + re.sub(r"[\W_]+", "_", path.stem.lower())
    return max((name for name in names if stem.endswith("_" + name.replace("-", "_"))), key=len, default=None)


def _chosen(path: Path, names: list[str], kind: str) -> tuple[str, str]:
    """The one that the file is named for, or else the first, with a word on how to get the others."""
    if name := _named(path, names):
        return name, f"{kind} {name}"
    others = ", ".join(name + path.suffix for name in names[1:])
    return names[0], f"{kind} {names[0]}" + (f" (for another, end the file's name in {others})" if others else "")


def _report(run: FinishedRun, path: Path) -> _Made:
    # Jinja is loaded only for a report.
    from service.exports.report import report_file

    return report_file(run), "report"


def _table(run: FinishedRun, path: Path) -> _Made:
    tables = run.result["tables"]
    name, what = _chosen(path, sorted(tables, key=lambda name: not tables[name]), "table")
    return table_csv(run, name), what


def _chart(run: FinishedRun, path: Path) -> _Made:
    charts = available_charts(run) or [chart.id for chart in run.process.charts]
    named = _named(path, [chart.id for chart in run.process.charts])
    chart, what = (named, f"chart {named}") if named else _chosen(path, charts, "chart")
    return render_chart(run, chart, "png" if path.suffix.lower() == ".png" else "svg"), what


def _geojson(run: FinishedRun, path: Path) -> _Made:
    name = _named(path, run.result["layers"])
    return geojson(run, name), f"layer {name}" if name else "layers"


_MAKERS: dict[str, Callable[[FinishedRun, Path], _Made]] = {
    ".html": _report,
    ".xlsx": lambda run, path: (workbook(run), "workbook"),
    ".csv": _table,
    ".gpkg": lambda run, path: (geopackage(run), "layers"),
    ".geojson": _geojson,
    ".svg": _chart,
    ".png": _chart,
    ".json": lambda run, path: (run.result_json + b"\n", "result"),
}
