"""The one place through which a reader says what it dropped, guessed or skipped."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .checks import warn

_places: ContextVar[dict[str, list[object]]] = ContextVar("places")  # of each note, while notes are gathered


def note(place: object, fact: str, cure: str) -> None:
    """Warn of what happened at a place in the input. ``cure`` names the argument, or the edit, that changes it."""
    if (places := _places.get(None)) is None:
        warn(f"{place}: {fact} {cure}")
    else:
        places.setdefault(f"{fact} {cure}", []).append(place)


@contextmanager
def gathered() -> Iterator[None]:
    """Hold notes back until the block ends. One that many rows or files share is then given once."""
    token = _places.set({})
    try:
        yield
    finally:
        places = _places.get()
        _places.reset(token)
        for message, (first, *others) in places.items():
            warn(f"{first}{f' (and {len(others)} more)' if others else ''}: {message}")
