"""ACLcut for a batch of seeds: down the epsilons, each continued from the last, ranking and sweeping on the way."""

from typing import NamedTuple

import numpy as np

from .compiler import inner, lean
from .push import TINY, Mass, Steps, next_reached, plant, push
from .simd import float_bits, lanes_at_least, load, trailing_zeros, zeros
from .sweep import Flows, Tally, conductances, drop_disconnected

OVERSHOOT = 5  # a seed stops once its diffusion covers this many times `limit` state nodes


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


class Desk(NamedTuple):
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


def new_desk(n: int, width: int) -> Desk:
    room, rows = 2 * n + 2**17, (np.empty((512, 3), np.int64) for _ in range(2))
    return Desk(
        np.zeros(2, np.int64), np.empty((width + 1, n), np.int64), np.zeros(width, np.int64), np.empty(1024, np.uint32),
        np.zeros(4, np.int64), next(rows), np.empty(room, np.int32), np.empty(room, np.float32), np.empty(room),
        next(rows), np.empty(room, np.int32),
    )  # fmt: skip


@inner
def _score(pagerank: np.ndarray, residual: np.ndarray, volume: np.ndarray, gamma: float, u: int, lane: int) -> float:
    """PageRank over volume, with the part of the residual that is sure to settle at ``u``.

    A push that empties ``u`` makes ``p`` jump. Counting what waits there smooths that out, is nearer to the exact
    PageRank than ``p`` alone, and still does not exceed it.
    """
    return (pagerank[u, lane] + (1 - gamma) * residual[u, lane]) / volume[u]


@inner
def _collect(steps: Steps, mass: Mass, volume: np.ndarray, gamma: float, lanes: int, desk: Desk) -> None:
    """Fill a row of ``keys`` with the support of each lane whose bit is set.

    A key is a score above a state node. Positive floats sort as their bits do, so rising keys are falling scores.
    """
    pagerank, residual, first, reached, regions = mass.pagerank, mass.residual, steps.first, mass.reached, mass.regions
    keys, lengths, tiny = desk.keys, desk.lengths, zeros(pagerank) + TINY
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
    if n < 48:
        for k in range(1, n):
            while k and keys[k - 1] > keys[k]:
                keys[k - 1], keys[k], k = keys[k], keys[k - 1], k - 1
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
    front, length = 0, len(seed)
    for u in seed:
        mark[u] = 0
    for k in range(n):
        u = np.int32(keys[k])
        if len(seed) and mark[u] == 0:
            order[front], mark[u], front = u, -1, front + 1
        else:
            order[length], length = u, length + 1
    for u in seed:
        if mark[u] == 0:  # it was never pushed
            order[front], mark[u], front = u, -1, front + 1
    return length


@inner
def _last_record(phi: np.ndarray, length: int, records: np.ndarray) -> int:
    while length and phi[length - 1] >= (records[length - 1] if len(records) else np.inf):
        length -= 1
    return length


@inner
def _keep_best(desk: Desk, order: np.ndarray, phi: np.ndarray, length: int, level: int, last_level: int) -> None:
    row, start, lowest = desk.filled[2], desk.filled[3], 0
    for k in range(length):
        if phi[k] < phi[lowest]:
            lowest = k
    for k in range(lowest + 1):
        desk.members[start + k] = order[k]
    desk.best[row, 0], desk.best[row, 1], desk.best[row, 2] = level, last_level, lowest + 1
    desk.filled[2], desk.filled[3] = row + 1, start + lowest + 1


@lean
def descend(steps: Steps, mass: Mass, flows: Flows, tally: Tally, desk: Desk, plan: Plan, budget: int) -> None:
    """Work on from ``desk.place``, which starts at level -1, until the budget is spent or the desk is full."""
    level, lanes, filled, n = desk.place[0], desk.place[1], desk.filled, len(flows.volume)
    if level < 0:
        plant(steps, mass, plan.seeds, plan.shares, plan.bounds)
        level = 0
    while level < len(plan.wanted) and budget > 0:
        if not lanes:
            budget = push(steps, mass, plan.epsilons, level, plan.gamma, budget)
            if budget < 0:
                break
            for lane in range(len(plan.bounds) - 1):
                if plan.epsilons[level, lane] < np.inf and (plan.wanted[level, lane] or OVERSHOOT * plan.limit < n):
                    lanes |= 1 << lane
            _collect(steps, mass, flows.volume, plan.gamma, lanes, desk)
            if not lanes:
                level += 1
                continue
        if filled[0] + filled[2] >= len(desk.sweeps) or filled[1] + filled[3] + n > len(desk.order):
            break
        lane, last_level = trailing_zeros(lanes), level
        support = desk.lengths[lane]
        if support > OVERSHOOT * plan.limit:  # this sweep stands in for those of all finer epsilons
            last_level = len(plan.wanted) - 1
            for finer in range(level + 1, last_level + 1):
                plan.epsilons[finer, lane] = np.inf
        if support > OVERSHOOT * plan.limit or plan.wanted[level, lane]:
            order, phi = desk.order[filled[1] :], desk.phi[filled[1] :]
            seed = plan.seeds[plan.bounds[lane] : plan.bounds[lane + 1 if plan.local else lane]]
            _sort(desk.keys[lane], desk.keys[-1], support, desk.digits)
            length = _rank(desk.keys[lane], support, seed, tally.parent, order)
            length = conductances(flows, tally, order[: length if length < plan.limit else plan.limit], phi)
            budget -= 50 * length
            for k in range(len(seed) - 1):
                phi[k] = np.inf
            if length and not plan.local:
                _keep_best(desk, order, phi, length, level, last_level)
            length = _last_record(phi, length, plan.records)  # nothing beyond is kept, so needs checking
            if plan.connected:
                drop_disconnected(flows, tally, order[:length], phi)
                length = _last_record(phi, length, plan.records)
            if length:
                for k in range(length):
                    u = np.int64(order[k])
                    desk.scores[filled[1] + k] = _score(mass.pagerank, mass.residual, flows.volume, plan.gamma, u, lane)
                row = filled[0]
                desk.sweeps[row, 0], desk.sweeps[row, 1], desk.sweeps[row, 2] = level, lane, length
                filled[0], filled[1] = row + 1, filled[1] + length
        lanes &= lanes - 1
        level += lanes == 0
    desk.place[0], desk.place[1] = level, lanes


@lean
def count_visits(seen: np.ndarray, first: np.ndarray, last: np.ndarray, sizes: np.ndarray, members: np.ndarray) -> None:
    """Add 1 to ``seen[level, u]`` for each member of each best set, from its first level to its last."""
    start = 0
    for k in range(len(sizes)):
        for level in range(first[k], last[k] + 1):
            for place in range(start, start + sizes[k]):
                seen[level, members[place]] += 1
        start += sizes[k]
