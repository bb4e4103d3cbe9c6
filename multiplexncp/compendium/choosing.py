"""The choices that notebook 08 makes for a network that it has never seen."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..networks.network import MultilayerNetwork
from ..profiles.community import Community
from ..profiles.profile import Profile
from ..profiles.sampling import local_ncp
from ..support import checks
from ..walks.walk import Walk

LARGE = 5000  # state nodes, above which the paper's sampling takes many seconds
NEAR = 10_000  # the largest set of a local profile, when profiles are to be fast


def busiest(net: MultilayerNetwork) -> Hashable:
    """The node at which the most weight arrives."""
    return net.index.nodes[np.bincount(net.index.node_of, net.supra_adjacency().sum(axis=0)).argmax()]


def sampling_method(net: MultilayerNetwork, method: str) -> str:
    """The ``method`` for ``mx.ncp``. A note says if ``"auto"`` comes to the fast one."""
    if method == "auto" and net.n_state_nodes > LARGE:
        checks.warn(
            f"With {net.n_state_nodes} state nodes the network is large, so its profiles use the fast method "
            "(notebook 10). Set method to 'paper' for the paper's sampling."
        )
        return "fast"
    return "paper" if method == "auto" else method


def local_profiles(walks: Mapping[str, Walk], seed: Any, method: str, **options: Any) -> dict[str, Profile]:
    """A local profile for each walk that the seed is part of, and a note for any other."""
    if method == "fast" and not options.get("max_size"):
        options["max_size"] = NEAR
    found = {}
    for name, walk in walks.items():
        try:
            walk.arrays.seed(seed)
        except ValueError as error:
            checks.warn(f"There is no local profile for the walk {name!r}. {error}")
        else:
            found[name] = local_ncp(walk, seed, **options)
    return found


def dips(profiles: Mapping[str, Profile], most: int) -> dict[tuple[str, int], Community]:
    """The communities at each profile's most prominent local minima, by the profile's name and the size."""
    return {
        (name, size): each.community(size) for name, each in profiles.items() if len(each) for size in each.dips(most)
    }
