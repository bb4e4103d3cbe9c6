"""Groups for the whole network, by seed-set expansion (Whang, Gleich & Dhillon 2016)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import Summarised, first_few
from .group import Group, group_from
from .reading import NONE, Reading
from .survey import survey_of


@dataclass(frozen=True, eq=False, repr=False)
class Cover(Summarised, Sequence[Group]):
    """A sequence of groups, largest first, which may overlap. A group's number is its place here.

    Attributes
    ----------
    network : MultilayerNetwork
    """

    network: MultilayerNetwork
    _groups: list[Group]
    _numbers: np.ndarray

    def __len__(self) -> int:
        return len(self._groups)

    def __getitem__(self, number: Any) -> Any:
        return self._groups[number]

    def to_frame(self) -> pd.DataFrame:
        """A row for each member of each group: ``community, node, layer, score``, then the node's attributes."""
        rows = [(k, *state, score) for k, group in enumerate(self) for state, score in zip(group, group.scores)]
        table = pd.DataFrame(rows, columns=["community", "node", "layer", "score"])
        attributes = self.network.nodes.loc[table["node"].tolist()].reset_index(drop=True)
        return table.join(attributes.rename(columns={name: f"{name}_attribute" for name in table}))

    def partition(self) -> pd.Series:
        """For every ``(node, layer)``, the number of the group that it is surest to be in; -1 if it is in none."""
        net = self.network
        index = pd.MultiIndex([net.nodes.index, net.layers.index], [net.index.node_of, net.index.layer_of])
        return pd.Series(self._numbers.copy(), index.set_names(["node", "layer"]), name="community")

    def _summary(self) -> dict[str, object]:
        if not self._groups:
            return {"finding": "nothing stands out from chance, so there are no groups"}
        covered = np.count_nonzero(self._numbers != NONE)
        return {
            "groups": f"{len(self)}, of which {sum(group.stands_out for group in self)} stand out on their own",
            "sizes": first_few([len(group) for group in self], 12),
            "state nodes": f"{covered} of {len(self._numbers)} are in a group",
        }


def cover(net: MultilayerNetwork, rng: int | np.random.Generator | None = 0, n_jobs: int = 1) -> Cover:
    """Overlapping groups for the whole network. Where nothing stands out from chance, it warns and gives none.

    Each seed that no group covers yet grows into its group, as in ``community_of``. The same ``rng`` gives the
    same cover, whatever ``n_jobs`` (threads; -1 for one a core) is.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> parts = cover(mx.datasets.load("aucs")).partition()
    >>> bool(parts["U1", "work"] == parts["U1", "lunch"])
    True
    """
    survey, n_jobs = survey_of(net), checks.threads(n_jobs)
    if rng is None or isinstance(rng, np.random.Generator):
        rng = int(np.random.default_rng(rng).integers(2**62))
    found = _expand(survey.read_all(checks.count("rng", rng, 0), n_jobs), survey.own >= 0)
    found.sort(key=lambda each: -np.count_nonzero(survey.own[each[0]] >= 0))
    numbers, surest = np.full(len(survey.index), NONE), np.zeros(len(survey.index))
    for number, (members, support, _) in enumerate(found):
        better = support > surest[members]
        numbers[members[better]], surest[members[better]] = number, support[better]
    if not found:
        checks.warn(
            "Nothing stands out from chance in this network, so the cover is empty. "
            "If the layers differ in who is in them, net.aggregate() may have groups; mx.ncp shows bottlenecks."
        )
    walk = survey.walk(net)
    return Cover(net, [group_from(survey, walk, *each) for each in found], numbers[survey.place])


def _expand(reading: Reading, can_seed: np.ndarray) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """The members, support and seed of each group.

    A *core* is a set of state nodes that all the runs keep together. The largest cores go first. A core whose
    group is mostly covered already joins the group that covers most of it, and so makes no near copy.
    """
    patch, votes = reading.patch, reading.copies
    core = np.unique(votes.groups, axis=1, return_inverse=True)[1].ravel()
    order = np.lexsort((-patch.full, ~can_seed, core))  # within a core, the busiest state node first
    cores = sorted(np.split(order, np.cumsum(np.bincount(core))[:-1]), key=len, reverse=True)
    found: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
    first_in = np.full(len(patch), NONE)
    for states in cores:
        seed = states[:1]
        if first_in[seed[0]] != NONE or not can_seed[seed[0]]:
            continue
        members, support = votes.around(seed, np.ones(1))
        if len(np.unique(patch.node[members])) < 2:
            continue
        shared = np.bincount(first_in[members] + 1, minlength=2)[1:]
        number = int(shared.argmax())
        if 2 * shared.sum() > len(members):
            earlier, their_support, their_seed = found[number]
            together = (votes.groups[:, seed] == votes.groups[:, their_seed]).mean()
            members, support = states, np.full(len(states), max(together, 1 / len(votes.groups)))
            found[number] = np.r_[earlier, members], np.r_[their_support, support], their_seed
        else:
            number = len(found)
            found.append((members, support, seed))
        first_in[members[first_in[members] == NONE]] = number
    return found
