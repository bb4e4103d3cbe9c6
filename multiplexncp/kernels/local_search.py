"""Greedy moves on one connected set: add or remove the state node that does its conductance most good.

A tree with 16 branches holds, for each run of state nodes, a lower bound on the price of a move there. A price that
falls lowers the bounds at once. One that rises is noticed when its run next looks the cheapest.
"""

from typing import NamedTuple

import numpy as np

from .compiler import hot, lean
from .connected_set import STATE, Ties, find, new_ties, release
from .sweep import ROUNDING, Flows

ADD, REMOVE = 0, 1
PINNED, BLOCKED, LISTED, WANTED = 1, 2, 4, 8  # the bits of a state node's status
PROGRESS = np.dtype(
    [(name, "i8") for name in ("size", "listed", "steps", "queued", "moves", "idle", "smallest", "largest")]
    + [(name, "f8") for name in ("cut", "volume", "peak", "rate")]  # `rate` is the conductance that prices assume
)


class Search(NamedTuple):
    """The set, what surrounds it, and the way that it has come."""

    states: np.ndarray
    ties: Ties
    progress: np.ndarray  # one record
    alone: np.ndarray  # the flow out of the set that holds only this state node
    listed: np.ndarray  # the state nodes that have been in the set or beside it
    bounds: np.ndarray  # the trees for adding and for removing; the children of k are 16 k + 1 to 16 k + 16
    first_leaf: int
    steps: np.ndarray  # the trail
    phi: np.ndarray  # by size: the conductance of the trail's best set, if that is a record,
    after: np.ndarray  # and the number of steps to it


class Route(NamedTuple):
    """How an excursion goes: ``onward`` moves in its direction, then ``back`` the other way, over and over."""

    upward: bool
    onward: int
    back: int
    patience: int  # it ends after this many moves without a record
    base: float  # a move's gain is divided by this plus the volume that moves
    foresight: float  # how much the followers of a state node count towards adding it


def new_search(flows: Flows, symmetric: bool, alone: np.ndarray, followers: np.ndarray) -> Search:
    n, first_leaf = len(alone), 1
    while 16 * (15 * first_leaf + 1) < n:
        first_leaf = 16 * first_leaf + 1
    states, bounds = np.zeros(n, STATE), np.full((2, first_leaf + n // 16 + 17), np.inf)
    states["change"], states["volume"], states["followers"] = alone, np.maximum(flows.volume, 1e-30), followers
    return Search(
        states, new_ties(flows, symmetric), np.zeros(1, PROGRESS), alone, np.empty(n, np.uint32), bounds, first_leaf,
        np.empty(8 * n + 1024, np.int32), np.full(n, np.inf), np.zeros(n, np.int64),
    )  # fmt: skip


@hot
def _price(state: np.void, side: int, rate: float, route: Route) -> float:
    """Below 0 for a move that lowers the conductance, and infinite for one that is not allowed."""
    if (state["stamp"] > 0) != side or state["status"] & (PINNED | BLOCKED) or not state["contacts"]:
        return np.inf
    excess = state["change"] - rate * state["volume"]
    return (-excess if side else excess - route.foresight * state["followers"]) / (route.base + state["volume"])


@hot
def _offer(search: Search, u: int, side: int, rate: float, route: Route) -> None:
    """Lower the bounds above ``u`` to its price."""
    k, price = search.first_leaf + (u >> 4), _price(search.states[u], side, rate, route)
    while k >= 0 and price < search.bounds[side, k]:
        search.bounds[side, k], k = price, (k - 1) >> 4


@hot
def _wipe_bounds(search: Search) -> None:
    search.ties.counts[2] += search.progress[0]["listed"]
    for u in search.listed[: search.progress[0]["listed"]]:
        for side in range(2):
            k = search.first_leaf + (u >> 4)
            while k >= 0 and search.bounds[side, k] < np.inf:
                search.bounds[side, k], k = np.inf, (k - 1) >> 4


@hot
def _cheapest(search: Search, side: int, route: Route) -> int:
    """The best state node to add or to remove, or -1."""
    bounds, states, rate = search.bounds[side], search.states, search.progress[0]["rate"]
    while bounds[0] < np.inf:
        search.ties.counts[2] += 20
        k = 0
        while k < search.first_leaf:
            k = 16 * k + 1
            while bounds[k] > bounds[0]:
                k += 1
        best, lowest = -1, np.inf
        for u in range(16 * (k - search.first_leaf), min(16 * (k - search.first_leaf + 1), len(states))):
            price = _price(states[np.uint64(u)], side, rate, route)
            if price < lowest:
                best, lowest = u, price
        if lowest <= bounds[k]:
            return best
        bounds[k] = lowest
        while k:
            k, lowest = (k - 1) >> 4, np.inf
            for child in range(np.uint64(16 * k + 1), np.uint64(16 * k + 17)):
                lowest = min(lowest, bounds[child])
            bounds[k] = lowest
    return -1


@hot
def _list(search: Search, u: int) -> None:
    now = search.progress[0]
    if not search.states[u]["status"] & LISTED:
        search.states[u]["status"] |= LISTED
        search.listed[now["listed"]], now["listed"] = u, now["listed"] + 1


@hot
def _move(flows: Flows, search: Search, u: int, side: int, route: Route) -> None:
    """Add ``u``, or remove it once it is released."""
    states, ties, now, own, sign = search.states, search.ties, search.progress[0], search.states[u], 1 - 2 * side
    search.steps[now["steps"]], now["steps"], now["size"] = u, now["steps"] + 1, now["size"] + sign
    now["cut"], now["volume"] = now["cut"] + sign * own["change"], now["volume"] + sign * flows.volume[u]
    ties.counts[3] += 1
    own["stamp"], own["support"], rate = 0 if side else ties.counts[3], own["contacts"], now["rate"]
    for k in range(find(flows, ties, u)):
        w = ties.other[k]
        state = states[w]
        state["change"] -= sign * ties.flow[k]
        state["contacts"] += sign
        if state["status"] & (BLOCKED | LISTED | WANTED) != LISTED:
            _list(search, w)
            if state["status"] & WANTED:
                search.steps[now["queued"]], now["queued"] = w, now["queued"] + 1
            state["status"] &= ~(WANTED | BLOCKED * ((state["stamp"] > 0) == side))
        if rate < np.inf:  # nothing has a price while the start is loaded
            _offer(search, w, side, rate, route)
    if rate < np.inf:
        _offer(search, np.uint32(u), 1 - side, rate, route)


@lean
def begin(search: Search, start: np.ndarray, root: int, pinned: np.ndarray) -> None:
    """Forget the last excursion. The next sets out from the part of ``start`` that is connected to ``root``."""
    now = search.progress[0]
    _wipe_bounds(search)
    for u in search.listed[: now["listed"]]:
        state = search.states[u]
        state["change"], state["contacts"], state["stamp"], state["status"] = search.alone[u], 0, 0, 0
    for k in range(now["smallest"], now["largest"]):
        search.phi[k] = np.inf
    now["size"] = now["listed"] = now["steps"] = now["moves"] = now["idle"] = now["largest"] = search.ties.counts[3] = 0
    now["cut"], now["volume"], now["peak"], now["rate"] = 0.0, 0.0, 0.0, np.inf
    search.steps[0], now["queued"], now["smallest"] = root, 1, len(search.phi)
    for u in start:
        _list(search, np.uint32(u))
        search.states[u]["status"] |= WANTED * (u != root)
    for u in pinned:
        search.states[u]["status"] |= PINNED


@lean
def advance(flows: Flows, search: Search, route: Route, pinned: np.ndarray, record: np.ndarray, until: int) -> bool:
    """Carry on until the count of work reaches ``until``. Return whether the excursion has further to go."""
    now, states = search.progress[0], search.states
    while search.ties.counts[2] < until:
        if now["steps"] < now["queued"]:  # the start is being loaded, breadth first
            _move(flows, search, np.int64(search.steps[now["steps"]]), np.int64(ADD), route)
            continue
        for u in pinned[: len(pinned) * (now["rate"] == np.inf)]:
            if not states[u]["stamp"]:
                return False
        size, cut, volume = now["size"], now["cut"], now["volume"]
        now["peak"] = max(now["peak"], volume)
        # Far below the peak, what is left of the running sums would be mostly rounding.
        if now["idle"] > route.patience or volume < 1e-5 * now["peak"] or now["steps"] == len(search.steps):
            return False
        phi = min(cut / volume, 1.0) if cut > ROUNDING * now["peak"] else 0.0
        fits = volume <= flows.half and size <= len(record)
        if fits and phi < min(record[size - 1], search.phi[size - 1]) * (1 - 1e-9):
            search.phi[size - 1], search.after[size - 1], now["idle"] = phi, now["steps"], 0
            now["smallest"], now["largest"] = min(now["smallest"], size - 1), max(now["largest"], size)
        if not 0.85 * phi <= now["rate"] <= 1.15 * phi + 1e-9:
            _wipe_bounds(search)
            now["rate"] = phi
            for w in search.listed[: now["listed"]]:
                states[w]["status"] &= ~WANTED
                _offer(search, w, np.int64(states[w]["stamp"] > 0), phi, route)

        grow = fits and route.upward == (now["moves"] % (route.onward + route.back) < route.onward)
        side = np.int64(ADD if grow else REMOVE)
        best = _cheapest(search, side, route)
        if best < 0 and not fits:
            return False
        if best >= 0:
            if volume + flows.volume[best] <= flows.half if grow else release(flows, search.ties, states, best):
                _move(flows, search, best, side, route)
            else:
                states[best]["status"] |= BLOCKED  # until a neighbour moves
        counts = fits and (best < 0 or grow or now["size"] < size)
        now["moves"], now["idle"] = now["moves"] + counts, now["idle"] + counts
    return True
