"""From the ids in an input to labels, in their order, with notes on those that look like mistakes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..networks.order import natural_order
from ..support.display import first_few
from ..support.notes import note
from .text.fields import tidy

# What spreadsheets and programs write where they have no value.
PLACEHOLDERS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "nan", "NaN", "NULL", "<NA>"}
PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,17}")


class Keys(dict[Any, int]):
    """An integer for each id of a node, or of a layer, counting from 0 as they are met.

    ``verbatim`` ids, which need not be text, are taken just as they are.
    """

    def __init__(self, kind: str, verbatim: bool) -> None:
        self.kind = kind
        self.verbatim = verbatim
        self.trusted = False  # whether the ids are known to be free of slips
        self.ids: dict[Any, int] = {}  # with one spelling each
        self.fields = np.empty(0, "S8")  # the ids that blocks of text have held, as bytes, and their keys
        self.field_keys = self.of([])
        self.list_ids([])

    def __missing__(self, raw: Any) -> int:
        key = self[raw] = self.ids.setdefault(raw if self.verbatim else tidy(raw), len(self.ids))
        return key

    def of(self, ids: Iterable[Any]) -> np.ndarray:
        """The keys of several ids."""
        return np.fromiter(map(self.__getitem__, ids), np.int32)

    def list_ids(self, ids: Iterable[Any], attributes: Any = None, names: Sequence[str] | None = None) -> None:
        """Take in a list of ids. ``attributes`` is a table in their order, and ``names`` their labels if not ids."""
        self.listed = list(ids)
        self.attributes = pd.DataFrame(attributes).reset_index(drop=True).reindex(range(len(self.listed)))
        self.names = names or []

    def number(self, origin: object, order: bool) -> tuple[list[Any], np.ndarray]:
        """The labels, and the place of each key among them. The attributes are then indexed by label.

        Listed ids come first, then plain numbers in rising order, then other ids in order of appearance. With
        ``order``, ids that nothing lists take their natural order, if they have one.
        """
        listed = self._listed_ids(origin)
        unlisted = [each for each in self.ids if each not in listed]
        if self.verbatim:
            is_numeric = pd.api.types.infer_dtype(unlisted) in ("integer", "floating", "datetime", "date")
            ids = [*listed, *(sorted(unlisted) if is_numeric and not listed else unlisted)]
        else:
            numbers = sorted(filter(PLAIN_NUMBER.fullmatch, unlisted), key=int)
            is_numeric = len(numbers) == len(unlisted)
            ids = list(dict.fromkeys([*listed, *numbers, *unlisted]))
        if order and not listed and (natural := natural_order(ids)):
            ids = [ids[i] for i in natural]
        labels = self._labels(ids, origin) if self.names else ids
        if not self.trusted and (listed or not is_numeric):  # a plain number has one spelling
            _note_slips(ids, self.kind, origin)
        self.attributes.index = pd.Index(labels[: len(listed)], dtype=object, tupleize_cols=False)
        return labels, self.of(ids).argsort().astype(np.int32)

    def _listed_ids(self, origin: object) -> Counter[Any]:
        """The listed ids, or their names if the edges go by those."""
        met = self.ids.keys()
        listed = Counter(self.listed if self.verbatim else map(tidy, self.listed))
        if twice := [each for each in listed if listed[each] > 1]:
            cause = f"the {self.kind} {twice[0]!r} is listed twice, perhaps with accents or spaces typed differently."
            raise ValueError(f"{origin}: {cause} Keep one.")
        names = Counter(map(tidy, self.names))
        is_unused = met.isdisjoint(listed)
        goes_by_names = met <= names.keys() or (met & names and is_unused)
        if len(names) == len(listed) and met - listed and goes_by_names:
            self.names = []
            return names
        if listed and met and not names and is_unused:
            fact = f"no edge names any of the listed {self.kind}s ({first_few(self.listed)}), so that list is not used."
            note(origin, fact, "Call the column that the edges refer to id, or in a data frame set_index to it.")
            self.list_ids([])
            return Counter()
        return listed

    def _labels(self, ids: list[str], origin: object) -> list[str]:
        unlisted = ids[len(self.names) :]
        labels = [tidy(name) or own for name, own in zip(self.names, ids)] + unlisted
        if unlisted:
            note(
                origin,
                f"the {self.kind} ids {first_few(unlisted)} have no label, and keep their ids.",
                "List them to name them.",
            )
        if repeated := {label for label, times in Counter(labels).items() if times > 1}:
            note(
                origin,
                f"several {self.kind}s are called {first_few(sorted(repeated))}.",
                "Their ids were added to tell them apart.",
            )
        return [f"{label} ({own})" if label in repeated else label for label, own in zip(labels, ids)]


def _note_slips(labels: list[Any], kind: str, origin: object) -> None:
    """Note a placeholder, and two labels that differ only by a slip: Air and air, 7 and 07, 7.0 or "7"."""
    spellings: dict[str, Any] = {}
    for label in labels:
        spelling = unicodedata.normalize("NFKC", str(label)).strip().casefold().removesuffix(".0").rstrip(".")
        other = spellings.setdefault(spelling.lstrip("0") if spelling.isdigit() else spelling, label)
        if other is not label:
            note(
                origin, f"{other!r} and {label!r} are read as different {kind}s.", "If they are one, spell them alike."
            )
            break
    found = sorted(PLACEHOLDERS.intersection(labels))
    if "NA" in labels and not any(re.fullmatch(r"(?!NA$)[A-Z]{2}|0\d+", str(label)) for label in labels):
        found.append("NA")  # R's missing value, unless it is one code among others
    if found:
        note(origin, f"{found[0]!r} is read as a {kind}.", "If it marks a missing value, mend or drop its rows.")
    if kind == "layer" and "directed" in spellings:
        note(origin, f"{spellings['directed']!r} is read as a layer.", "If it is not, pass columns= and directed=.")
