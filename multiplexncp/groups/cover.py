"""Groups for the whole network, and how they change between layers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import Summarised, counted, first_few
from .group import Group, group_from
from .membership import Membership
from .multiplex import NONE, commonest
from .prepared import Prepared, prepare


@dataclass(frozen=True, eq=False, repr=False)
class Cover(Summarised, Sequence[Group]):
    """A sequence of groups, largest first, which may overlap. A group's number is its place here.

    Attributes
    ----------
    network : MultilayerNetwork
    coupling : {"ordinal", "categorical"}
        Whether the layers were taken as a sequence in time.
    """

    network: MultilayerNetwork
    coupling: str
    _prepared: Prepared
    _membership: Membership
    _groups: dict[int, Group] = field(default_factory=dict)  # each is made when it is first asked for

    def __len__(self) -> int:
        return self._membership.n_groups

    def __getitem__(self, number: Any) -> Any:
        chosen = range(len(self))[number]
        if isinstance(chosen, range):
            return [self[each] for each in chosen]
        if chosen not in self._groups:
            self._groups[chosen] = group_from(self._prepared, self.network, *self._membership.members_of(chosen))
        return self._groups[chosen]

    def to_frame(self) -> pd.DataFrame:
        """A row for each member of each group: ``community, node, layer, score``, then the node's attributes."""
        members = self._membership.members[:, self._prepared.place].tocoo()
        order = np.lexsort((members.col, -members.data, members.row))
        states = members.col[order]
        table = self._table(states, score=members.data[order])
        table.insert(0, "community", members.row[order].astype(np.int64))
        attributes = self.network.nodes.iloc[self.network.index.node_of[states]].reset_index(drop=True)
        return table.join(attributes.rename(columns={name: f"{name}_attribute" for name in table}))

    def partition(self) -> pd.Series:
        """For every ``(node, layer)``, the number of its likeliest group; -1 if it is in none."""
        net = self.network
        index = pd.MultiIndex([net.nodes.index, net.layers.index], [net.index.node_of, net.index.layer_of])
        return pd.Series(self._numbers(), index.set_names(["node", "layer"]), name="community")

    def probabilities(self) -> pd.DataFrame:
        """A row for each of a state node's likeliest groups, up to four: ``node, layer, community, probability``.

        What they lack of 1 is spread over the other groups. A node in two groups counts for the one of ``partition``.
        """
        entries = self._membership.probabilities[self._prepared.place].tocoo()
        order = np.lexsort((entries.col != self._numbers()[entries.row], -entries.data, entries.row))
        community = entries.col[order].astype(np.int64)
        return self._table(entries.row[order], community=community, probability=entries.data[order])

    def changes(self) -> pd.DataFrame:
        """A row wherever a node's group differs: ``node, layer, before, after, probability``.

        Under ordinal coupling, ``layer`` is the first with the new group and ``before`` is the group of the node's
        previous copy. Under categorical coupling, ``before`` is the node's main group. ``probability`` is that of
        the two being different, so it is low if the change is sure but its layer is not.
        """
        numbers = self._numbers()
        states = np.flatnonzero(numbers != NONE)
        node = self.network.index.node_of[states]
        place = self._prepared.place
        if self.coupling == "ordinal":
            is_first = np.diff(node, prepend=-1) > 0
            followed = np.where(is_first, states, np.roll(states, 1))
        else:
            is_main = numbers[states] == commonest(self.network.index.node_of, numbers)[node]
            main = states[is_main]
            surest_last = np.lexsort((place[main], self._membership.chance[place[main], 0]))
            main_copy = np.zeros(self.network.n_nodes, np.int64)
            main_copy[node[is_main][surest_last]] = main[surest_last]
            followed = main_copy[node]
        has_changed = numbers[states] != numbers[followed]
        states = states[has_changed]
        followed = followed[has_changed]
        probability = self._membership.differs(place[states], place[followed]).astype(float)
        table = self._table(states, before=numbers[followed], after=numbers[states], probability=probability)
        return table.iloc[np.argsort(self.network.index.layer_of[states], kind="stable")].reset_index(drop=True)

    def layers(self) -> pd.DataFrame:
        """A row a layer, with the number of its ``groups`` and the model's estimates.

        ``noise`` is the share of its edges that ignore the groups, so a layer at 1 carries nothing. ``persistence``
        is the chance that a copy follows the layer before, or under categorical coupling its ``family`` of layers.
        It is missing where there is nothing to follow.
        """
        net = self.network
        pairs = pd.DataFrame({"layer": net.index.layer_of, "group": self._numbers()}).query("group >= 0")
        n_groups = np.bincount(pairs.drop_duplicates()["layer"], minlength=net.n_layers)
        table = pd.DataFrame({"groups": n_groups, "noise": 1.0, "persistence": np.nan, "family": 0}, net.layers.index)
        if (fit := self._membership.fit) is None:
            return table
        place = self._prepared.layer_place
        can_follow = place > 0 if fit.ordinal else np.bincount(fit.family)[fit.family[place]] > 1
        persistence = np.where(can_follow, fit.persistence[place], 1.0 if self._prepared.is_pooled else np.nan)
        return table.assign(noise=fit.noise[place], persistence=persistence, family=fit.family[place])

    def _numbers(self) -> np.ndarray:
        return self._membership.partition[self._prepared.place]

    def _table(self, states: np.ndarray, **columns: np.ndarray) -> pd.DataFrame:
        net = self.network
        nodes = net.nodes.index[net.index.node_of[states]].infer_objects()
        layers = net.layers.index[net.index.layer_of[states]].infer_objects()
        return pd.DataFrame({"node": nodes, "layer": layers, **columns})

    def _summary(self) -> dict[str, object]:
        if not len(self):
            return {"finding": "nothing stands out from chance, so there are no groups"}
        members = self._membership.members[:, self._prepared.place]
        is_in_two = self._membership.second[self._prepared.place] != NONE
        changes = self.changes()
        pooled = "; the layers are nearly stars, so they were pooled" if self._prepared.is_pooled else ""
        in_two = np.unique(self.network.index.node_of[is_in_two])
        return {
            "groups": len(self),
            "sizes": first_few(np.diff(members.indptr).tolist(), 12),
            "state nodes": f"{np.count_nonzero(self._numbers() != NONE)} of {members.shape[1]} are in a group",
            "overlap": f"{counted(len(in_two), 'node')} in two groups at once",
            "coupling": self.coupling + pooled,
            "changes": f"{len(changes)}, of which {(changes['probability'] > 0.9).sum()} with a probability over 0.9",
        }


def cover(
    net: MultilayerNetwork,
    rng: int | np.random.Generator | None = 0,
    n_jobs: int = 1,
    *,
    coupling: str = "auto",
    scale: int = 0,
) -> Cover:
    """Groups for the whole network, from a block model. Where nothing stands out from chance, it warns and gives none.

    Parameters
    ----------
    rng, n_jobs
        The same ``rng`` gives the same cover, whatever ``n_jobs`` (threads; -1 for one a core) is.
    coupling
        ``"ordinal"`` takes the layers as a sequence in time, and ``"categorical"`` as having no order. ``"auto"``
        lets the evidence choose if the layers' names have an order, as numbers and dates do, and is otherwise
        categorical. The strength of the coupling is always learnt.
    scale
        -1 for the parts of each group, 1 for each group with its closest neighbour, and so on.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> parts = cover(mx.datasets.load("aucs")).partition()
    >>> bool(parts["U1", "work"] == parts["U1", "lunch"])
    True
    """
    prepared = prepare(net, coupling)
    if rng is None or isinstance(rng, np.random.Generator):
        rng = int(np.random.default_rng(rng).integers(2**62))
    options = checks.count("rng", rng, 0), checks.count("scale", scale, -10), checks.threads(n_jobs)
    membership = prepared.membership(coupling, *options)
    if not membership.n_groups:
        checks.warn(
            "Nothing stands out from chance in this network, so the cover is empty. "
            "If the layers differ in who is in them, net.aggregate() may have groups; mx.ncp shows bottlenecks."
        )
    return Cover(net, "ordinal" if membership.ordinal else "categorical", prepared, membership)
