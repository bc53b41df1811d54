"""Compile a function with Numba, and keep its machine code for the next start.

Numba renews a function's cache only when the function's own file changes, so functions that call one another
must share a file.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        # Neither the package's folder nor the user's cache can be written, so each process compiles for itself.
        return numba.njit(**options)(function)
