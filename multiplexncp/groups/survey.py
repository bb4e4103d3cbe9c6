"""What is worked out once for a network, and the surroundings of a seed within it."""

import threading
import warnings
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ..kernels.diffusion import GAMMA, diffusion
from ..networks.labels import StateIndex
from ..networks.network import EdgeMatrices, MultilayerNetwork
from ..walks.arrays import WalkArrays, ratio
from ..walks.rules import classical_walk, relaxed_walk
from ..walks.selection import Seed
from ..walks.walk import Walk
from . import chance
from .patch import Patch, renumbered
from .reading import Reading, read

RELAX_RATE = 0.5  # of the walk under which a group's conductance is given; the search does not use it
_surveys: WeakKeyDictionary[MultilayerNetwork, "Survey"] = WeakKeyDictionary()


def survey_of(net: MultilayerNetwork) -> "Survey":
    """The network's survey. It lives as long as the network, so only the first call costs as much as the network."""
    if not isinstance(net, MultilayerNetwork):
        hint = " For a walk, pass walk.network, and walk=walk." if isinstance(net, Walk) else ""
        raise TypeError(f"net must be a MultilayerNetwork, such as mx.read gives, not {type(net).__name__}.{hint}")
    if net not in _surveys:
        _surveys[net] = Survey(net)
    return _surveys[net]


class Survey:
    """A network as the search sees it: undirected, without self-loops, and with each layer in units of one tie.

    Edges that join different nodes in different layers form one more layer. So the survey has a numbering of its
    own, ``index``: ``place`` leads to it from the network's, and ``own`` leads back (-1 in the extra layer).
    """

    def __init__(self, net: MultilayerNetwork) -> None:
        within, between = (edges + edges.T if net.directed else edges for edges in net.edges[:2])
        index, links = net.index, between.tocoo()
        links.data = links.data * (index.node_of[links.row] != index.node_of[links.col])
        links.eliminate_zeros()
        self.index, self.place = _with_extra_layer(index, np.unique(index.node_of[links.row]))
        self.own = np.full(len(self.index), -1)
        self.own[self.place] = np.arange(len(index))

        ties = sparse.csr_array(within - sparse.diags_array(within.diagonal()))
        if links.nnz:
            edges, last = ties.tocoo(), self.index.first[index.node_of + 1] - 1
            ends = [np.r_[self.place[a], last[b]] for a, b in zip(edges.coords, links.coords)]
            ties = sparse.csr_array((np.r_[edges.data, links.data], ends), (len(self.index),) * 2)
        self.whole = _in_units_of_one_tie(ties, self.index)
        copy_of = self.index.copy_of()
        self.pooled = sparse.csr_array(copy_of.T @ self.whole.ties @ copy_of)
        self.spread = chance.dispersion(self.pooled) if self.pooled.nnz else 1.0

        undirected = replace(net, edges=EdgeMatrices(within, between, np.zeros(net.n_layers, bool)))
        with warnings.catch_warnings(action="ignore"):  # they are about profiles
            walk = classical_walk(undirected) if links.nnz or not within.nnz else relaxed_walk(undirected, RELAX_RATE)
        self._walk = walk.kind, walk.parameters, walk.arrays  # not the walk, which would keep the network alive
        self._reading: tuple[int, sparse.csr_array | None, Reading] | None = None
        self._lock = threading.Lock()

    def walk(self, net: MultilayerNetwork) -> Walk:
        """The walk of the groups' conductances, which takes every edge both ways."""
        return Walk(net, *self._walk)

    def flows(self, walk: Walk) -> sparse.csr_array:
        """The flows of a walk that the user has fixed, in this survey's numbering."""
        if "group flows" not in walk.arrays.cache:
            ties = walk.arrays.ties()[0].tocoo()
            ends = self.place[ties.row], self.place[ties.col]
            walk.arrays.cache["group flows"] = sparse.csr_array((ties.data, ends), self.whole.ties.shape)
        return walk.arrays.cache["group flows"]

    def read_all(self, rng: int, n_jobs: int, flows: sparse.csr_array | None = None) -> Reading:
        """The reading of the whole network. The latest is kept, since all seeds share it."""
        with self._lock:
            if not self._reading or self._reading[0] != rng or self._reading[1] is not flows:
                self._reading = rng, flows, read(self.whole, self.spread, rng, n_jobs, flows)
            return self._reading[2]

    @cached_property
    def _pooled_walk(self) -> WalkArrays:
        """The ordinary walk on the nodes, with the layers added up."""
        n, strength = self.whole.n_nodes, self.pooled.sum(axis=1)
        index = StateIndex(self.index.nodes, [0], np.arange(n, dtype=np.int32), np.zeros(n, np.int32))
        walk = WalkArrays(index, self.pooled, 1.0 * (strength > 0), np.zeros(n), np.zeros(n), True, False)
        walk.volume = strength / (strength.mean() or 1)
        return walk

    def surroundings(self, seed: np.ndarray, size: int) -> Patch:
        """The ``size`` nodes that ACLcut ranks highest for some seed nodes, less those on the rim."""
        walk, epsilons = self._pooled_walk, np.geomspace(1 / size, 1e-14, 48)
        ranked = start = seed[walk.volume[seed] > 0].astype(np.int32)
        with diffusion(walk, "float64") as run:
            for level in range(1, len(epsilons) + 1 if len(start) else 0, 2):
                wanted = np.arange(level)[:, None] == level - 1
                found, _ = run.run([Seed.even(start)], epsilons, GAMMA, wanted, size, local=True, connected=False)
                ranked = found[-1].order if found else ranked
                if len(ranked) >= size or not np.setdiff1d(self.pooled[ranked].indices, ranked).size:
                    break
        nodes = np.union1d(ranked, seed)
        patch = self.whole.take(copies_of(self.index, nodes))
        # A node with most of its ties out of sight would be put in whichever group holds the rest.
        is_seed, nearest = np.isin(nodes, seed), np.isin(nodes, ranked[:32])
        inside = ratio(np.bincount(patch.node, patch.strength), np.bincount(patch.node, patch.full))
        stays = is_seed | (inside >= 0.5 * np.median(inside[nearest | is_seed]))
        return patch.take(np.flatnonzero(stays[patch.node]))


def copies_of(index: StateIndex, nodes: np.ndarray) -> np.ndarray:
    """All the state nodes of these nodes."""
    counts = index.first[nodes + 1] - index.first[nodes]
    return np.repeat(index.first[nodes + 1] - np.cumsum(counts), counts) + np.arange(counts.sum())


def _with_extra_layer(index: StateIndex, nodes: np.ndarray) -> tuple[StateIndex, np.ndarray]:
    """The index with a copy of these nodes in one more layer, and where each of the old state nodes now stands."""
    at = index.first[nodes + 1]
    node_of, layer_of = np.insert(index.node_of, at, nodes), np.insert(index.layer_of, at, len(index.layers))
    wider = StateIndex(index.nodes, [*index.layers, None], node_of, layer_of)
    return wider, np.flatnonzero(layer_of < len(index.layers))


def _in_units_of_one_tie(ties: sparse.csr_array, index: StateIndex) -> Patch:
    """The whole network's patch. Each layer's weights add up to its effective number of ties (Kish 1965).

    If that number is under half of its ties, a few heavy ones, such as those of best friends, would decide alone. The
    weights are then raised to a power below 1 that brings it up to half.
    """
    layer = index.layer_of.astype(np.int64)
    of_tie = np.repeat(layer, np.diff(ties.indptr))
    largest = np.zeros(layer.max() + 1)
    np.maximum.at(largest, of_tie, ties.data)
    weight = ties.data / largest[of_tie]  # so that squares cannot overflow
    while True:
        total = np.bincount(of_tie, weight)
        unit = ratio(total, np.bincount(of_tie, weight**2))
        uneven = total * unit < np.bincount(of_tie, weight > 0) / 2
        if not uneven.any():
            break
        weight[uneven[of_tie]] **= 0.9
    ties = sparse.csr_array((weight * unit[of_tie], ties.indices, ties.indptr), ties.shape)
    return Patch(ties, np.arange(len(index)), renumbered(index.node_of), layer, ties.sum(axis=1))
