"""Partitions of high modularity: the Louvain method, and spectral bisection.

A graph may consist of many *parts*, each with its own null model. All are then divided in one go, so that Python does
nothing for each small group.
"""

import numpy as np

from ..kernels.louvain import Graph, contract, move_vertices, sum_inside
from ..support.threads import check_stop
from ..walks.transitions import ratio
from .multiplex import as_matrix, contracted, of_groups, renumbered

SMOOTHING = 20  # steps of the lazy walk that stand in for its slowest eigenvector


def louvain(graph: Graph, resolution: float, random: np.random.Generator) -> np.ndarray:
    """Vertices join groups, then groups do, and at last vertices again (Blondel et al. 2008)."""
    partition = np.arange(graph.n_vertices)
    coarse = graph
    while True:
        check_stop()
        merged = np.arange(coarse.n_vertices)
        if not move_vertices(coarse, resolution, _shuffled(len(merged), random), merged):
            break
        merged = renumbered(merged)
        partition = merged[partition]
        coarse = contracted(coarse, merged)
    move_vertices(graph, resolution, _shuffled(len(partition), random), partition)
    return renumbered(partition)


def bisection(graph: Graph, part: np.ndarray, resolution: float, random: np.random.Generator) -> np.ndarray:
    """The two sides of the slowest diffusion in each part, after which single vertices move.

    Louvain begins by pairing vertices along their heaviest edges, and cannot undo that if those run between groups.
    """
    adjacency = as_matrix(graph.edges, graph.n_vertices)
    strength = adjacency @ np.ones(len(part))
    per_strength = ratio(1.0, strength)
    share_of_part = ratio(strength, np.bincount(part, strength)[part])
    level = random.standard_normal(len(part))
    for _ in range(SMOOTHING):
        check_stop()
        level = level / 3 + adjacency @ level * per_strength
        level -= np.bincount(part, level * share_of_part)[part]
    partition = 2 * part + (level > 0)
    move_vertices(graph, resolution, _shuffled(len(part), random), partition)
    return renumbered(partition)


def _shuffled(n: int, random: np.random.Generator) -> np.ndarray:
    """A random order. In a large graph it takes short runs of neighbours in memory, which is much faster."""
    run = min(1 + n // 1000, 32)
    n_runs = -(-n // run)
    firsts = random.permutation(n_runs) * run
    order = np.add.outer(firsts, np.arange(run)).ravel()
    return order[order < n]


def strengths(graph: Graph, partition: np.ndarray) -> np.ndarray:
    """For each vertex, the weight of its edges within its own group."""
    inside = np.empty(len(partition))
    sum_inside(graph.edges, partition, inside)
    return inside


def coverage(graph: Graph, part: np.ndarray, partition: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By part, the strength that stays within the groups, and what the null model expects to."""
    kept = np.bincount(part, strengths(graph, partition))
    null = contract(graph.null, partition, np.arange(graph.n_layers))
    part_of_entry = np.repeat(of_groups(partition, part), np.diff(null.indptr))
    expected = np.bincount(part_of_entry, null.value[: len(part_of_entry)] ** 2, len(kept))
    return kept, expected
