"""Checks on what users pass in. Every message names the cause and the cure."""

import difflib
import math
import sys
import warnings
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any


class UnknownLabel(KeyError, ValueError):
    """A node, layer or size that is not there."""

    def __str__(self) -> str:
        return str(self.args[0])


def suggest(wrong: object, known: Iterable[object]) -> str:
    """A sentence that offers the known names nearest to a wrong one."""
    names = {str(name).casefold(): name for name in known}
    near = difflib.get_close_matches(str(wrong).casefold(), names, n=3)
    if near:
        return "Did you mean " + " or ".join(repr(names[name]) for name in near) + "?"
    shown = ", ".join(repr(name) for name in list(names.values())[:8])
    return f"Choose from {shown}{', ...' if len(names) > 8 else '.'}"


def number(name: str, value: Any, low: float = 0, high: float = math.inf, ends: str = "[]") -> float:
    """``value`` as a finite float between ``low`` and ``high``; a round bracket in ``ends`` excludes one."""
    valid = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    excluded = [limit for limit, end in zip((low, high), ends) if end in "()"]
    if not valid or not low <= value <= high or value in excluded:
        span = f"in {ends[0]}{low:g}, {high:g}{ends[1]}"
        if high == math.inf:
            span = f"{'above' if ends[0] == '(' else 'of at least'} {low:g}"
        raise ValueError(f"{name} must be a finite number {span}, not {value!r}.")
    return float(value)


def count(name: str, value: Any, low: int = 1) -> int:
    """``value`` as a whole number of at least ``low``."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < low:
        raise ValueError(f"{name} must be a whole number of at least {low}, not {value!r}.")
    return int(value)


def choice(name: str, value: Any, options: Collection[Any]) -> Any:
    """``value``, which must be one of ``options``."""
    if value not in list(options):
        raise ValueError(f"{name} cannot be {value!r}. {suggest(value, options)}")
    return value


def threads(n_jobs: Any) -> int:
    """The number of threads that ``n_jobs`` asks for; -1 means one for each core that this process may use."""
    if n_jobs == -1:
        from joblib import cpu_count  # it heeds CPU affinity and a container's quota

        return cpu_count()
    return count("n_jobs (or -1 for all cores)", n_jobs)


def is_igraph(value: Any) -> bool:
    """Whether this is a graph from igraph, which need not be installed."""
    return isinstance(value, getattr(sys.modules.get("igraph"), "Graph", ()))


def refuse_igraph(value: Any) -> None:
    """Send a graph from igraph, or a list or a dict of them, to the function that takes it."""
    several = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else [value]
    if is_igraph(next(iter(several), None)):
        raise ValueError("This is a graph from igraph. Make a network of it with mx.from_igraph.")


def warn(message: str) -> None:
    """Warn at the line of the user's code that called into the package."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("multiplexncp.", "contextlib")):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)
