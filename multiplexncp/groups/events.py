"""Mergers and splits, and the numbers that groups keep through time.

Belief propagation moves one node at a time, so it can neither part a group nor join two. These steps propose that.
"""

import numpy as np
from scipy import sparse

from ..walks.transitions import ratio
from . import scale
from .block_model import IDLE, Fit
from .multiplex import NONE, Multiplex, of_groups, relabelled, renumbered, row_argmax, sizes

APART = 0.2  # the crossing between two groups that are apart, as against 1 between the halves of one
CONTRAST = 0.6  # by how much the crossing must differ between the layers before and after an event
LIKE = 2 / 3  # two parts are alike if the smaller has more than this share of the larger's members
TURNOVER = 3  # members that must come or go at once before a group can lose its number


def with_mergers(network: Multiplex, partition: np.ndarray, fit: Fit) -> np.ndarray:
    """Join each pair of close groups in the layers where they are one, if they are clearly two in others."""
    pair = _pairs(network.affinity(partition))
    coarse = relabelled(partition, pair)
    is_whole, changes = _where_whole(network, coarse, partition, fit)
    return np.where(is_whole & changes, relabelled(coarse, _largest_parts(coarse, partition)), partition)


def with_splits(network: Multiplex, partition: np.ndarray, fit: Fit, random: np.random.Generator) -> np.ndarray:
    """Part each group in the layers where it falls apart, if it is clearly one in others.

    Parts are sought in all layers together, and then in each third of them, since the others may hide a split.
    """
    third = np.arange(network.n_layers) * 3 // network.n_layers
    looks = [np.where(third == each, 1, 0.05) for each in np.unique(third) if not network.is_large]
    for weights in [np.ones(network.n_layers), *looks]:
        whole = renumbered(partition)
        fine = scale.parts(network.weighed(weights), whole, scale.SPLITTING, random)
        is_whole, changes = _where_whole(network, whole, fine, fit)
        leaves = changes & ~is_whole & (fine != relabelled(whole, _largest_parts(whole, fine)))
        partition = np.where(leaves, fine + partition.max() + 1, partition)
    return partition


def _pairs(affinity: sparse.csr_array) -> np.ndarray:
    """Groups in pairs, the closest first. A group whose neighbours are all taken stays alone."""
    pair = np.arange(affinity.shape[0])
    is_free = [True] * len(pair)
    entries = sparse.triu(affinity).tocoo()
    closest = np.argsort(-entries.data, kind="stable")[: 4 * len(pair)]
    for a, b in zip(entries.row[closest].tolist(), entries.col[closest].tolist()):
        if is_free[a] and is_free[b]:
            pair[b] = a
            is_free[a] = is_free[b] = False
    return renumbered(pair)


def _largest_parts(coarse: np.ndarray, fine: np.ndarray) -> np.ndarray:
    parent = of_groups(fine, coarse)
    return row_argmax(sparse.csr_array((sizes(fine), (parent, np.arange(len(parent))))))


def _where_whole(network: Multiplex, coarse: np.ndarray, fine: np.ndarray, fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    """By state node, whether its coarse group is one in its layer; and whether that clearly differs between layers."""
    parent = of_groups(fine, coarse)
    between, expected = np.zeros((2, coarse.max() + 2, network.n_layers))
    for table, of_parts in zip((between, expected), scale.crossing_within(network, coarse, fine)):
        np.add.at(table, parent, of_parts * (fit.noise < IDLE))  # in an idle layer, everything crosses
    gain = (between * np.log(1 / APART) - expected * (1 - APART)) / 2  # the Poisson log odds of being one

    largest = np.zeros(between.shape)
    np.maximum.at(largest, parent, network.by_group_and_layer(fine, None)[:-1])
    switch = (network.by_group_and_layer(coarse, None) - largest).max(axis=1) / 2  # the cost of an event's movers
    is_whole = _viterbi(gain, switch) if fit.ordinal else gain > 0

    def total(values: np.ndarray, where: np.ndarray) -> np.ndarray:
        return (values * where).sum(axis=1)

    as_one, as_parts = (ratio(total(between, where), total(expected, where)) for where in (is_whole, ~is_whole))
    is_one = total(gain, is_whole) > switch + 3
    is_several = total(-gain, ~is_whole) > 1.25 * switch + 3  # more, since the parts were searched for
    changes = is_one & is_several & (as_one - as_parts > CONTRAST)
    return is_whole[coarse, network.layer], changes[coarse]


def _viterbi(gain: np.ndarray, switch: np.ndarray) -> np.ndarray:
    """In each row, the layers to take for the largest sum of ``gain``, less ``switch`` for each change."""
    lead = gain.copy()
    for layer in range(1, gain.shape[1]):
        lead[:, layer] += lead[:, layer - 1].clip(-switch, switch)
    is_taken = lead > 0
    for layer in reversed(range(gain.shape[1] - 1)):
        is_decided = np.abs(lead[:, layer]) > switch
        is_taken[:, layer] = np.where(is_decided, is_taken[:, layer], is_taken[:, layer + 1])
    return is_taken


def continued(network: Multiplex, partition: np.ndarray, time: np.ndarray) -> np.ndarray:
    """The partition in which a group has its forerunner's label. Under two labels, it would look like a break."""
    n_groups = partition.max() + 1
    label = np.arange(n_groups)
    latest = np.full(network.n_nodes, NONE)
    partition = partition.copy()
    for states in network.states_by(time):
        nodes = network.node[states]
        forerunner = forerunners(latest[nodes], partition[states], n_groups)
        is_displaced = np.isin(label, forerunner)
        unused = label.max() + np.cumsum(is_displaced)
        label = np.select([forerunner != NONE, is_displaced], [forerunner, unused], label)
        partition[states] = relabelled(partition[states], label)
        latest[nodes] = partition[states]
    return partition


def numbers_in_time(network: Multiplex, partition: np.ndarray, n_groups: int) -> np.ndarray:
    """By layer, the number of each of the model's groups. One that does not continue a forerunner gets a new one."""
    numbers = np.zeros((network.n_layers, n_groups), np.int64)
    groups = np.arange(n_groups)
    current = groups
    latest = np.full(network.n_nodes, NONE)
    for layer, states in enumerate(network.states_by(network.layer)):
        nodes = network.node[states]
        before = latest[nodes]
        after = partition[states]
        moved = (before != after) & (before != NONE) & (after != NONE)
        leavers, joiners = (np.bincount(each[moved], minlength=n_groups) for each in (before, after))
        forerunner = forerunners(before, after, n_groups)
        is_new = (np.maximum(leavers, joiners) >= TURNOVER) & (forerunner != groups)
        inherits = (forerunner != NONE) & is_new[forerunner]
        unused = groups + n_groups * (layer + 1)
        current = np.where(is_new, np.where(inherits, current[forerunner], unused), current)
        numbers[layer] = current
        latest[nodes] = after
    return numbers


def forerunners(before: np.ndarray, after: np.ndarray, n_groups: int) -> np.ndarray:
    """For each group of ``after``, the group of ``before`` with which it shares most members both ways, or ``NONE``."""
    is_known = (before != NONE) & (after != NONE)
    cells, shared = np.unique(before[is_known] * n_groups + after[is_known], return_counts=True)
    old, new = np.divmod(cells, n_groups)
    continues = _dominates(old, shared) & _dominates(new, shared)
    forerunner = np.full(n_groups, NONE)
    forerunner[new[continues]] = old[continues]
    return forerunner


def _dominates(group: np.ndarray, shared: np.ndarray) -> np.ndarray:
    """Whether each part is most of its group, and has no like part beside it."""
    is_most = 2 * shared > np.bincount(group, shared)[group]
    runner_up = np.zeros(group.max(initial=0) + 1, np.int64)
    np.maximum.at(runner_up, group[~is_most], shared[~is_most])
    return is_most & (runner_up[group] <= LIKE * shared)
