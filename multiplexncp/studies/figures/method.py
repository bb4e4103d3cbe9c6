"""The figures that teach the method, in notebooks 01 to 03."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import plot
from ...networks.labels import StateNode
from ...plot.style import walk_colour
from ...walks.walk import Walk
from .layout import grid


def steps(walks: Sequence[Walk], start: StateNode) -> Figure:
    """One step of each walk from a state node."""
    figure, axes = grid(1, len(walks), 3.9)
    for ax, walk in zip(axes[0], walks):
        row = walk.transition_matrix().toarray()[walk.state_nodes.index(start)]
        arrows = {(start, end): chance for end, chance in zip(walk.state_nodes, row) if chance}
        plot.stack(walk.network, {start: 1}, arrows, ax, walk_colour(walk)).set_title(str(walk))
    return figure


def convergence(crowds: Mapping[Walk, np.ndarray]) -> Figure:
    """How far each crowd is from its stationary distribution at each step, and where it ends."""
    figure, axes = grid(1, 1 + len(crowds))
    for ax, (walk, shares) in zip(axes[0, 1:], crowds.items()):
        stationary = walk.volumes / walk.volumes.sum()
        axes[0, 0].semilogy(np.abs(shares - stationary).sum(axis=1) / 2, color=walk_colour(walk), lw=2, label=walk.kind)
        ax.bar([f"{node} {layer}" for node, layer in walk.state_nodes], shares[-1], color=walk_colour(walk))
        ax.plot(stationary, "k_", ms=24, mew=2.5)
        ax.set(title=str(walk), ylabel="share of walkers")
        ax.tick_params("x", rotation=90)
    axes[0, 0].set(xlabel="step", ylabel="total variation distance", title="distance from stationarity")
    axes[0, 0].legend()
    figure.suptitle("Bars: simulated walkers at the last step. Dashes: the stationary distribution.")
    return figure


def pushes(walk: Walk, history: Sequence[tuple[int, np.ndarray, np.ndarray]]) -> Figure:
    """The residual above the PageRank, after the first push, the last, and two on the way."""
    counts = np.geomspace(1, len(history), 4).round().astype(int)
    figure, axes = grid(2, len(counts), 3.2)
    net = walk.network
    states = walk.state_nodes
    for (top, bottom), count in zip(axes.T, counts):
        _, p, e = history[count - 1]
        names = ("residual e", "PageRank p") if top is axes[0, -1] else ("", "")
        plot.stack(net, dict(zip(states, e)), ax=top, color="#0072B2", scale=names[0], most=history[0][2].max())
        plot.stack(net, dict(zip(states, p)), ax=bottom, scale=names[1], most=history[-1][1].max())
        top.set_title(f"after push {count}\nsum of e: {e.sum():.2f}")
        bottom.set_title(f"sum of p: {p.sum():.2f}")
    figure.set_figwidth(16)
    return figure


def sweep(walk: Walk, ranked: Sequence[StateNode], conductances: Sequence[float], allowed: int) -> Axes:
    """The conductance of each prefix of a ranking. Only the first ``allowed`` are within half of the volume."""
    ax = plt.subplots(figsize=(13, 4.2))[1]
    best = int(np.argmin(conductances[:allowed]))
    ax.plot([f"{node}\n{layer}" for node, layer in ranked], conductances, "o-", color=walk_colour(walk))
    ax.axvspan(allowed - 0.5, len(ranked) - 0.5, color="#EEEEEE", zorder=0)
    ax.text((allowed + len(ranked) - 1) / 2, 0.7, "over half of the volume", ha="center")
    ax.annotate(
        "local minimum" if best < allowed - 1 else "the best set",
        (best, conductances[best]),
        (best, 0.5),
        ha="center",
        arrowprops={"arrowstyle": "->", "color": "black"},
    )
    ax.set(
        xlabel="state node added", ylabel="conductance of the sweep set", yscale="log", xlim=(-0.5, len(ranked) - 0.5)
    )
    ax.set_yticks([0.05, 0.1, 0.2, 0.5, 1], ["0.05", "0.1", "0.2", "0.5", "1"])
    return ax
