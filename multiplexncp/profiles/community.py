"""A community: a set of state nodes, and ways to describe it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..networks.labels import StateNode
from ..support.display import Summarised, first_few
from ..walks.walk import Walk


@dataclass(frozen=True, eq=False, repr=False)
class Community(Summarised):
    """A set of state nodes. It can be iterated over, and answers ``len`` and ``in``.

    Attributes
    ----------
    members : list of (node, layer)
        By falling score.
    conductance : float
    scores : numpy.ndarray
        Each member's approximate PageRank over its volume; NaN for a member that refinement added.
    seed : list of (node, layer)
    epsilon : float
        With ``seed``, the run of ACLcut that found the set, or the set that it was refined from.
    walk : Walk or None
    """

    members: list[StateNode]
    conductance: float
    scores: np.ndarray
    seed: list[StateNode]
    epsilon: float
    walk: Walk | None

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[StateNode]:
        return iter(self.members)

    def to_frame(self) -> pd.DataFrame:
        """A row a member: ``node, layer, rank, score``, then the node's attributes."""
        table = pd.DataFrame(self.members, columns=["node", "layer"])
        table = table.assign(rank=np.arange(1, len(self) + 1), score=self.scores)
        if self.walk is None:
            return table
        attributes = self.walk.network.nodes.loc[table["node"].tolist()].reset_index(drop=True)
        return table.join(attributes.rename(columns={name: f"{name}_attribute" for name in table}))

    def layers(self) -> pd.DataFrame:
        """A row for each layer that it touches, largest first: its ``members`` there, ``of`` how many."""
        counts = dict(Counter(layer for _, layer in self.members).most_common())
        columns = {"members": list(counts.values())}
        if self.walk is not None:
            index = self.walk.network.index
            sizes = np.bincount(index.layer_of)
            columns["of"] = [sizes[index.place("layer", layer)] for layer in counts]
        return pd.DataFrame(columns, pd.Index(list(counts), name="layer", tupleize_cols=False))

    def coherence(self) -> float:
        """The share of a member's other copies that are members too, on average: 1 for a set of whole nodes."""
        return self._fill(0)

    def completeness(self) -> float:
        """The share of the rest of a member's layer that is in the set, on average: 1 for a set of whole layers."""
        return self._fill(1)

    def _fill(self, side: int) -> float:
        index = walk_of(self).network.index
        group = (index.node_of, index.layer_of)[side]
        mine = group[index.positions(self.members)]
        inside = np.bincount(mine)[mine] - 1
        possible = np.bincount(group)[mine] - 1
        shares = inside[possible > 0] / possible[possible > 0]
        return float(shares.mean()) if len(shares) else np.nan

    def _summary(self) -> dict[str, object]:
        return {
            "state nodes": len(self),
            "conductance": f"{self.conductance:.4g}",
            "layers": main_layers(self),
            "seed": first_few([f"{node} in {layer}" for node, layer in self.seed], 2),
            "epsilon": f"{self.epsilon:.3g}",
        }


def main_layers(community: Community) -> str:
    """The layers that hold most members, with their counts, as text."""
    return first_few([f"{layer} ({n})" for layer, n in Counter(layer for _, layer in community).most_common()])


def walk_of(result: Any) -> Walk:
    """The walk of a community or a profile, for work that needs the edges."""
    if result.walk is None:
        kind = type(result).__name__.lower()
        raise ValueError(f"This {kind} was loaded without its walk. Use mx.load_profile(path, walk).")
    return result.walk
