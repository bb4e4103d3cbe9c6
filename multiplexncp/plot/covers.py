"""The groups of a whole network."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from ..groups.cover import Cover
from .communities import draw_lines, frame, name_point
from .positions import MOST_LAID_OUT, positions
from .style import GROUPS, NO_GROUP, literal

MOST_COLUMNS = 3000  # nodes in the table of copies


def cover(found: Cover, *, figure: Any = None) -> Any:
    """Draw the nodes in the colours of their groups, and beside them the group of each node in each layer.

    Only the ten largest groups get a colour. Without positions, a large network is drawn by the busiest nodes of those.
    """
    net, index, number = found.network, found.network.index, found.partition().to_numpy()
    counts = pd.DataFrame({"node": index.node_of, "group": number}).value_counts().reset_index()
    main = (
        counts.drop_duplicates("node").set_index("node")["group"].reindex(range(net.n_nodes), fill_value=-1).to_numpy()
    )
    colors = to_rgba_array([*GROUPS, NO_GROUP])

    def color(groups: np.ndarray) -> np.ndarray:
        return colors[np.minimum(groups, len(GROUPS))]  # -1 is the last too

    figure = figure or plt.figure(figsize=(14, 5.8), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[1, 1.1])
    edges = (index.copy_of().T @ net.supra_adjacency() @ index.copy_of()).tocoo()
    busiest = np.lexsort((-np.bincount(edges.row, minlength=net.n_nodes), (main < 0) | (main >= len(GROUPS))))
    points, on_map = positions(net, busiest)
    draw_lines(left, points[edges.row], points[edges.col], "#AAAAAA")
    size = np.clip(1100 / np.sqrt(min(net.n_nodes, MOST_LAID_OUT)), 25, 150)
    left.scatter(*points.T, s=size, c=color(main), edgecolors="#333333", linewidths=0.4)
    for group in range(min(len(found), len(GROUPS))):
        left.scatter([], [], color=colors[group], label=str(group), s=90)
    for node in range(net.n_nodes if net.n_nodes <= 30 else 0):
        name_point(left, index.nodes[node], points[node])
    frame(left, points, points[:0], on_map)
    drawn = np.isfinite(points[:, 0]).sum()
    left.set_title("each node in its main group" + f" ({drawn} of {net.n_nodes} shown)" * bool(drawn < net.n_nodes))
    if len(found):
        grey = " (grey: a smaller one, or none)" if len(found) > len(GROUPS) or number.min() < 0 else ""
        figure.legend(loc="outside lower center", ncols=10, title=f"group{grey}", handletextpad=0)

    order = np.lexsort((main, main < 0))[:: -(-net.n_nodes // MOST_COLUMNS)]
    column = np.full(net.n_nodes, -1)
    column[order] = np.arange(len(order))
    table, shown = np.ones((net.n_layers, len(order), 4)), column[index.node_of] >= 0
    table[index.layer_of[shown], column[index.node_of[shown]]] = color(number[shown])
    _draw_table(right, table, index.layers)
    return figure


def _draw_table(ax: Axes, table: np.ndarray, layers: list[Any]) -> None:
    ax.imshow(table, aspect="auto", interpolation="nearest")
    ax.set(title="each copy in its group (white: no copy)", xlabel="nodes, sorted by main group", xticks=[])
    rows = range(0, len(layers), -(-len(layers) // 20))
    ax.set_yticks(rows, [literal(str(layers[row])[:22]) for row in rows], size="small")
