"""A small network as a stack of layers, for teaching."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize, PowerNorm

from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork, check_network
from .positions import positions
from .style import literal


def stack(
    net: MultilayerNetwork,
    shade: Mapping[StateNode, float] | None = None,
    steps: Mapping[tuple[StateNode, StateNode], float] | None = None,
    ax: Axes | None = None,
    color: str = "#CB181D",
    *,
    scale: str | None = None,
    most: float | None = None,
) -> Axes:
    """Draw the layers one above the other, with the copies of a node joined by dots.

    ``shade`` fills state nodes, from 0 (white) to 1. ``steps`` draws an arrow for each ``(from, to)`` pair, with
    its probability written at the head. With ``scale``, the shades run up to ``most`` (by default the largest), along
    a colour bar of that name, unless it is empty.
    """
    check_network(net)
    ax = ax or plt.subplots(figsize=(6, 1 + 1.7 * net.n_layers))[1]
    index = net.index
    states = net.state_nodes
    flat = positions(net, np.arange(net.n_nodes))[0]
    flat = (flat - flat.min(axis=0)) / np.maximum(np.ptp(flat, axis=0), 1e-9)

    def raised(points: np.ndarray, layer: np.ndarray | int) -> np.ndarray:
        return np.column_stack([points[:, 0] + 0.25 * points[:, 1], 0.55 * points[:, 1] - layer])

    at = raised(flat[index.node_of], index.layer_of)
    for layer, name in enumerate(index.layers):
        corners = raised(np.array([[-0.13, -0.24], [1.13, -0.24], [1.13, 1.24], [-0.13, 1.24]]), layer)
        ax.fill(*corners.T, color="#F0F0F0", ec="#BBBBBB", zorder=0)
        ax.text(corners[3, 0] + 0.01, corners[3, 1], literal(name), ha="left", va="bottom", style="italic")
    for tail, head in zip(*net.supra_adjacency().nonzero()):
        ax.plot(*at[[tail, head]].T, color="#777777", lw=1.5, zorder=1)
    for u in np.flatnonzero(np.diff(index.node_of) == 0):
        ax.plot(*at[[u, u + 1]].T, ":", color="#AAAAAA", lw=1, zorder=1)
    fill = np.array([(shade or {}).get(state, 0) for state in states], float)
    norm = PowerNorm(0.5, 0, most or fill.max() or 1) if scale is not None else Normalize(0, 1)
    shades = LinearSegmentedColormap.from_list("shade", ["white", color])
    dots = ax.scatter(at[:, 0], at[:, 1], s=380, c=fill, cmap=shades, norm=norm, edgecolors="#333333", zorder=2)
    if scale:
        ax.figure.colorbar(dots, ax=ax, label=scale, shrink=0.8)
    for (node, _), point, dark in zip(states, at, norm(fill) > 0.6):
        ax.text(point[0], point[1], literal(node), ha="center", va="center", color="white" if dark else "black")
    for (start, end), chance in (steps or {}).items():
        tail, head = (tuple(at[index.copies(state)[0]]) for state in (start, end))
        arrow = {"arrowstyle": "-|>", "color": color, "lw": 1 + 5 * chance, "shrinkA": 11, "shrinkB": 11}
        ax.annotate("", head, tail, arrowprops=arrow)
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}  # so that no edge strikes through
        ax.annotate(f"{chance:.2f}", head, (13, -15), textcoords="offset points", color=color, weight="bold", bbox=box)
    ax.set_ylim(top=0.88)
    ax.set_axis_off()
    return ax
