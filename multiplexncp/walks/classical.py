"""The classical random walk, for which a change of layer is a step like any other."""

import numpy as np
from scipy import sparse

from ..networks.network import MultilayerNetwork, check_network
from ..support import checks
from . import cautions
from .transitions import WalkArrays, ratio
from .volumes import teleportation_settings, with_volumes
from .walk import Walk


def classical_walk(
    net: MultilayerNetwork,
    omega: float | None = None,
    *,
    coupling: str = "categorical",
    teleportation: float | None = None,
    dangling: str = "teleport",
) -> Walk:
    """The walk that treats edges within and between layers alike. It drops self-loops.

    A step has the probability ``P[u, w] = A[u, w] / A[u].sum()``, in the supra-adjacency matrix (Mucha et al. 2010).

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
    check_network(net)
    checks.choice("coupling", coupling, ["categorical", "ordinal"])
    if omega is not None:
        omega = checks.number("omega", omega)
        cautions.warn_of_unused_edges(net)
        if coupling == "ordinal":
            cautions.warn_of_doubtful_order(net.index.layers)
    elif not net.n_interlayer_edges and (net.n_layers > 1 or coupling == "ordinal"):
        raise ValueError("The network has no edges between layers. Give omega, as in classical_walk(net, omega=1).")
    if omega is not None and coupling == "categorical":  # the edges among copies are never written out
        clique = omega
        edges = net.edges.within
    else:
        clique = 0.0
        edges = net.supra_adjacency(omega, coupling)
    if edges.diagonal().any():
        edges = sparse.csr_array(edges - sparse.diags_array(edges.diagonal()))
    to_copies = clique * (net.index.over_copies(np.ones(net.n_state_nodes)) - 1)
    own = edges.sum(axis=1)
    strength = own + to_copies
    stay = ratio(own, strength)
    hop = ratio(clique * (to_copies > 0), strength)
    parameters = {"omega": omega, "coupling": coupling, **teleportation_settings(net, teleportation, dangling)}
    arrays = WalkArrays(net.index, edges, stay, np.zeros_like(stay), hop, not net.directed, dangling == "leak")
    in_strength = edges.sum(axis=0) + to_copies if net.directed else strength
    return with_volumes(Walk(net, "classical", parameters, arrays), in_strength)
