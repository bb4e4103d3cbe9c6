"""Compiled inner loops. They take arrays, release the GIL, and know nothing of labels."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# numba would keep a cached kernel after a change to one that it calls from another file. So the names under which
# kernels are cached carry a digest of all these files.
_SOURCES = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))).hexdigest()[:10]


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
