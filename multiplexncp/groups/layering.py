"""How much each layer says about the groups, and how far a node's copies belong together. Both come from the data.

The model is the paper's benchmark: ties are likelier inside groups, and a copy may stray from its node's group. Its
likelihood is a modularity with a weight for each layer and a coupling (Pamfil et al. 2019).
"""

import numpy as np

from ..kernels import joining
from ..walks.arrays import ratio
from .dividing import louvain
from .patch import Patch

FITTING = 0.9  # copies stray only if they fit their new groups this well, relative to how others fit their own


def layer_weights(patch: Patch, grouping: np.ndarray) -> np.ndarray:
    """By layer, the log of how much likelier a tie is inside a group than between two: near 0 for noise."""
    kept, chance = patch.kept(grouping)
    inside, between = (kept + 2) / (chance + 2), (patch.totals - kept + 2) / (patch.totals - chance + 2)
    return np.log(inside / between).clip(0.01)  # one tie is added to each count, so that none is 0


def learn_weights(patch: Patch, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The layers' weights and a grouping, each found from the other until the weights settle."""
    weights = np.ones(len(patch.totals))
    for _ in range(5):
        grouping = louvain(patch.weighed(weights), 1.0, random)
        before, weights = weights, layer_weights(patch, grouping)
        if np.abs(weights / weights.max() - before / before.max()).max() < 0.1:
            break
    return weights, grouping


def moved(patch: Patch, home: np.ndarray, loyalty: float, random: np.random.Generator) -> np.ndarray:
    """The grouping once single copies have moved, wherever their ties pull harder than ``loyalty``."""
    grouping = home.copy()
    joining.join(patch.of_copies, ratio(1.0, patch.totals), random.permutation(len(patch)), grouping, loyalty)
    return grouping


def layers_disagree(patch: Patch, home: np.ndarray, random: np.random.Generator) -> bool:
    """Whether the copies that lean to another group are true members of it, rather than on a boundary."""
    free = moved(patch, home, 1e-9, random)
    share, leaning = ratio(patch.at_home(free), patch.strength), free != home
    if not 0 < patch.strength[leaning].sum() < patch.strength.sum():
        return False
    theirs, others = (np.average(share[which], weights=patch.strength[which]) for which in (leaning, ~leaning))
    return bool(theirs > FITTING * others)


def with_strays(patch: Patch, home: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The likeliest group of each copy. How often copies stray (the paper's lambda) is estimated on the way."""
    n_other_groups = max(int(np.count_nonzero(np.bincount(home, patch.strength))) - 1, 1)
    grouping, strays = home, 0.1
    for _ in range(3):
        loyalty = float(np.log((1 - strays) / strays * n_other_groups))
        grouping = moved(patch.weighed(layer_weights(patch, grouping)), home, max(loyalty, 1e-9), random)
        strays = (np.count_nonzero(grouping != home) + 1) / (len(home) + 2)
    return grouping
