"""Warnings about walks that are valid, but whose profiles would mislead."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..networks.network import MultilayerNetwork, components
from ..networks.order import natural_order
from ..support import checks
from ..support.display import first_few
from .transitions import WalkArrays


def warn_if_disconnected(walk: WalkArrays) -> None:
    coupled = (walk.relax + walk.hop)[walk.strength > 0].any() or walk.hop.any()
    part = components(walk.edges, walk.index.node_of if coupled else None)
    if (n_parts := np.count_nonzero(np.bincount(part[walk.kept]))) > 1:
        checks.warn(
            f"The network is disconnected under this walk: it has {n_parts} components, and a whole component has "
            "conductance 0. Use net.largest_component(), and a coupling above 0, to look inside the main one."
        )


def warn_of_traps(walk: WalkArrays) -> None:
    """Warn of sets that a directed walk enters and never leaves, if they are small enough to be communities."""
    n = len(walk.volume)
    copy_of = walk.index.copy_of()
    diagonal = sparse.diags_array
    # Steps that change layer pass through a vertex for the node, so the transition matrix is never formed.
    onward = copy_of.T if walk.hop.any() else copy_of.T @ walk.edges
    steps = sparse.block_array(
        [[diagonal(walk.stay) @ walk.edges, diagonal(walk.relax + walk.hop) @ copy_of], [onward, None]], format="csr"
    )
    steps.eliminate_zeros()
    n_parts, part = connected_components(steps, connection="strong")
    tail = np.repeat(part, np.diff(steps.indptr))
    head = part[steps.indices]
    volume = np.bincount(part[:n], walk.volume, n_parts)
    closed = np.bincount(tail[tail != head], minlength=n_parts) == 0
    circulates = np.bincount(tail, minlength=n_parts) > 0
    entered = np.bincount(head[(tail != head) & (volume[tail] > 0)], minlength=n_parts) > 0
    small = (volume > 0) & (volume <= walk.half)
    is_trap = closed & circulates & entered & small
    trapped = np.flatnonzero(is_trap[part[:n]])
    if not len(trapped):
        return
    nodes = first_few([repr(walk.index.nodes[i]) for i in np.unique(walk.index.node_of[trapped])])
    if walk.hop[trapped].all() and not walk.strength[trapped].any():
        cause = "no edge leads out of a sink in any layer, so its copies only pass the walker to each other"
        cure = "Use relaxed_walk, which counts the flow at a sink as leaving, or remove these nodes"
    else:
        cause = "they are sinks, alone or as a group, with edges that lead in and none that leads out"
        cure = "Remove these nodes"
    checks.warn(
        f"The walk is trapped at {nodes}: {cause}. Such a set has conductance 0, and will be the best community. "
        f"{cure}, or read the network with directed=False."
    )


def warn_of_doubtful_order(layers: list[Any]) -> None:
    """Show the order that ordinal coupling uses, unless the labels themselves bear it out."""
    as_they_stand = list(range(len(layers)))
    if len(layers) > 2 and natural_order(layers) not in (as_they_stand, as_they_stand[::-1]):
        checks.warn(
            f"Ordinal coupling joins the layers in this order: {first_few(layers, 24)}. Their labels do not show "
            "that it is their order in time. If it is not, label them with numbers or with dates like 2021-03-01, "
            "or list them in order."
        )


def joins_different_nodes(net: MultilayerNetwork, matrix: sparse.csr_array) -> bool:
    tail, head = matrix.nonzero()
    return bool((net.index.node_of[tail] != net.index.node_of[head]).any())


def warn_of_unused_edges(net: MultilayerNetwork) -> None:
    if joins_different_nodes(net, net.edges.between):
        checks.warn("This walk ignores the network's own edges between layers. classical_walk(net) follows them.")
