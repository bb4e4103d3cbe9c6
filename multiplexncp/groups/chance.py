"""Could luck have made these groups? A search finds groups in any network, so finding some proves nothing."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import gammaln, rel_entr

from ..kernels import joining
from .dividing import louvain
from .patch import Patch

CARRIES = 4.5  # the surprise at which a layer counts as carrying a group: about three standard deviations
DENSE = 50  # ties a node, above which the bound is close enough to need no shuffles
SHUFFLES, DEVIATIONS = 16, 4.0  # a network must beat this many shuffles, and their mean by so many deviations


def surprise(kept: np.ndarray, chance: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """By layer, minus the log of Chernoff's bound on the probability that chance keeps as much within the groups."""
    lost, lost_by_chance = np.maximum(totals - kept, 0), np.maximum(totals - chance, 1e-12)
    return np.where(kept > chance, rel_entr(kept, chance) + rel_entr(lost, lost_by_chance), 0) / 2  # a tie has 2 ends


def set_surprise(kept: np.ndarray, strength: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """The same for one set, from the ties inside it, on its boundary and outside it."""
    share = np.divide(strength, totals, out=np.zeros(len(totals)), where=totals > 0)
    seen = np.array([kept, 2 * (strength - kept), totals - 2 * strength + kept]).clip(0)
    expected = totals * np.array([share**2, 2 * share * (1 - share), (1 - share) ** 2])
    return np.where(kept > expected[0], rel_entr(seen, expected.clip(1e-12)).sum(axis=0), 0) / 2


def choices(sizes: np.ndarray) -> float:
    """The log of the number of ways to form groups of these sizes. A search might have tried them all."""
    return float(gammaln(sizes.sum() + 1) - gammaln(sizes + 1).sum())


def dispersion(ties: sparse.csr_array) -> float:
    """The variance of the ties between nodes, over their mean: 1 for independent sparse ties, 2 if all come twice."""
    strength = ties.sum(axis=1)
    total = strength.sum()
    squares = (ties.data**2).sum() - 2 * strength @ ties @ strength / total + (strength @ strength / total) ** 2
    return max(float(squares / total), 1e-3)


def is_certain(patch: Patch, grouping: np.ndarray, spread: float) -> bool:
    """Whether a grouping is more surprising than the number of groupings can explain, at this ``dispersion``."""
    sizes = np.bincount(grouping[np.flatnonzero(np.diff(patch.node, prepend=-1))])
    return bool(surprise(*patch.kept(grouping), patch.totals).sum() / spread > choices(sizes) + 1e-9)


def beats_shuffles(patch: Patch, random: np.random.Generator) -> bool:
    """Whether the search does clearly worse on shuffled copies. On sparse networks this sees more than the bound."""
    if patch.ties.nnz > DENSE * patch.n_nodes:
        return False

    def modularity(each: Patch) -> float:
        kept, chance = each.kept(louvain(each, 1.0, random))
        return (kept - chance).sum()

    own, theirs = np.mean([modularity(patch) for _ in range(3)]), []
    for _ in range(SHUFFLES):
        theirs.append(modularity(shuffled(patch, random)))
        if theirs[-1] >= own:
            return False
    return bool(own - np.mean(theirs) > DEVIATIONS * np.std(theirs, ddof=1))


def shuffled(patch: Patch, random: np.random.Generator) -> Patch:
    """The patch with each layer rewired at random. Every state node keeps its number of ties."""
    edges = sparse.triu(patch.ties).tocoo()
    order = np.argsort(patch.layer[edges.row], kind="stable")
    tail, head = edges.row[order].astype(np.int64), edges.col[order].astype(np.int64)
    layer, first = patch.layer[tail], np.tile(np.arange(len(tail)), 3)
    counts = np.bincount(layer)
    second = (np.cumsum(counts) - counts)[layer[first]] + random.integers(counts[layer[first]])
    joining.swap_ends(tail, head, first, second)
    half = sparse.csr_array((edges.data[order], (tail, head)), patch.ties.shape)
    return replace(patch, ties=half + half.T)
