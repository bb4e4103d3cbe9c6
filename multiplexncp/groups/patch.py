"""A part of a network, and what chance alone would keep inside a group there.

Chance rewires each layer on its own and keeps every state node's strength (Mucha et al. 2010). A set with the share
``s`` of a layer's strength then keeps the share ``s * s`` of that layer's ties. So a whole layer is no better than
chance, and neither is an arbitrary half of the network.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..kernels import joining
from ..walks.arrays import ratio


@dataclass(frozen=True, eq=False)
class Patch:
    """Some state nodes, and the ties among them. A *grouping* gives each of them a number from 0."""

    ties: sparse.csr_array  # symmetric
    states: np.ndarray  # their numbers in the whole network, rising
    node: np.ndarray  # numbered from 0 within the patch
    layer: np.ndarray
    full: np.ndarray  # strength, with the ties that leave the patch

    def __len__(self) -> int:
        return len(self.states)

    @property
    def n_nodes(self) -> int:
        return int(self.node[-1]) + 1

    @cached_property
    def strength(self) -> np.ndarray:
        return self.at_home(np.zeros(len(self), np.int64))

    @cached_property
    def totals(self) -> np.ndarray:
        """The strength of each layer."""
        return np.bincount(self.layer, self.strength)

    @cached_property
    def _rows(self) -> joining.Rows:
        return joining.Rows(self.ties.indptr.astype(np.int64), self.ties.indices.astype(np.uint32), self.ties.data)

    @cached_property
    def of_copies(self) -> joining.Graph:
        """The patch as the kernels want it, with a block for each state node."""
        return joining.Graph(
            self._rows, joining.Rows(np.arange(len(self) + 1), self.layer.astype(np.uint32), self.strength)
        )

    @cached_property
    def of_nodes(self) -> joining.Graph:
        """The same with a block for each node."""
        return joining.coarsened(self.of_copies, self.node, len(self.totals))

    def take(self, chosen: np.ndarray) -> "Patch":
        """The patch of the state nodes at these rising positions, at a cost that follows their edges alone."""
        return self._with(among(self.ties, chosen), chosen)

    def parts(self, grouping: np.ndarray) -> Iterator["Patch"]:
        """The patch of each group."""
        order = np.argsort(grouping, kind="stable")
        ties, ends = self.ties[order][:, order], np.cumsum(np.bincount(grouping))
        for start, end in zip([0, *ends], ends):
            yield self._with(ties[start:end, start:end], order[start:end])

    def _with(self, ties: sparse.csr_array, chosen: np.ndarray) -> "Patch":
        node = np.cumsum(np.diff(self.node[chosen], prepend=-1) > 0) - 1
        return Patch(ties, self.states[chosen], node, self.layer[chosen], self.full[chosen])

    def weighed(self, weights: np.ndarray) -> "Patch":
        """The patch with each layer's ties multiplied by its weight."""
        ties, factor = self.ties, weights[self.layer]
        ties = sparse.csr_array((ties.data * factor[ties.indices], ties.indices, ties.indptr), ties.shape)
        return replace(self, ties=ties, full=self.full * factor)

    def at_home(self, grouping: np.ndarray) -> np.ndarray:
        """For each state node, the weight of its ties within its own group."""
        kept = np.zeros(len(self))
        joining.keep_at_home(self._rows, grouping, kept)
        return kept

    def kept(self, grouping: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By layer, the strength that stays within the groups, and what would by chance."""
        n_layers = len(self.totals)
        held = np.bincount(grouping * n_layers + self.layer, self.strength, (grouping.max() + 1) * n_layers)
        squares = (held.reshape(-1, n_layers) ** 2).sum(axis=0)
        return np.bincount(self.layer, self.at_home(grouping)), ratio(squares, self.totals)

    def crossing(self, grouping: np.ndarray) -> float:
        """The strength that crosses between the groups, over what would by chance."""
        total = self.totals.sum()
        kept, chance = (each.sum() for each in self.kept(grouping))
        return (total - kept) / (total - chance) if total - chance > 1e-9 * total else 1.0


def among(ties: sparse.csr_array, chosen: np.ndarray) -> sparse.csr_array:
    """``ties[chosen][:, chosen]``, without SciPy's pass over all the columns."""
    rows = ties[chosen]
    place = np.searchsorted(chosen, rows.indices).clip(max=len(chosen) - 1)
    inside = chosen[place] == rows.indices
    indptr = np.r_[0, np.cumsum(inside)][rows.indptr]
    return sparse.csr_array((rows.data[inside], place[inside], indptr), (len(chosen),) * 2)


def renumbered(labels: np.ndarray) -> np.ndarray:
    """The same grouping, numbered from 0 without gaps."""
    low = labels.min()
    return (np.cumsum(np.bincount(labels - low) > 0) - 1)[labels - low]
