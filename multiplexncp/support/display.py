"""How objects and long work show themselves."""

import html
import os
import sys
from typing import Any


class Summarised:
    """Gives a ``repr`` and a small notebook table, both made from ``_summary``."""

    def _summary(self) -> dict[str, object]:
        raise NotImplementedError

    def __repr__(self) -> str:
        facts = "; ".join(f"{name}: {value}" for name, value in self._summary().items())
        return f"<{type(self).__name__} {facts}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{name}</th><td style='text-align:left'>{html.escape(str(value))}</td></tr>"
            for name, value in self._summary().items()
        )
        head = f"<tr><th colspan='2' style='text-align:left'>{type(self).__name__}</th></tr>"
        return f"<table class='tex2jax_ignore mathjax_ignore'>{head}{rows}</table>"


def first_few(items: list[Any], most: int = 5) -> str:
    """A list as text, cut short after ``most`` items."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(str(item) for item in items[:most]) + more


def counted(n: int, thing: str) -> str:
    """``1 layer``, or ``2 layers``."""
    return f"{n} {thing}{'s' * (n != 1)}"


def progress_bar(total: int, unit: str, show: bool) -> Any:
    """A bar that appears only once the work has taken two seconds, and only in a terminal or a notebook."""
    from tqdm import tqdm

    watched = sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))
    hidden = not (show and watched) or os.environ.get("MULTIPLEXNCP_PROGRESS") == "0"
    return tqdm(total=total, unit=unit, delay=2, leave=False, disable=hidden)
