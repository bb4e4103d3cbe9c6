"""The decorators that compile a kernel and cache it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from ..support.files import source_digest

# numba would keep a cached kernel after a change to one that it calls from another file. So the names under which
# kernels are cached carry a digest of all these files.
_SOURCES = source_digest(Path(__file__).parent)[:10]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the result on disk if any cache folder can be written."""
    function.__qualname__ += f"_{_SOURCES}"
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:
        return numba.njit(function, **options)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that is copied into each kernel that calls it, which spares passing its arrays."""
    return numba.njit(function, inline="always")
