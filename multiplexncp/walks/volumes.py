"""The volumes of a walk: its stationary distribution or, with unrecorded teleportation (Lambiotte & Rosvall 2012),
its PageRank.
"""

from typing import Any

import numpy as np

from ..networks.network import MultilayerNetwork
from ..support import checks
from . import cautions
from .stationary import stationary
from .walk import Walk

TELEPORTATION = 0.05  # the paper's restart probability on a directed network


def teleportation_settings(net: MultilayerNetwork, teleportation: float | None, dangling: str) -> dict[str, Any]:
    if teleportation is None:
        teleportation = TELEPORTATION if net.directed else 0.0
    return {
        "teleportation": checks.number("teleportation", teleportation, 0, 1, "(]" if net.directed else "[]"),
        "dangling": checks.choice("dangling", dangling, ["teleport", "leak"]),
    }


def with_volumes(walk: Walk, in_strength: np.ndarray) -> Walk:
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
