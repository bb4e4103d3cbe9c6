"""From the ids in a file to labels, in their order, with warnings of those that look like mistakes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..networks.order import natural_order
from ..support import checks
from ..support.display import first_few
from .interning import Interned
from .text import tidy

# What spreadsheets and programs write where they have no value.
PLACEHOLDERS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "nan", "NaN", "NULL", "<NA>"}


class Listing(NamedTuple):
    """What a file says of its nodes, or of its layers."""

    attributes: pd.DataFrame  # indexed by id
    labels: Sequence[str] | None = None  # for each row, where the ids are not the labels


class Keys(dict[str, int]):
    """An integer for each id in a file: a plain number stands for itself, any other text counts down from -1.

    So an id costs the same however large it is, and blocks of plain numbers need no look-up.
    """

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.texts: dict[str, int] = {}
        self.listing = Listing(pd.DataFrame())
        self.interned = Interned()  # for blocks of text

    def __missing__(self, raw: str) -> int:
        if raw.isdigit() and raw.isascii() and len(raw) < 19 and (raw == "0" or raw[0] != "0"):
            key = int(raw)
        else:
            key = self.texts.setdefault(tidy(raw), -1 - len(self.texts))
        self[raw] = key
        return key

    def of(self, ids: Sequence[Any]) -> np.ndarray:
        """The keys of several ids."""
        return np.array([self[each] for each in ids], np.int64)

    def number(self, columns: list[np.ndarray], path: Path) -> tuple[list[Any], pd.DataFrame, list[np.ndarray]]:
        """The labels, the attributes by label, and the columns as positions among the labels.

        Listed ids come first, then numbers in rising order, then other ids in order of appearance. Layers that
        nothing lists take their natural order, if they have one.
        """
        used = np.sort(pd.unique(np.concatenate([pd.unique(column) for column in columns])))
        listed, names = self._listed(used, path)
        others = np.setdiff1d(used, listed, assume_unique=True)
        keys, texts = np.concatenate([listed, others[others >= 0], others[others < 0][::-1]]), list(self.texts)
        ids = [str(key) if key >= 0 else texts[-1 - key] for key in keys.tolist()]
        if self.kind == "layer" and not len(listed) and (order := natural_order(ids)):
            keys, ids = keys[order], [ids[i] for i in order]
        labels = ids if names is None else self._labels(ids, names, path)
        if texts:  # plain numbers have one spelling each
            warn_of_doubtful(ids, self.kind, str(path))
        place = pd.Index(keys).get_indexer
        attributes = self.listing.attributes.set_axis(labels[: len(listed)])
        return labels, attributes, [place(column).astype(np.int32) for column in columns]

    def _listed(self, used: np.ndarray, path: Path) -> tuple[np.ndarray, Sequence[str] | None]:
        """The keys of the listing's rows, and their labels unless the edges name them by those already."""
        table, names = self.listing
        listed = self.of(table.index.tolist())
        if len(set(listed)) < len(listed):
            raise ValueError(
                f"{path}: a {self.kind} is listed twice, with accents or spaces typed differently. Keep one."
            )
        known = np.isin(used, listed)
        if names is not None and not known.all() and len(set(names)) == len(names):
            by_label = self.of(names)
            matches = np.isin(used, by_label)
            if matches.all() or (matches.any() and not known.any()):
                return by_label, None
        if names is None and len(table.columns) and len(listed) and not known.any():
            checks.warn(
                f"{path}: no edge names any of the listed {self.kind}s ({first_few(table.index.tolist())}), so their "
                "attributes are not used. Call the column that the edges refer to id."
            )
        return listed, names

    def _labels(self, ids: list[str], names: Sequence[str], path: Path) -> list[str]:
        unlisted = ids[len(names) :]
        labels = [tidy(name) or own for name, own in zip(names, ids)] + unlisted
        if unlisted:
            checks.warn(f"{path}: the {self.kind} ids {first_few(unlisted)} have no label, and keep their ids.")
        if repeated := {label for label, times in Counter(labels).items() if times > 1}:
            checks.warn(
                f"{path}: several {self.kind}s are called {first_few(sorted(repeated))}. "
                "Their ids were added to tell them apart."
            )
        return [f"{label} ({own})" if label in repeated else label for label, own in zip(labels, ids)]


def warn_of_doubtful(labels: Sequence[Any], kind: str, origin: str) -> None:
    """Warn of a placeholder, and of two labels that differ only by a slip: Air and air, 7 and 07, 7.0 or "7"."""
    spellings: dict[str, Any] = {}
    for label in labels:
        spelling = unicodedata.normalize("NFKC", str(label)).strip().casefold().removesuffix(".0").rstrip(".")
        other = spellings.setdefault((spelling.lstrip("0") or "0") if spelling.isdigit() else spelling, label)
        if other is not label:
            checks.warn(
                f"{origin}: {other!r} and {label!r} are read as different {kind}s. If they are one, spell them alike."
            )
            break
    found = sorted(PLACEHOLDERS.intersection(labels))
    if "na" in spellings and not any(re.fullmatch(r"(?!NA$)[A-Z]{2}|0\d+", str(label)) for label in labels):
        found += {"NA"}.intersection(labels)  # R's missing value, unless it is one code among others
    if found:
        checks.warn(f"{origin}: {found[0]!r} is read as a {kind}. If it marks a missing value, mend or drop its rows.")
    if kind == "layer" and "directed" in spellings:
        checks.warn(
            f"{origin}: {spellings['directed']!r} is read as a layer. If it is not, pass columns= and directed=."
        )
