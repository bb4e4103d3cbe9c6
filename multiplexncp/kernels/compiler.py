"""The decorators that compile a kernel and cache it."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.registry import CPUDispatcher

from ..support.files import source_digest

# numba would keep a cached kernel after a change to one that it calls from another file. So the names under which
# kernels are cached carry a digest of all these files.
_SOURCES = source_digest(Path(__file__).parent)[:10]


class _Kernel(CPUDispatcher):
    """A compiled function that Ctrl-C ends as it would a Python one."""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return super().__call__(*arguments, **named)
        except SystemError as error:
            # Python sees the signal while numba wraps up the result, and numba carries on regardless.
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__ or cause.__context__
            if cause is None:
                raise
            raise cause from None


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the result on disk if any cache folder can be written."""
    function.__qualname__ += f"_{_SOURCES}"
    compiled = _Kernel(function, targetoptions={"nopython": True, "nogil": True, "error_model": "numpy"})
    with suppress(RuntimeError):
        compiled.enable_caching()
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that is copied into each kernel that calls it, which spares passing its arrays."""
    return numba.njit(function, inline="always")
