"""A group: a community that also says how far it stands out from chance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..communities.community import Community, main_layers
from ..support.display import first_few
from ..walks.arrays import WalkArrays, ratio
from ..walks.walk import Walk
from . import chance
from .patch import among
from .survey import Survey, copies_of


@dataclass(frozen=True, eq=False, repr=False)
class Group(Community):
    """A ``Community`` from ``community_of`` or ``cover``. Its ``scores`` are the shares of runs behind each member.

    Attributes
    ----------
    kept, chance : float
        The share of its members' ties that stay inside, and the share that would in randomly rewired layers.
    evidence : float
        Its surprise, over the most that a search through a random network could find. Above 1, it is no luck.
    """

    kept: float
    chance: float
    evidence: float
    _by_layer: pd.DataFrame

    @property
    def stands_out(self) -> bool:
        """Whether the evidence rules out luck for this group on its own."""
        return self.evidence > 1

    @property
    def carried_by(self) -> list[object]:
        """The layers in which it keeps clearly more than chance would, the clearest first."""
        clear = self._by_layer[self._by_layer["surprise"] >= chance.CARRIES]
        return clear.sort_values("surprise", ascending=False, kind="stable").index.tolist()

    def layers(self) -> pd.DataFrame:
        """As for any community, with ``kept``, ``chance`` and whether the layer ``carries`` the group."""
        table = super().layers()
        own = self._by_layer.reindex(table.index)
        return table.assign(kept=own["kept"], chance=own["chance"], carries=own["surprise"] >= chance.CARRIES)

    def _summary(self) -> dict[str, object]:
        seed = first_few([*dict.fromkeys(str(node) for node, _ in self.seed)], 3)
        if np.isnan(self.evidence):
            return {"finding": "nothing stands out from chance, so this is the seed alone", "seed": seed}
        nodes = [*dict.fromkeys(node for node, _ in self)]
        verdict = "stands out from chance" if self.stands_out else "too weak to rule out luck on its own"
        return {
            "nodes": f"{len(nodes)} ({first_few(nodes, 12)})",
            "state nodes": f"{len(self)}, in {main_layers(self)}",
            "keeps": f"{self.kept:.0%} of its ties, against {self.chance:.0%} by chance",
            "evidence": f"{self.evidence:.1f}: {verdict}",
            "carried by": first_few(self.carried_by, 8) or "no one layer",
            "seed": seed,
        }


def standing(survey: Survey, members: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """A set's strength by layer, how much of it stays inside and how surprising that is; and its evidence."""
    whole, index = survey.whole, survey.index
    layer, n_layers = whole.layer[members], len(whole.totals)
    strength = np.bincount(layer, whole.full[members], n_layers)
    kept = np.bincount(layer, among(whole.ties, members).sum(axis=1), n_layers)
    surprise = chance.set_surprise(kept, strength, whole.totals)
    nodes = np.unique(index.node_of[members])
    ways = chance.choices(np.array([len(nodes), whole.n_nodes - len(nodes)]))
    ways += chance.choices(np.array([len(members), len(copies_of(index, nodes)) - len(members)]))
    return strength, kept, surprise, float(surprise.sum() / survey.spread / max(ways, 1))


def group_from(survey: Survey, walk: Walk, members: np.ndarray, support: np.ndarray, seed: np.ndarray) -> Group:
    """The group of these members and the seed, all in the survey's numbering. With no members, nothing stands out."""
    everyone = np.union1d(members, seed)
    scores = np.zeros(len(everyone))
    scores[np.searchsorted(everyone, members)] = support
    strength, kept, surprise, evidence = standing(survey, everyone)
    share = ratio(strength, survey.whole.totals)
    columns = {"kept": ratio(kept, strength), "chance": share, "surprise": surprise}
    by_layer = pd.DataFrame(columns, pd.Index(survey.index.layers[: len(share)], dtype=object, tupleize_cols=False))

    order = np.lexsort((-survey.whole.full[everyone], -scores))
    order = order[survey.own[everyone[order]] >= 0]
    states, labels, total = survey.own[everyone[order]], walk.network.index.labels, strength.sum() or 1
    return Group(
        labels(states),
        _conductance(walk.arrays, states),
        scores[order],
        labels(survey.own[seed]),
        np.nan,
        walk,
        float(kept.sum() / total),
        float(share @ strength / total),
        evidence if len(members) else np.nan,
        by_layer,
    )


def _conductance(walk: WalkArrays, members: np.ndarray) -> float:
    """As ``mx.conductance``, from the members' edges alone."""
    copies = copies_of(walk.index, np.unique(walk.index.node_of[members]))
    node, inside = np.unique(walk.index.node_of[copies], return_inverse=True)[1], np.isin(copies, members)
    mass, (stay, relax) = walk.volume[copies] * inside, (rate[copies] for rate in walk.rates)
    along_edges = stay * mass + np.bincount(node, relax * mass)[node]
    hopping = walk.hop[copies] * mass
    arriving = along_edges @ among(walk.edges, copies) + np.bincount(node, hopping)[node] - hopping
    leaving = (walk.outflow[copies] - arriving)[inside].sum()
    return float(np.clip(leaving / mass.sum(), 0, 1)) if mass.any() else 1.0
