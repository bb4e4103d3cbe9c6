"""Compiled inner loops. They take arrays, release the GIL, and know nothing of labels."""

from collections.abc import Callable
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the result on disk if any cache folder can be written."""
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:
        return numba.njit(function, **options)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that is copied into each kernel that calls it, which spares passing its arrays."""
    return numba.njit(function, inline="always")
