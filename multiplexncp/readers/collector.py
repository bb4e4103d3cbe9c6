"""Gathers the edges that a reader finds, checks each, and turns them into a network."""

import math
import re
from array import array
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..networks.assembly import Edges, assemble, oriented
from ..networks.network import MultilayerNetwork
from ..support import checks
from .columns import ARCS
from .keys import Keys
from .text import Place, bad_row, located, tidy, to_number

MISSING = {"", "NA", "N/A", "n/a", "#N/A"}


class Collector:
    """The edges of one network.

    ``path`` names the file being read, for messages; a reader of several files moves it on. With ``directed=None``,
    a layer is directed if the file marks any of its edges so. ``one_layer`` says that the file need name no layer.
    """

    def __init__(self, path: Path, directed: bool | None, one_layer: bool = False) -> None:
        self.origin = self.path = path
        self.directed, self.one_layer = directed, one_layer
        self.nodes, self.layers = Keys("node"), Keys("layer")
        self.ends, self.weights, self.arcs = array("q"), array("d"), bytearray()
        self.declared = array("q")
        self.unused: Sequence[str] = ()  # columns
        self.notes: dict[str, str] = {}  # the first place at which each assumption was made
        self.weighted = self.decimal_comma = False

    def add(
        self, line: Place, source: str, layer: str, target: str, target_layer: str, weight: str, arc: bool = False
    ) -> None:
        """One edge; ``arc`` says that the file marks it as directed."""
        if not (source and target and layer):
            role = "source" if not source else "target" if not target else "layer"
            raise bad_row(self.path, line, f"the {role} is missing. Fill it in, or delete the row.")
        nodes, layers = self.nodes, self.layers
        self.ends.extend((nodes[source], layers[layer], nodes[target], layers[target_layer or layer]))
        self.weights.append(self.weight(line, weight))
        self.arcs.append(arc)

    def add_many(
        self, source: np.ndarray, layer: Any, target: np.ndarray, target_layer: Any, weight: Any, arc: Any = False
    ) -> None:
        """Many edges at once, with keys for their ends. A single value stands for all of them."""
        ends = np.stack(np.broadcast_arrays(source, layer, target, target_layer), axis=1, dtype=np.int64)
        self.ends.frombytes(ends.ravel().view(np.uint8).data)
        self.weights.frombytes(np.full(len(ends), weight, float).tobytes())
        self.arcs.extend(np.full(len(ends), arc, bool).tobytes())

    def declare(self, nodes: np.ndarray, layers: np.ndarray) -> None:
        """State nodes that need no edge, by their keys."""
        self.declared.frombytes(np.stack([nodes, layers], axis=1).tobytes())

    def warn_once(self, topic: str, message: str) -> None:
        """Warn, unless there has been a warning on this topic."""
        if topic not in self.notes:
            self.notes[topic] = message
            checks.warn(message)

    def is_arc(self, line: Place, text: str) -> bool:
        """What a cell of the direction column says."""
        if text.casefold() not in ARCS:
            raise bad_row(
                self.path,
                line,
                f"the direction {text[:40]!r} is neither Directed nor Undirected. Correct it, or pass "
                "columns={'direction': None}.",
            )
        return ARCS[text.casefold()]

    def weight(self, line: Place, text: str) -> float:
        """The checked value of a weight as it is written."""
        if text in MISSING:
            if "missing" not in self.notes:
                self.notes["missing"] = located(self.path, line)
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
            self.notes.setdefault(text[-4], f"{located(self.path, line)}: {text} is read as {value:g}")
        elif "," in text and "." not in text.rpartition(",")[2]:
            self.decimal_comma = True
        return value

    def network(self) -> MultilayerNetwork:
        """The network of all that has been added."""
        if "missing" in self.notes and self.weighted:
            checks.warn(f"{self.notes['missing']}: a weight is missing. Missing weights count as 1.")
        if doubt := self.notes.get("." if self.decimal_comma else ","):
            checks.warn(f"{doubt}. If that mark separates thousands, remove it.")
        ends, weight = np.frombuffer(self.ends, np.int64).reshape(-1, 4), np.frombuffer(self.weights)
        declared, arcs = np.frombuffer(self.declared, np.int64).reshape(-1, 2), np.frombuffer(self.arcs, bool)
        node_labels, nodes, node = self.nodes.number([ends[:, 0], ends[:, 2], declared[:, 0]], self.origin)
        layer_labels, layers, layer = self.layers.number([ends[:, 1], ends[:, 3], declared[:, 1]], self.origin)
        del ends, self.ends
        edges = Edges(node[0], layer[0], node[1], layer[1], weight)
        edges, one_way = oriented(edges, arcs, self.directed, len(layer_labels))
        states = node[2], layer[2]
        return assemble(node_labels, layer_labels, edges, one_way, states, nodes, layers, str(self.origin), self.unused)


def typed(values: list[str]) -> Any:
    """An attribute's values as numbers if all are (and none, like 007, is a code), otherwise as text."""
    numbers = [math.nan if value in MISSING else to_number(value) for value in values]
    if None in numbers or any(re.fullmatch(r"0\d\d+", value) for value in values):
        return [tidy(value) or None for value in values]
    column = np.array(numbers, float)
    return column.astype(np.int64) if ((column == np.round(column)) & (np.abs(column) < 2**53)).all() else column
