"""The kinds of the files in ``cases/``, at any size. Each gives a network and its truth, as in ``shapes``."""

import numpy as np
from shapes import blocks, correlations, edges_of, network_of

import multiplexncp as mx


def split_and_merge(size, n_layers, n_bystanders, rng):
    """Halfway, two groups merge and one of twice their size splits. Any others go on as before."""
    quarter = blocks(4 + n_bystanders, size, n_layers)
    others = [*range(6, 6 + n_bystanders)]
    before = np.array([0, 1, 2, 2, *others])[quarter]
    after = np.array([3, 3, 4, 5, *others])[quarter]
    truth = np.where(np.arange(n_layers)[:, None] < n_layers // 2, before, after)
    return network_of(truth, rng=rng), truth


def mover(n_groups, size, n_layers, rng):
    """Halfway, node 0 goes from group 0 to group 1."""
    truth = blocks(n_groups, size, n_layers)
    truth[n_layers // 2 :, 0] = 1
    return network_of(truth, rng=rng), truth


def drift(n_groups, size, n_layers, rng):
    """The groups slide along a ring of nodes, until each has none of its first members."""
    start = np.arange(n_groups * size) // size
    truth = np.array([np.roll(start, layer * size // (n_layers - 1)) for layer in range(n_layers)])
    return network_of(truth, rng=rng), truth


def coarse_layer(n_coarse, n_parts, size, rng):
    """Each group of one layer is several in the other."""
    fine = np.arange(n_coarse * n_parts * size) // size
    truth = np.array([fine // n_parts, fine])
    return network_of(truth, 0.85, 0.02, rng, ["coarse", "fine"]), truth


def dense_layer(n_groups, size, rng):
    """A layer that joins all pairs has its groups in the weights, and they cut across those of a sparse layer."""
    nodes = np.arange(n_groups * size)
    truth = np.array([nodes % n_groups, nodes // size])
    talks = [(*edge, 1.0) for edge in edges_of(truth[1:], 0.8, 0.02, rng, ["talks"])]
    return mx.from_pandas(correlations(truth[0], "similar", rng, 0.7, 0.5) + talks), truth


def correlated(n_groups, size, n_layers, rng):
    """Every layer joins all pairs."""
    truth = blocks(n_groups, size, n_layers)
    random = np.random.default_rng(rng)
    rows = [row for layer, groups in enumerate(truth) for row in correlations(groups, layer, random)]
    return mx.from_pandas(rows), truth


def overlap(n_groups, size, n_layers, rng):
    """One more node for each two neighbouring groups is in both. The truth is each group's nodes."""
    groups = [set(range(k * size, (k + 1) * size)) for k in range(n_groups)]
    for k in range(n_groups - 1):
        for group in groups[k : k + 2]:
            group.add(n_groups * size + k)
    is_member = np.array([[node in group for group in groups] for node in range(n_groups * (size + 1) - 1)])
    chance = np.where(is_member @ is_member.T, 0.8, 0.03)
    is_joined = np.random.default_rng(rng).random((n_layers, *chance.shape)) < chance
    return mx.from_pandas([(a, b, layer) for layer, a, b in np.argwhere(np.triu(is_joined, 1)).tolist()]), groups
