"""Random walks on a multilayer network, held in factored form.

Every walk here takes a step from state node ``u`` in one of three ways::

    stay[u]    follow one of u's own edges, in proportion to weight
    relax[u]   follow one of the edges of any copy of u's node, in proportion to weight
    hop[u]     move to one given other copy of u's node (so this chance counts once for each other copy)

Three numbers a state node, beside the network's edges, thus replace a transition matrix that would repeat a
node's edges for each of its layers.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from . import checks
from .display import Summarised
from .labels import StateNode, as_items
from .network import MultilayerNetwork, components

TELEPORTATION = 0.05


@dataclass(eq=False, repr=False)
class Walk(Summarised):
    """A random walk, from ``classical_walk``, ``relaxed_walk`` or ``physical_walk``.

    Attributes
    ----------
    network : MultilayerNetwork
    kind : str
        ``"classical"``, ``"relaxed"`` or ``"physical"``.
    parameters : dict
        The arguments that made it.
    """

    network: MultilayerNetwork
    kind: str
    parameters: dict[str, Any]
    # Arrays run over all the network's state nodes. Those left out of the walk have volume 0: no walker
    # arrives there, but their other copies still relax along their edges.
    _edges: sparse.csr_array
    _stay: np.ndarray
    _relax: np.ndarray
    _hop: np.ndarray
    _symmetric: bool
    _volume: np.ndarray = field(init=False)
    _cache: dict[Any, Any] = field(init=False, default_factory=dict)

    @cached_property
    def state_nodes(self) -> list[StateNode]:
        """``(node, layer)`` labels, in the order of ``volumes`` and of the transition matrix."""
        return self.network._index.labels(self._kept)

    @property
    def volumes(self) -> np.ndarray:
        """The stationary distribution (or PageRank), scaled to a mean of 1."""
        return self._volume[self._kept]

    def transition_matrix(self) -> sparse.csr_array:
        """``P[u, w]``, the probability of a step from u to w. A row sums to 1 unless flow is lost at a sink."""
        return self._transitions()[self._kept][:, self._kept]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_cache": {}}  # workspaces stay behind when a walk travels to a cluster

    @cached_property
    def _kept(self) -> np.ndarray:
        return np.flatnonzero(self._volume > 0)

    @cached_property
    def _half(self) -> float:
        """The most volume that a community may have, with room for rounding at exactly half."""
        return float(self._volume.sum()) / 2 * (1 + 1e-12)

    @cached_property
    def _strength(self) -> np.ndarray:
        return self._edges.sum(axis=1)

    @cached_property
    def _node_strength(self) -> np.ndarray:
        return _over_copies(self.network, self._strength)

    @cached_property
    def _rates(self) -> tuple[np.ndarray, np.ndarray]:
        """The chances of staying and of relaxing, for each unit of edge weight."""
        return ratio(self._stay, self._strength), ratio(self._relax, self._node_strength)

    @cached_property
    def _outflow(self) -> np.ndarray:
        """All the flow that departs from each state node. What leaks away at a sink is not part of it."""
        if self.parameters["dangling"] == "teleport":
            return self._volume
        others = _over_copies(self.network, np.ones(len(self._hop))) - 1
        return self._volume * (self._stay + self._relax + others * self._hop)

    def _step(self, mass: np.ndarray) -> np.ndarray:
        """``mass @ P``, without forming ``P``."""
        stay, relax = self._rates
        along_edges = (stay * mass + _over_copies(self.network, relax * mass)) @ self._edges
        return along_edges + _over_copies(self.network, self._hop * mass) - self._hop * mass

    def _transitions(self) -> sparse.csr_array:
        copy_of, (stay, relax), diagonal = self.network._copy_of(), self._rates, sparse.diags_array
        steps = diagonal(stay) @ self._edges + diagonal(relax) @ copy_of @ (copy_of.T @ self._edges)
        steps = sparse.csr_array(steps + (diagonal(self._hop) @ copy_of @ copy_of.T - diagonal(self._hop)))
        steps.eliminate_zeros()
        return steps

    def _ties(self) -> tuple[sparse.csr_array, np.ndarray]:
        """The flow between distinct state nodes, both ways summed, and the flow from each to itself."""
        flow = sparse.diags_array(self._volume) @ self._transitions()
        loops = flow.diagonal()
        return sparse.csr_array(flow + flow.T - sparse.diags_array(2 * loops)), loops

    def _pagerank(self, restart: np.ndarray, gamma: float) -> np.ndarray:
        """Solve ``p = gamma * p @ P + (1 - gamma) * restart``."""
        # The series below needs about 37 / (1 - gamma) terms, but the factors of a large network fill in.
        if gamma > (0.99 if len(restart) < 3000 else 0.9995):
            return self._solver(gamma)((1 - gamma) * restart)
        total, term = np.zeros(len(restart)), (1 - gamma) * restart
        while term.sum() > 1e-16 * restart.sum():
            total, term = total + term, gamma * self._step(term)
        return total

    def _solver(self, gamma: float) -> Any:
        system = sparse.eye_array(len(self._stay)) - gamma * self._transitions().T
        return splu(sparse.csc_array(system), permc_spec="MMD_AT_PLUS_A").solve

    def _find(self, selection: Any, skip_left_out: bool = False) -> np.ndarray:
        """The indices of a state node, a node or a list of either. A node stands for its copies in the walk."""
        found = [np.zeros(0, int)]
        for item in as_items(selection):
            copies = self.network._index.copies(item)
            found.append(copies[self._volume[copies] > 0])
            if not len(found[-1]) and not skip_left_out:
                raise ValueError(
                    f"{item!r} is left out of the walk: no edge leads to it (it has no in-strength), so it has "
                    "no volume. Choose one of walk.state_nodes."
                )
        indices = np.unique(np.concatenate(found)).astype(np.int32)
        if not len(indices):
            raise ValueError("The set is empty, or has no volume. Give at least one of walk.state_nodes.")
        return indices

    def __str__(self) -> str:
        return describe(self.kind, self.parameters)

    def _summary(self) -> dict[str, object]:
        left_out = self.network.n_state_nodes - len(self._kept)
        size = f"{len(self._kept)}" + (f" ({left_out} with no volume left out)" if left_out else "")
        directed = {name: self.parameters[name] for name in ("teleportation", "dangling")}
        return {"walk": str(self), "state nodes": size, **(directed if self.network.directed else {})}


def describe(kind: str, parameters: dict[str, Any]) -> str:
    """A walk's name for legends and tables, such as ``relaxed, r = 0.1``."""
    shown = [
        f"{sign} = {parameters[name]:g}"
        for name, sign in (("omega", "ω"), ("r", "r"))
        if parameters.get(name) is not None
    ]
    return ", ".join([kind, *shown] + ["ordinal"] * (parameters.get("coupling") == "ordinal"))


def classical_walk(
    net: MultilayerNetwork,
    omega: float | None = None,
    *,
    coupling: str = "categorical",
    teleportation: float | None = None,
    dangling: str = "teleport",
) -> Walk:
    """The walk that treats edges within and between layers alike. It drops self-loops.

    Parameters
    ----------
    omega
        The weight between the copies of a node. Without it, the network's own edges between layers are used.
    coupling
        ``"categorical"`` joins all the copies of a node, ``"ordinal"`` those in consecutive layers.
    teleportation
        The restart probability of the PageRank that gives the volumes: 0.05 if directed, otherwise 0.
    dangling
        ``"teleport"`` counts flow with nowhere to go as leaving every set. ``"leak"`` lets it vanish
        uncounted, as the authors' program does.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> classical_walk(mx.from_pandas([("a", "b", "bus"), ("a", "c", "rail")]), omega=2).volumes
    array([1.5, 1.5, 0.5, 0.5])
    """
    checks.choice("coupling", coupling, ["categorical", "ordinal"])
    if omega is not None:
        omega = checks.number("omega", omega)
        _warn_of_unused_edges(net)
    elif not net.n_interlayer_edges and (net.n_layers > 1 or coupling == "ordinal"):
        raise ValueError("The network has no edges between layers. Give omega, as in classical_walk(net, omega=1).")
    clique = omega if omega is not None and coupling == "categorical" else 0.0
    edges = net._within if omega is not None and coupling == "categorical" else net.supra_adjacency(omega, coupling)
    if edges.diagonal().any():
        edges = sparse.csr_array(edges - sparse.diags_array(edges.diagonal()))
    to_copies = clique * (_over_copies(net, np.ones(net.n_state_nodes)) - 1)
    own = edges.sum(axis=1)
    stay, hop = ratio(own, own + to_copies), ratio(clique * (to_copies > 0), own + to_copies)
    parameters = {"omega": omega, "coupling": coupling, **_sink_settings(net, teleportation, dangling)}
    walk = Walk(net, "classical", parameters, edges, stay, np.zeros_like(stay), hop, not net.directed)
    return _with_volumes(walk, (edges.sum(axis=0) if net.directed else own) + to_copies)


def relaxed_walk(
    net: MultilayerNetwork, r: float, *, teleportation: float | None = None, dangling: str = "teleport"
) -> Walk:
    """The walk that follows an edge of its layer or, with probability ``r``, any edge of its node.

    It keeps self-loops and ignores edges between layers. ``teleportation`` and ``dangling`` are as in
    ``classical_walk``; under ``"teleport"``, a walker with no way on in its layer always relaxes.
    """
    parameters = {"r": checks.number("r", r, 0, 1), **_sink_settings(net, teleportation, dangling)}
    _warn_of_unused_edges(net)
    own = net._within.sum(axis=1)
    stay = (1 - parameters["r"]) * (own > 0)
    relax = np.where((own == 0) & (dangling == "teleport"), 1.0, r) * (_over_copies(net, own) > 0)
    walk = Walk(net, "relaxed", parameters, net._within, stay, relax, np.zeros_like(stay), not net.directed)
    return _with_volumes(walk, net._within.sum(axis=0) if net.directed else own)


def physical_walk(
    net: MultilayerNetwork, *, switching: Any = None, teleportation: float | None = None, dangling: str = "teleport"
) -> Walk:
    """The walk that first switches layer, in proportion to the coupling, and then follows an edge there.

    The coupling is the network's edges between the copies of a node, with a self-loop as the weight of not
    switching, or else ``switching``, a matrix over ``net.state_nodes``. A state node without any stays in its
    layer. Under ``dangling="teleport"``, no walker switches to a layer where it has no way on.
    """
    parameters = _sink_settings(net, teleportation, dangling)
    if switching is None:
        if not net.n_interlayer_edges:
            raise ValueError(
                "The physical walk needs interlayer edges between the copies of a node, and the network has none. "
                "Give it some, or use relaxed_walk(net, r) or classical_walk(net, omega)."
            )
        switching = net._between + sparse.diags_array(net._within.diagonal())
    switching = sparse.csr_array(switching, dtype=float)
    if switching.shape != net._within.shape or not (np.isfinite(switching.data) & (switching.data >= 0)).all():
        raise ValueError("switching must be a matrix over net.state_nodes, with finite weights of at least 0.")
    if _joins_different_nodes(net, switching):
        raise ValueError(
            "The physical walk needs every interlayer edge to join two copies of one node, but some join "
            "different nodes. Use classical_walk(net), which follows any edge."
        )
    own, diagonal = net._within.sum(axis=1), sparse.diags_array
    if dangling == "teleport":
        switching = switching @ diagonal(1.0 * (own > 0))
    switching = switching + diagonal(1.0 * (switching.sum(axis=1) == 0))
    # An arbitrary coupling has no three-number form, so this walk alone holds its steps one by one.
    steps = sparse.csr_array(diagonal(1 / switching.sum(axis=1)) @ switching @ diagonal(ratio(1.0, own)) @ net._within)
    none = np.zeros_like(own)
    walk = Walk(net, "physical", parameters, steps, steps.sum(axis=1), none, none, False)
    return _with_volumes(walk, net._within.sum(axis=0))


def ratio(top: np.ndarray | float, bottom: np.ndarray) -> np.ndarray:
    """``top / bottom``, and 0 where ``bottom`` is."""
    return np.divide(top, bottom, out=np.zeros(len(bottom)), where=bottom > 0)


def _over_copies(net: MultilayerNetwork, values: np.ndarray) -> np.ndarray:
    """For each state node, the sum of ``values`` over all the copies of its node."""
    return np.bincount(net._index.node_of, values)[net._index.node_of]


def _joins_different_nodes(net: MultilayerNetwork, matrix: sparse.csr_array) -> bool:
    tail, head = matrix.nonzero()
    return bool((net._index.node_of[tail] != net._index.node_of[head]).any())


def _warn_of_unused_edges(net: MultilayerNetwork) -> None:
    if _joins_different_nodes(net, net._between):
        checks.warn("This walk ignores the network's own edges between layers. classical_walk(net) follows them.")


def _sink_settings(net: MultilayerNetwork, teleportation: float | None, dangling: str) -> dict[str, Any]:
    if teleportation is None:
        teleportation = TELEPORTATION if net.directed else 0.0
    return {
        "teleportation": checks.number("teleportation", teleportation, 0, 1, "(]" if net.directed else "[]"),
        "dangling": checks.choice("dangling", dangling, ["teleport", "leak"]),
    }


def _with_volumes(walk: Walk, in_strength: np.ndarray) -> Walk:
    """Finish a walk: find its volumes, and warn if it falls apart."""
    if not 0 < in_strength.sum() < np.inf:
        raise ValueError("The walk has no edge to follow, or its weights overflow. Check the edges and the coupling.")
    share = in_strength / in_strength.sum()  # already stationary for undirected classical and relaxed walks
    if walk.parameters["teleportation"]:
        share = walk._pagerank(share, 1 - walk.parameters["teleportation"]) * (in_strength > 0)
    elif walk.kind == "physical":  # inverse iteration, which also copes with periodic and reducible walks
        solve = walk._solver(1 - 1e-7)
        for _ in range(8):
            share = solve(share / share.sum())
        share[share < 1e-18 * share.sum()] = 0
    walk._volume = share * (np.count_nonzero(share) / share.sum())

    coupled = (walk._relax + walk._hop)[walk._strength > 0].any() or walk._hop.any()
    part = components(walk._edges, walk.network._index.node_of if coupled else None)
    if (n_parts := np.count_nonzero(np.bincount(part[walk._kept]))) > 1:
        checks.warn(
            f"The network is disconnected under this walk: it has {n_parts} components, and a whole component has "
            "conductance 0. Use net.largest_component(), and a coupling above 0, to look inside the main one."
        )
    return walk
