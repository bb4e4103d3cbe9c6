"""Blocks of state nodes join the group that they are tied to most, beyond what chance would give."""

from typing import NamedTuple

import numpy as np

from .compiler import hot, kernel, lean


class Rows(NamedTuple):
    """A sparse matrix by rows."""

    indptr: np.ndarray
    column: np.ndarray
    value: np.ndarray


class Graph(NamedTuple):
    """Blocks of state nodes: their symmetric ties with each other, and their strength in each layer."""

    ties: Rows
    layers: Rows


def coarsened(graph: Graph, group: np.ndarray, n_layers: int) -> Graph:
    """The graph whose blocks are these groups of blocks."""
    order, ends = np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))
    return Graph(_summed(graph.ties, order, ends, group), _summed(graph.layers, order, ends, np.arange(n_layers)))


def _summed(rows: Rows, order: np.ndarray, ends: np.ndarray, new_column: np.ndarray) -> Rows:
    into = Rows(np.zeros(len(ends) + 1, np.int64), np.empty_like(rows.column), np.empty_like(rows.value))
    _sum_rows(rows, order, ends, new_column.astype(np.uint32), np.full(len(new_column), -1), into)
    return into


@lean
def _sum_rows(
    rows: Rows, order: np.ndarray, ends: np.ndarray, new_column: np.ndarray, place: np.ndarray, into: Rows
) -> None:
    """Add up each run of rows in ``order``, and within it the columns that get the same new number."""
    filled, start = 0, 0
    for run in range(len(ends)):
        for row in order[start : ends[run]]:
            for entry in range(np.uint64(rows.indptr[row]), np.uint64(rows.indptr[row + 1])):
                column = new_column[rows.column[entry]]
                if place[column] < into.indptr[run]:
                    place[column], into.column[filled], into.value[filled] = filled, column, 0.0
                    filled += 1
                into.value[place[column]] += rows.value[entry]
        into.indptr[run + 1], start = filled, ends[run]


def join(graph: Graph, per_total: np.ndarray, order: np.ndarray, group: np.ndarray, loyalty: float = 0.0) -> int:
    """Move each block, in ``order``, to its best group until none gains. Return the number of moves.

    This is the local step of the Louvain method (Blondel et al. 2008), and changes ``group`` in place. Chance ties
    two blocks by the sum over layers of ``strength * strength * per_total``. The group in which a block starts
    attracts it by an extra ``loyalty``.
    """
    n = group.max() + 1
    work = np.zeros((n, len(per_total))), np.zeros(n), np.empty(n + 1, np.int64), np.ones(len(group), bool)
    return _join(graph, per_total, order.copy(), group, group.copy(), float(loyalty), *work)


@lean
def _join(
    graph: Graph,
    per_total: np.ndarray,
    queue: np.ndarray,
    group: np.ndarray,
    home: np.ndarray,
    loyalty: float,
    held: np.ndarray,  # each group's strength in each layer
    tie: np.ndarray,  # of the current block with each group,
    near: np.ndarray,  # and the groups at which that is not 0
    waiting: np.ndarray,
) -> int:
    (indptr, other, weight), (starts, layer, strength), n = graph.ties, graph.layers, len(group)
    for u in range(n):
        for k in range(starts[u], starts[u + 1]):
            held[group[u], layer[k]] += strength[k]
    done, queued, moves = 0, n, 0
    while done < min(queued, 30 * n):
        u, done = queue[done % n], done + 1
        own, waiting[u] = group[u], False
        edges, layers = range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])), range(starts[u], starts[u + 1])
        tie[home[u]], near[0], n_near = loyalty, home[u], int(loyalty > 0)
        for edge in edges:
            if other[edge] != u and weight[edge] > 0:
                near[n_near] = c = group[other[edge]]
                n_near += tie[c] == 0
                tie[c] += weight[edge]

        best, gain = own, tie[own] * (1 + 1e-9)  # the margin keeps rounding from moving a block to and fro
        for k in layers:
            held[own, layer[k]] -= strength[k]
            gain -= strength[k] * per_total[layer[k]] * held[own, layer[k]]
        for c in near[:n_near]:
            excess, tie[c] = tie[c], 0.0
            if excess > gain:
                for k in layers:
                    excess -= strength[k] * per_total[layer[k]] * held[c, layer[k]]
                if excess > gain:
                    best, gain = c, excess
        for k in layers:
            held[best, layer[k]] += strength[k]

        if best != own:
            group[u], moves = best, moves + 1
            for edge in edges:  # neighbours in other groups may now want to follow
                w = other[edge]
                if group[w] != best and not waiting[w]:
                    queue[queued % n], waiting[w], queued = w, True, queued + 1
    return moves


@lean
def keep_at_home(ties: Rows, group: np.ndarray, kept: np.ndarray) -> None:
    """Add to ``kept`` the weight of each block's ties within its own group."""
    for u in range(len(group)):
        for edge in range(np.uint64(ties.indptr[u]), np.uint64(ties.indptr[u + 1])):
            kept[u] += ties.value[edge] * (group[ties.column[edge]] == group[u])


@hot
def _pair(a: int, b: int) -> int:
    return (min(a, b) << 32) + max(a, b)


@kernel
def swap_ends(tail: np.ndarray, head: np.ndarray, first: np.ndarray, second: np.ndarray) -> None:
    """Turn each pair of edges a-b, c-d into a-c, d-b, unless that would make a loop or repeat an edge."""
    present = {_pair(tail[0], head[0])}
    for edge in range(len(tail)):
        present.add(_pair(tail[edge], head[edge]))
    for i, j in zip(first, second):
        a, b, c, d = tail[i], head[i], tail[j], head[j]
        if i != j and a != c and b != d and _pair(a, c) not in present and _pair(d, b) not in present:
            present.discard(_pair(a, b))
            present.discard(_pair(c, d))
            present.add(_pair(a, c))
            present.add(_pair(d, b))
            head[i], tail[j], head[j] = c, d, b
