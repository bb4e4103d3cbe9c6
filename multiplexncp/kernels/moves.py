"""Greedy moves on one connected set: add or remove the state node that leaves the lowest conductance."""

from typing import NamedTuple

import numpy as np

from .compiler import inlined, kernel
from .sweep import ROUNDING

MEMBER, PINNED, BLOCKED, LISTED = 1, 2, 4, 8  # the bits of a state node's status


class Ties(NamedTuple):
    """The flow between state nodes, both ways summed, with no diagonal."""

    indptr: np.ndarray
    other: np.ndarray
    flow: np.ndarray
    alone: np.ndarray  # the flow out of the set that holds only this state node
    volume: np.ndarray
    half: float


class Search(NamedTuple):
    """The set and what surrounds it."""

    status: np.ndarray
    tied: np.ndarray  # flow between each state node and the set
    contacts: np.ndarray  # its number of neighbours in the set
    listed: np.ndarray  # the members, then the state nodes that have touched the set
    slot: np.ndarray  # where each stands in `listed`
    mark: np.ndarray  # the number of the last traversal to pass
    queue: np.ndarray
    counts: np.ndarray  # members, listed state nodes, traversals
    sums: np.ndarray  # cut, volume


def new_search(n: int) -> Search:
    numbers = (np.zeros(n, np.uint32) for _ in range(3))
    return Search._make(
        [
            np.zeros(n, np.uint8),
            np.zeros(n),
            *numbers,
            np.zeros(n, np.int64),
            np.zeros(n, np.uint32),
            np.zeros(3, np.int64),
            np.zeros(2),
        ]
    )


@inlined
def _list(status: np.ndarray, listed: np.ndarray, slot: np.ndarray, counts: np.ndarray, u: int) -> None:
    status[u] |= LISTED
    listed[counts[1]], slot[u] = u, counts[1]
    counts[1] += 1


@kernel
def _toggle(ties: Ties, search: Search, u: int) -> None:
    status, tied, contacts, listed, slot, _, _, counts, sums = search
    if not status[u] & LISTED:
        _list(status, listed, slot, counts, u)
    sign = -1 if status[u] & MEMBER else 1
    border = counts[0] - (sign < 0)
    swapped = listed[border]
    listed[border], listed[slot[u]] = u, swapped
    slot[swapped], slot[u] = slot[u], border
    status[u] ^= MEMBER
    counts[0] += sign
    sums[0] += sign * (ties.alone[u] - tied[u])
    sums[1] += sign * ties.volume[u]
    other, flow = ties.other, ties.flow
    for edge in range(np.uint64(ties.indptr[u]), np.uint64(ties.indptr[u + 1])):
        w = other[edge]
        tied[w] += sign * flow[edge]
        contacts[w] += sign
        if status[w] & (BLOCKED | LISTED) != LISTED:
            status[w] &= 255 - BLOCKED  # with its neighbours changed, it may be free to go
            if not status[w] & LISTED:
                _list(status, listed, slot, counts, w)


@kernel
def _holds_together(ties: Ties, search: Search, u: int) -> bool:
    """Whether the set stays connected without ``u``: can each neighbour reach the best-connected one?"""
    status, mark, queue, indptr, other = search.status, search.mark, search.queue, ties.indptr, ties.other
    neighbours, anchor, most = other[indptr[u] : indptr[u + 1]], 0, 0
    if search.contacts[u] == 1:
        return True
    for w in neighbours:
        if status[w] & MEMBER and search.contacts[w] > most:
            anchor, most = np.int64(w), np.int64(search.contacts[w])
    search.counts[2] += 1
    known = mark[anchor] = search.counts[2]  # marks from this number on mean "reaches the anchor"
    for w in other[indptr[anchor] : indptr[anchor + 1]]:
        mark[w] = known
    for start in neighbours:
        if not status[start] & MEMBER or mark[start] >= known:
            continue
        search.counts[2] += 1
        current = mark[start] = search.counts[2]
        queue[0], head, tail, arrived = start, 0, 1, False
        while not arrived:
            if head == tail:
                return False
            for w in other[indptr[queue[head]] : indptr[queue[head] + 1]]:
                if status[w] & MEMBER and w != u and mark[w] != current:
                    if mark[w] >= known:
                        arrived = True
                        break
                    mark[w], queue[tail], tail = current, w, tail + 1
            head += 1
    return True


@kernel
def _best_move(ties: Ties, search: Search, grow: bool) -> int:
    """The best state node to add or to remove, or -1."""
    status, tied, alone, volume = search.status, search.tied, ties.alone, ties.volume
    (cut, total), (size, n_listed, _) = search.sums, search.counts
    candidates, sign = (search.listed[size:n_listed], 1.0) if grow else (search.listed[:size], -1.0)
    while grow or size > 1:
        best, lowest = -1, np.inf
        for u in candidates:
            new_cut, new_volume = cut + sign * (alone[u] - tied[u]), total + sign * volume[u]
            if new_cut < lowest * new_volume and (
                search.contacts[u] > 0 and new_volume <= ties.half if grow else not status[u] & (PINNED | BLOCKED)
            ):
                best, lowest = np.int64(u), new_cut / new_volume
        if grow or best < 0 or _holds_together(ties, search, best):
            return best
        status[best] |= BLOCKED
    return -1


@kernel
def _load(ties: Ties, search: Search, start: np.ndarray, pinned: np.ndarray) -> np.ndarray:
    """Make the set the part of ``start`` that is connected to the pinned (or else heaviest) state node."""
    for u in search.listed[: search.counts[1]]:
        search.status[u] = search.tied[u] = search.contacts[u] = 0
    search.counts[:2] = search.sums[:] = 0
    search.counts[2] += 1
    mark, queue, unreached = search.mark, search.queue, search.counts[2]
    mark[start] = unreached
    queue[0], head, tail = pinned[0] if len(pinned) else start[ties.volume[start].argmax()], 0, 1
    mark[queue[0]] = 0
    while head < tail < len(start):
        for w in ties.other[ties.indptr[queue[head]] : ties.indptr[queue[head] + 1]]:
            if mark[w] == unreached:
                mark[w], queue[tail], tail = 0, w, tail + 1
        head += 1
    if (mark[pinned] == unreached).any():
        return start[:0]
    members = start[mark[start] == 0]
    for u in members:
        _toggle(ties, search, np.int64(u))
    for u in pinned:
        search.status[u] |= PINNED
    return members


@kernel
def excursion(
    ties: Ties, search: Search, start: np.ndarray, pinned: np.ndarray, record: np.ndarray, upward: bool, patience: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Walk up or down the sizes from ``start``, two moves onward and one back, so that members get swapped.

    Stop after ``patience`` sizes without beating ``record``. Return the trail and, by size, the conductance
    of its best set and the number of steps to it.
    """
    steps = [np.int64(u) for u in _load(ties, search, start, pinned)]
    phi, after = np.full(len(record), np.inf), np.zeros(len(record), np.int64)
    idle, moves, peak = 0, 0, 0.0
    while search.counts[0] and idle < 3 * patience:
        size, (cut, volume) = search.counts[0], search.sums
        peak = max(peak, volume)
        if volume < 1e-5 * peak:  # what is left of the running sums would be mostly rounding
            break
        value = min(cut / volume, 1.0) if cut > ROUNDING * peak else 0.0
        fits = volume <= ties.half and size <= len(record)
        idle += fits
        if fits and value < min(record[size - 1], phi[size - 1]) * (1 - 1e-9):
            phi[size - 1], after[size - 1], idle = value, len(steps), 0
        u = _best_move(ties, search, fits and upward == (moves % 3 < 2))
        moves += fits
        if u >= 0:
            _toggle(ties, search, u)
            steps.append(u)
        elif not fits:
            break
    return np.array(steps).astype(np.int32), phi, after
