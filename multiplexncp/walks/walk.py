"""A walk as users see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import Summarised
from .transitions import WalkArrays


@dataclass(eq=False, repr=False)
class Walk(Summarised):
    """A random walk, from ``classical_walk``, ``relaxed_walk`` or ``physical_walk``.

    Attributes
    ----------
    network : MultilayerNetwork
    kind : str
        ``"classical"``, ``"relaxed"`` or ``"physical"``.
    parameters : dict
        The arguments that made it.
    """

    network: MultilayerNetwork
    kind: str
    parameters: dict[str, Any]
    arrays: WalkArrays  # for the package's own use

    @cached_property
    def state_nodes(self) -> list[StateNode]:
        """``(node, layer)`` labels, in the order of ``volumes`` and of the transition matrix."""
        return self.network.index.labels(self.arrays.kept)

    @property
    def volumes(self) -> np.ndarray:
        """The stationary distribution (or PageRank), scaled to a mean of 1."""
        return self.arrays.volume[self.arrays.kept]

    def transition_matrix(self) -> sparse.csr_array:
        """``P[u, w]``, the probability of a step from u to w. A row sums to 1 unless flow is lost at a sink."""
        return self.arrays.transitions()[self.arrays.kept][:, self.arrays.kept]

    def __str__(self) -> str:
        return describe({"walk": self.kind, **self.parameters})

    def _summary(self) -> dict[str, object]:
        left_out = self.network.n_state_nodes - len(self.arrays.kept)
        size = f"{len(self.arrays.kept)}" + (f" ({left_out} with no volume left out)" if left_out else "")
        directed = {name: self.parameters[name] for name in ("teleportation", "dangling")}
        return {"walk": str(self), "state nodes": size, **(directed if self.network.directed else {})}


def check_walk(walk: Any) -> None:
    checks.refuse_igraph(walk)
    if not isinstance(walk, Walk):
        raise TypeError(f"walk must be a walk, such as mx.relaxed_walk(net, 0.1), not {type(walk).__name__}.")


def describe(settings: dict[str, Any]) -> str:
    """A walk's name for legends and tables, such as ``relaxed, r = 0.1``, from a profile's settings."""
    shown = [
        f"{sign} = {settings[name]:g}" for name, sign in (("omega", "ω"), ("r", "r")) if settings.get(name) is not None
    ]
    return ", ".join([settings["walk"], *shown] + ["ordinal"] * (settings.get("coupling") == "ordinal"))
