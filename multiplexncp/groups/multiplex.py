"""A network as the search for groups sees it, and its multilayer modularity.

The null model is the configuration model in each layer (Mucha et al. 2010): a set with the share ``s`` of a layer's
strength is expected to keep the share ``s * s`` of that layer's edges. So a whole layer is no better than expected,
and neither is an arbitrary half of the network.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..kernels import louvain
from ..kernels.louvain import Graph, Rows
from ..walks.transitions import ratio

NONE = -1  # the group of a state node that is in none
LARGE = 200_000  # edge ends, above which the search takes fewer runs, starts and rounds


@dataclass(frozen=True, eq=False)
class Multiplex:
    """State nodes, by node and then by layer, with undirected intralayer edges.

    A *partition* gives each state node the number of a group, or ``NONE``.
    """

    adjacency: sparse.csr_array  # symmetric, with sorted rows and no self-loops
    node: np.ndarray  # numbered from 0 without gaps
    layer: np.ndarray
    n_layers: int
    full_strength: np.ndarray  # if this is a part of a network, with the edges that leave it
    is_patch: bool = False  # whether it surrounds one seed. Its last node then stands for the rest of the network

    def __len__(self) -> int:
        return len(self.node)

    @property
    def n_nodes(self) -> int:
        return int(self.node[-1]) + 1

    @property
    def is_large(self) -> bool:
        return self.is_patch or self.adjacency.nnz > LARGE

    @cached_property
    def first(self) -> np.ndarray:
        """The copies of node ``i`` are the state nodes ``first[i]`` to ``first[i + 1] - 1``."""
        return np.r_[0, np.cumsum(np.bincount(self.node))]

    @cached_property
    def edges(self) -> Rows:
        """The adjacency matrix as the kernels want it."""
        matrix = self.adjacency
        return Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.data)

    @cached_property
    def reverse(self) -> np.ndarray:
        """For each entry of the adjacency matrix, the position of its mirror image."""
        matrix = self.adjacency
        numbers = np.arange(matrix.nnz, dtype=np.uint32)
        positions = sparse.csr_array((numbers, matrix.indices, matrix.indptr), matrix.shape)
        return positions.T.tocsr().data

    @cached_property
    def strength(self) -> np.ndarray:
        return self.inside(np.zeros(len(self), np.int64))

    @cached_property
    def totals(self) -> np.ndarray:
        """The strength of each layer."""
        return self.by_layer(self.strength)

    @cached_property
    def pooled(self) -> sparse.csr_array:
        """The adjacency matrix of the nodes, with the layers added up."""
        return as_matrix(louvain.contract(self.edges, self.node, self.node), self.n_nodes).copy()

    def by_layer(self, values: np.ndarray) -> np.ndarray:
        """The sum in each layer of a value for each state node."""
        return np.bincount(self.layer, values, self.n_layers)

    def by_group_and_layer(self, partition: np.ndarray, values: np.ndarray | None) -> np.ndarray:
        """The same with a row for each group, and a last one for ``NONE``."""
        n_rows = partition.max() + 2
        cell = partition % n_rows * self.n_layers + self.layer
        return np.bincount(cell, values, n_rows * self.n_layers).reshape(n_rows, self.n_layers)

    def states_by(self, number: np.ndarray) -> list[np.ndarray]:
        """The state nodes with the number 0, those with 1, and so on."""
        return np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1])

    def take(self, states: np.ndarray) -> "Multiplex":
        """The part on these state nodes, which must rise, at a cost that follows their edges alone."""
        node = renumbered(self.node[states])
        adjacency = among(self.adjacency, states)
        return Multiplex(adjacency, node, self.layer[states], self.n_layers, self.full_strength[states])

    def weighed(self, weights: np.ndarray) -> "Multiplex":
        """The network with each layer's edges multiplied by its weight."""
        if (weights == 1).all():
            return self
        factor = weights[self.layer]
        matrix = self.adjacency
        data = matrix.data * np.repeat(factor, np.diff(matrix.indptr))
        adjacency = sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
        return replace(self, adjacency=adjacency, full_strength=self.full_strength * factor)

    def inside(self, partition: np.ndarray) -> np.ndarray:
        """For each state node, the weight of its edges within its own group."""
        weight = np.empty(len(self))
        louvain.sum_inside(self.edges, partition, weight)
        return weight

    def coverage(self, partition: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By layer, the strength that stays within the groups, and what the null model expects to."""
        kept = self.by_layer(self.inside(partition) * (partition != NONE))
        volume = self.by_group_and_layer(partition, self.strength)[:-1]
        return kept, ratio((volume**2).sum(axis=0), self.totals)

    def escape(self, partition: np.ndarray) -> np.ndarray:
        """By layer, the strength that leaves its group, over what the null model expects to: 1 for noise."""
        kept, expected = self.coverage(partition)
        return (self.totals - kept + 1) / (self.totals - expected + 1)

    def affinity(self, partition: np.ndarray) -> sparse.csr_array:
        """For each two groups, the weight of the edges between them over the product of their volumes."""
        n_groups = partition.max() + 1
        row = partition % (n_groups + 1)
        between = as_matrix(louvain.contract(self.edges, row, row), n_groups + 1)[:n_groups, :n_groups]
        between = between - sparse.diags_array(between.diagonal())
        per_volume = sparse.diags_array(ratio(1.0, sizes(partition, self.strength)))
        return sparse.csr_array(per_volume @ between @ per_volume)

    def graph(self, vertex: np.ndarray, part: np.ndarray | None = None) -> Graph:
        """The graph in which the state nodes with the same ``vertex`` are one. ``NONE`` leaves a state node out.

        With a ``part`` for each state node, edges between parts go, and each part has a null model of its own.
        """
        if part is None:
            edges = self.edges
            strength = self.strength
            totals = self.totals[self.layer]
        else:
            edges = Rows.empty(len(self), self.adjacency.nnz + 1)
            strength = np.empty(len(self))
            louvain.keep_inside(self.edges, part, edges, strength)
            totals = self.by_group_and_layer(part, strength)[part, self.layer]
        null = Rows(np.arange(len(self) + 1), self.layer.astype(np.uint32), ratio(strength, np.sqrt(totals)))
        return contracted(Graph(edges, null, self.n_layers), vertex)


def contracted(graph: Graph, group: np.ndarray) -> Graph:
    """The graph whose vertices are these groups of vertices."""
    edges = louvain.contract(graph.edges, group, group)
    null = louvain.contract(graph.null, group, np.arange(graph.n_layers))
    return Graph(edges, null, graph.n_layers)


def as_matrix(rows: Rows, n_columns: int) -> sparse.csr_array:
    end = rows.indptr[-1]
    return sparse.csr_array((rows.value[:end], rows.column[:end], rows.indptr), (len(rows.indptr) - 1, n_columns))


def among(matrix: sparse.csr_array, chosen: np.ndarray) -> sparse.csr_array:
    """``matrix[chosen][:, chosen]``. For a few rows, it avoids SciPy's pass over all the columns."""
    rows = matrix[chosen]
    if 20 * rows.nnz > matrix.shape[1]:
        return rows[:, chosen]
    place = np.searchsorted(chosen, rows.indices).clip(max=len(chosen) - 1)
    is_inside = chosen[place] == rows.indices
    indptr = np.r_[0, np.cumsum(is_inside)][rows.indptr]
    return sparse.csr_array((rows.data[is_inside], place[is_inside], indptr), (len(chosen),) * 2)


def ranges(first: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The numbers from ``first[row]`` to ``first[row + 1] - 1`` for each row, end to end."""
    counts = first[rows + 1] - first[rows]
    return np.repeat(first[rows + 1] - np.cumsum(counts), counts) + np.arange(counts.sum())


def renumbered(labels: np.ndarray) -> np.ndarray:
    """The same groups in the same order, numbered from 0 without gaps. ``NONE`` stays."""
    is_used = np.bincount(labels + 1) > 0
    is_used[0] = False
    return (np.cumsum(is_used) - 1)[labels + 1]


def relabelled(partition: np.ndarray, label: np.ndarray) -> np.ndarray:
    """The partition with a new label for each group. ``NONE`` stays."""
    return np.r_[label, NONE][partition]


def sizes(partition: np.ndarray, values: np.ndarray | None = None) -> np.ndarray:
    """For each group, the number of its members, or the sum of their values."""
    return np.bincount(partition + 1, values)[1:]


def of_groups(partition: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each group, the value that all its members share."""
    shared = np.zeros(partition.max() + 2, values.dtype)
    shared[partition] = values
    return shared[:-1]


def commonest(partition: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each group, the label that most of its members have; the lowest in a tie, and ``NONE`` if none has one."""
    counts = sparse.csr_array((1.0 * (labels != NONE), (partition, labels + 1)))
    return row_argmax(counts).clip(0) - 1


def row_argmax(matrix: sparse.csr_array) -> np.ndarray:
    """For each row, the first column with its largest entry, or ``NONE`` if it has no positive one."""
    entries = matrix.tocoo()
    largest = np.zeros(matrix.shape[0])
    np.maximum.at(largest, entries.row, entries.data)
    is_best = (entries.data == largest[entries.row]) & (entries.data > 0)
    best = np.full(matrix.shape[0], matrix.shape[1])
    np.minimum.at(best, entries.row[is_best], entries.col[is_best].astype(np.int64))
    return np.where(largest > 0, best, NONE)
