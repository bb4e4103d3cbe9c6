"""Figures that exist only for users' copies of released notebooks. Today's notebooks call none of them."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plot
from ..plot.style import literal
from ..profiles.profile import Profile
from .claims.runs import KINDS, Key
from .figures.layout import RESOLUTION, grid, one_legend


def sweeps(singles: Sequence[Profile], envelope: Profile) -> Axes:
    """Single sweeps in grey, under a local profile."""
    ax = plt.subplots(figsize=(9, 5.4))[1]
    for k, each in enumerate(singles):
        plot.profiles(each, ax, color="#BBBBBB", lw=1, label=None if k else "single sweeps")
    return plot.profiles({"local profile": envelope}, ax)


def sensitivity(profiles: Mapping[tuple[str, str], Profile]) -> Figure:
    """A panel for each direction of the edges, with a curve for each rule at the sinks."""
    directions = list(dict.fromkeys(direction for direction, _ in profiles))
    figure, axes = grid(1, len(directions), 4.4, sharex=True, sharey=True)
    for (direction, rule), profile in profiles.items():
        ax = axes[0, directions.index(direction)]
        look = {"color": "black", "lw": 1.2} if rule == "leak" else {"lw": 3}
        plot.profiles({f'dangling = "{rule}"': profile}, ax, **look).set_title(f"{profile.walk}, edges {direction}")
    return one_legend(figure)


def beside_aggregate(layered: Mapping[str, Mapping[Key, Profile]], flat: Mapping[str, Profile]) -> Figure:
    """A column for each network and a row for each walk, with the aggregate's profile over them."""
    figure, axes = grid(2, len(flat), 3.5, sharex="col", sharey=True)
    for column, name in zip(axes.T, flat):
        for ax, kind in zip(column, KINDS):
            plot.profiles([each for key, each in layered[name].items() if key[0] == kind], ax, resolution=RESOLUTION)
            plot.profiles({"aggregate (size in nodes)": flat[name]}, ax, resolution=RESOLUTION, color="black", ls=":")
            ax.set_title(literal(f"{name}, {kind} walk"))
    return one_legend(figure)
