"""The push: approximate personalized PageRank (APPR), for one seed in each lane.

After Andersen, Chung & Lang (2006) and the paper's Fig. 7, but not lazy: a push at ``u`` adds ``(1 - gamma) * e[u]`` to
``p[u]``, and spreads ``gamma * e[u]`` along row ``u`` of the transition matrix.

It keeps ``p = PPR(s - e)`` and ends when every residual ``e`` is below ``epsilon * v``. Passes go over the
nodes in index order, so a seed's result does not depend on the seeds beside it. They visit only nodes that
mass has reached, so the work does not depend on the size of the network.
"""

from typing import Any, NamedTuple

import numpy as np

from .compiler import inner
from .simd import if_at_least, lanes_at_least, load, store, trailing_zeros, zeros

TINY = 1e-37  # the least mass worth moving: the smallest normal float32 is near it
IDLE_LOOKS = 4  # for each unit of work in a pass; beyond that, letting nodes sleep saves more than it costs


class Steps(NamedTuple):
    """A factored walk (see ``walks``), with its numbers in the precision of the lanes."""

    first: np.ndarray
    node_of: np.ndarray
    indptr: np.ndarray
    target: np.ndarray
    chance: np.ndarray  # of an edge, among those of its state node
    stay: np.ndarray
    relax: np.ndarray
    share: np.ndarray  # of a state node in the strength of its node
    hop: np.ndarray  # as g = gamma * hop / (1 + gamma * hop); see `_hop_series`
    volume: np.ndarray  # infinite where a state node is left out of the walk


class Mass(NamedTuple):
    """The diffusions in progress."""

    pagerank: np.ndarray
    residual: np.ndarray
    moved: np.ndarray  # what each copy of the current node pushes
    reached: np.ndarray  # a bit for each node that has held residual
    regions: np.ndarray  # a bit for each word of `reached` that is not 0
    awake: np.ndarray  # as `reached`, for the nodes that a pass must look at
    awake_regions: np.ndarray
    opened: np.ndarray  # whether a state node's neighbours are marked as reached


@inner
def _reach(reached: np.ndarray, regions: np.ndarray, node: int) -> None:
    reached[node >> 6] |= 1 << (node & 63)
    regions[node >> 12] |= 1 << ((node >> 6) & 63)


@inner
def _forget(reached: np.ndarray, regions: np.ndarray, node: int) -> None:
    reached[node >> 6] &= ~(1 << (node & 63))
    if not reached[node >> 6]:
        regions[node >> 12] &= ~(1 << ((node >> 6) & 63))


@inner
def next_reached(reached: np.ndarray, regions: np.ndarray, node: int) -> int:
    """The first reached node from ``node`` on, or -1."""
    word = node >> 6
    ahead = reached[word] & (-1 << (node & 63))
    if not ahead:
        region = word >> 6
        words = regions[region] & (-2 << (word & 63))
        while not words and region + 1 < len(regions):
            region += 1
            words = regions[region]
        if not words:
            return -1
        word = 64 * region + trailing_zeros(words)
        ahead = reached[word]
    return 64 * word + trailing_zeros(ahead)


@inner
def start_at_seeds(steps: Steps, mass: Mass, seeds: np.ndarray, shares: np.ndarray, bounds: np.ndarray) -> None:
    """Wipe what the last diffusions touched, and spread a unit of residual over each lane's seed set."""
    node = next_reached(mass.reached, mass.regions, 0)
    zero = zeros(mass.residual)
    while node >= 0:
        for u in range(steps.first[node], steps.first[node + 1]):
            store(mass.pagerank, u, zero)
            store(mass.residual, u, zero)
            mass.opened[u] = False
        _forget(mass.reached, mass.regions, node)
        _forget(mass.awake, mass.awake_regions, node)
        node = next_reached(mass.reached, mass.regions, node + 1)
    for lane in range(len(bounds) - 1):
        for k in range(bounds[lane], bounds[lane + 1]):
            mass.residual[seeds[k], lane] = shares[k]
            _reach(mass.reached, mass.regions, np.int64(steps.node_of[seeds[k]]))


@inner
def _hop_series(
    residual: np.ndarray, volume: np.ndarray, hop: np.ndarray, copies: range, epsilon: Any, extra: Any
) -> Any:
    """What hops onto every copy, if those that ``extra`` lifts over the threshold push until they are empty.

    Under strong coupling the copies would pass the same mass round many times. That series has a closed form:
    the arrivals T solve ``T = sum(g * (e + T))`` over the copies that push.
    """
    top = extra * 0
    bottom = extra * 0 + 1
    for u in copies:
        held = load(residual, u)
        part = if_at_least(held + extra, epsilon * volume[u], hop[u])
        top += part * held
        bottom -= part
    return top / bottom


@inner
def push(steps: Steps, mass: Mass, epsilons: np.ndarray, level: int, gamma: float, budget: int) -> int:
    """Push until each lane is below its epsilon of this level, and return what is left of a budget of edges.

    A negative result means that the budget ran out first; another call carries on.
    """
    first, node_of, indptr, target, chance, stay, relax, share, hop, volume = steps
    pagerank, residual, moved, reached, regions, awake, awake_regions, opened = mass
    epsilon = load(epsilons, level)
    zero = zeros(residual)
    onward = zero + gamma
    settled = zero + (1 - gamma)
    tiny = zero + TINY
    # While most reached nodes are busy, a pass looks at them all. Once looking costs far more than pushing, nodes
    # sleep until an edge lifts them over the threshold. The pushes are the same either way.
    node = next_reached(reached, regions, 0)
    while node >= 0:
        _reach(awake, awake_regions, node)
        node = next_reached(reached, regions, node + 1)
    looks = work = 0
    sleepy = False
    while True:
        node = next_reached(awake, awake_regions, node + 1)
        if node < 0:  # the end of a pass
            budget -= looks + work
            if not work or budget < 0:
                return budget if work or budget > 0 else 0
            sleepy = sleepy or looks > IDLE_LOOKS * work
            looks = work = 0
            continue
        lo = np.uint64(first[node])
        copies = range(lo, np.uint64(first[node + 1]))
        over = 0
        looks += first[node + 1] - first[node]
        for u in copies:
            over |= lanes_at_least(load(residual, u), epsilon * volume[u])
        if not over:
            if sleepy:
                _forget(awake, awake_regions, node)
            continue
        work += 1

        # Take the residual of the copies that are over the threshold, and pool the part that relaxes.
        extra = arriving = pooled = zero
        if hop[lo] > 0:
            extra = _hop_series(residual, volume, hop, copies, epsilon, zero)
            arriving = _hop_series(residual, volume, hop, copies, epsilon, extra)
        for u in copies:
            held = load(residual, u)
            taken = if_at_least(held + extra, epsilon * volume[u], held + arriving)
            store(residual, u, held + arriving - taken)
            taken -= taken * hop[u]  # a copy does not hop onto itself
            store(moved, u - lo, taken)
            pooled += taken * relax[u]

        # Settle a part of it, and send the rest along the node's edges, once for all its copies.
        for u in copies:
            taken = load(moved, u - lo)
            sent = (taken * stay[u] + pooled * share[u]) * onward
            if not lanes_at_least(taken + sent, tiny):
                continue
            store(pagerank, u, load(pagerank, u) + taken * settled)
            edges = range(np.uint64(indptr[u]), np.uint64(indptr[u + 1]))
            for edge in edges:
                w = target[edge]
                held = load(residual, w) + sent * chance[edge]
                store(residual, w, held)
                if sleepy and lanes_at_least(held, epsilon * volume[w]):
                    _reach(awake, awake_regions, np.int64(node_of[w]))
            work += indptr[u + 1] - indptr[u] + 1
            if not opened[u]:
                opened[u] = True
                for edge in edges:
                    other = np.int64(node_of[target[edge]])
                    _reach(reached, regions, other)
                    _reach(awake, awake_regions, other)
