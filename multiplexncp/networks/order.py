"""The natural order of layers: by number, by date, or by the count in names such as ``wave 2``."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np
from dateutil import parser

_NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?"
_DOUBTFUL = r"(^|q)\d\d?[-/ ']\d\d$|\d\d?\D\d\d?\D(19|20)\d\d$"  # 12/20, Q4-20, wave_15_01_2021
_NAMES = parser.parserinfo()  # of months and weekdays, in English whatever the locale


def natural_order(labels: Sequence[Any]) -> list[int] | None:
    """The positions of the labels from first to last, or None if they have no order, or more than one.

    Examples
    --------
    >>> natural_order(["day 10", "day 2"]), natural_order(["Mar 2021", "Jan 2021"]), natural_order(["rail", "bus"])
    ([1, 0], [1, 0], None)
    """
    texts = [str(label).strip().casefold() for label in labels]
    if all(re.fullmatch(r"(19|20)\d\d\.(0?[1-9]|1[0-2])", text) for text in texts):  # 2020.10 follows 2020.9
        return _order(texts, lambda text: (text[:4], int(text[5:])))
    if all(re.fullmatch(_NUMBER, text) for text in texts):
        return _order(texts, float)
    for name, cycle in ((_NAMES.weekday, 7), (_NAMES.month, 12)):  # Nov, Dec, Jan are in order as they stand
        counts: Any = list(map(name, texts))
        if None not in counts and all(np.diff(counts) % cycle == 1):
            return list(range(len(texts)))
    if order := _order(texts, _NAMES.weekday):
        return order
    readings = [_order(texts, partial(moment, day_first=first)) for first in (False, True)]
    if not any(readings) and len({re.sub(r"\d+", "0", text) for text in texts}) == 1:
        dated = all(re.search(_DOUBTFUL, text) for text in texts)
        readings = [_order(texts, partial(_counts, step=step)) for step in (1, -1 if dated else 1)]
    found = [order for order in readings if order]
    return found[0] if found and found[0] == found[-1] else None  # 01/02 and 02/01 could be either way round


def _order(texts: list[str], key: Callable[[str], Any]) -> list[int] | None:
    keys = []
    for text in texts:
        keys.append(key(text))
        if keys[-1] is None:
            return None
    return sorted(range(len(keys)), key=keys.__getitem__)


def moment(text: str, day_first: bool) -> datetime | None:
    """The time that a date, a month or an hour of the day stands for."""
    short = re.match(r"(\d\d?)[./-](\d\d?)[./-]\d\d", text)
    if short and int(short[2 if day_first else 1]) > 12:
        return None
    if day_first:  # the other reading of Jan-21, which is how spreadsheets write January 2021
        text = re.sub(r"^([a-z]+)[-'](\d\d)$", r"\1 20\2", text)
    named = any(_NAMES.month(word) for word in re.findall(r"[a-z]+", text))
    if len(text) > 40 or not (short or named or re.match(r"\d{4}-\d\d-\d\d|\d\d?(:\d\d| ?[ap]m$)", text)):
        return None
    try:
        moment = parser.parse(
            text.upper().replace("_", " "), default=datetime(2000, 1, 1), dayfirst=bool(short) and day_first
        )
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _counts(text: str, step: int) -> list[float]:
    """The numbers in a name, forwards or backwards. A year weighs most, as in ``Q3 2020``."""
    runs = re.findall(r"\d+\.\d+" if re.fullmatch(r"\D*\d+\.\d+\D*", text) else r"\d+", text)
    years = runs[-1:] if len(runs) > 1 and re.fullmatch(r"(19|20)\d\d", runs[-1]) else []
    return [float(run) for run in years + runs[::step]]
