"""The figures of recovery against a known truth, in notebooks 04 and 12."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from ... import plot
from ...networks.planted import Planted
from ...plot.style import GROUPS
from ...walks.walk import describe
from .layout import grid, one_legend

SCORES = {"jaccard": "Jaccard index", "jaccard_background": "Jaccard index", "nmi": "NMI"}
METHODS = {"lowest point": "#999999", "Infomap": "#88CCEE", "Leiden": "#332288", "community_of": "#D55E00"}
METHODS |= {"cover": "#F0B000"}


def planted(truth: Planted, title: str) -> Axes:
    """Each state node in the colour of its planted community."""
    ax, table = plt.subplots(figsize=(12, 3))[1], truth.assignment[truth.background.argsort(kind="stable")].T
    colors = ListedColormap(GROUPS)
    ax.imshow(table % len(GROUPS), aspect="auto", cmap=colors, vmin=0, vmax=len(GROUPS), interpolation="none")
    ax.set(xlabel="nodes, sorted by background community", ylabel="layer", title=title)
    return ax


def recovery(table: pd.DataFrame, column: str, title: str) -> Figure:
    """A row for each λ and a column for each walk: a dot a seed, the middle half as a band, and the median."""
    rows, columns = table.groupby("mixing"), table.groupby(["walk", "coupling"]).ngroup()
    figure, axes = grid(len(rows), columns.max() + 1, 1.9, sharex=True, sharey=True)
    random = np.random.default_rng(0)
    for line, (mixing, cells) in zip(axes, rows):
        for ax, ((kind, coupling), seeds) in zip(line, cells.groupby(["walk", "coupling"])):
            color, quartiles = plot.colour(kind, coupling), seeds.groupby("ratio")[column].describe()
            jittered = seeds["ratio"] * random.uniform(0.9, 1.1, len(seeds))
            ax.plot(jittered, seeds[column], ".", color="#555555", ms=2.5, alpha=0.5, mew=0.5, rasterized=True)
            ax.fill_between(quartiles.index, quartiles["25%"], quartiles["75%"], color=color, alpha=0.35, lw=0)
            ax.plot(quartiles["50%"], color=color, lw=2.5)
            ax.set(
                xscale="log",
                ylim=(-0.05, 1.05),
                xlabel="$p_{out} / p_{in}$",
                ylabel=f"λ = {mixing:g}\n{SCORES[column]}",
            )
            name = describe({"walk": kind, "omega" if kind == "classical" else "r": coupling})
            ax.set_title(name if mixing == table["mixing"].min() else "")
    axes[0, 0].minorticks_off()  # they would be most of the time that drawing takes
    first = table.iloc[0]
    figure.suptitle(f"{title} ({first.n_nodes} nodes, {first.n_layers} layers, {first.n_seeds} seeds a cell)")
    return one_legend(figure)


def scores(table: pd.DataFrame, methods: Sequence[str], title: str) -> Axes:
    """For each network and method, the mean F1 as a bar, and the middle half of the seeds as a line."""
    ax, networks = plt.subplots(figsize=(14, 4.8))[1], table["network"].unique()
    present = [method for method in methods if method in set(table["method"])]
    for k, method in enumerate(present):
        stats = table[table["method"] == method].groupby("network")["f1"].describe().reindex(networks)
        at = np.arange(len(networks)) + (k - (len(present) - 1) / 2) * 0.8 / len(present)
        ax.bar(at, stats["mean"], 0.75 / len(present), color=METHODS[method], label=method)
        for x, ends in zip(at, stats[["25%", "75%"]].to_numpy()):
            ax.plot([x, x], ends, "k_-", lw=1.2, ms=7, path_effects=[withStroke(linewidth=3, foreground="white")])
    ax.set_xticks(range(len(networks)), [name.replace(", ", "\n") for name in networks])
    ax.set(ylabel="F1 against the known group", ylim=(0, 1.03), title=title)
    ax.figure.legend(loc="outside lower center", ncols=len(present))
    return ax
