"""ACLcut for a batch of seeds: down the epsilons, each continued from the last, ranking and sweeping on the way."""

from typing import Any, NamedTuple

import numpy as np

from .compiler import inlined, kernel
from .lanes import lanes_at_least, load, trailing_zeros
from .push import TINY, Mass, Steps, next_reached, push
from .sweep import Flows, Tally, conductances, drop_disconnected

OVERSHOOT = 5  # a seed stops once its diffusion covers this many times `limit` state nodes


class Plan(NamedTuple):
    """What to do. A *level* is a place in the falling list of epsilons."""

    seeds: np.ndarray  # the seed sets end to end,
    bounds: np.ndarray  # and where each lane's begins
    epsilons: np.ndarray  # [level, lane]; infinite where a lane rests
    gamma: float
    wanted: np.ndarray  # [level, lane]: where to sweep
    limit: int  # the largest set wanted
    records: np.ndarray  # conductances to beat, by size; may be empty
    local: bool  # whether sets must hold the whole seed set, which is then ranked first
    connected: bool


@inlined
def _score(pagerank: np.ndarray, residual: np.ndarray, volume: np.ndarray, gamma: float, u: int, lane: int) -> float:
    """PageRank over volume, with the part of the residual that is sure to settle at ``u``.

    A push that empties ``u`` makes ``p`` jump. Counting what waits there smooths that out, is nearer to the exact
    PageRank than ``p`` alone, and still does not exceed it.
    """
    return (pagerank[u, lane] + (1 - gamma) * residual[u, lane]) / volume[u]


@inlined
def _key(score: float, u: int) -> int:
    """A score above a state node. Positive floats sort as their bits do, so rising keys are falling scores."""
    return (0x7FFFFFFF - np.int64(np.float32(score).view(np.int32)) << 32) + u


@kernel
def _collect(steps: Steps, mass: Mass, volume: np.ndarray, gamma: float, lanes: int, keys: np.ndarray) -> np.ndarray:
    """Fill a row of ``keys`` with the support of each lane whose bit is set, and return the rows' lengths."""
    pagerank, residual, first, reached, regions = mass.pagerank, mass.residual, steps.first, mass.reached, mass.regions
    lengths, tiny = np.zeros(pagerank.shape[1], np.int64), load(pagerank, 0) * 0 + TINY
    node = next_reached(reached, regions, 0)
    while node >= 0:
        for u in range(first[node], first[node + 1]):
            present = lanes_at_least(load(pagerank, u), tiny) & lanes
            while present:
                lane = trailing_zeros(present)
                present &= present - 1
                keys[lane, lengths[lane]] = _key(_score(pagerank, residual, volume, gamma, u, lane), u)
                lengths[lane] += 1
        node = next_reached(reached, regions, node + 1)
    return lengths


@kernel
def _ranking(keys: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """The state nodes by falling score, ties by index. A radix sort, as numba's own sort is slow."""
    if len(keys) < 48:
        for k in range(1, len(keys)):
            while k and keys[k - 1] > keys[k]:
                keys[k - 1], keys[k], k = keys[k], keys[k - 1], k - 1
    else:
        places = np.zeros((4, 257), np.uint32)
        for key in keys:
            for digit in range(4):
                places[digit, ((key >> 32 + 8 * digit) & 255) + 1] += 1
        for digit in range(4):
            place = places[digit]
            for value in range(256):
                place[value + 1] += place[value]
            for key in keys:
                value = (key >> 32 + 8 * digit) & 255
                spare[place[value]] = key
                place[value] += 1
            keys, spare = spare, keys
    return keys.astype(np.int32)


@kernel
def _seed_first(order: np.ndarray, seed: np.ndarray, mark: np.ndarray) -> np.ndarray:
    """The ranking with the whole seed set in front. ``mark`` is -1 throughout, before and after."""
    mark[seed] = 0
    is_seed = mark[order] == 0
    mark[order[is_seed]] = -1
    never_pushed = seed[mark[seed] == 0]
    mark[seed] = -1
    return np.concatenate((order[is_seed], never_pushed, order[~is_seed]))


@inlined
def _last_record(phi: np.ndarray, length: int, records: np.ndarray) -> int:
    while length and phi[length - 1] >= (records[length - 1] if len(records) else np.inf):
        length -= 1
    return length


@kernel
def descend(
    steps: Steps,
    mass: Mass,
    flows: Flows,
    tally: Tally,
    keys: np.ndarray,
    phi: np.ndarray,
    plan: Plan,
    level: int,
    budget: int,
) -> tuple[int, Any, Any]:
    """Work from ``level`` on until the budget is spent. Return the level reached, record sweeps and best sets."""
    found, best_sets = [], []
    first_levels, last_levels = [], []
    while level < len(plan.wanted) and budget > 0:
        budget = push(steps, mass, plan.epsilons[level:], plan.gamma, budget)
        if budget < 0:
            break
        going = np.isfinite(plan.epsilons[level, : len(plan.bounds) - 1])
        can_overshoot = OVERSHOOT * plan.limit < len(phi)
        lanes = np.flatnonzero(going if can_overshoot else going & plan.wanted[level])
        lengths = _collect(steps, mass, flows.volume, plan.gamma, (1 << lanes).sum(), keys)
        for lane in lanes:
            last_level = level
            if lengths[lane] > OVERSHOOT * plan.limit:  # this sweep stands in for those of all finer epsilons
                plan.epsilons[level + 1 :, lane], last_level = np.inf, len(plan.wanted) - 1
            elif not plan.wanted[level, lane]:
                continue
            order, smallest = _ranking(keys[lane, : lengths[lane]], keys[-1, : lengths[lane]]), 1
            if plan.local:
                seed = plan.seeds[plan.bounds[lane] : plan.bounds[lane + 1]]
                order, smallest = _seed_first(order, seed, tally.parent), len(seed)
            length = conductances(flows, tally, order[: plan.limit], phi)
            budget -= 50 * length
            phi[: smallest - 1] = np.inf
            if length and not plan.local:
                best_sets.append(order[: phi[:length].argmin() + 1])
                first_levels.append(level)
                last_levels.append(last_level)
            length = _last_record(phi, length, plan.records)  # nothing beyond is kept, so needs checking
            if plan.connected and not tally.linked[1:length].all():
                drop_disconnected(flows, tally, order[:length], phi)
                length = _last_record(phi, length, plan.records)
            if length:
                scores = np.empty(length, np.float32)
                for k in range(length):
                    scores[k] = _score(mass.pagerank, mass.residual, flows.volume, plan.gamma, order[k], lane)
                found.append((level, lane, order[:length].copy(), scores, phi[:length].copy()))
        level += 1
    sizes = np.array([len(members) for members in best_sets])
    joined, k = np.empty(sizes.sum(), np.int32), 0
    for members in best_sets:
        for u in members:
            joined[k], k = u, k + 1
    return level, found, (np.array(first_levels), np.array(last_levels), sizes, joined)


@kernel
def count_visits(seen: np.ndarray, first: np.ndarray, last: np.ndarray, sizes: np.ndarray, members: np.ndarray) -> None:
    """Add 1 to ``seen[level, u]`` for each member of each best set, from its first level to its last."""
    start = 0
    for k in range(len(sizes)):
        for level in range(first[k], last[k] + 1):
            for u in members[start : start + sizes[k]]:
                seen[level, u] += 1
        start += sizes[k]
