"""Every process, gathered from the `processes` module of each engine."""

from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules

import engines
from engines.process import Process


def _declared() -> dict[str, Process]:
    packages = [f"engines.{module.name}" for module in iter_modules(engines.__path__) if module.ispkg]
    modules = [import_module(f"{name}.processes") for name in packages if find_spec(f"{name}.processes")]
    return {process.id: process for module in modules for process in module.PROCESSES}


CATALOG = _declared()
