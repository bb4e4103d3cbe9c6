"""The three walks of the paper: how each changes layer, and the volumes that follow."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ..networks.network import MultilayerNetwork
from ..support import checks
from . import cautions
from .arrays import WalkArrays, ratio
from .stationary import stationary
from .walk import Walk

TELEPORTATION = 0.05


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
        if coupling == "ordinal":
            cautions.warn_of_doubtful_order(net.index.layers)
    elif not net.n_interlayer_edges and (net.n_layers > 1 or coupling == "ordinal"):
        raise ValueError("The network has no edges between layers. Give omega, as in classical_walk(net, omega=1).")
    clique = omega if omega is not None and coupling == "categorical" else 0.0
    edges = (
        net.edges.within if omega is not None and coupling == "categorical" else net.supra_adjacency(omega, coupling)
    )
    if edges.diagonal().any():
        edges = sparse.csr_array(edges - sparse.diags_array(edges.diagonal()))
    to_copies = clique * (net.index.over_copies(np.ones(net.n_state_nodes)) - 1)
    own = edges.sum(axis=1)
    stay, hop = ratio(own, own + to_copies), ratio(clique * (to_copies > 0), own + to_copies)
    parameters = {"omega": omega, "coupling": coupling, **_sink_settings(net, teleportation, dangling)}
    arrays = WalkArrays(net.index, edges, stay, np.zeros_like(stay), hop, not net.directed, dangling == "leak")
    return _with_volumes(
        Walk(net, "classical", parameters, arrays), (edges.sum(axis=0) if net.directed else own) + to_copies
    )


def relaxed_walk(
    net: MultilayerNetwork, r: float, *, teleportation: float | None = None, dangling: str = "teleport"
) -> Walk:
    """The walk that follows an edge of its layer or, with probability ``r``, any edge of its node.

    It keeps self-loops and ignores edges between layers. ``teleportation`` and ``dangling`` are as in
    ``classical_walk``; under ``"teleport"``, a walker with no way on in its layer always relaxes.
    """
    parameters = {"r": checks.number("r", r, 0, 1), **_sink_settings(net, teleportation, dangling)}
    _warn_of_unused_edges(net)
    within = net.edges.within
    own = within.sum(axis=1)
    stay = (1 - parameters["r"]) * (own > 0)
    relax = np.where((own == 0) & (dangling == "teleport"), 1.0, r) * (net.index.over_copies(own) > 0)
    arrays = WalkArrays(net.index, within, stay, relax, np.zeros_like(stay), not net.directed, dangling == "leak")
    return _with_volumes(Walk(net, "relaxed", parameters, arrays), within.sum(axis=0) if net.directed else own)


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
        switching = net.edges.between + sparse.diags_array(net.edges.within.diagonal())
    switching = sparse.csr_array(switching, dtype=float)
    if switching.shape != net.edges.within.shape or not (np.isfinite(switching.data) & (switching.data >= 0)).all():
        raise ValueError("switching must be a matrix over net.state_nodes, with finite weights of at least 0.")
    if _joins_different_nodes(net, switching):
        raise ValueError(
            "The physical walk needs every interlayer edge to join two copies of one node, but some join "
            "different nodes. Use classical_walk(net), which follows any edge."
        )
    own, diagonal = net.edges.within.sum(axis=1), sparse.diags_array
    if dangling == "teleport":
        switching = switching @ diagonal(1.0 * (own > 0))
    switching = switching + diagonal(1.0 * (switching.sum(axis=1) == 0))
    # An arbitrary coupling has no three-number form, so this walk alone holds its steps one by one.
    steps = sparse.csr_array(
        diagonal(1 / switching.sum(axis=1)) @ switching @ diagonal(ratio(1.0, own)) @ net.edges.within
    )
    none = np.zeros_like(own)
    arrays = WalkArrays(net.index, steps, steps.sum(axis=1), none, none, False, dangling == "leak")
    return _with_volumes(Walk(net, "physical", parameters, arrays), net.edges.within.sum(axis=0))


# The walks that one number defines, by name: sweeps and the explorer offer these.
WALKS: dict[str, Callable[..., Walk]] = {"classical": classical_walk, "relaxed": relaxed_walk}


def _joins_different_nodes(net: MultilayerNetwork, matrix: sparse.csr_array) -> bool:
    tail, head = matrix.nonzero()
    return bool((net.index.node_of[tail] != net.index.node_of[head]).any())


def _warn_of_unused_edges(net: MultilayerNetwork) -> None:
    if _joins_different_nodes(net, net.edges.between):
        checks.warn("This walk ignores the network's own edges between layers. classical_walk(net) follows them.")


def _sink_settings(net: MultilayerNetwork, teleportation: float | None, dangling: str) -> dict[str, Any]:
    if teleportation is None:
        teleportation = TELEPORTATION if net.directed else 0.0
    return {
        "teleportation": checks.number("teleportation", teleportation, 0, 1, "(]" if net.directed else "[]"),
        "dangling": checks.choice("dangling", dangling, ["teleport", "leak"]),
    }


def _with_volumes(walk: Walk, in_strength: np.ndarray) -> Walk:
    """Finish a walk: find its volumes, and warn if it falls apart or traps the walker."""
    if not 0 < in_strength.sum() < np.inf:
        raise ValueError("The walk has no edge to follow, or its weights overflow. Check the edges and the coupling.")
    arrays = walk.arrays
    share = in_strength / in_strength.sum()  # already stationary for undirected classical and relaxed walks
    if walk.parameters["teleportation"]:
        share = arrays.pagerank(share, 1 - walk.parameters["teleportation"]) * (in_strength > 0)
    elif walk.kind == "physical":
        share = stationary(arrays, share)
    arrays.volume = share * (np.count_nonzero(share) / share.sum())
    cautions.warn_if_disconnected(arrays)
    if walk.network.directed:
        cautions.warn_of_traps(arrays)
    return walk
