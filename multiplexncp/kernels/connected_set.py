"""A set of state nodes that changes one member at a time, and stays connected.

Members are stamped in the order in which they join, and each but the first *hangs on* at least one earlier
neighbour. Whether a member can leave is then a question about the few that hang on it alone.
"""

from typing import NamedTuple

import numpy as np

from .compiler import hot
from .sweep import Flows

MOST_LOOSE = 12  # a member on which more than this many others hang stays
OWNER, LENGTH, WORK, LAST_STAMP = range(4)  # the entries of `Ties.counts`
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
    most_out = np.diff(flows.indptr[flows.first]).max()  # edges of one node
    most_in = np.diff(flows.in_indptr).max()
    most_copies = np.diff(flows.first).max()
    room = most_out + (most_in + 1) * most_copies + 1
    return Ties(
        other=np.empty(room, np.uint32),
        flow=np.empty(room),
        counts=np.array([-1, 0, 0, 0]),
        loose=np.empty(len(flows.volume), np.int64),
        symmetric=bool(symmetric),
        relaxes=flows.relax.any().item(),
    )


@hot
def list_ties(flows: Flows, ties: Ties, u: int) -> int:
    """List the ties of ``u``, and count them. A neighbour may come several times, and then lists ``u`` as often."""
    other = ties.other
    flow = ties.flow
    counts = ties.counts
    stay = flows.stay
    relax = flows.relax
    first = flows.first
    if counts[OWNER] == u:
        return counts[LENGTH]
    n = np.uint64(0)
    for copy in range(np.int64(first[flows.node_of[u]]), np.int64(first[flows.node_of[u] + 1])):
        rate = relax[u] + stay[u] * (copy == u)
        both_ways = ties.symmetric and copy == u
        if rate > 0 or both_ways:
            for edge in range(np.uint64(flows.indptr[copy]), np.uint64(flows.indptr[copy + 1])):
                other[n] = w = flows.target[edge]
                flow[n] = flows.weight[edge] * (rate + stay[w] + relax[w] if both_ways else rate)
                n += np.uint64(w != u and flow[n] > 0)
        other[n] = copy
        flow[n] = flows.hop[u] + flows.hop[copy]
        n += np.uint64(copy != u and flow[n] > 0)
    if ties.relaxes or not ties.symmetric:
        for edge in range(np.uint64(flows.in_indptr[u]), np.uint64(flows.in_indptr[u + 1])):
            w = np.uint64(flows.in_source[edge])
            weight = flows.in_weight[edge]
            lo = w
            hi = w + np.uint64(1)
            if ties.relaxes:  # then every copy of w sends walkers along this edge
                lo = np.uint64(first[flows.node_of[w]])
                hi = np.uint64(first[flows.node_of[w] + 1])
            for sender in range(lo, hi):
                rate = relax[sender] if sender != w else 0.0 if ties.symmetric else stay[w] + relax[w]
                other[n] = sender
                flow[n] = weight * rate
                n += np.uint64(np.int64(sender) != u and flow[n] > 0)
    counts[OWNER] = u
    counts[LENGTH] = n
    counts[WORK] += np.int64(n) + 10
    return counts[LENGTH]


@hot
def release(flows: Flows, ties: Ties, states: np.ndarray, u: int) -> bool:
    """Let no member hang on ``u``, by stamping those that do anew. Return whether that could be done."""
    loose = ties.loose
    n_loose = 1
    done = 0
    loose[0] = u
    while done < n_loose <= MOST_LOOSE:  # find the members whose every way to the first leads through u
        stamp = states[loose[done]]["stamp"]
        for w in ties.other[: list_ties(flows, ties, loose[done])]:
            later = states[w]["stamp"] > stamp
            states[w]["support"] -= later
            if later & (states[w]["support"] == 0):
                loose[n_loose] = w
                n_loose += 1
        done += 1
    if done < n_loose or not states[u]["support"]:  # they are too many, or u is the first: undo
        for k in range(done):
            for w in ties.other[: list_ties(flows, ties, loose[k])]:
                states[w]["support"] += states[w]["stamp"] > states[loose[k]]["stamp"]
        return False
    for k in range(n_loose):
        states[loose[k]]["stamp"] = 0
    first = 1  # loose[first:n_loose] wait for a neighbour with a stamp
    before = -1
    while n_loose > first:
        if n_loose == before:  # u comes back if the rest cannot do without it
            first = 0
        before = n_loose
        for k in range(before - 1, first - 1, -1):
            state = states[loose[k]]
            support = 0
            for w in ties.other[: list_ties(flows, ties, loose[k])]:
                support += states[w]["stamp"] > 0
            if support:
                ties.counts[LAST_STAMP] += 1
                n_loose -= 1
                state["stamp"] = ties.counts[LAST_STAMP]
                state["support"] = support
                loose[k] = loose[n_loose]
    return first == 1
