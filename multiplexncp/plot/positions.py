"""Where to draw nodes: on a map, at given coordinates, or in a graph layout."""

from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from ..networks.network import MultilayerNetwork
from ..support.files import PACKAGE

MOST_LAID_OUT = 600  # nodes; the layout works on dense matrices
_layouts: WeakKeyDictionary[MultilayerNetwork, np.ndarray] = WeakKeyDictionary()


@cache
def coastline() -> np.ndarray:
    """Longitudes and latitudes, with NaN between the lines (Natural Earth, 1:50 million)."""
    return np.loadtxt(PACKAGE / "resources/coastline.csv.gz", delimiter=",", skiprows=1)


def positions(net: MultilayerNetwork, wanted: np.ndarray) -> tuple[np.ndarray, bool]:
    """A point for each node (NaN if it is not to be drawn), and whether the points are on the globe.

    On a network too large to lay out, only the first of the ``wanted`` nodes get one.
    """
    for columns in (["longitude", "latitude"], ["x", "y"]):
        if set(columns) <= set(net.nodes):
            points = net.nodes[columns].apply(pd.to_numeric, errors="coerce").to_numpy(float)
            points = np.where(np.isfinite(points).all(axis=1, keepdims=True), points, np.nan)
            if np.isfinite(points).mean() > 0.5:
                return points, columns[0] == "longitude" and np.nanmax(np.abs(points[:, 1])) <= 90
    if net.n_nodes > MOST_LAID_OUT:
        points = np.full((net.n_nodes, 2), np.nan)
        chosen = pd.unique(wanted)[:MOST_LAID_OUT]
        points[chosen] = _layout(net, chosen)
        return points, False
    if net not in _layouts:
        _layouts[net] = _layout(net, np.arange(net.n_nodes))
    return _layouts[net], False


def _layout(net: MultilayerNetwork, nodes: np.ndarray) -> np.ndarray:
    """Points whose distances follow the aggregate network's, by stress majorization (Gansner et al. 2004)."""
    copy_of = net.index.copy_of()[:, nodes]
    lengths = (copy_of.T @ net.supra_adjacency() @ copy_of).tocsr()
    lengths.data = np.maximum(lengths.data / lengths.data.max(initial=1e-300), 0.1) ** -0.5  # strong ties are short
    distance = shortest_path(lengths, directed=False)
    distance[np.isinf(distance)] = distance[np.isfinite(distance)].max() + 2
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    solve = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    points = np.random.default_rng(0).normal(size=(len(nodes), 2))
    for _ in range(150):
        pull = weight * distance / np.maximum(cdist(points, points), 1e-9)
        points = solve @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
