"""What the notebooks share: checks on their parameters, and a place for figures, tables and claims."""

import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from . import checks, datasets, plot
from .checks import choice, count, number
from .files import ROOT, generated
from .network import MultilayerNetwork
from .profile import Profile
from .readers import read
from .storage import save_profile

__all__ = ["Report", "available", "choice", "count", "flag", "names", "network", "number", "numbers", "stored"]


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


class Report:
    """Writes one notebook's results under ``output``, and sets the notebook up to look the same everywhere."""

    def __init__(self, prefix: str, output: Any) -> None:
        self.prefix, self.output = prefix, Path(str(output)).expanduser()
        if self.output.exists() and not self.output.is_dir():
            raise ValueError(f"output must be a folder, but {output} is a file. Choose another.")
        self._claims: dict[str, tuple[str, str]] = {}
        plot.theme()
        pd.set_option("display.max_colwidth", None, "display.precision", 4, "display.html.use_mathjax", False)
        # A warning is a remark to the reader here, and the usual form would show a path on this machine.
        warnings.showwarning = lambda message, *_, **__: print(f"Note: {message}")

    def _path(self, folder: str, name: str) -> Path:
        return self.output / folder / f"{self.prefix}_{name}"

    def figure(self, drawn: Any, name: str) -> None:
        """Save a figure (or the one that some axes belong to) as PNG and PDF."""
        for kind, metadata in (("png", {"Software": None}), ("pdf", {"CreationDate": None})):
            with generated(self._path("figures", f"{name}.{kind}")) as temporary:
                drawn.figure.savefig(temporary, format=kind, dpi=130, metadata=metadata, bbox_inches="tight")

    def table(self, table: pd.DataFrame, name: str) -> pd.DataFrame:
        """Save a table as CSV, and return it. Text that a spreadsheet would run gets an apostrophe in front."""
        flat = table.reset_index(drop=not any(table.index.names)).map(_inert).rename(columns=_inert)
        with generated(self._path("tables", f"{name}.csv")) as temporary:
            flat.to_csv(temporary, index=False, encoding="utf-8-sig", lineterminator="\n", float_format="%.10g")
        return table

    def profile(self, profile: Profile, name: str) -> None:
        """Save a profile for ``mx.load_profile``."""
        with generated(self._path("profiles", f"{name}.npz")) as temporary:
            save_profile(profile, temporary)

    def claim(self, claim: str, measured: str, tests: Iterable[Any]) -> None:
        """Judge a claim by its tests: reproduced if all hold, in part if some do, and not if none does."""
        held = [bool(test) for test in tests]
        verdict = (
            "not tested" if not held else "reproduced" if all(held) else "in part" if any(held) else "not reproduced"
        )
        self._claims[claim] = measured, verdict
        print(f"{claim}\n  {measured}\n  -> {verdict} ({sum(held)} of {len(held)} tests hold)")

    def claims(self) -> pd.DataFrame:
        """Save and return the table of this run's claims."""
        rows = [(claim, *result) for claim, result in self._claims.items()]
        return self.table(pd.DataFrame(rows, range(1, len(rows) + 1), ["claim", "measured", "verdict"]), "claims")


def _inert(value: Any) -> Any:
    return "'" + value if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value
