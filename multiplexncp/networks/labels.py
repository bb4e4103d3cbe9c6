"""Translation between the labels that users speak and the indices that arrays use."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..support.checks import UnknownLabel, suggest
from ..support.display import first_few

StateNode = tuple[Hashable, Hashable]


@dataclass(frozen=True, eq=False)
class StateIndex:
    """Numbers the state nodes by node and then by layer, so that the copies of a node are neighbours."""

    nodes: list[Hashable]
    layers: list[Hashable]
    node_of: np.ndarray
    layer_of: np.ndarray
    edgeless: list[Hashable] = field(default_factory=list)  # nodes that the input listed, but gave no edge

    def __len__(self) -> int:
        return len(self.node_of)

    @cached_property
    def first(self) -> np.ndarray:
        """The copies of node ``i`` are the state nodes ``first[i]`` to ``first[i + 1] - 1``."""
        return np.r_[0, np.cumsum(np.bincount(self.node_of, minlength=len(self.nodes)))].astype(np.int32)

    @cached_property
    def _places(self) -> dict[str, dict[Hashable, int]]:
        return {
            "node": {label: i for i, label in enumerate(self.nodes)},
            "layer": {label: i for i, label in enumerate(self.layers)},
        }

    @cached_property
    def _keys(self) -> np.ndarray:
        return self.node_of.astype(np.int64) * len(self.layers) + self.layer_of

    def over_copies(self, values: np.ndarray) -> np.ndarray:
        """For each state node, the sum of ``values`` over all the copies of its node."""
        return np.bincount(self.node_of, values)[self.node_of]

    def copy_of(self) -> sparse.csr_array:
        """The 0/1 matrix from state nodes to their nodes."""
        rows = np.arange(len(self) + 1, dtype=np.int32)
        return sparse.csr_array((np.ones(len(self)), self.node_of, rows), shape=(len(self), len(self.nodes)))

    def place(self, kind: str, label: Any) -> int:
        """The index of a ``"node"`` or a ``"layer"``. The number 7 and the text "7" find each other."""
        places = self._places[kind]
        text = str(label)
        if isinstance(label, str | int) and label in places:  # the usual case, at a fraction of the cost
            return places[label]
        for spelling in (label, text, int(text) if text.isdecimal() and str(int(text)) == text else text):
            if isinstance(spelling, Hashable) and spelling in places:
                return places[spelling]
        if kind == "node" and text in map(str, self.edgeless):
            raise UnknownLabel(f"Node {label!r} has no edges, so it is in no layer. Choose a node that has some.")
        raise UnknownLabel(f"The network has no {kind} {label!r}. {suggest(label, places)}")

    def copies(self, item: Any) -> np.ndarray:
        """The index of a ``(node, layer)`` pair, or those of all the copies of a node."""
        is_pair = isinstance(item, tuple) and len(item) == 2 and item not in self._places["node"]
        node = self.place("node", item[0] if is_pair else item)
        copies = np.arange(self.first[node], self.first[node + 1])
        if not is_pair:
            return copies
        found = copies[self.layer_of[copies] == self.place("layer", item[1])]
        if not len(found):
            layers = first_few([repr(layer) for _, layer in self.labels(copies)], 8)
            raise UnknownLabel(f"Node {item[0]!r} is not in layer {item[1]!r}. It is in {layers}.")
        return found

    def positions(self, states: Iterable[StateNode]) -> np.ndarray:
        """The indices of these ``(node, layer)`` pairs, which must exist, in their order."""
        places = [self.place("node", node) * len(self.layers) + self.place("layer", layer) for node, layer in states]
        return np.searchsorted(self._keys, np.array(places, np.int64))

    def labels(self, indices: np.ndarray) -> list[StateNode]:
        """The ``(node, layer)`` pairs of these state nodes."""
        pairs = zip(self.node_of[indices].tolist(), self.layer_of[indices].tolist())
        return [(self.nodes[node], self.layers[layer]) for node, layer in pairs]


def as_items(selection: Any) -> list[Any]:
    """A ``(node, layer)`` pair, a node, or a collection of either, as a list."""
    if isinstance(selection, tuple):
        several = len(selection) != 2 or all(isinstance(item, tuple) for item in selection)
    else:
        several = isinstance(selection, Iterable) and not isinstance(selection, str)
    if not several:
        return [selection]
    return [tuple(item) if isinstance(item, list) else item for item in selection]
