"""Gathers the edges that a reader finds, checks each, and turns them into a network."""

import math
import re
import unicodedata
from array import array
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..networks.assembly import Edges, assemble
from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import first_few
from .text import bad_row, tidy, to_number

MISSING = {"", "NA", "N/A", "n/a", "#N/A"}


class Keys(dict[str, int]):
    """An integer for each id in a file: a plain number stands for itself, any other text counts down from -1.

    So an id costs the same however large it is, and blocks of plain numbers need no look-up.
    """

    def __init__(self) -> None:
        self.texts: dict[str, int] = {}

    def __missing__(self, raw: str) -> int:
        if raw.isascii() and raw.isdigit() and len(raw) < 19 and (raw == "0" or raw[0] != "0"):
            self[raw] = int(raw)
        else:
            self[raw] = self.texts.setdefault(tidy(raw), -1 - len(self.texts))
        return self[raw]

    def number(self, columns: list[np.ndarray], table: pd.DataFrame | None, kind: str, path: Path) -> Any:
        """The labels, the attributes by label, and the columns as positions among the labels.

        ``table`` is indexed by id and may have a ``label`` column. Its ids come first, then numbers in rising
        order, then other ids in order of appearance.
        """
        listed = np.array([] if table is None else [self[each] for each in table.index], np.int64)
        if len(set(listed)) < len(listed):
            raise ValueError(f"{path}: a {kind} is listed twice, with accents or spaces typed differently. Keep one.")
        others = np.setdiff1d(np.concatenate([pd.unique(column) for column in columns]), listed)
        keys, texts = (np.concatenate([listed, others[others >= 0], others[others < 0][::-1]]), list(self.texts))
        ids = labels = [str(key) if key >= 0 else texts[-1 - key] for key in keys.tolist()]
        if table is not None and "label" in table:
            labels = [tidy(name) or own for name, own in zip(table["label"], ids)] + ids[len(listed) :]
            if len(others):
                checks.warn(
                    f"{path}: the {kind} ids {first_few(ids[len(listed) :])} have no label, and keep their ids."
                )
            if repeated := {label for label, times in Counter(labels).items() if times > 1}:
                checks.warn(
                    f"{path}: several {kind}s are called {first_few(sorted(repeated))}. "
                    "Their ids were added to tell them apart."
                )
                labels = [f"{label} ({own})" if label in repeated else label for label, own in zip(labels, ids)]
        _warn_of_twins(ids, kind, path)
        if table is not None:
            table = table.drop(columns="label", errors="ignore").set_axis(labels[: len(listed)])
        place = pd.Index(keys).get_indexer
        return labels, table, [place(column).astype(np.int32) for column in columns]


def _warn_of_twins(ids: list[str], kind: str, path: Path) -> None:
    """Warn of the first two ids that differ only as typing or a spreadsheet would make them: Air and air, 7 and 7.0."""
    spellings: dict[str, str] = {}
    for text in ids:
        other = spellings.setdefault(
            unicodedata.normalize("NFKC", text).casefold().removesuffix(".0").rstrip("."), text
        )
        if other != text:
            checks.warn(
                f"{path}: {other!r} and {text!r} are read as different {kind}s. If they are one, spell them alike."
            )
            return
    if kind == "layer" and "directed" in spellings:  # Gephi's column "Type"
        checks.warn(f"{path}: {spellings['directed']!r} is read as a layer. If it is not, pass columns= and directed=.")


class Collector:
    """``path`` names the file being read, for messages; a reader of several files moves it on."""

    def __init__(self, path: Path) -> None:
        self.origin = self.path = path
        self.nodes, self.layers = Keys(), Keys()
        self.ends, self.weights, self.arcs = array("q"), array("d"), bytearray()
        self.declared = array("q")
        self.notes: dict[str, str] = {}  # the first place at which each assumption was made
        self.weighted = self.decimal_comma = False

    def add(
        self, line: int, source: str, layer: str, target: str, target_layer: str, weight: str, arc: bool = False
    ) -> None:
        """One edge; ``arc`` says that the file marks it as directed."""
        if not (source and target and layer):
            role = "source" if not source else "target" if not target else "layer"
            raise bad_row(self.path, line, f"the {role} is missing. Fill it in, or delete the row.")
        nodes, layers = self.nodes, self.layers
        self.ends.extend((nodes[source], layers[layer], nodes[target], layers[target_layer or layer]))
        self.weights.append(self._weight(line, weight))
        self.arcs.append(arc)

    def add_numbers(self, line: int, ends: np.ndarray, weights: np.ndarray | None) -> None:
        """Many checked edges at once, from ``line`` on, as rows of four keys."""
        self.weighted |= weights is not None
        weights = np.full(len(ends), self._weight(line, "")) if weights is None else weights
        self.ends.frombytes(ends.tobytes())
        self.weights.frombytes(weights.tobytes())
        self.arcs.extend(bytes(len(weights)))

    def declare(self, node: str, layer: str) -> None:
        self.declared.extend((self.nodes[node], self.layers[layer]))

    def _weight(self, line: int, text: str) -> float:
        if text in MISSING:
            self.notes.setdefault("missing", f"{self.path}, line {line}")
            return 1.0
        self.weighted = True
        value = float(text) if text.isascii() and text.replace(".", "", 1).isdigit() else to_number(text)
        if value is None:
            raise bad_row(
                self.path,
                line,
                f"the weight {text[:40]!r} is not a number. Correct it, or name the columns with columns=.",
            )
        if not 0 <= value < math.inf:
            raise bad_row(
                self.path, line, f"the weight {text[:40]!r} is negative or not finite. Correct it, or delete the row."
            )
        if len(text) > 4 and text[-4] in ".," and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            self.notes.setdefault(text[-4], f"{self.path}, line {line}: {text} is read as {value:g}")
        elif "," in text and "." not in text.rpartition(",")[2]:
            self.decimal_comma = True
        return value

    def network(
        self, directed: bool | None, nodes: pd.DataFrame | None = None, layers: pd.DataFrame | None = None
    ) -> MultilayerNetwork:
        """With ``directed=None``, a layer is directed if the file marks any of its edges so."""
        if "missing" in self.notes and self.weighted:
            checks.warn(f"{self.notes['missing']}: a weight is missing. Missing weights count as 1.")
        if doubt := self.notes.get("." if self.decimal_comma else ","):
            checks.warn(f"{doubt}. If that mark separates thousands, remove it.")
        ends, weight = np.frombuffer(self.ends, np.int64).reshape(-1, 4), np.frombuffer(self.weights)
        declared, arcs = np.frombuffer(self.declared, np.int64).reshape(-1, 2), np.frombuffer(self.arcs, bool)
        node_labels, nodes, node = self.nodes.number(
            [ends[:, 0], ends[:, 2], declared[:, 0]], nodes, "node", self.origin
        )
        layer_labels, layers, layer = self.layers.number(
            [ends[:, 1], ends[:, 3], declared[:, 1]], layers, "layer", self.origin
        )
        del ends, self.ends
        edges, one_way = (
            Edges(node[0], layer[0], node[1], layer[1], weight),
            np.full(len(layer_labels), bool(directed)),
        )
        if arcs.any() and directed is not False:
            one_way[edges.layer[arcs]] = True
            edges = _with_return_edges(edges, ~arcs & (one_way[edges.layer] | (edges.layer != edges.target_layer)))
        return assemble(node_labels, layer_labels, edges, one_way, (node[2], layer[2]), nodes, layers, str(self.origin))


def _with_return_edges(edges: Edges, two_way: np.ndarray) -> Edges:
    """Among arcs, an undirected edge becomes one arc each way, unless the file lists the other way too."""
    there = Edges(*(column[two_way] for column in edges))
    back = Edges(there.target, there.target_layer, there.source, there.layer, there.weight)
    new = ~pd.MultiIndex.from_arrays(back[:4]).isin(pd.MultiIndex.from_arrays(there[:4]))
    return Edges(*(np.concatenate([column, extra[new]]) for column, extra in zip(edges, back)))


def typed(values: list[str]) -> Any:
    """An attribute's values as numbers if all are (and none, like 007, is a code), otherwise as text."""
    numbers = [math.nan if value in MISSING else to_number(value) for value in values]
    if None in numbers or any(re.fullmatch(r"0\d\d+", value) for value in values):
        return [tidy(value) or None for value in values]
    column = np.array(numbers, float)
    return column.astype(np.int64) if ((column == np.round(column)) & (np.abs(column) < 2**53)).all() else column
