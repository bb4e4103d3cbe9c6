"""A community, drawn over its layers."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..communities.community import Community, walk_of
from ..support import checks
from .positions import coastline, positions
from .style import RANKS, literal

MOST_EDGES = 5000  # in a panel; more would be a grey blot


def community(
    found: Community, *, panels: int = 6, columns: int = 3, title: str | None = None, figure: Any = None
) -> Any:
    """Draw a community with a panel for each layer, shaded by rank, with a star on the seed.

    If it touches more layers than there are ``panels``, the last panel pools the rest. Nodes with ``longitude``
    and ``latitude`` go on a map, and those with ``x`` and ``y`` there; otherwise a graph layout places them.
    Return the figure, which can be a matplotlib figure or subfigure that you give.
    """
    net = walk_of(found).network
    index, members, seed = net.index, net.index.positions(found.members), net.index.positions(found.seed)
    points, on_map = positions(net, index.node_of[np.r_[seed, members]])
    points = points[index.node_of]
    groups = _panels(index.layer_of[members], net.n_layers, checks.count("panels", panels))
    columns = min(checks.count("columns", columns), len(groups))
    rows = -(-len(groups) // columns)
    figure = figure or plt.figure(figsize=(max(3.9 * columns + 1, 7), 3.3 * rows + 0.7), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for ax in axes[len(groups) :]:
        ax.set_visible(False)

    rank, edges, dot = np.zeros(len(index)), net.edges.within.tocoo(), np.clip(600 / np.sqrt(net.n_nodes), 14, 90)
    rank[members] = np.arange(1, len(members) + 1)
    for ax, layers in zip(axes, groups):
        here = np.isin(index.layer_of, layers)
        shown = here[edges.row] & (net.directed | (edges.row < edges.col))
        tail, head = edges.row[shown], edges.col[shown]
        inner = (rank[tail] > 0) & (rank[head] > 0)
        for which, shade in ((~inner & (len(layers) == 1), "#D9D9D9"), (inner, "#9A7B77")):
            lines = np.stack([points[tail[which]], points[head[which]]], axis=1)
            lines = lines[np.isfinite(lines).all(axis=(1, 2))][:MOST_EDGES]
            ax.add_collection(LineCollection(list(lines), colors=shade, linewidths=0.5, alpha=0.6, zorder=1))
        ax.scatter(*points[here & (rank == 0)].T, s=dot / 3, c="white", edgecolors="#999999", linewidths=0.6)
        mine = members[here[members]][::-1]  # the best on top
        shades = ax.scatter(
            *points[mine].T,
            s=dot,
            c=rank[mine],
            cmap=RANKS,
            vmin=1,
            vmax=max(len(members), 2),
            edgecolors="#333333",
            linewidths=0.5,
        )
        ax.scatter(*points[seed[here[seed]]].T, s=330, marker="*", c="#F0E442", edgecolors="black")
        name = (
            str(index.layers[layers[0]]) if len(layers) == 1 else f"{len(layers)} {'other ' * (len(groups) > 1)}layers"
        )
        name = name if len(name) <= 22 else name[:21] + "…"
        ax.set_title(literal(f"{name}: {len(mine)} of {here.sum()}"), fontsize="medium" if columns < 4 else "small")
        _frame(ax, points, points[members], on_map)
    bar = figure.colorbar(shades, ax=list(axes), shrink=0.7, label="rank (★ seed)")
    bar.ax.invert_yaxis()
    bar.set_ticks(sorted({1, len(members)}))
    figure.suptitle(literal(title or f"{found.walk}: {len(found)} state nodes, conductance {found.conductance:.3g}"))
    return figure


def _panels(member_layers: np.ndarray, n_layers: int, most: int) -> list[np.ndarray]:
    """The layers of each panel: all of them if they fit, otherwise those with members, largest first."""
    if n_layers <= most:
        return list(np.arange(n_layers)[:, None])
    counts = np.bincount(member_layers)
    touched = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return np.split(touched, range(1, min(most, len(touched))))


def _frame(ax: Axes, points: np.ndarray, members: np.ndarray, on_map: bool) -> None:
    """Show all the members. On a map, do not let a few remote other nodes shrink the rest."""
    bulk = np.vstack([members, np.nanquantile(points, [0.005, 0.995] if on_map else [0, 1], axis=0)])
    low, high = np.nanmin(bulk, axis=0), np.nanmax(bulk, axis=0)
    margin = 0.06 * max(*(high - low), 1e-6)
    low, high = low - margin, high + margin
    if on_map:
        coast = coastline()
        near = ((coast > low - 3) & (coast < high + 3)).all(axis=1)
        coast = np.where(near[:, None], coast, np.nan)[near | np.roll(near, 1)]
        ax.plot(*coast.T, color="#7FA6BF", lw=0.6, zorder=0)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
    ax.set_aspect(1 / np.cos(np.radians((low[1] + high[1]) / 2)) if on_map else 1)
    ax.spines[:].set_color("#CCCCCC")
