"""Print every figure beside its target. Name modules to run only those: `python -m benchmarks leslie`."""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules


def main(chosen: list[str]) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    found = [module.name for module in iter_modules([str(Path(__file__).parent)]) if module.name != "__main__"]
    for name in chosen or found:
        figures = getattr(import_module(f"benchmarks.{name}"), "figures", None)
        if figures is None:
            continue
        print(f"\n{name}")
        for label, value, unit, at_most, at_least in figures():
            missed = (at_most is not None and value > at_most) or (at_least is not None and value < at_least)
            limits = [f"{sign} {limit:g}" for sign, limit in (("<=", at_most), (">=", at_least)) if limit is not None]
            shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
            print(f"  {label:<72}{shown:>9} {unit:<6} {' '.join(limits)}{'  MISSED' if missed else ''}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
