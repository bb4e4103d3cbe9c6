"""A profile: the best community of each size."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from . import checks
from .community import Community
from .display import Summarised
from .labels import StateIndex
from .walks import Walk, describe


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


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Summarised):
    """A network community profile: the lowest conductance found at each size, and the set that has it.

    Attributes
    ----------
    sizes, conductances : numpy.ndarray
        By rising size. A size at which no set was found is absent.
    settings : dict
        How it was made.
    walk : Walk or None
        None for a profile that was loaded without its walk.
    """

    sizes: np.ndarray
    conductances: np.ndarray
    settings: dict[str, Any]
    walk: Walk | None
    _index: StateIndex
    _trails: list[Trail]
    _trail_of: np.ndarray  # for each size, which trail holds its set,
    _steps_of: np.ndarray  # and after how many steps

    def __len__(self) -> int:
        return len(self.sizes)

    def to_frame(self) -> pd.DataFrame:
        """A row a size: ``size, conductance, epsilon, seed_node, seed_layer``.

        A seed of several nodes or layers leaves that column empty; ``community(size).seed`` lists it.
        """
        origins = []
        for trail in self._trails:
            seed = self._index.labels(trail.seed)
            parts = ({state[side] for state in seed} for side in (0, 1))
            origins.append([trail.epsilon, *(part.pop() if len(part) == 1 else None for part in parts)])
        table = pd.DataFrame(origins, columns=["epsilon", "seed_node", "seed_layer"], dtype=object)
        table = table.astype({"epsilon": float}).iloc[self._trail_of].reset_index(drop=True)
        return pd.DataFrame({"size": self.sizes, "conductance": self.conductances}).join(table)

    def community(self, size: int) -> Community:
        """The best community found with ``size`` state nodes."""
        row = self._row(size)
        trail = self._trails[self._trail_of[row]]
        where, labels = trail.members(self._steps_of[row]), self._index.labels
        found = labels(trail.steps[where]), float(self.conductances[row]), trail.scores[where]
        return Community(*found, labels(trail.seed), trail.epsilon, self.walk)

    def nearest(self, size: int) -> Community:
        """As ``community``, but at the nearest size that the profile has."""
        self._require_sets()
        return self.community(self.sizes[np.abs(self.sizes - checks.count("size", size)).argmin()])

    def best(self) -> Community:
        """The community of lowest conductance; the smallest, if several tie."""
        self._require_sets()
        return self.community(self.sizes[self.conductances.argmin()])

    def dips(self, most: int = 5, depth: float = 1.1) -> list[int]:
        """The sizes at the notable local minima, the most prominent first.

        A minimum is notable if the profile must rise by the factor ``depth`` before it gets any lower, on both
        sides. The lowest point always counts, and comes first.
        """
        from scipy.signal import find_peaks

        self._require_sets()
        height = -np.log(np.maximum(self.conductances, 1e-12))
        peaks, shape = find_peaks(height, prominence=np.log(checks.number("depth", depth, 1)))
        rows = dict.fromkeys([height.argmax(), *peaks[np.argsort(-shape["prominences"], kind="stable")]])
        return [int(self.sizes[row]) for row in rows][: checks.count("most", most)]

    def ratio(self, other: "Profile | pd.DataFrame") -> float:
        """The geometric mean of this profile over another, on the sizes where both are above 0."""
        theirs = other.to_frame() if isinstance(other, Profile) else other
        both = self.to_frame().merge(theirs, on="size").query("conductance_x > 0 and conductance_y > 0")
        return float(np.exp(np.log(both["conductance_x"] / both["conductance_y"]).mean()))

    @cached_property
    def _name(self) -> str:
        return describe(self.settings["walk"], self.settings)

    def _members(self, row: int) -> np.ndarray:
        trail = self._trails[self._trail_of[row]]
        return trail.steps[trail.members(self._steps_of[row])]

    def _row(self, size: int) -> int:
        self._require_sets()
        row = int(np.searchsorted(self.sizes, checks.count("size", size)))
        if row == len(self) or self.sizes[row] != size:
            near = " and ".join(str(each) for each in self.sizes[max(row - 1, 0) : row + 1])
            raise checks.UnknownLabel(
                f"The profile has no community of size {size}. Its sizes run from {self.sizes[0]} to "
                f"{self.sizes[-1]}; the nearest: {near}."
            )
        return row

    def _require_sets(self) -> None:
        if not len(self):
            raise ValueError(
                "The profile is empty: no sweep gave a connected set that holds the seed and at most half of the "
                "volume. Try a smaller seed, a smaller epsilon, a larger max_size or connected=False."
            )

    def _require_walk(self) -> Walk:
        if self.walk is None:
            raise ValueError("This profile was loaded without its walk. Use mx.load_profile(path, walk).")
        return self.walk

    def _summary(self) -> dict[str, object]:
        facts = {"walk": self._name, "seeding": self.settings["seeding"] + ", refined" * self.settings["refined"]}
        if not len(self):
            return {**facts, "sizes": "none"}
        lowest = self.conductances.argmin()
        return {
            **facts,
            "sizes": f"{len(self)}, from {self.sizes[0]} to {self.sizes[-1]}",
            "lowest point": f"{self.conductances[lowest]:.4g} at size {self.sizes[lowest]}",
        }


class Envelope:
    """A profile in the making. It keeps a trail only while that holds the record at some size."""

    def __init__(self, largest: int) -> None:
        self.record = np.full(largest, np.inf)  # entry k is for size k + 1
        self.trails: dict[int, Trail] = {}
        self.trail_of, self.steps_of = np.zeros(largest, np.int64), np.zeros(largest, np.int64)
        self.offers, self.extent = 0, 0

    def offer(self, trail: Trail, phi: np.ndarray, steps: np.ndarray | None = None) -> None:
        """Keep the sets that set a record. That of size ``k + 1`` comes after ``steps[k]`` steps (a sweep: k + 1)."""
        better = np.flatnonzero(phi < self.record[: len(phi)])
        if not len(better):
            return
        self.offers += 1
        self.extent = max(self.extent, better[-1] + 1)
        self.trails[self.offers] = trail
        self.record[better], self.trail_of[better] = phi[better], self.offers
        self.steps_of[better] = better + 1 if steps is None else steps[better]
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

    def profile(self, walk: Walk, **settings: Any) -> Profile:
        held = self._prune()
        trail_of = np.searchsorted(list(self.trails), self.trail_of[held])
        settings = {"walk": walk.kind, **walk.parameters, "refined": False, **settings}
        trails = list(self.trails.values())
        return Profile(
            held + 1, self.record[held], settings, walk, walk.network._index, trails, trail_of, self.steps_of[held]
        )
