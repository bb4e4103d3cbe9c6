"""The decorators that compile a kernel and cache it.

A first profile waits for the compiler, whose time goes mostly into NumPy's functions, memory management and the
glue to Python. So the profiles' kernels are plain loops over arrays that the caller provides.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pickle import UnpicklingError
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher

from ..support.files import source_digest

# numba would keep a cached kernel after a change to one that it calls from another file. So the names under which
# kernels are cached carry a digest of all these files.
_SOURCES = source_digest(Path(__file__).parent)[:10]
_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Cache(FunctionCache):
    """A cache whose failures cost only time, as when a full disk has left its files empty or cut short."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle raises errors of every type
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().save_overload(sig, data)


class _Kernel(CPUDispatcher):
    """A compiled function that Ctrl-C ends as it would a Python one."""

    def enable_caching(self) -> None:
        self._cache = _Cache(self.py_func)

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

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile once for all integers, where numba would compile again for each constant."""
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)


class _Notice(event.Listener):
    """Explains the wait, the first time that a kernel is not found in the cache."""

    given = False

    def on_start(self, compilation: Any) -> None:
        if self.given or not isinstance(compilation.data["dispatcher"], _Kernel):
            return
        self.given = True
        if os.environ.get("MULTIPLEXNCP_PROGRESS") != "0":
            print("multiplexncp: compiling for this machine. It takes a few seconds, on first use.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def kernel(function: Callable[..., Any], **options: bool) -> Any:
    """Compile on first use, and keep the result on disk if any cache folder can be written."""
    function.__qualname__ += f"_{_SOURCES}"
    compiled = _Kernel(function, targetoptions={**_OPTIONS, "_nrt": True, **options})
    with suppress(RuntimeError):
        compiled.enable_caching()
    return compiled


def lean(function: Callable[..., Any]) -> Any:
    """A kernel that makes no arrays and returns none, and so need not count references to them."""
    return kernel(function, _nrt=False)


def inner(function: Callable[..., Any], **options: bool) -> Any:
    """As ``lean``, for a function that only kernels may call: Python would crash. It is cached as a part of them."""
    return _Kernel(function, targetoptions={**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True, **options})


def hot(function: Callable[..., Any]) -> Any:
    """As ``inner``, for a function that does so little in a call that passing its arrays would cost as much."""
    return inner(function, forceinline=True)
