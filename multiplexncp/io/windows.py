"""Gathers dated edges into layers of equal length."""

import re
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..networks.order import moment
from ..support.display import first_few
from ..support.notes import note
from .text.fields import is_unix_time, to_number

MAX_WINDOWS = 10**6
EXAMPLES = "window='7D' for dates, or a number such as window=3600 for numeric times"


def gather(times: list[Any], window: Any, origin: object) -> tuple[list[str], np.ndarray]:
    """The names of the windows that hold any of the times, and the place of each time among those."""
    texts = pd.Series(map(str, times))
    numbers = texts.map(to_number).astype(float)
    try:
        starts, values = _by_number(numbers, window) if isinstance(window, Real) else _by_date(texts, numbers, window)
    except (ValueError, TypeError, OverflowError) as error:
        raise ValueError(
            f"{origin}: the times ({first_few(times, 3)}) cannot be gathered by window={window!r}. {error} "
            f"Pass {EXAMPLES}, and name their column with columns={{'time': ...}}."
        ) from None
    names = starts.astype(str).str.removesuffix(".0")
    used, place = np.unique(np.searchsorted(starts, values, side="right") - 1, return_inverse=True)
    if empty := names.delete(used)[used[0] :].tolist():
        note(
            origin,
            f"the windows from {first_few(empty, 20)} have no edges, and give no layers.",
            "A longer window= leaves fewer gaps.",
        )
    return names[used].tolist(), place


def _by_number(numbers: pd.Series, window: Any) -> tuple[pd.Index, Any]:
    """The start of every window, from the earliest time on, and the times."""
    if numbers.hasnans:
        raise ValueError("Not all of them are numbers.")
    steps = np.arange(_count(np.ptp(numbers), window))
    return pd.Index(numbers.min() + window * steps).round(9), numbers  # in floats, three times 0.1 is just above 0.3


def _by_date(texts: pd.Series, numbers: pd.Series, window: Any) -> tuple[pd.Index, Any]:
    """The same, from the earliest midnight on. Weeks, months, quarters and years are those of the calendar."""
    if isinstance(window, str):  # pandas would have them begin on the last day of the period before
        window = re.sub(r"(?<![A-Z])([MQY])E?$", r"\1S", window)
        window = re.sub("W$", "W-MON", window)
    offset = pd.tseries.frequencies.to_offset(window)
    dates = _dates(texts, numbers).dt.tz_localize(None)
    first = offset.rollback(dates.min().normalize())
    _count(dates.max() - first, first + offset - first)
    return pd.date_range(first, dates.max(), freq=offset), dates


def _dates(texts: pd.Series, numbers: pd.Series) -> pd.Series:
    if all(map(is_unix_time, numbers)):
        return pd.to_datetime(numbers, unit="s" if numbers.max() < 1e10 else "ms")
    if texts.str.match(r"\d{4}([-/]\d\d|\d{4}$)").all():  # each keeps its time of day, whatever its zone
        return pd.to_datetime(texts.str.replace(r"(?<=:\d\d)(\.\d+)?(Z|[+-][\d:]+)$", "", regex=True), format="ISO8601")
    readings = {tuple(moment(text.casefold(), day_first) for text in texts) for day_first in (False, True)}
    possible = [reading for reading in readings if None not in reading]
    if len(possible) != 1:
        raise ValueError("They are no dates, or either the day or the month could come first. Write 2021-01-31.")
    return pd.to_datetime(pd.Series(possible[0]), utc=True)


def _count(span: Any, length: Any) -> int:
    if not 0 * length < length or span / length > MAX_WINDOWS:
        raise ValueError(f"A window needs a length above 0, and the limit is {MAX_WINDOWS:,} of them.")
    return int(span / length + 1e-9) + 1
