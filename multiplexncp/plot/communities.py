"""A community, drawn over its layers."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import ConnectionPatch
from matplotlib.patheffects import withStroke
from scipy import sparse

from ..groups.group import Group
from ..profiles.community import Community, walk_of
from ..support import checks
from ..support.display import counted
from .positions import coastline, positions
from .style import RANKS, literal

MOST_EDGES = 5000  # in a panel; more would be a grey blot
MOST_NAMED = 16  # nodes in a community that is drawn close up, with its labels
MOST_BETWEEN = 200  # edges from one panel to another
INSIDE = "#8A5A55"  # the colour of the edges among members


def community(
    found: Community,
    *,
    panels: int = 6,
    columns: int = 3,
    title: str | None = None,
    figure: Any = None,
    mark: Mapping[str, Iterable[Hashable]] | None = None,
    edges: bool = True,
) -> Any:
    """Draw a community with a panel for each layer, shaded by rank, with a star on the seed.

    It shows the edges among the members (an arrow if one-way, dashed between layers), and in grey those that leave.
    ``edges=False`` leaves them out. A few nodes are drawn close up and alone, with a stub for each edge that leaves.
    If it touches more layers than there are ``panels``, the last panel pools the rest. Nodes with ``longitude``
    and ``latitude`` go on a map, and those with ``x`` and ``y`` there; otherwise a graph layout places them.
    ``mark={"name": nodes}`` puts a ring round some nodes, such as a known group.
    Return the figure, which can be a matplotlib figure or subfigure that you give.
    """
    net = walk_of(found).network
    index = net.index
    members = index.positions(found.members)
    seed = index.positions(found.seed)
    points, on_map = positions(net, index.node_of[np.r_[seed, members]])
    points = points[index.node_of]
    groups = _panels(index.layer_of[members], net.n_layers, checks.count("panels", panels))
    columns = min(checks.count("columns", columns), len(groups))
    rows = -(-len(groups) // columns)
    width = max(4.1 * columns + 1, 7)
    height = (6 if len(groups) == 1 else 3.8) * rows + 0.7
    figure = figure or plt.figure(figsize=(width, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for ax in axes[len(groups) :]:
        ax.set_visible(False)

    dot = np.clip((600 if columns < 4 else 350) / np.sqrt(net.n_nodes), 14, 90)
    rank = np.zeros(len(index))
    rank[members] = np.arange(1, len(members) + 1)
    marked = [u for nodes in (mark or {}).values() for node in nodes for u in index.copies(node)]
    panel_of = np.full(len(index), -1)
    n_nodes = len(np.unique(index.node_of[members]))
    named = 2 < n_nodes <= MOST_NAMED and columns < 4 and np.isfinite(points[members]).all()
    stub = 0.15 * np.ptp(points[members], axis=0).max() if named else np.inf
    for number, (ax, layers) in enumerate(zip(axes, groups)):
        here = np.isin(index.layer_of, layers)
        panel_of[here] = number
        mine = members[here[members]][::-1]  # the best on top
        if edges:
            _draw_edges(ax, net.edges.within, points, here & (rank > 0), len(layers) == 1 or named, stub)
        if not named:
            ax.scatter(*points[here & (rank == 0)].T, s=dot / 4, c="white", edgecolors="#999999", linewidths=0.6)
        if ringed := [u for u in marked if here[u]]:
            rings = ax.scatter(*points[ringed].T, s=3 * dot, c="none", edgecolors="#0072B2", linewidths=1.6)
        scale = {"cmap": RANKS, "vmin": 1, "vmax": max(len(members), 2), "c": rank[mine]}
        look: dict[str, Any] = {"color": RANKS(0.4)} if isinstance(found, Group) else scale
        shades = ax.scatter(*points[mine].T, s=dot, edgecolors="#333333", linewidths=0.5, **look)
        ax.scatter(*points[seed[here[seed]]].T, s=300, marker="*", c="#F0E442", edgecolors="black")
        for u in mine if named else []:
            name_point(ax, index.nodes[index.node_of[u]], points[u])
        name = _panel_name([index.layers[layer] for layer in layers], len(groups))
        ax.set_title(literal(f"{name}: {len(mine)} of {here.sum()}"), fontsize="medium" if columns < 4 else "small")
        frame(ax, points[members] if named else points, points[members], on_map, 0.2 if named else 0.06)

    between = net.edges.between.tocoo()
    has_place = np.isfinite(points[between.row] + points[between.col]).all(axis=1)
    shown = (rank[between.row] * rank[between.col] > 0) & has_place
    for u, w in list(zip(between.row[shown], between.col[shown]))[: MOST_BETWEEN if edges else 0]:
        ends = tuple(points[u]), tuple(points[w]), axes[panel_of[u]].transData, axes[panel_of[w]].transData
        figure.add_artist(ConnectionPatch(*ends, color="#9A7B77", lw=0.6, ls="--", in_layout=False))
    if not isinstance(found, Group):  # a group's members have no ranks
        bar = figure.colorbar(shades, ax=list(axes), shrink=0.7, label="rank (★ seed)")
        bar.ax.invert_yaxis()
        bar.set_ticks(sorted({1, len(members)}))
    if mark and (panel_of[marked] >= 0).any():
        figure.legend([rings], [literal(", ".join(mark))], loc="outside lower center")
    figure.suptitle(literal(title or headline(found)))
    return figure


def headline(found: Community) -> str:
    """A community in a line."""
    if isinstance(found, Group) and np.isnan(found.evidence):
        return f"Nothing stands out from the null model around {found.seed[0][0]} (★)"
    if isinstance(found, Group):
        size = counted(len({node for node, _ in found}), "node")
        kept = f"{found.kept:.0%} of their edge weight (null model: {found.chance:.0%})"
        return f"The group of {found.seed[0][0]} (★): {size}, keeping {kept}"
    return f"{found.walk}: {counted(len(found), 'state node')}, conductance {found.conductance:.3g}"


def name_point(ax: Axes, label: object, point: np.ndarray, **style: Any) -> None:
    """Write a label beside a point, so that it can be read over edges."""
    if np.isfinite(point).all():
        style = {"size": "x-small", "path_effects": [withStroke(linewidth=2.5, foreground="white")], **style}
        ax.annotate(literal(label), (point[0], point[1]), (6, 6), textcoords="offset points", in_layout=False, **style)


def draw_lines(ax: Axes, tails: np.ndarray, heads: np.ndarray, color: str) -> None:
    """Draw edges, the fainter the more they are."""
    lines = np.stack([tails, heads], axis=1)
    lines = lines[np.isfinite(lines).all(axis=(1, 2))][:MOST_EDGES]
    alpha = float(np.clip(80 / max(len(lines), 1), 0.12, 0.8))
    ax.add_collection(LineCollection(list(lines), colors=color, linewidths=0.7, alpha=alpha, zorder=0.5))


def _draw_edges(
    ax: Axes, edges: sparse.csr_array, points: np.ndarray, inside: np.ndarray, leaving: bool, stub: float
) -> None:
    own = edges[np.flatnonzero(inside)].tocoo()
    tail = np.flatnonzero(inside)[own.row]
    head = own.col
    start = points[tail]
    end = points[head]
    forwards = tail * len(inside) + head
    backwards = head.astype(np.int64) * len(inside) + tail
    mutual = np.isin(forwards, backwards)
    leaves = ~inside[head] & leaving
    outward = end[leaves] - start[leaves]
    shortened = outward * np.minimum(1, stub / np.linalg.norm(outward, axis=1, keepdims=True).clip(1e-12))
    draw_lines(ax, start[leaves], start[leaves] + shortened, "#C8C8C8" if np.isinf(stub) else "#888888")
    two_way = inside[head] & mutual & (tail < head)
    draw_lines(ax, start[two_way], end[two_way], INSIDE)
    if len(one_way := np.flatnonzero(inside[head] & ~mutual)[:MOST_EDGES]):
        start = start[one_way]
        along = 0.9 * (end[one_way] - start)
        heads: dict[str, Any] = {"width": 0.002, "headwidth": 9, "headlength": 11, "headaxislength": 9}
        alpha = float(np.clip(100 / len(one_way), 0.4, 0.9))
        ax.quiver(
            *start.T, *along.T, angles="xy", scale_units="xy", scale=1, color=INSIDE, alpha=alpha, zorder=0.5, **heads
        )


def _panels(member_layers: np.ndarray, n_layers: int, most: int) -> list[np.ndarray]:
    """The layers of each panel: all of them if they fit, otherwise those with members, largest first."""
    if n_layers <= most:
        return list(np.arange(n_layers)[:, None])
    counts = np.bincount(member_layers)
    touched = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return np.split(touched, range(1, min(most, len(touched))))


def _panel_name(layers: list[Hashable], n_panels: int) -> str:
    if len(layers) > 1:
        return f"{len(layers)} {'other ' * (n_panels > 1)}layers"
    name = str(layers[0]).replace("_", " ")
    return name if len(name) <= 22 else name[:21] + "…"


def frame(ax: Axes, points: np.ndarray, members: np.ndarray, on_map: bool, room: float = 0.06) -> None:
    """Show all the members. On a map, do not let a few remote other nodes shrink the rest."""
    bulk = np.vstack([members, np.nanquantile(points, [0.005, 0.995] if on_map else [0, 1], axis=0)])
    low = np.nanmin(bulk, axis=0)
    high = np.nanmax(bulk, axis=0)
    margin = room * max(*(high - low), 1e-6)
    low = low - margin
    high = high + margin
    if on_map:
        coast = coastline()
        near = ((coast > low - 3) & (coast < high + 3)).all(axis=1)
        coast = np.where(near[:, None], coast, np.nan)[near | np.roll(near, 1)]
        ax.plot(*coast.T, color="#7FA6BF", lw=0.6, zorder=0)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
    latitude = np.radians((low[1] + high[1]) / 2)
    ax.set_aspect(1 / np.cos(latitude) if on_map else 1)
    ax.spines[:].set_color("#CCCCCC")
