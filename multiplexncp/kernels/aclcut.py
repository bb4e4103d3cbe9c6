"""ACLcut (Andersen, Chung & Lang 2006; the paper's Fig. 6) for a batch of seeds.

It goes down the epsilons, continues each push from the last, and ranks and sweeps on the way.
"""

from typing import NamedTuple

import numpy as np

from .compiler import inner, lean
from .push import TINY, Mass, Steps, next_reached, push, start_at_seeds
from .simd import float_bits, lanes_at_least, load, trailing_zeros, zeros
from .sweep import Flows, Tally, conductances, drop_disconnected

OVERSHOOT = 5  # a seed stops once its diffusion covers this many times `limit` state nodes
SWEEPS, ORDER, BEST, MEMBERS = range(4)  # the entries of `Buffers.filled`
RADIX_FROM = 48  # keys; fewer are sorted sooner by insertion
SWEEP_COST = 50  # of a state node in a sweep, counted in edges of the push


class Plan(NamedTuple):
    """What to do. A *level* is a place in the falling list of epsilons."""

    seeds: np.ndarray  # the seed sets end to end,
    shares: np.ndarray  # their weights,
    bounds: np.ndarray  # and where each lane's begins
    epsilons: np.ndarray  # [level, lane]; infinite where a lane rests
    gamma: float
    wanted: np.ndarray  # [level, lane]: where to sweep
    limit: int  # the largest set wanted
    records: np.ndarray  # conductances to beat, by size; may be empty
    local: bool  # whether sets must hold the whole seed set, which is then ranked first
    connected: bool


class Buffers(NamedTuple):
    """Where the sweeps of a level are made, and where their results wait for the caller."""

    place: np.ndarray  # the level, and a bit for each of its lanes that is still to be swept
    keys: np.ndarray  # a row for each lane's support, and a spare one
    lengths: np.ndarray  # of those rows
    digits: np.ndarray  # counts for the radix sort
    filled: np.ndarray  # how far `sweeps`, `order`, `best` and `members` are
    sweeps: np.ndarray  # a row for each sweep that set a record: level, lane, length
    order: np.ndarray  # those sweeps end to end, as are the next two
    scores: np.ndarray
    phi: np.ndarray
    best: np.ndarray  # a row for the best set of each sweep: first level, last level, size
    members: np.ndarray  # those sets end to end


def new_buffers(n: int, width: int) -> Buffers:
    room = 2 * n + 2**17  # for many small sweeps, or two of the whole network
    return Buffers(
        place=np.zeros(2, np.int64),
        keys=np.empty((width + 1, n), np.int64),
        lengths=np.zeros(width, np.int64),
        digits=np.empty(1024, np.uint32),
        filled=np.zeros(4, np.int64),
        sweeps=np.empty((512, 3), np.int64),
        order=np.empty(room, np.int32),
        scores=np.empty(room, np.float32),
        phi=np.empty(room),
        best=np.empty((512, 3), np.int64),
        members=np.empty(room, np.int32),
    )


@inner
def _score(pagerank: np.ndarray, residual: np.ndarray, volume: np.ndarray, gamma: float, u: int, lane: int) -> float:
    """PageRank over volume, with the part of the residual that is sure to settle at ``u``.

    A push that empties ``u`` makes ``p`` jump. Counting what waits there smooths that out, is nearer to the exact
    PageRank than ``p`` alone, and still does not exceed it.
    """
    return (pagerank[u, lane] + (1 - gamma) * residual[u, lane]) / volume[u]


@inner
def _collect(steps: Steps, mass: Mass, volume: np.ndarray, gamma: float, lanes: int, buffers: Buffers) -> None:
    """Fill a row of ``keys`` with the support of each lane whose bit is set.

    A key is a score above a state node. Positive floats sort as their bits do, so rising keys are falling scores.
    """
    pagerank = mass.pagerank
    residual = mass.residual
    first = steps.first
    reached = mass.reached
    regions = mass.regions
    keys = buffers.keys
    lengths = buffers.lengths
    tiny = zeros(pagerank) + TINY
    for lane in range(len(lengths)):
        lengths[lane] = 0
    node = next_reached(reached, regions, 0)
    while node >= 0:
        for u in range(np.int64(first[node]), np.int64(first[node + 1])):
            present = lanes_at_least(load(pagerank, u), tiny) & lanes
            while present:
                lane = trailing_zeros(present)
                present &= present - 1
                bits = float_bits(_score(pagerank, residual, volume, gamma, u, lane))
                keys[lane, lengths[lane]] = (0x7FFFFFFF - bits << 32) + u
                lengths[lane] += 1
        node = next_reached(reached, regions, node + 1)


@inner
def _sort(keys: np.ndarray, spare: np.ndarray, n: int, places: np.ndarray) -> None:
    """Sort the first ``n`` keys by their upper half. A radix sort, as numba's own sort is slow."""
    if n < RADIX_FROM:
        for k in range(1, n):
            while k and keys[k - 1] > keys[k]:
                keys[k - 1], keys[k] = keys[k], keys[k - 1]
                k -= 1
        return
    for value in range(1024):
        places[value] = 0
    for k in range(n):
        for digit in range(4):
            places[256 * digit + (keys[k] >> 32 + 8 * digit & 255)] += 1
    for digit in range(4):
        total = 0
        for value in range(256 * digit, 256 * digit + 256):
            places[value], total = total, total + places[value]
        for k in range(n):
            value = 256 * digit + (keys[k] >> 32 + 8 * digit & 255)
            spare[places[value]] = keys[k]
            places[value] += 1
        keys, spare = spare, keys


@inner
def _rank(keys: np.ndarray, n: int, seed: np.ndarray, mark: np.ndarray, order: np.ndarray) -> int:
    """Fill ``order`` from ``n`` sorted keys, with all of ``seed`` in front. ``mark`` is -1 before and after."""
    front = 0
    length = len(seed)
    for u in seed:
        mark[u] = 0
    for k in range(n):
        u = np.int32(keys[k])
        if len(seed) and mark[u] == 0:
            order[front] = u
            mark[u] = -1
            front += 1
        else:
            order[length] = u
            length += 1
    for u in seed:
        if mark[u] == 0:  # it was never pushed
            order[front] = u
            mark[u] = -1
            front += 1
    return length


@inner
def _last_record(phi: np.ndarray, length: int, records: np.ndarray) -> int:
    while length and phi[length - 1] >= (records[length - 1] if len(records) else np.inf):
        length -= 1
    return length


@inner
def _keep_best(buffers: Buffers, order: np.ndarray, phi: np.ndarray, length: int, level: int, last_level: int) -> None:
    row = buffers.filled[BEST]
    start = buffers.filled[MEMBERS]
    lowest = 0
    for k in range(length):
        if phi[k] < phi[lowest]:
            lowest = k
    for k in range(lowest + 1):
        buffers.members[start + k] = order[k]
    buffers.best[row, 0] = level
    buffers.best[row, 1] = last_level
    buffers.best[row, 2] = lowest + 1
    buffers.filled[BEST] += 1
    buffers.filled[MEMBERS] += lowest + 1


@lean
def descend(steps: Steps, mass: Mass, flows: Flows, tally: Tally, buffers: Buffers, plan: Plan, budget: int) -> None:
    """Work on from ``buffers.place``, which starts at level -1, until the budget is spent or the buffers are full."""
    level = buffers.place[0]
    lanes = buffers.place[1]
    filled = buffers.filled
    n = len(flows.volume)
    if level < 0:
        start_at_seeds(steps, mass, plan.seeds, plan.shares, plan.bounds)
        level = 0
    while level < len(plan.wanted) and budget > 0:
        if not lanes:
            budget = push(steps, mass, plan.epsilons, level, plan.gamma, budget)
            if budget < 0:
                break
            for lane in range(len(plan.bounds) - 1):
                if plan.epsilons[level, lane] < np.inf and (plan.wanted[level, lane] or OVERSHOOT * plan.limit < n):
                    lanes |= 1 << lane
            _collect(steps, mass, flows.volume, plan.gamma, lanes, buffers)
            if not lanes:
                level += 1
                continue
        out_of_rows = filled[SWEEPS] + filled[BEST] >= len(buffers.sweeps)
        if out_of_rows or filled[ORDER] + filled[MEMBERS] + n > len(buffers.order):
            break
        lane = trailing_zeros(lanes)
        last_level = level
        support = buffers.lengths[lane]
        overshot = support > OVERSHOOT * plan.limit
        if overshot:  # this sweep stands in for those of all finer epsilons
            last_level = len(plan.wanted) - 1
            for finer in range(level + 1, last_level + 1):
                plan.epsilons[finer, lane] = np.inf
        if overshot or plan.wanted[level, lane]:
            order = buffers.order[filled[ORDER] :]
            phi = buffers.phi[filled[ORDER] :]
            seed = plan.seeds[plan.bounds[lane] : plan.bounds[lane + 1 if plan.local else lane]]
            _sort(buffers.keys[lane], buffers.keys[-1], support, buffers.digits)
            length = _rank(buffers.keys[lane], support, seed, tally.parent, order)
            length = conductances(flows, tally, order[: length if length < plan.limit else plan.limit], phi)
            budget -= SWEEP_COST * length
            for k in range(len(seed) - 1):
                phi[k] = np.inf
            if length and not plan.local:
                _keep_best(buffers, order, phi, length, level, last_level)
            length = _last_record(phi, length, plan.records)  # nothing beyond is kept, so needs checking
            if plan.connected:
                drop_disconnected(flows, tally, order[:length], phi)
                length = _last_record(phi, length, plan.records)
            if length:
                for k in range(length):
                    u = np.int64(order[k])
                    buffers.scores[filled[ORDER] + k] = _score(
                        mass.pagerank, mass.residual, flows.volume, plan.gamma, u, lane
                    )
                row = filled[SWEEPS]
                buffers.sweeps[row, 0] = level
                buffers.sweeps[row, 1] = lane
                buffers.sweeps[row, 2] = length
                filled[SWEEPS] += 1
                filled[ORDER] += length
        lanes &= lanes - 1
        level += lanes == 0
    buffers.place[0] = level
    buffers.place[1] = lanes


@lean
def count_visits(seen: np.ndarray, first: np.ndarray, last: np.ndarray, sizes: np.ndarray, members: np.ndarray) -> None:
    """Add 1 to ``seen[level, u]`` for each member of each best set, from its first level to its last."""
    start = 0
    for k in range(len(sizes)):
        for level in range(first[k], last[k] + 1):
            for place in range(start, start + sizes[k]):
                seen[level, members[place]] += 1
        start += sizes[k]
