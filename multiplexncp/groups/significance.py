"""The test of significance. A search finds groups in any network, so could luck have made these?"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import gammaln, rel_entr

from ..kernels import rewiring
from .louvain import louvain
from .multiplex import Multiplex, of_groups

CARRIES = 4.5  # the surprise at which a layer counts as carrying a group: about three standard deviations
DENSE = 50  # edges a node, above which the bound is close enough to need no shuffles
SHUFFLES = 16  # a network must beat so many shuffles,
DEVIATIONS = 4.0  # and their mean by so many standard deviations


def surprise(kept: np.ndarray, chance: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """By layer, minus the log of Chernoff's bound on the probability that chance keeps as much within the groups."""
    lost = np.maximum(totals - kept, 0)
    lost_by_chance = np.maximum(totals - chance, 1e-12)
    divergence = rel_entr(kept, chance) + rel_entr(lost, lost_by_chance)
    return np.where(kept > chance, divergence, 0) / 2  # an edge has two ends


def carries(network: Multiplex, partition: np.ndarray) -> np.ndarray:
    """Whether each layer keeps clearly more within these groups than the null model expects."""
    return surprise(*network.coverage(partition), network.totals) >= CARRIES


def set_surprise(kept: np.ndarray, strength: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """The same for one set, from the edges inside it, on its boundary and outside it."""
    share = np.divide(strength, totals, out=np.zeros(len(totals)), where=totals > 0)
    rest = 1 - share
    boundary = 2 * (strength - kept)
    seen = np.array([kept, boundary, totals - boundary - kept]).clip(0)
    expected = totals * np.array([share**2, 2 * share * rest, rest**2])
    return np.where(kept > expected[0], rel_entr(seen, expected.clip(1e-12)).sum(axis=0), 0) / 2


def choices(sizes: np.ndarray) -> float:
    """The log of the number of ways to form groups of these sizes. A search might have tried them all."""
    return float(gammaln(sizes.sum() + 1) - gammaln(sizes + 1).sum())


def dispersion(network: Multiplex) -> float:
    """The variance of the edges between nodes, over their mean: 1 for independent sparse ones, 2 if all come twice."""
    pooled = network.pooled
    strength = pooled.sum(axis=1)
    total = strength.sum()
    if not total:
        return 1.0
    seen_squared = (pooled.data**2).sum()
    seen_by_expected = strength @ (pooled @ strength) / total
    expected_squared = (strength @ strength / total) ** 2
    squares = seen_squared - 2 * seen_by_expected + expected_squared
    return max(float(squares / total), 1e-3)


def stands_out(network: Multiplex, partition: np.ndarray, random: np.random.Generator) -> bool:
    """Whether a partition of whole nodes rules out luck. The block model's evidence misses it in small networks."""
    return is_certain(network, partition, max(dispersion(network), 1)) or beats_shuffles(network, random)


def is_certain(network: Multiplex, partition: np.ndarray, spread: float) -> bool:
    """Whether a partition is more surprising than the number of partitions can explain, at this ``dispersion``."""
    sizes = np.bincount(of_groups(network.node, partition) + 1)
    by_layer = surprise(*network.coverage(partition), network.totals)
    return bool(by_layer.sum() / spread > choices(sizes) + 1e-9)


def beats_shuffles(network: Multiplex, random: np.random.Generator) -> bool:
    """Whether the search does clearly worse on shuffled copies. On sparse networks this sees more than the bound."""
    if network.adjacency.nnz > DENSE * network.n_nodes:
        return False

    def modularity(each: Multiplex) -> float:
        kept, chance = each.coverage(louvain(each.graph(each.node), 1.0, random)[each.node])
        return (kept - chance).sum()

    own = np.mean([modularity(network) for _ in range(3)])
    theirs = []
    for _ in range(SHUFFLES):
        theirs.append(modularity(shuffled(network, random)))
        if theirs[-1] >= own:
            return False
    return bool(own - np.mean(theirs) > DEVIATIONS * np.std(theirs, ddof=1))


def shuffled(network: Multiplex, random: np.random.Generator) -> Multiplex:
    """The network with each layer rewired at random. Every state node keeps its degree."""
    edges = sparse.triu(network.adjacency).tocoo()
    order = np.argsort(network.layer[edges.row], kind="stable")
    tail = edges.row[order].astype(np.int64)
    head = edges.col[order].astype(np.int64)
    layer = network.layer[tail]
    first = np.tile(np.arange(len(tail)), 3)
    counts = np.bincount(layer)
    second = (np.cumsum(counts) - counts)[layer[first]] + random.integers(counts[layer[first]])
    rewiring.swap_ends(tail, head, first, second)
    half = sparse.csr_array((edges.data[order], (tail, head)), network.adjacency.shape)
    return replace(network, adjacency=half + half.T)
