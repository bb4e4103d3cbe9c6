"""The scale of the groups: each is taken at the level where it is easier to cut off than to split.

Modularity merges small groups, and a block model's likelihood splits real ones into ever smaller clumps. So neither
is asked. Both measures used here are ratios to the null model, so a group is judged alike in a network of any size.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from ..kernels.louvain import Graph, Rows, keep_inside
from ..support.threads import workers
from ..walks.transitions import ratio
from .louvain import bisection, coverage, louvain, strengths
from .multiplex import NONE, Multiplex, of_groups, relabelled, renumbered, row_argmax, sizes

MARGIN = 0.2  # by which its parts must be more clear-cut than a group, to take its place, at resolution 1
SOLID = 0.55  # a group whose best split has a larger crossing is not looked into
DISTINCT = 0.8  # a group with a smaller crossing to its host is not left absorbed
SPLITTING = (0.7, 1.0)  # the resolutions at which a split is sought, in turn
NEARLY_ALL = 0.9  # a split that leaves this share of the strength in one piece is none
BATCH = 1_000_000  # edge ends whose arrays fit in a processor's cache


def divide(
    network: Multiplex,
    vertex: np.ndarray,
    window: np.ndarray,
    graph: Graph,
    resolution: float,
    random: np.random.Generator,
) -> np.ndarray:
    """Coarse groups of the vertices of ``network.graph(vertex, window)``, which give way to more clear-cut parts.

    The coarser they are, the likelier they have merged something, so the smaller is the margin that the parts need.
    """
    part = of_groups(vertex, window)
    coarse = louvain(graph, resolution, random)
    strength = strengths(graph, part)
    is_whole = ~_is_divided(part, coarse, strength)
    if is_whole.any() and resolution < 1:
        coarse = _replaced(coarse, louvain(graph, 1.0, random), is_whole[part])
    surroundings = np.bincount(window, network.full_strength)[window]

    def look_into(batch: Multiplex, states: np.ndarray, group: np.ndarray, random: np.random.Generator) -> np.ndarray:
        to_beat = np.full(group.max() + 1, -np.inf)
        by_node = pd.factorize(vertex[states])[0]  # if numbered by group, a small one would not be shuffled
        return _best_parts(batch, by_node, group, surroundings[states], to_beat, MARGIN * resolution, random)[1]

    return renumbered(in_batches(network, coarse[vertex], look_into, random))


def in_batches(
    network: Multiplex,
    partition: np.ndarray,
    task: Callable[[Multiplex, np.ndarray, np.ndarray, np.random.Generator], np.ndarray],
    random: np.random.Generator,
    n_jobs: int = 1,
) -> np.ndarray:
    """The partition that a task makes of this one, if it looks only inside each group.

    The task gets some whole groups at a time: their multiplex, their state nodes, their partition and a generator.
    """
    n_batches = network.adjacency.nnz // BATCH
    if n_batches < 2:
        return task(network, np.arange(len(network)), partition, random)
    ends = sizes(partition, np.diff(network.adjacency.indptr))
    ends_before = (np.cumsum(ends) - ends).astype(np.int64)
    batch_of_group = ends_before * n_batches // (network.adjacency.nnz + 1)
    batches = network.states_by(renumbered(batch_of_group[partition]))

    def run(states: np.ndarray, generator: np.random.Generator, _: object) -> np.ndarray:
        return task(network.take(states), states, renumbered(partition[states]), generator)

    joined = np.full(len(network), NONE)
    with workers(n_jobs) as begin:
        waits = [begin(partial(run, *pair)) for pair in zip(batches, random.spawn(len(batches)))]
        for states, wait in zip(batches, waits):
            own = wait()
            joined[states] = np.where(own == NONE, NONE, own + joined.max() + 1)
    return joined


def best_parts(network: Multiplex, surroundings: float, random: np.random.Generator) -> np.ndarray:
    """A part of a network with this much strength as one group, or in its more clear-cut parts."""
    group = np.zeros(len(network), np.int64)
    around = np.full(len(network), surroundings)
    return _best_parts(network, network.node, group, around, np.array([-np.inf]), MARGIN, random)[1]


def split(graph: Graph, part: np.ndarray, resolutions: tuple[float, ...], random: np.random.Generator) -> np.ndarray:
    """In each part, the partition at the first resolution that divides it: Louvain's, or a better bisection."""
    strength = strengths(graph, part)
    partition = part.copy()
    is_open = np.bincount(part) > 3
    halves = bisection(graph, part, resolutions[0], random)
    for resolution in resolutions:
        if not is_open.any():
            break
        if not is_open.all():
            graph = _only(graph, np.where(is_open[part], part, NONE))
        best = louvain(graph, resolution, random)
        is_better = _modularity(graph, part, halves, resolution) > _modularity(graph, part, best, resolution)
        best = _replaced(best, halves, is_better[part])
        is_divided = is_open & _is_divided(part, best, strength)
        partition = _replaced(partition, best, is_divided[part])
        is_open &= ~is_divided
    return partition


def parts(
    network: Multiplex, partition: np.ndarray, resolutions: tuple[float, ...], random: np.random.Generator
) -> np.ndarray:
    """Each group of state nodes after its ``split``. The copies of a node within a group stay together."""
    has_group = partition != NONE
    vertex = np.full(len(network), NONE)
    node_and_group = network.node * (partition.max() + 1) + partition
    vertex[has_group] = pd.factorize(node_and_group[has_group])[0]
    graph = network.graph(vertex, partition)
    return relabelled(vertex, split(graph, of_groups(vertex, partition), resolutions, random))


def crossing(graph: Graph, part: np.ndarray, partition: np.ndarray) -> np.ndarray:
    """By part, the strength that crosses between its groups, over what the null model expects to."""
    total = np.bincount(part, strengths(graph, part))
    kept, expected = coverage(graph, part, partition)
    is_split = total - expected > 1e-9 * total
    return np.where(is_split, ratio(total - kept, total - expected), 1.0)


def crossing_within(network: Multiplex, coarse: np.ndarray, fine: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By fine group and layer, its strength to the rest of its coarse group, and what a null model there expects."""
    strength = network.inside(coarse)
    volume = network.by_group_and_layer(fine, strength)[:-1]
    of_parent = network.by_group_and_layer(coarse, strength)[of_groups(fine, coarse)]
    between = volume - network.by_group_and_layer(fine, network.inside(fine))[:-1]
    return between, volume * (1 - volume / np.maximum(of_parent, 1e-9))


def restored(network: Multiplex, partition: np.ndarray, start: np.ndarray) -> np.ndarray:
    """A fitted partition at the scale of its start: a group that another absorbed comes back, if it is distinct."""
    is_known = (start != NONE) & (partition != NONE)
    if not is_known.any():
        return partition
    shared = sparse.csr_array((np.ones(is_known.sum()), (start[is_known], partition[is_known])))
    host = row_argmax(shared)
    is_absorbed = row_argmax(shared.T)[host] != np.arange(len(host))
    own = np.where(is_known, start, 0)
    returns = is_known & is_absorbed[own] & (host[own] == partition)
    if not returns.any():
        return partition
    fine = np.where(returns, start + partition.max() + 1, partition)
    between, expected = crossing_within(network, partition, fine)
    ends_between = between.sum(axis=1) + 2  # one edge is added, or any two or three copies could pass
    is_distinct = ends_between <= DISTINCT * expected.sum(axis=1)
    return np.where(returns & is_distinct[fine], fine, partition)


def escape(volume: np.ndarray, inside: np.ndarray, surroundings: np.ndarray) -> np.ndarray:
    """By group, the strength that leaves it, over what would at random in surroundings of that strength."""
    expected = volume * (1 - ratio(volume, surroundings))
    return ratio(volume - inside, np.where(expected > 1e-9 * volume, expected, 0))


def _best_parts(
    network: Multiplex,
    vertex: np.ndarray,
    group: np.ndarray,
    surroundings: np.ndarray,
    to_beat: np.ndarray,
    margin: float,
    random: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """How clear-cut each group or its parts are, whichever are more so, and the partition into those.

    Clear-cut means hard to split (a high crossing) but easy to cut off (a low escape). Parts are not looked into if
    so much escapes them that they could not beat the group, or one that contains it (``to_beat``).
    """
    vertex = renumbered(np.where(group == NONE, NONE, vertex))
    graph = network.graph(vertex, group)
    group_of = of_groups(vertex, group)
    volume = np.bincount(vertex + 1, network.full_strength)[1:]
    around = of_groups(vertex, surroundings)

    def escapes(partition: np.ndarray) -> np.ndarray:
        inside = np.bincount(partition, strengths(graph, partition))
        return escape(np.bincount(partition, volume), inside, of_groups(partition, around))

    cohesion = _cohesion(graph, group_of)
    part_of = split(graph, group_of, SPLITTING, random)
    crossings = np.where(cohesion > 0, crossing(graph, group_of, part_of), 1.0)
    own = crossings * cohesion - escapes(group_of)

    parent = of_groups(part_of, group_of)
    share = ratio(np.bincount(part_of, volume), np.bincount(group_of, volume)[parent])
    to_beat = np.maximum(own, to_beat) + margin
    at_best = 1 - np.bincount(parent, share * escapes(part_of))
    is_open = (crossings < SOLID) & (at_best > to_beat)
    if not is_open.any():
        return own, group

    opened = is_open[parent]
    open_part_of = np.where(opened[part_of], part_of, NONE)
    to_open = renumbered(relabelled(vertex, open_part_of))
    scores, finer = _best_parts(network, vertex, to_open, surroundings, to_beat[parent[opened]], margin, random)
    of_parts = np.bincount(parent[opened], share[opened] * scores, len(own)) - margin
    gives_way = is_open & (of_parts > own)
    is_replaced = np.r_[gives_way, False][group]
    return np.where(gives_way, of_parts, own), _replaced(group, finer, is_replaced)


def _cohesion(graph: Graph, group: np.ndarray) -> np.ndarray:
    """By group, its independent cycles over one a vertex, or over half of a clique's if that is less; at most 1.

    A twig of a tree has no good split and little escapes it, but it is no group.
    """
    n = np.bincount(group)
    cycles = np.bincount(group, np.diff(graph.edges.indptr)) / 2 - n + 1
    enough = ((n - 1) * (n - 2) / 4).clip(n / 5, n)
    return (cycles / enough).clip(0, 1)


def _modularity(graph: Graph, part: np.ndarray, partition: np.ndarray, resolution: float) -> np.ndarray:
    kept, expected = coverage(graph, part, partition)
    return kept - resolution * expected


def _is_divided(part: np.ndarray, partition: np.ndarray, strength: np.ndarray) -> np.ndarray:
    largest = np.zeros(part.max() + 1)
    np.maximum.at(largest, of_groups(partition, part), np.bincount(partition, strength))
    return largest < NEARLY_ALL * np.bincount(part, strength)


def _replaced(partition: np.ndarray, other: np.ndarray, where: np.ndarray) -> np.ndarray:
    return renumbered(np.where(where, other + partition.max() + 1, partition))


def _only(graph: Graph, part: np.ndarray) -> Graph:
    """The graph without the edges of the part ``NONE``."""
    edges = Rows.empty(len(part), graph.edges.indptr[-1] + 1)
    keep_inside(graph.edges, part, edges, np.empty(len(part)))
    return graph._replace(edges=edges)
