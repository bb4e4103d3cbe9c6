"""First guesses for the block model. Each pools some layers, and finds groups of whole nodes in the pool.

Multilayer modularity is the likelihood of nearly that model (Pamfil et al. 2019), so Louvain gives good ones.
"""

from functools import partial

import numpy as np

from ..support.threads import workers
from . import scale, significance
from .consensus import FEWER_RUNS, LOWEST_RESOLUTION, RUNS, consensus
from .events import continued
from .louvain import louvain
from .multiplex import NONE, Multiplex, of_groups, renumbered

MOST_FAMILIES = 12  # each costs a search of the layers that are left


def by_family(network: Multiplex, random: np.random.Generator, n_jobs: int) -> tuple[np.ndarray, np.ndarray]:
    """A partition, and the family of each layer. Layers that do not carry the groups so far are pooled anew.

    Those that then carry groups of their own, and much better, are a new family. Idle layers stay in the first.
    """
    weights, rough = _layer_weights(network, random)
    start = _of_whole_nodes(network.weighed(weights), random, n_jobs)
    family = np.zeros(network.n_layers, np.int64)
    signal = 1 - network.escape(rough)
    is_faint = 3 * signal < signal.max()
    is_left = (network.totals > 0) & (is_faint | ~significance.carries(network, rough))
    while is_left.any() and family.max() + 1 < MOST_FAMILIES:
        states = np.flatnonzero(is_left[network.layer])
        rest = network.take(states)
        weights, rough = _layer_weights(rest, random)
        own_signal = 1 - rest.escape(rough)
        joins = significance.carries(rest, rough) & (own_signal > 3 * signal)
        if not joins.any() or not significance.is_certain(rest, rough, 1.0):
            break
        own = _of_whole_nodes(rest.weighed(weights), random, n_jobs)
        own = np.where(own == NONE, NONE, own + start.max() + 1)
        start[states] = np.where(joins[rest.layer], own, start[states])
        family[joins] = family.max() + 1
        is_left &= ~joins
    return start, family


def by_window(network: Multiplex, width: int, random: np.random.Generator) -> np.ndarray:
    """Groups in each window of so many consecutive layers. One that continues an earlier group has its number."""
    n_windows = -(-network.n_layers // width)
    window = network.layer * n_windows // network.n_layers
    vertex = renumbered(network.node * n_windows + window)
    start = scale.divide(network, vertex, window, network.graph(vertex, window), 1.0, random)
    return continued(network, start, window)


def _layer_weights(network: Multiplex, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each layer's log odds of an edge inside a group, and a partition, each found from the other until they settle."""
    weights = np.ones(network.n_layers)
    for _ in range(5):
        graph = network.weighed(weights).graph(network.node)
        partition = louvain(graph, 1.0, random)[network.node]
        kept, expected = network.coverage(partition)
        within = (kept + 2) / (expected + 2)  # one edge is added to each count, so that none is 0
        between = (network.totals - kept + 2) / (network.totals - expected + 2)
        before = weights
        weights = np.log(within / between).clip(0.01)
        weights /= weights.max()
        if np.abs(weights - before)[network.totals > 0].max() < 0.1:
            break
    return weights, partition


def _of_whole_nodes(network: Multiplex, random: np.random.Generator, n_jobs: int) -> np.ndarray:
    """The consensus of a run at each resolution. Each has a generator of its own, so threads change nothing."""
    one_window = np.zeros(len(network), np.int64)
    graph = network.graph(network.node)
    resolutions = np.linspace(LOWEST_RESOLUTION, 1, FEWER_RUNS if network.is_large else RUNS)

    def run(resolution: float, generator: np.random.Generator, _: object) -> np.ndarray:
        partition = scale.divide(network, network.node, one_window, graph, resolution, generator)
        return of_groups(network.node, partition)

    with workers(n_jobs) as begin:
        waits = [begin(partial(run, *pair)) for pair in zip(resolutions, random.spawn(len(resolutions)))]
        return consensus([wait() for wait in waits])[network.node]
