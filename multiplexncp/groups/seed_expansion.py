"""A seed's group in a large network, at a cost that follows the group and not the network.

1. ACLcut pushes from the seed and sweeps, on the layers added up: the relaxed walk with r = 1.
2. The best sweep set is taken at its ``scale``, as Louvain's groups are in a cover.
3. From that start the block model is fitted to a *patch*: the set, its surroundings, and one node for all the rest.

The push goes further while the sweep is still falling steeply at its end. Where every sweep set loses most of its
edges, or the group is faint or fleeting, only the whole network can tell what the group is.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..kernels.diffusion import diffusion
from ..walks.seed_sets import Seed
from ..walks.transitions import WalkArrays
from . import scale
from .group import standing
from .inference import infer
from .louvain import louvain
from .membership import Membership
from .multiplex import NONE, Multiplex, commonest, of_groups, ranges
from .prepared import Prepared

GAMMA = 0.99  # ranks as the paper's 0.998 does, in half the time
LOOK_NODES = 4096  # the first push ranks so many nodes,
LOOK_ENDS = 120_000  # or fewer if they would have more edge ends
FURTHER = 4  # each later push ranks so many times more
STEEP = 1.25  # a sweep whose sets keep so many times more at twice the size has not reached the group's end
CLEAR = 0.55  # the escape below which a sweep set is a good enough start
FAINT = 0.25  # a layer keeps a group faintly below this share; at most this share of its strength may be in such layers
FLEETING = 0.5  # a group with a smaller share of its nodes' copies is blurred by adding the layers up
SURROUNDINGS = 3  # a patch has so many times the nodes of the set,
FEWEST = 128  # and at least these


class Part(NamedTuple):
    """Some rising state nodes of the multiplex, and their groups."""

    states: np.ndarray
    membership: Membership

    def groups_of(self, states: np.ndarray) -> np.ndarray:
        return self.membership.partition[np.searchsorted(self.states, states)]

    def members_of(self, *groups: int) -> tuple[np.ndarray, np.ndarray]:
        members, chances = self.membership.members_of(*groups)
        return self.states[members], chances


def expand(prepared: Prepared, seed: np.ndarray, coupling: str, rng: int) -> Part | None:
    """The groups around some state nodes of the multiplex, or ``None`` if it takes the whole network to tell."""
    network = prepared.network
    sources = _sources(network, seed)
    ranked, n_best, escape = _best_sweep_set(prepared, sources)
    if escape > CLEAR:
        return None
    part = _fitted(network, seed, sources, ranked, n_best, prepared.coupling(coupling), rng)
    group = commonest(np.zeros_like(seed), part.groups_of(seed))[0]
    members = part.members_of(group)[0] if group != NONE else seed
    strength, kept, _, evidence = standing(prepared, members)
    if evidence <= 1 and not prepared.stands_out:
        return Part(part.states, Membership.empty(part.membership.network))
    is_faint = strength[kept < FAINT * strength].sum() > FAINT * strength.sum()
    copies = ranges(network.first, np.unique(network.node[members]))
    is_fleeting = len(members) < FLEETING * len(copies)
    return None if is_faint or is_fleeting else part


def _best_sweep_set(prepared: Prepared, sources: np.ndarray) -> tuple[np.ndarray, int, float]:
    """A ranking, the size of its prefix with the lowest escape, and that escape."""
    network = prepared.network
    size = min(LOOK_NODES, LOOK_ENDS * network.n_nodes // network.adjacency.nnz + FEWEST)
    while True:
        ranked, escape = sweep(prepared.pooled_walk, sources, size)
        best = int(escape[: size * 3 // 4].argmin())  # the last quarter is left as surroundings
        if best <= size // 2 or 1 - escape[best] < STEEP * (1 - escape[best // 2]):
            return ranked, best + 1, escape[best]
        size *= FURTHER


def sweep(walk: WalkArrays, sources: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """ACLcut's ranking of up to ``size`` nodes around some sources, and the escape of each prefix."""
    ranked = sources
    escape = np.zeros(1)
    seed = Seed.even(sources[walk.volume[sources] > 0].astype(np.int32))
    epsilons = np.geomspace(1, 2**-12, 13) / size if len(seed.states) else np.zeros(0)
    one_level = np.ones((1, 1), bool)
    with diffusion(walk, "float32") as push:
        for epsilon in epsilons:
            sweeps, _ = push.run([seed], np.array([epsilon]), GAMMA, one_level, size, local=True, connected=False)
            if not sweeps:
                continue
            ranked = sweeps[0].order.astype(np.int64)
            volume_share = np.cumsum(walk.volume[ranked]) / (2 * walk.half)
            escape = sweeps[0].conductance / (1 - volume_share)
            if len(ranked) >= size or escape[-1] < 1e-9 or volume_share[-1] > 0.45:  # a sweep stops at half
                break
    return ranked, escape


def closest_outsider(network: Multiplex, members: np.ndarray) -> np.ndarray:
    """The state node outside a set whose edges lean on it most, in an array that is empty if none does."""
    edges = network.adjacency[members]
    neighbours, place = np.unique(edges.indices, return_inverse=True)
    leaning = np.bincount(place, edges.data) ** 2 / network.strength[neighbours]
    is_outside = ~np.isin(network.node[neighbours], network.node[members])
    return neighbours[is_outside][np.argsort(-leaning[is_outside], kind="stable")[:1]].astype(np.int64)


def _sources(network: Multiplex, seed: np.ndarray) -> np.ndarray:
    """Where the push begins: at the seed's nodes, or for a single copy at its neighbours in its own layer."""
    nodes = np.unique(network.node[seed])
    neighbours = network.node[network.adjacency[seed].indices]
    is_one_copy = len(seed) == 1 < len(ranges(network.first, nodes))
    return neighbours[:FEWEST] if is_one_copy and len(neighbours) else nodes


def _fitted(
    network: Multiplex, seed: np.ndarray, sources: np.ndarray, ranked: np.ndarray, n_best: int, coupling: str, rng: int
) -> Part:
    """The model, fitted around the ``n_best`` first nodes of a ranking."""
    random = np.random.default_rng(rng)
    swept = np.union1d(ranked[:n_best], sources)
    inner = network.take(ranges(network.first, swept))
    part = of_groups(inner.node, scale.best_parts(inner, network.totals.sum(), random))
    own = swept[part == np.bincount(part[np.searchsorted(swept, sources)]).argmax()]

    surroundings = ranked[: max(SURROUNDINGS * len(own), FEWEST)]
    nodes = np.unique(np.r_[own, surroundings, network.node[seed]])
    states = ranges(network.first, nodes)
    inner = network.take(states)
    if len(own) == len(nodes):  # a whole component, with nothing to tell it from
        return Part(states, Membership.certain(inner, np.zeros(len(inner), np.int64)).by_size())
    patch = _with_rest(inner)
    start = _start(patch, np.searchsorted(nodes, own), np.searchsorted(states, seed), random)
    return Part(states, infer(patch, coupling, rng, start=start).without_rest(inner))


def _with_rest(inner: Multiplex) -> Multiplex:
    """A part of a network and one more node, at which all the edges that leave the part end."""
    leaving = inner.full_strength - inner.strength
    leaving[leaving < 1e-9 * inner.full_strength] = 0
    layers, copy = np.unique(inner.layer, return_inverse=True)
    to_rest = sparse.csr_array((leaving, (np.arange(len(inner)), copy)))
    to_rest.eliminate_zeros()
    no_loops = sparse.csr_array((len(layers), len(layers)))
    adjacency = sparse.block_array([[inner.adjacency, to_rest], [to_rest.T.tocsr(), no_loops]], format="csr")
    node = np.r_[inner.node, np.full(len(layers), inner.n_nodes)]
    return Multiplex(adjacency, node, np.r_[inner.layer, layers], inner.n_layers, adjacency.sum(axis=1), True)


def _start(patch: Multiplex, own: np.ndarray, seed: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The seed's set is one group. So is each other that Louvain finds next to the seed, and so is all the rest."""
    start = louvain(patch.graph(patch.node), 1.0, random) + 2
    beside = start[patch.node[patch.adjacency[seed].indices]]
    start[~np.isin(start, beside) | (start == start[-1])] = 1
    start[own] = 0
    return start[patch.node]
