"""From a user's network to a ``Multiplex`` that the configuration null model suits.

That model expects ``strength[u] * strength[w] / total`` between two state nodes of a layer. ``Multiplex.coverage`` and
``Multiplex.graph`` compute with it.

Three kinds of layer defeat that model, and each is recognised from its own edges.

- In a *dense* layer nearly all pairs are joined, and the signal is in the weights.
- In a layer with *heavy-tailed* weights, a few edges would decide alone.
- A *star* can hardly be rewired at all, so nothing in it can stand out.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..networks.network import MultilayerNetwork
from ..walks.transitions import ratio
from .multiplex import Multiplex

STAR = 0.08  # by how much the concentration of a layer's edge ends exceeds an even one; about 0.25 in a pure star


def to_multiplex(net: MultilayerNetwork, layer_place: np.ndarray) -> tuple[Multiplex, np.ndarray]:
    """The multiplex in which each layer has this place, and the place in it of each state node of the network.

    Layers with the same place are pooled. Edges count both ways, and self-loops not at all. Edges that join
    different nodes in different layers form one more layer.
    """
    index = net.index
    within, between = both_ways(net)
    if within.diagonal().any():
        within = sparse.csr_array(within - sparse.diags_array(within.diagonal()))
    adjacency = _calibrated(within, index.layer_of, net.n_layers)

    links = between.tocoo()
    joins_nodes = index.node_of[links.row] != index.node_of[links.col]
    extra_layer = int(layer_place.max()) + 1
    n_layers = extra_layer + bool(joins_nodes.any())
    node_key = ranks(index.nodes)[index.node_of] * n_layers
    link_keys = [node_key[ends[joins_nodes]] + extra_layer for ends in links.coords]
    keys, place = np.unique(np.r_[node_key + layer_place[index.layer_of], link_keys[0]], return_inverse=True)
    place = place[: len(index)]
    node, layer = np.divmod(keys, n_layers)

    shape = len(keys), len(keys)
    if not np.array_equal(place, np.arange(len(keys))):
        entries = adjacency.tocoo()
        adjacency = sparse.csr_array((entries.data, [place.astype(np.int32)[ends] for ends in entries.coords]), shape)
    if joins_nodes.any():
        extra = sparse.csr_array((links.data[joins_nodes], np.searchsorted(keys, link_keys)), shape)
        adjacency = adjacency + _calibrated(extra, layer, n_layers)
    if not adjacency.has_sorted_indices:
        adjacency = adjacency.sorted_indices()
    return Multiplex(adjacency, node, layer, n_layers, adjacency.sum(axis=1)), place


def both_ways(net: MultilayerNetwork) -> list[sparse.csr_array]:
    """The intralayer and the interlayer edges, without their direction."""
    return [edges + edges.T if net.directed else edges for edges in net.edges[:2]]


def mostly_stars(net: MultilayerNetwork) -> bool:
    """Whether in most layers a hub or two hold so many of the edge ends that the layers are better pooled."""
    layer = net.index.layer_of
    degree = np.diff(both_ways(net)[0].indptr).astype(float)
    ends = np.bincount(layer, degree)
    concentration = ratio(np.bincount(layer, degree**2), ends**2)
    if_even = ratio(1.0, np.bincount(layer, degree > 0))
    return bool(2 * np.count_nonzero(concentration - if_even > STAR) > np.count_nonzero(ends))


def ranks(labels: list[Any]) -> np.ndarray:
    """The place of each label once they are sorted, so that the order of a file's rows changes nothing."""
    keys = [(len(text), text) for text in map(str, labels)]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))


def _calibrated(adjacency: sparse.csr_array, layer: np.ndarray, n_layers: int) -> sparse.csr_array:
    """The weights in units of one edge, as the model's Poisson counts need them."""
    if not adjacency.nnz or adjacency.data.min() == adjacency.data.max() > 0:
        return sparse.csr_array((np.ones(adjacency.nnz), adjacency.indices, adjacency.indptr), adjacency.shape)
    degree = np.diff(adjacency.indptr)
    n_nodes = np.bincount(layer, degree > 0, n_layers).astype(int)
    layer_of_edge = np.repeat(layer, degree)
    order = np.argsort(layer_of_edge, kind="stable")
    weight = np.empty(adjacency.nnz)
    for edges, n in zip(np.split(order, np.cumsum(np.bincount(layer_of_edge))[:-1]), n_nodes):
        if len(edges):
            own = adjacency.data[edges]
            weight[edges] = _in_units_of_one_edge(_above_background(own / own.max(), n * (n - 1)))
    calibrated = sparse.csr_array((weight, adjacency.indices.copy(), adjacency.indptr.copy()), adjacency.shape)
    calibrated.eliminate_zeros()
    return calibrated


def _above_background(weight: np.ndarray, n_pairs: int) -> np.ndarray:
    """A layer's weights less that of the typical pair of nodes, which is 0 unless most pairs are joined."""
    if 2 * len(weight) <= n_pairs or weight.min() == 1:
        return weight
    of_pairs = np.sort(np.r_[weight, np.zeros(n_pairs - len(weight))])
    return (weight - min(np.median(of_pairs), of_pairs.mean())).clip(0)


def _in_units_of_one_edge(weight: np.ndarray) -> np.ndarray:
    """A layer's weights, scaled to add up to their effective number (Kish 1965).

    If that is under half of the edges, a few heavy ones, such as those of best friends, would decide alone. The
    weights are then raised to a power below 1 that brings it up to half.
    """
    rising = np.sort(weight[weight > 0])  # sums then do not depend on the order of the edges
    power = 1.0
    while rising.sum() ** 2 / (rising**2).sum() < len(rising) / 2:
        rising **= 0.9
        power *= 0.9
    return weight**power * (rising.sum() / (rising**2).sum())
