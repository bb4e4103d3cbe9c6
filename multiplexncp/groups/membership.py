"""Who is in which group, and how surely: what a fit comes to, in the numbers that users see."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..kernels.louvain import move_vertices
from . import events, overlap, scale
from .block_model import Fit
from .multiplex import NONE, Multiplex, commonest, ranges, relabelled, row_argmax, sizes

TIGHTER = (0.7, 1.0, 1.5, 2.5, 4.0)  # the resolutions at which a group is split on request


@dataclass(frozen=True, eq=False)
class Membership:
    """The groups of a multiplex, numbered from the largest down. The tables have a row for each state node."""

    network: Multiplex
    ordinal: bool
    fit: Fit | None
    groups: np.ndarray  # its likeliest groups, the likeliest first; a group may stand in several columns
    chance: np.ndarray  # their probabilities
    same: np.ndarray  # for each, the probability that both it and the copy that it follows are there
    second: np.ndarray  # a group that it is in as well as the likeliest, or NONE
    second_chance: np.ndarray

    @classmethod
    def certain(cls, network: Multiplex, partition: np.ndarray, ordinal: bool = False) -> "Membership":
        """A partition that needs no model."""
        ones = np.ones((len(network), 1))
        return cls(network, ordinal, None, partition[:, None], ones, ones, np.full(len(network), NONE), ones[:, 0])

    @classmethod
    def empty(cls, network: Multiplex, ordinal: bool = False) -> "Membership":
        return cls.certain(network, np.full(len(network), NONE), ordinal)

    @property
    def partition(self) -> np.ndarray:
        return self.groups[:, 0]

    @cached_property
    def n_groups(self) -> int:
        return int(self.partition.max()) + 1

    @cached_property
    def probabilities(self) -> sparse.csr_array:
        """By state node and group."""
        state, column = np.nonzero(self.groups != NONE)
        entries = self.chance[state, column], (state, self.groups[state, column])
        return sparse.csr_array(entries, (len(self.groups), self.n_groups)).minimum(1)

    @cached_property
    def members(self) -> sparse.csr_array:
        """By group, its members with the probability of each."""
        likeliest = (self.chance * (self.groups == self.groups[:, :1])).sum(axis=1).clip(1e-9, 1)
        group = np.r_[self.partition, self.second]
        chance = np.r_[likeliest, self.second_chance]
        entries = np.flatnonzero(group != NONE)
        shape = self.n_groups, len(self.groups)
        return sparse.csr_array((chance[entries], (group[entries], entries % len(self.groups))), shape)

    def members_of(self, *groups: int) -> tuple[np.ndarray, np.ndarray]:
        """The state nodes of some groups, rising, and their probabilities."""
        entries = ranges(self.members.indptr, np.array(groups, np.int64))
        states, first = np.unique(self.members.indices[entries], return_index=True)
        return states.astype(np.int64), self.members.data[entries[first]]

    def differs(self, states: np.ndarray, others: np.ndarray) -> np.ndarray:
        """The probability that each state node is in another group than the copy that it follows."""
        is_shared = self.groups[states, :, None] == self.groups[others, None, :]
        of_other = (is_shared * self.chance[others, None, :]).sum(axis=2)
        in_both = np.minimum(self.same[states], of_other)  # without an order, `same` is about a hidden group
        return (1 - in_both.sum(axis=1)).clip(0, 1)

    def without_rest(self, inner: Multiplex) -> "Membership":
        """That of a patch, without its last node and the groups which that is in."""
        n = len(inner)
        number = np.arange(self.n_groups)
        number[np.isin(number, self.partition[n:])] = NONE
        groups = relabelled(self.groups[:n], number)
        second = relabelled(self.second[:n], number)
        chance = self.chance[:n].copy()
        is_left = (groups[:, 0] == NONE) & (second != NONE)  # it was in one of those groups and in another
        groups[is_left, 0] = second[is_left]
        chance[is_left, 0] = self.second_chance[:n][is_left]
        tables = groups, chance, self.same[:n], second, self.second_chance[:n]
        return Membership(inner, self.ordinal, None, *tables).by_size()

    def tighter(self) -> "Membership":
        """Each group in its parts. A member's probability stays that of the whole group."""
        if not self.n_groups:
            return self
        return self._only(scale.parts(self.network, self.partition, TIGHTER, np.random.default_rng(0)))

    def wider(self) -> "Membership":
        """Each group together with its closest neighbour."""
        # Without the jitter, equal affinities would chain a whole ring of groups together.
        jitter = sparse.diags_array(1 + 1e-9 * np.random.default_rng(0).random(self.n_groups))
        closest = row_argmax(self._affinity @ jitter)
        groups = np.flatnonzero(closest != NONE)
        links = sparse.coo_array((np.ones(len(groups)), (groups, closest[groups])), self._affinity.shape)
        merged = connected_components(links, directed=False)[1].astype(np.int64)
        return replace(self, groups=relabelled(self.groups, merged), second=relabelled(self.second, merged)).by_size()

    def closest_to(self, groups: list[int]) -> list[int]:
        """The other group that these have most edges to for its volume, if there is one."""
        affinity = sizes(self.partition, self.network.strength)[groups] @ self._affinity[groups]
        affinity[groups] = 0
        return [int(affinity.argmax())] if affinity.any() else []

    @cached_property
    def _affinity(self) -> sparse.csr_array:
        return self.network.affinity(self.partition)

    def following(self, flows: sparse.csr_array) -> "Membership":
        """The groups if a walk's flows couple the copies: from its node's main group, each moves as in Louvain."""
        network = replace(self.network, adjacency=flows)
        partition = commonest(network.node, self.partition % (self.n_groups + 1))[network.node]
        states = np.arange(len(network))
        move_vertices(network.graph(states), 1.0, np.random.default_rng(0).permutation(states), partition)
        is_outsider = commonest(network.node, self.partition)[network.node] == NONE  # a patch lacks most of its flows
        return self._only(np.where(is_outsider | (partition == self.n_groups), NONE, partition))

    def _only(self, partition: np.ndarray) -> "Membership":
        """The membership with this partition in place of the likeliest groups, and no others."""
        groups = np.where(self.groups == self.groups[:, :1], partition[:, None], NONE)
        return replace(self, groups=groups, second=np.full(len(partition), NONE)).by_size()

    def by_size(self) -> "Membership":
        """The same, numbered from the largest group down. A group that is the likeliest for one node at most goes."""
        n_labels = max(self.groups.max(), self.second.max()) + 1
        second = np.where(self.second == self.partition, NONE, self.second)
        size = np.bincount(np.r_[self.partition, second] + 1, minlength=n_labels + 1)[1:]
        one_member = np.full(n_labels + 1, NONE)
        one_member[self.partition] = self.network.node
        has_others = np.zeros(n_labels + 1, bool)
        has_others[self.partition[self.network.node != one_member[self.partition]]] = True
        size *= has_others[:-1]
        number = np.where(size > 0, np.argsort(np.argsort(-size, kind="stable")), NONE)
        groups = relabelled(self.groups, number)
        groups[groups[:, 0] == NONE] = NONE
        return replace(self, groups=groups, second=np.where(groups[:, 0] == NONE, NONE, relabelled(second, number)))


def membership_of(network: Multiplex, fit: Fit, partition: np.ndarray) -> Membership:
    """The membership of a fit whose likeliest groups are replaced by ``partition``."""
    if partition.max() == NONE:
        return Membership.empty(network, fit.ordinal)
    groups = fit.groups["group"].astype(np.int64)
    groups[:, 0] = partition

    first, second, in_both = overlap.two_groups(network, partition, fit)
    overlaps = (in_both > 0.5) & (partition != NONE)
    second = np.where(overlaps, second, NONE)
    counts_as_first = overlaps[:, None] & (groups == second[:, None])
    counts_as_first[:, 0] = overlaps
    groups = np.where(counts_as_first, first[:, None], groups)

    if fit.ordinal:
        numbers = events.numbers_in_time(network, groups[:, 0], max(groups.max(), second.max()) + 1)
        groups = np.where(groups == NONE, NONE, numbers[network.layer[:, None], groups])
        second = np.where(overlaps, numbers[network.layer, second], NONE)
    chance = fit.groups["chance"].astype(float)
    return Membership(network, fit.ordinal, fit, groups, chance, fit.same, second, in_both).by_size()
