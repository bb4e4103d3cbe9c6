"""A network community profile (NCP): the best community of each size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..support import checks
from ..support.display import Summarised
from ..walks.walk import Walk, describe
from .community import Community
from .envelope import Envelope, Sets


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
    sets: Sets  # for the package's own use

    def __len__(self) -> int:
        return len(self.sizes)

    def to_frame(self) -> pd.DataFrame:
        """A row a size: ``size, conductance, epsilon, seed_node, seed_layer``.

        A seed of several nodes or layers leaves that column empty; ``community(size).seed`` lists it.
        """
        origins = []
        for trail in self.sets.trails:
            seed = self.sets.labels.labels(trail.seed)
            parts = ({state[side] for state in seed} for side in (0, 1))
            origins.append([trail.epsilon, *(part.pop() if len(part) == 1 else None for part in parts)])
        table = pd.DataFrame(origins, columns=["epsilon", "seed_node", "seed_layer"], dtype=object)
        table = table.astype({"epsilon": float}).iloc[self.sets.trail_of].reset_index(drop=True)
        return pd.DataFrame({"size": self.sizes, "conductance": self.conductances}).join(table)

    def community(self, size: int) -> Community:
        """The best community found with ``size`` state nodes."""
        row = row_of(self, size)
        trail = self.sets.trails[self.sets.trail_of[row]]
        where = trail.members(self.sets.steps_of[row])
        labels = self.sets.labels.labels
        members = labels(trail.steps[where])
        conductance = float(self.conductances[row])
        return Community(members, conductance, trail.scores[where], labels(trail.seed), trail.epsilon, self.walk)

    def nearest(self, size: int) -> Community:
        """As ``community``, but at the nearest size that the profile has."""
        require_sets(self)
        return self.community(self.sizes[np.abs(self.sizes - checks.count("size", size)).argmin()])

    def best(self) -> Community:
        """The community of lowest conductance; the smallest, if several tie."""
        require_sets(self)
        return self.community(self.sizes[self.conductances.argmin()])

    def dips(self, most: int = 5, depth: float = 1.1) -> list[int]:
        """The sizes at the notable local minima, the most prominent first.

        A minimum is notable if the profile must rise by the factor ``depth`` before it gets any lower, on both
        sides. The lowest point always counts, and comes first.
        """
        from scipy.signal import find_peaks

        require_sets(self)
        height = -np.log(np.maximum(self.conductances, 1e-12))
        peaks, shape = find_peaks(height, prominence=np.log(checks.number("depth", depth, 1)))
        rows = dict.fromkeys([height.argmax(), *peaks[np.argsort(-shape["prominences"], kind="stable")]])
        return [int(self.sizes[row]) for row in rows][: checks.count("most", most)]

    def ratio(self, other: "Profile | pd.DataFrame") -> float:
        """The geometric mean of this profile over another, on the sizes where both are above 0."""
        theirs = other.to_frame() if isinstance(other, Profile) else other
        both = self.to_frame().merge(theirs, on="size").query("conductance_x > 0 and conductance_y > 0")
        return float(np.exp(np.log(both["conductance_x"] / both["conductance_y"]).mean()))

    def _summary(self) -> dict[str, object]:
        facts = {
            "walk": describe(self.settings),
            "seeding": self.settings["seeding"]
            + ", fast" * ("method" in self.settings)
            + ", refined" * self.settings["refined"],
        }
        if not len(self):
            return {**facts, "sizes": "none"}
        lowest = self.conductances.argmin()
        return {
            **facts,
            "sizes": f"{len(self)}, from {self.sizes[0]} to {self.sizes[-1]}",
            "lowest point": f"{self.conductances[lowest]:.4g} at size {self.sizes[lowest]}",
        }


def profile_from(envelope: Envelope, walk: Walk, **settings: Any) -> Profile:
    """The profile of the records so far."""
    sizes, conductances, sets = envelope.finish(walk.network.index)
    return Profile(
        sizes, conductances, {"walk": walk.kind, **walk.parameters, "refined": False, **settings}, walk, sets
    )


def row_of(profile: Profile, size: int) -> int:
    """Where a size stands in ``profile.sizes``."""
    require_sets(profile)
    sizes = profile.sizes
    row = int(np.searchsorted(sizes, checks.count("size", size)))
    if row == len(sizes) or sizes[row] != size:
        near = " and ".join(str(each) for each in sizes[max(row - 1, 0) : row + 1])
        raise checks.UnknownLabel(
            f"The profile has no community of size {size}. Its sizes run from {sizes[0]} to {sizes[-1]}; "
            f"the nearest: {near}."
        )
    return row


def require_sets(profile: Profile) -> None:
    if not len(profile):
        raise ValueError(
            "The profile is empty: no sweep gave a connected set that holds the seed and at most half of the "
            "volume. Try a smaller seed, a smaller epsilon, a larger max_size or connected=False."
        )
