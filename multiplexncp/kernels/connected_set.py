"""A set of state nodes that changes one member at a time, and stays connected.

Members are stamped in the order in which they join, and each but the first *hangs on* at least one earlier
neighbour. Whether a member can leave is then a question about the few that hang on it alone.
"""

from typing import NamedTuple

import numpy as np

from .compiler import hot
from .sweep import Flows

MOST_LOOSE = 12  # a member on which more than this many others hang stays
STATE = np.dtype(
    [
        ("change", "f8"),  # what the cut gains if the state node joins the set, and loses if it leaves
        ("volume", "f4"),
        ("followers", "f4"),  # what the cut would lose if its leaves joined after it
        ("contacts", "i4"),  # its ties to the set
        ("support", "i4"),  # a member's ties to earlier members
        ("stamp", "i4"),  # 0 outside the set
        ("status", "i4"),
    ]
)


class Ties(NamedTuple):
    """The flows to and from one state node at a time, worked out from the factored walk."""

    other: np.ndarray  # where each leads
    flow: np.ndarray
    counts: np.ndarray  # whose they are, how many they are, all the work so far, and the latest stamp
    loose: np.ndarray  # see `release`
    symmetric: bool  # whether the edges are their own transpose
    relaxes: bool  # whether the walk ever does


def new_ties(flows: Flows, symmetric: bool) -> Ties:
    most = np.diff(flows.indptr[flows.first]).max() + (np.diff(flows.in_indptr).max() + 1) * np.diff(flows.first).max()
    counts, loose = np.array([-1, 0, 0, 0]), np.empty(len(flows.volume), np.int64)
    return Ties(
        np.empty(most + 1, np.uint32), np.empty(most + 1), counts, loose, bool(symmetric), flows.relax.any().item()
    )


@hot
def find(flows: Flows, ties: Ties, u: int) -> int:
    """List the ties of ``u``, and count them. A neighbour may come several times, and then lists ``u`` as often."""
    other, flow, counts, stay, relax, first = ties.other, ties.flow, ties.counts, flows.stay, flows.relax, flows.first
    if counts[0] == u:
        return counts[1]
    n = np.uint64(0)
    for copy in range(np.int64(first[flows.node_of[u]]), np.int64(first[flows.node_of[u] + 1])):
        rate, both_ways = relax[u] + stay[u] * (copy == u), ties.symmetric and copy == u
        if rate > 0 or both_ways:
            for edge in range(np.uint64(flows.indptr[copy]), np.uint64(flows.indptr[copy + 1])):
                other[n] = w = flows.target[edge]
                flow[n] = flows.weight[edge] * (rate + stay[w] + relax[w] if both_ways else rate)
                n += np.uint64(w != u and flow[n] > 0)
        other[n], flow[n] = copy, flows.hop[u] + flows.hop[copy]
        n += np.uint64(copy != u and flow[n] > 0)
    if ties.relaxes or not ties.symmetric:
        for edge in range(np.uint64(flows.in_indptr[u]), np.uint64(flows.in_indptr[u + 1])):
            w, weight = np.uint64(flows.in_source[edge]), flows.in_weight[edge]
            lo, hi = w, w + np.uint64(1)
            if ties.relaxes:  # then every copy of w sends walkers along this edge
                lo, hi = np.uint64(first[flows.node_of[w]]), np.uint64(first[flows.node_of[w] + 1])
            for sender in range(lo, hi):
                rate = relax[sender] if sender != w else 0.0 if ties.symmetric else stay[w] + relax[w]
                other[n], flow[n] = sender, weight * rate
                n += np.uint64(np.int64(sender) != u and flow[n] > 0)
    counts[0], counts[1], counts[2] = u, n, counts[2] + np.int64(n) + 10
    return counts[1]


@hot
def release(flows: Flows, ties: Ties, states: np.ndarray, u: int) -> bool:
    """Let no member hang on ``u``, by stamping those that do anew. Return whether that could be done."""
    loose, n_loose, done = ties.loose, 1, 0
    loose[0] = u
    while done < n_loose <= MOST_LOOSE:  # find the members whose every way to the first leads through u
        stamp = states[loose[done]]["stamp"]
        for w in ties.other[: find(flows, ties, loose[done])]:
            later = states[w]["stamp"] > stamp
            states[w]["support"] -= later
            if later & (states[w]["support"] == 0):
                loose[n_loose], n_loose = w, n_loose + 1
        done += 1
    if done < n_loose or not states[u]["support"]:  # they are too many, or u is the first: undo
        for k in range(done):
            for w in ties.other[: find(flows, ties, loose[k])]:
                states[w]["support"] += states[w]["stamp"] > states[loose[k]]["stamp"]
        return False
    for k in range(n_loose):
        states[loose[k]]["stamp"] = 0
    first, before = 1, -1  # loose[first:n_loose] wait for a neighbour with a stamp
    while n_loose > first:
        first, before = first * (n_loose != before), n_loose  # u comes back if the rest cannot do without it
        for k in range(before - 1, first - 1, -1):
            state, support = states[loose[k]], 0
            for w in ties.other[: find(flows, ties, loose[k])]:
                support += states[w]["stamp"] > 0
            if support:
                ties.counts[3], n_loose = ties.counts[3] + 1, n_loose - 1
                state["stamp"], state["support"], loose[k] = ties.counts[3], support, loose[n_loose]
    return first == 1
