"""The figures of recovery against a known truth, in notebooks 04 and 12."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ... import plot
from ...networks.planted import Planted
from ...plot.style import GROUPS
from ...walks.walk import describe
from .layout import grid, one_legend

SCORES = {"jaccard": "Jaccard index", "jaccard_background": "Jaccard index", "nmi": "NMI"}
METHODS = {
    "first local minimum": "#999999",
    "Infomap": "#88CCEE",
    "Leiden": "#332288",
    "Leiden, coupled": "#117733",
    "community_of": "#D55E00",
    "cover": "#F0B000",
}


def planted(truth: Planted, title: str) -> Axes:
    """Each state node in the colour of its planted community."""
    ax = plt.subplots(figsize=(12, 3))[1]
    table = truth.assignment[truth.background.argsort(kind="stable")].T
    colors = ListedColormap(GROUPS)
    ax.imshow(table % len(GROUPS), aspect="auto", cmap=colors, vmin=0, vmax=len(GROUPS), interpolation="none")
    ax.set(xlabel="nodes, sorted by background community", ylabel="layer", title=title)
    return ax


def recovery(table: pd.DataFrame, column: str, title: str) -> Figure:
    """A row for each λ and a column for each walk: a dot a seed, the middle half as a band, and the median."""
    rows = table.groupby("mixing")
    columns = table.groupby(["walk", "coupling"]).ngroup()
    figure, axes = grid(len(rows), columns.max() + 1, 1.9, sharex=True, sharey=True)
    random = np.random.default_rng(0)
    for line, (mixing, cells) in zip(axes, rows):
        for ax, ((kind, coupling), seeds) in zip(line, cells.groupby(["walk", "coupling"])):
            color = plot.colour(kind, coupling)
            quartiles = seeds.groupby("ratio")[column].describe()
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
    """For each network and method, the mean F1 as a bar. With several runs, each run's mean is a dot."""
    ax = plt.subplots(figsize=(14, 4.8))[1]
    runs = table[table["method"].isin(methods)].groupby(["network", "method", "rng"], sort=False)["f1"].mean()
    present = [method for method in methods if method in set(table["method"])]
    common = {"data": runs.reset_index(), "x": "network", "y": "f1", "hue": "method", "hue_order": present, "ax": ax}
    sns.barplot(**common, palette=METHODS, saturation=1, errorbar=None)
    if table["rng"].nunique() > 1:
        sns.stripplot(**common, palette=["white"] * len(present), dodge=True, jitter=False, linewidth=1, legend=False)
    ax.set_xticks(ax.get_xticks(), [label.get_text().replace(", ", "\n") for label in ax.get_xticklabels()])
    ax.set(xlabel="", ylabel="F1 against the known group", ylim=(0, 1.03), title=title)
    ax.legend().remove()
    ax.figure.legend(loc="outside lower center", ncols=len(present))
    return ax
