"""The relaxed random walk of De Domenico et al. (2015)."""

import numpy as np

from ..networks.network import MultilayerNetwork, check_network
from ..support import checks
from . import cautions
from .transitions import WalkArrays
from .volumes import teleportation_settings, with_volumes
from .walk import Walk


def relaxed_walk(
    net: MultilayerNetwork, r: float, *, teleportation: float | None = None, dangling: str = "teleport"
) -> Walk:
    """The walk that follows an edge of its layer or, with probability ``r``, any edge of its node.

    So ``P = (1 - r) * P_layer + r * P_node``, where each part chooses among its edges in proportion to weight.
    It keeps self-loops and ignores edges between layers. ``teleportation`` and ``dangling`` are as in
    ``classical_walk``; under ``"teleport"``, a walker with no way on in its layer always relaxes.
    """
    check_network(net)
    parameters = {"r": checks.number("r", r, 0, 1), **teleportation_settings(net, teleportation, dangling)}
    cautions.warn_of_unused_edges(net)
    within = net.edges.within
    own = within.sum(axis=1)
    stay = (1 - parameters["r"]) * (own > 0)
    must_relax = (own == 0) & (dangling == "teleport")
    relax = np.where(must_relax, 1.0, r) * (net.index.over_copies(own) > 0)
    arrays = WalkArrays(net.index, within, stay, relax, np.zeros_like(stay), not net.directed, dangling == "leak")
    return with_volumes(Walk(net, "relaxed", parameters, arrays), within.sum(axis=0) if net.directed else own)
