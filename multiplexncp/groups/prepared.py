"""What is worked out once for a network, and shared by its cover and all its seeds."""

import threading
import warnings
from dataclasses import replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ..networks.labels import StateIndex
from ..networks.network import EdgeMatrices, MultilayerNetwork
from ..networks.order import natural_order
from ..support import checks
from ..walks.classical import classical_walk
from ..walks.relaxed import relaxed_walk
from ..walks.transitions import WalkArrays
from ..walks.walk import Walk
from . import null_model, significance
from .inference import COUPLINGS, infer
from .louvain import louvain
from .membership import Membership

RELAX_RATE = 0.5  # of the walk under which a group's conductance is given; the search does not use it
_prepared: WeakKeyDictionary[MultilayerNetwork, dict[bool, "Prepared"]] = WeakKeyDictionary()


def prepare(net: MultilayerNetwork, coupling: str) -> "Prepared":
    """It lives as long as the network, so only the first call costs as much as the network."""
    if not isinstance(net, MultilayerNetwork):
        checks.refuse_igraph(net)
        hint = " For a walk, pass walk.network, and walk=walk." if isinstance(net, Walk) else ""
        raise TypeError(f"net must be a MultilayerNetwork, such as mx.read gives, not {type(net).__name__}.{hint}")
    if coupling not in COUPLINGS:
        raise ValueError(
            f"coupling cannot be {coupling!r}. Choose 'auto', 'ordinal' for layers in time, "
            "or 'categorical' for layers without an order. Its strength is always learnt."
        )
    is_ordinal = coupling == "ordinal"
    known = _prepared.setdefault(net, {})
    if is_ordinal not in known:
        if net.is_reweighted:
            checks.warn(
                "The factors of reweight do not count for groups: the model learns how much each layer carries, "
                "as cover.layers() shows. To leave a layer out, give it the factor 0."
            )
        known[is_ordinal] = Prepared(net, is_ordinal)
    return known[is_ordinal]


class Prepared:
    """A network's multiplex, and the ways between the two. It does not hold the network, which could then never go.

    Layers stay in their order if that is asked for, or if their names have one. Otherwise they are sorted by name.
    Layers that are mostly stars are pooled, unless their order is asked for.
    """

    def __init__(self, net: MultilayerNetwork, is_ordinal: bool) -> None:
        self.index = net.index
        self.is_pooled = net.n_layers > 1 and not is_ordinal and null_model.mostly_stars(net)
        self.is_ordered = is_ordinal or natural_order(net.index.layers) is not None
        apart = np.arange(net.n_layers) if self.is_ordered else null_model.ranks(net.index.layers)
        self.layer_place = np.zeros_like(apart) if self.is_pooled else apart
        self.network, self.place = null_model.to_multiplex(net, self.layer_place)
        self._walk: tuple[Any, ...] | None = None
        self._memberships: dict[tuple[Any, ...], Membership] = {}
        self._lock = threading.RLock()

    def coupling(self, asked: str) -> str:
        """The coupling to search under. An order that the layers' names do not show is used only if asked for."""
        return asked if self.is_ordered else "categorical"

    def membership(self, coupling: str, rng: int, scale: int = 0, n_jobs: int = 1) -> Membership:
        """The groups of the whole network. Those of the latest ``coupling`` and ``rng`` are kept."""
        with self._lock:
            if (coupling, rng, 0) not in self._memberships:
                self._memberships = {(coupling, rng, 0): infer(self.network, self.coupling(coupling), rng, n_jobs)}
            if (coupling, rng, scale) not in self._memberships:
                nearer = self.membership(coupling, rng, scale - int(np.sign(scale)))
                step = nearer.wider if scale > 0 else nearer.tighter
                self._memberships[coupling, rng, scale] = step() if nearer.n_groups else nearer
            return self._memberships[coupling, rng, scale]

    def own(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The network's state nodes behind those of the multiplex, and for each its position in ``states``."""
        rows = self._owners[states]
        return rows.indices.astype(np.int64), np.repeat(np.arange(len(states)), np.diff(rows.indptr))

    @cached_property
    def _owners(self) -> sparse.csr_array:
        states = np.arange(len(self.place))
        return sparse.csr_array((np.ones(len(states), bool), (self.place, states)), (len(self.network), len(states)))

    @cached_property
    def dispersion(self) -> float:
        return significance.dispersion(self.network)

    @cached_property
    def stands_out(self) -> bool:
        """Whether the network has groups at all. Only a seed whose own group could be luck needs to know."""
        random = np.random.default_rng(0)
        partition = louvain(self.network.graph(self.network.node), 1.0, random)[self.network.node]
        return significance.stands_out(self.network, partition, random)

    def walk(self, net: MultilayerNetwork) -> Walk:
        """The walk of the groups' conductances, which takes every edge both ways."""
        with self._lock:
            if self._walk is None:
                within, between = null_model.both_ways(net)
                undirected = replace(net, edges=EdgeMatrices(within, between, np.zeros(net.n_layers, bool)))
                has_extra_layer = self.network.n_layers > self.layer_place.max() + 1
                with warnings.catch_warnings(action="ignore"):  # they are about profiles
                    is_classical = has_extra_layer or not within.nnz
                    walk = classical_walk(undirected) if is_classical else relaxed_walk(undirected, RELAX_RATE)
                self._walk = walk.kind, walk.parameters, walk.arrays
        return Walk(net, *self._walk)

    def flows(self, walk: Walk) -> sparse.csr_array:
        """The flows of a walk that the user has fixed, between the state nodes of the multiplex."""
        key = "group flows", self.is_pooled, self.is_ordered
        if key not in walk.arrays.cache:
            flows = walk.arrays.ties()[0].tocoo()
            ends = self.place[flows.row], self.place[flows.col]
            walk.arrays.cache[key] = sparse.csr_array((flows.data, ends), self.network.adjacency.shape)
        return walk.arrays.cache[key]

    @cached_property
    def pooled_walk(self) -> WalkArrays:
        """The ordinary walk on the nodes of the multiplex, with the layers added up."""
        pooled = self.network.pooled
        n = self.network.n_nodes
        strength = pooled.sum(axis=1)
        index = StateIndex(list(range(n)), [0], np.arange(n, dtype=np.int32), np.zeros(n, np.int32))
        walk = WalkArrays(index, pooled, 1.0 * (strength > 0), np.zeros(n), np.zeros(n), True, False)
        walk.volume = strength / (strength.mean() or 1)
        return walk
