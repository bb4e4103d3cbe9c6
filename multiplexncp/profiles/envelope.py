"""The lower envelope of many sweeps, and how it keeps a set for every size in little memory."""

from typing import NamedTuple

import numpy as np

from ..networks.labels import StateIndex


class Trail(NamedTuple):
    """A sequence of sets, each one state node away from the last, and where it came from.

    The set after ``k`` steps holds the state nodes that occur an odd number of times in ``steps[:k]``. A sweep
    is a trail that only adds; refinement removes too. Sizes share trails, so no set is stored on its own.
    """

    steps: np.ndarray
    scores: np.ndarray
    seed: np.ndarray
    epsilon: float

    def members(self, k: int) -> np.ndarray:
        """Positions in ``steps`` of the members after ``k`` steps, by falling score (NaN last)."""
        _, position, times = np.unique(self.steps[:k], return_index=True, return_counts=True)
        present = np.sort(position[times % 2 == 1])
        return present[np.argsort(-self.scores[present], kind="stable")]


class Sets(NamedTuple):
    """The sets of a profile, a row for each of its sizes."""

    labels: StateIndex
    trails: list[Trail]
    trail_of: np.ndarray  # for each row, which trail holds its set,
    steps_of: np.ndarray  # and after how many steps

    def members(self, row: int) -> np.ndarray:
        """The state nodes of one set, by falling score."""
        trail = self.trails[self.trail_of[row]]
        return trail.steps[trail.members(self.steps_of[row])]


class Envelope:
    """A profile in the making. It keeps a trail only while that holds the record at some size."""

    def __init__(self, largest: int) -> None:
        self.record = np.full(largest, np.inf)  # entry k is for size k + 1
        self.trails: dict[int, Trail] = {}
        self.trail_of = np.zeros(largest, np.int64)
        self.steps_of = np.zeros(largest, np.int64)
        self.offers = 0
        self.extent = 0

    def offer(self, trail: Trail, phi: np.ndarray, steps: np.ndarray | None = None, skipped: int = 0) -> None:
        """Keep the sets that set a record.

        Entry ``k`` is for the size ``skipped + k + 1``, whose set comes after ``steps[k]`` steps (a sweep: k + 1).
        """
        better = np.flatnonzero(phi < self.record[skipped : skipped + len(phi)])
        if not len(better):
            return
        rows = better + skipped
        self.offers += 1
        self.extent = max(self.extent, rows[-1] + 1)
        self.trails[self.offers] = trail
        self.record[rows] = phi[better]
        self.trail_of[rows] = self.offers
        self.steps_of[rows] = rows + 1 if steps is None else steps[better]
        if self.offers % 64 == 0:
            self._prune()

    def _prune(self) -> np.ndarray:
        """Cut each trail after its last record, and return the entries that have a set."""
        held = np.flatnonzero(self.trail_of[: self.extent])
        needed = np.zeros(self.offers + 1, np.int64)
        np.maximum.at(needed, self.trail_of[held], self.steps_of[held])
        for key, trail in list(self.trails.items()):
            if not needed[key]:
                del self.trails[key]
            elif needed[key] < len(trail.steps):
                cut = slice(needed[key])
                self.trails[key] = trail._replace(steps=trail.steps[cut].copy(), scores=trail.scores[cut].copy())
        return held

    def finish(self, index: StateIndex) -> tuple[np.ndarray, np.ndarray, Sets]:
        """The sizes that have a set, their conductances, and the sets."""
        held = self._prune()
        trail_of = np.searchsorted(list(self.trails), self.trail_of[held])
        return held + 1, self.record[held], Sets(index, list(self.trails.values()), trail_of, self.steps_of[held])
