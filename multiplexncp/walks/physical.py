"""The physical random walk, which changes layer before each step."""

from typing import Any

import numpy as np
from scipy import sparse

from ..networks.network import MultilayerNetwork, check_network
from .cautions import joins_different_nodes
from .transitions import WalkArrays, ratio
from .volumes import teleportation_settings, with_volumes
from .walk import Walk


def physical_walk(
    net: MultilayerNetwork, *, switching: Any = None, teleportation: float | None = None, dangling: str = "teleport"
) -> Walk:
    """The walk that first switches layer, in proportion to the coupling, and then follows an edge there.

    So ``P = P_switch @ P_layer`` (De Domenico et al. 2015; the paper's Eq. 5).
    The coupling is the network's edges between the copies of a node, with a self-loop as the weight of not
    switching, or else ``switching``, a matrix over ``net.state_nodes``. A state node without any stays in its
    layer. Under ``dangling="teleport"``, no walker switches to a layer where it has no way on.
    """
    check_network(net)
    parameters = teleportation_settings(net, teleportation, dangling)
    if switching is None:
        if not net.n_interlayer_edges:
            raise ValueError(
                "The physical walk needs interlayer edges between the copies of a node, and the network has none. "
                "Give it some, or use relaxed_walk(net, r) or classical_walk(net, omega)."
            )
        switching = net.edges.between + sparse.diags_array(net.edges.within.diagonal())
    switching = sparse.csr_array(switching, dtype=float)
    is_weight = np.isfinite(switching.data) & (switching.data >= 0)
    if switching.shape != net.edges.within.shape or not is_weight.all():
        raise ValueError("switching must be a matrix over net.state_nodes, with finite weights of at least 0.")
    if joins_different_nodes(net, switching):
        raise ValueError(
            "The physical walk needs every interlayer edge to join two copies of one node, but some join "
            "different nodes. Use classical_walk(net), which follows any edge."
        )
    own = net.edges.within.sum(axis=1)
    diagonal = sparse.diags_array
    if dangling == "teleport":
        switching = switching @ diagonal(1.0 * (own > 0))
    switching = switching + diagonal(1.0 * (switching.sum(axis=1) == 0))
    # An arbitrary coupling has no three-number form, so this walk alone holds its steps one by one.
    switch = diagonal(1 / switching.sum(axis=1)) @ switching
    steps = sparse.csr_array(switch @ diagonal(ratio(1.0, own)) @ net.edges.within)
    none = np.zeros_like(own)
    arrays = WalkArrays(net.index, steps, steps.sum(axis=1), none, none, False, dangling == "leak")
    return with_volumes(Walk(net, "physical", parameters, arrays), net.edges.within.sum(axis=0))
