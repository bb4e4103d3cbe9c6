"""A group: a community that also says how far it stands out from chance."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork
from ..profiles.community import Community, main_layers
from ..support.display import first_few
from ..walks.transitions import WalkArrays, ratio
from ..walks.walk import Walk
from . import significance
from .multiplex import among, ranges
from .prepared import Prepared, prepare


@dataclass(frozen=True, eq=False, repr=False)
class Group(Community):
    """A ``Community`` from ``community_of`` or ``cover``. Its ``scores`` are the members' probabilities.

    Attributes
    ----------
    kept, chance : float
        The share of its members' edges that stay inside, and the share that the configuration null model expects.
    evidence : float
        Its surprise, over the most that a search through a random network could find. Above 1, it is no luck.
    elsewhere : dict
        For each copy of the seed's node that is in another group, the nodes of that group in its layer.
    """

    kept: float
    chance: float
    evidence: float
    elsewhere: dict[StateNode, list[Hashable]]
    _by_layer: pd.DataFrame

    @property
    def stands_out(self) -> bool:
        """Whether the evidence rules out luck for this group on its own."""
        return self.evidence > 1

    @property
    def carried_by(self) -> list[object]:
        """The layers in which it keeps clearly more than chance would, the clearest first."""
        clear = self._by_layer[self._by_layer["surprise"] >= significance.CARRIES]
        return clear.sort_values("surprise", ascending=False, kind="stable").index.tolist()

    def layers(self) -> pd.DataFrame:
        """As for any community, with ``kept``, ``chance`` and whether the layer ``carries`` the group."""
        table = super().layers()
        own = self._by_layer.reindex(table.index)
        return table.assign(kept=own["kept"], chance=own["chance"], carries=own["surprise"] >= significance.CARRIES)

    def _summary(self) -> dict[str, object]:
        seed = first_few([*dict.fromkeys(str(node) for node, _ in self.seed)], 3)
        if np.isnan(self.evidence):
            return {"finding": "nothing stands out from chance, so this is the seed alone", "seed": seed}
        nodes = [*dict.fromkeys(node for node, _ in self)]
        verdict = "stands out from chance" if self.stands_out else "too weak to rule out luck on its own"
        away = [f"in {layer} with {first_few(nodes, 3) or 'no group'}" for (_, layer), nodes in self.elsewhere.items()]
        return {
            "nodes": f"{len(nodes)} ({first_few(nodes, 12)})",
            "state nodes": f"{len(self)}, in {main_layers(self)}",
            "keeps": f"{self.kept:.0%} of its edges, against {self.chance:.0%} by chance",
            "evidence": f"{self.evidence:.1f}: {verdict}",
            "carried by": first_few(self.carried_by, 8) or "no one layer",
            "seed": seed,
        } | ({"its other copies": "; ".join(away[:3]) + "; ..." * (len(away) > 3)} if away else {})


class Standing(NamedTuple):
    """A set's strength by layer, how much of it stays inside and how surprising that is; and its evidence."""

    strength: np.ndarray
    kept: np.ndarray
    surprise: np.ndarray
    evidence: float


def standing(prepared: Prepared, members: np.ndarray) -> Standing:
    network = prepared.network
    layer = network.layer[members]
    strength = np.bincount(layer, network.strength[members], network.n_layers)
    kept = np.bincount(layer, among(network.adjacency, members).sum(axis=1), network.n_layers)
    surprise = significance.set_surprise(kept, strength, network.totals)
    nodes = np.unique(network.node[members])
    n_copies = len(ranges(network.first, nodes))
    ways = significance.choices(np.array([len(nodes), network.n_nodes - len(nodes)]))
    ways += significance.choices(np.array([len(members), n_copies - len(members)]))
    return Standing(strength, kept, surprise, float(surprise.sum() / prepared.dispersion / max(ways, 1)))


def group_from(
    prepared: Prepared,
    net: MultilayerNetwork,
    members: np.ndarray,
    scores: np.ndarray,
    seed: np.ndarray | None = None,
    walk: Walk | None = None,
    elsewhere: dict[StateNode, list[Hashable]] | None = None,
) -> Group:
    """The group of these rising state nodes of the multiplex, for a ``seed`` of the network's own state nodes.

    The seed belongs to it, except for its copies that are ``elsewhere``. With no members, nothing stands out.
    """
    network = prepared.network
    index = net.index
    elsewhere = elsewhere or {}
    states, position = prepared.own(members)
    order = np.lexsort((states, -network.strength[members[position]], -scores[position]))
    states = states[order]
    scores = scores[position[order]]
    seed = states[:1] if seed is None else seed
    added = np.setdiff1d(seed, np.r_[states, index.positions(elsewhere)])
    states = np.r_[states, added]
    scores = np.r_[scores, np.zeros(len(added))]

    whole = standing(prepared, np.union1d(members, prepared.place[added]))
    share = ratio(whole.strength, network.totals)
    if prepared.is_pooled:  # each layer's own edges, against the null model of the pool
        apart = prepare(net, "ordinal")
        own = standing(apart, np.sort(apart.place[states]))
        surprise = significance.surprise(own.kept, own.strength * share[0], own.strength)
        by_layer = _by_layer(apart, own._replace(surprise=surprise), share[0])
    else:
        by_layer = _by_layer(prepared, whole, share)
    walk = walk or prepared.walk(net)
    total = whole.strength.sum() or 1
    return Group(
        members=index.labels(states),
        conductance=_conductance(walk.arrays, states),
        scores=scores,
        seed=index.labels(seed),
        epsilon=np.nan,
        walk=walk,
        kept=float(whole.kept.sum() / total),
        chance=float(share @ whole.strength / total),
        evidence=whole.evidence if len(members) else np.nan,
        elsewhere=elsewhere,
        _by_layer=by_layer,
    )


def _by_layer(prepared: Prepared, own: Standing, chance: np.ndarray | float) -> pd.DataFrame:
    """A row for each of the network's layers, and one named ``None`` for any edges between layers."""
    table = pd.DataFrame({"kept": ratio(own.kept, own.strength), "chance": chance, "surprise": own.surprise})
    rows = [*prepared.layer_place, len(table) - 1][: len(table)]
    names = [*prepared.index.layers, None][: len(table)]
    return table.iloc[rows].set_axis(pd.Index(names, dtype=object, tupleize_cols=False))


def _conductance(walk: WalkArrays, members: np.ndarray) -> float:
    """As ``mx.conductance``, from the members' edges alone."""
    copies = ranges(walk.index.first, np.unique(walk.index.node_of[members]))
    _, node = np.unique(walk.index.node_of[copies], return_inverse=True)
    inside = np.isin(copies, members)
    mass = walk.volume[copies] * inside
    stay, relax = (rate[copies] for rate in walk.rates)
    along_edges = stay * mass + np.bincount(node, relax * mass)[node]
    hopping = walk.hop[copies] * mass
    arriving = along_edges @ among(walk.edges, copies) + np.bincount(node, hopping)[node] - hopping
    leaving = (walk.outflow[copies] - arriving)[inside].sum()
    return float(np.clip(leaving / mass.sum(), 0, 1)) if mass.any() else 1.0
