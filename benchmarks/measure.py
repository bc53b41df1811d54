"""What the benchmarks share. Each module has a `figures()` that yields its measurements."""

import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple

from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.results import execute


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], repeats: int = 9) -> float:
    """The median of `repeats` timings, after one that is not counted."""
    work()
    return median(seconds_of(work) for _ in range(repeats))


def engine_ms(process_id: str, inputs: dict[str, Any], repeats: int = 9) -> float:
    """From validated inputs to the whole result document."""
    process = CATALOG[process_id]
    resolved = resolve_request(process, inputs)
    return 1000 * median_seconds(lambda: execute(process, resolved), repeats)


def peak_megabytes(work: Callable[..., object], *arguments: int | float | str) -> float:
    """Peak resident memory of a new Python that calls this module-level function, imports included."""
    script = (
        f"from {work.__module__} import {work.__name__} as work; work(*{arguments!r}); "
        "print(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    )
    return int(subprocess.check_output([sys.executable, "-c", script]).split()[-1]) / 1024
