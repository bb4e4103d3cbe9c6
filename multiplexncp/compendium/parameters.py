"""From what a notebook is given, perhaps as text from a command line, to checked values and networks."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from .. import datasets
from ..networks.network import MultilayerNetwork
from ..readers.dispatch import read
from ..support import checks
from ..support.checks import choice, number
from ..support.files import ROOT


def names(name: str, value: Any, empty: bool = False) -> list[str]:
    """A parameter as a list of text. From a command line it may come as ``a,b`` or ``[a, b]``."""
    if isinstance(value, str):
        value = [item.strip().strip("'\"") for item in value.strip().removeprefix("[").removesuffix("]").split(",")]
    items = [str(item) for item in (value if isinstance(value, Iterable) else [value]) if item != ""]
    if not items and not empty:
        raise ValueError(f"{name} is empty. Give at least one value.")
    return items


def numbers(name: str, value: Any, high: float = float("inf"), positive: bool = False) -> list[float]:
    """A parameter as a rising list of numbers from 0 to ``high``."""
    items = names(name, value)
    try:
        values = [float(item) for item in items]
    except ValueError:
        raise ValueError(f"{name} must be numbers, as in 0.1,1,10, not {value!r}.") from None
    return sorted({number(f"Each of {name}", each, 0, high, "(]" if positive else "[]") for each in values})


def flag(name: str, value: Any) -> bool:
    """A parameter as True or False."""
    return choice(name, str(value).lower(), ["true", "false", "1", "0"]) in ("true", "1")


def network(name: Any, **options: Any) -> MultilayerNetwork:
    """One of the data sets, or else a file, which is read with ``options``."""
    if name in datasets.NAMES:
        if given := [option for option, value in options.items() if value is not None]:
            raise ValueError(f"{' and '.join(given)} can be set for files only, not for the data set {name!r}.")
        return datasets.load(name)
    if re.fullmatch(r"\w+", str(name)) and not Path(str(name)).exists():
        raise ValueError(f"{name!r} is neither a file nor a data set. {checks.suggest(name, datasets.NAMES)}")
    return read(str(name), **options)


def available(wanted: list[str], strict: bool) -> dict[str, MultilayerNetwork]:
    """The networks that can be had, by name. One that cannot is a note, or if ``strict`` an error."""
    found = {}
    for name in wanted:
        try:
            found[name] = network(name)
        except datasets.DataUnavailable as error:
            if strict:
                raise
            print(f"Note: going on without {name}. {error}")
    return found


def stored(name: str) -> pd.DataFrame:
    """One of the tables that come with the project, from ``data/``."""
    return pd.read_csv(ROOT / "data" / f"{name}.csv")
