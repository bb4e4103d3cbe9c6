"""The sweep cut (the paper's Fig. 8): the conductance of each prefix of a ranking, in float64, on the factored walk.

When ``u`` joins the set, the cut gains the flow out of ``u``, less that between ``u`` and the set in both directions.
"""

from typing import NamedTuple

import numpy as np

from .compiler import inner, lean

ROUNDING = 1e-13  # a conductance below this is the rounding error of 0
RATE, INWARD, HOP, COPIES = range(4)  # the columns of a `Tally`'s sums


class Flows(NamedTuple):
    """A factored walk at stationarity: its chances times the volume of the state node they start from."""

    first: np.ndarray
    node_of: np.ndarray
    indptr: np.ndarray
    target: np.ndarray
    weight: np.ndarray
    in_indptr: np.ndarray
    in_source: np.ndarray
    in_weight: np.ndarray
    stay: np.ndarray  # for each unit of edge weight, as is `relax`
    relax: np.ndarray
    hop: np.ndarray
    outflow: np.ndarray
    volume: np.ndarray
    half: float  # the most volume that a set may have


class Tally(NamedTuple):
    """Sums over the growing set. Between sweeps, `sends` and `parent` hold 0 and -1 throughout."""

    sends: np.ndarray  # by state node: RATE, a member's flow per unit of weight; INWARD, weight into the set
    node_sends: np.ndarray  # by node: the same for relaxed flow; then its members' HOP flow, and their COPIES
    linked: np.ndarray  # by position: whether that state node touches an earlier one
    parent: np.ndarray  # union-find forest
    hub: np.ndarray  # by node: see `_join_relaxed`


def new_tally(n_state_nodes: int, n_nodes: int) -> Tally:
    return Tally(
        sends=np.zeros((n_state_nodes, 2)),
        node_sends=np.zeros((n_nodes, 4)),
        linked=np.zeros(n_state_nodes, bool),
        parent=np.full(n_state_nodes, -1, np.int32),
        hub=np.full(n_nodes, -1, np.int32),
    )


@inner
def conductances(flows: Flows, tally: Tally, order: np.ndarray, phi: np.ndarray) -> int:
    """Fill ``phi[k]`` with the conductance of ``order[:k + 1]``, up to half the volume. Return how many.

    One pass over the edges into each new member finds the flow both ways. Flow from the set is read at the
    edge's source. Flow to the set was left at the new member by the earlier members that it points to.
    """
    sends = tally.sends
    node_sends = tally.node_sends
    node_of = flows.node_of
    in_indptr = flows.in_indptr
    in_source = flows.in_source
    in_weight = flows.in_weight
    length = 0
    volume = 0.0
    for first in order:
        volume += flows.volume[first]
        if volume > flows.half:
            break
        sends[first, INWARD] = node_sends[node_of[first], INWARD] = 0.0
        length += 1
    cut = 0.0
    volume = 0.0
    for k in range(length):
        u = np.uint32(order[k])
        node = node_of[u]
        stay = flows.stay[u]
        relax = flows.relax[u]
        hop = flows.hop[u]
        own = sends[u, INWARD]
        own_node = node_sends[node, INWARD]
        with_set = stay * own + relax * own_node + node_sends[node, HOP] + hop * node_sends[node, COPIES]
        if relax > 0 or flows.hop[u] == 0:
            for edge in range(np.uint64(in_indptr[u]), np.uint64(in_indptr[u + 1])):
                w = in_source[edge]
                weight = in_weight[edge]
                other = node_of[w]
                with_set += weight * (sends[w, RATE] + node_sends[other, RATE])
                sends[w, INWARD] += weight
                node_sends[other, INWARD] += weight
        else:  # a walk that hops never relaxes
            for edge in range(np.uint64(in_indptr[u]), np.uint64(in_indptr[u + 1])):
                w = in_source[edge]
                weight = in_weight[edge]
                with_set += weight * sends[w, RATE]
                sends[w, INWARD] += weight
        to_itself = stay * (sends[u, INWARD] - own) + relax * (node_sends[node, INWARD] - own_node)
        sends[u, RATE] = stay
        node_sends[node, RATE] += relax
        node_sends[node, HOP] += hop
        node_sends[node, COPIES] += 1
        tally.linked[k] = with_set > 0
        cut += flows.outflow[u] - with_set - to_itself
        volume += flows.volume[u]
        phi[k] = 1.0 if cut > volume else cut / volume if cut > ROUNDING * volume else 0.0
    for k in range(length):
        u = np.uint32(order[k])
        node = node_of[u]
        sends[u, RATE] = node_sends[node, RATE] = node_sends[node, HOP] = node_sends[node, COPIES] = 0.0
    return length


@inner
def unite(parent: np.ndarray, a: int, b: int) -> int:
    """Union-find with path halving: join the trees of ``a`` and ``b``, and return 1 if they were apart."""
    while parent[a] != a:
        parent[a] = parent[parent[a]]
        a = parent[a]
    while parent[b] != b:
        parent[b] = parent[parent[b]]
        b = parent[b]
    parent[a] = b
    return 1 if a != b else 0


@inner
def _join_relaxed(flows: Flows, tally: Tally, new: int, node: int) -> int:
    """Join the members that relax at ``node`` with the members that its edges lead to. Count the merges.

    Once both kinds exist they all hang together, and ``hub`` names one of them for a ``new`` member to join.
    """
    if tally.hub[node] >= 0:
        return unite(tally.parent, new, np.int64(tally.hub[node]))
    parent = tally.parent
    lo = np.int64(flows.first[node])
    hi = np.int64(flows.first[node + 1])
    sender = -1
    receiver = -1
    merges = 0
    for u in range(lo, hi):
        if parent[u] >= 0 and flows.relax[u] > 0:
            sender = u
    if sender >= 0:
        for edge in range(flows.indptr[lo], flows.indptr[hi]):
            if parent[flows.target[edge]] >= 0:
                receiver = np.int64(flows.target[edge])
                merges += unite(parent, receiver, sender)
    if receiver >= 0:
        tally.hub[node] = sender
        for u in range(lo, hi):
            if parent[u] >= 0 and flows.relax[u] > 0:
                merges += unite(parent, u, sender)
    return merges


@inner
def drop_disconnected(flows: Flows, tally: Tally, order: np.ndarray, phi: np.ndarray) -> None:
    """Set ``phi`` to infinity at the prefixes that are not connected. Call it after ``conductances``."""
    parent = tally.parent
    hub = tally.hub
    node_of = flows.node_of
    relaxing = tally.node_sends
    parts = 0
    linked = 1
    while linked < len(order) and tally.linked[linked]:
        linked += 1
    if linked >= len(order):
        return
    for k in range(len(order)):
        u = np.int64(order[k])
        node = node_of[u]
        relaxing[node, RATE] += flows.relax[u]
        if parts == 1 and tally.linked[k]:  # the common case needs no look at the edges
            parent[u] = order[0]
            continue
        parent[u] = u
        parts += 1
        if tally.linked[k]:
            for edge in range(flows.in_indptr[u], flows.in_indptr[u + 1]):
                w = np.int64(flows.in_source[edge])
                other = node_of[w]
                if parent[w] >= 0 and flows.stay[w] > 0:
                    parts -= unite(parent, u, w)
                if relaxing[other, RATE] > 0:
                    parts -= _join_relaxed(flows, tally, u, np.int64(other))
            if flows.relax[u] > 0:
                parts -= _join_relaxed(flows, tally, u, np.int64(node))
            elif flows.stay[u] > 0:
                for edge in range(flows.indptr[u], flows.indptr[u + 1]):
                    if parent[flows.target[edge]] >= 0:
                        parts -= unite(parent, u, np.int64(flows.target[edge]))
            if flows.hop[u] > 0:
                for w in range(np.int64(flows.first[node]), np.int64(flows.first[node + 1])):
                    if w != u and parent[w] >= 0:
                        parts -= unite(parent, u, w)
                        break
        if parts > 1:
            phi[k] = np.inf
    for u in order:
        parent[u] = hub[node_of[u]] = -1
        relaxing[node_of[u], RATE] = 0.0


@lean
def sweep(flows: Flows, tally: Tally, order: np.ndarray, phi: np.ndarray, connected: bool) -> int:
    """``conductances``, and ``drop_disconnected`` if asked, for a ranking that comes from Python."""
    length = conductances(flows, tally, order, phi)
    if connected:
        drop_disconnected(flows, tally, order[:length], phi)
    return length
