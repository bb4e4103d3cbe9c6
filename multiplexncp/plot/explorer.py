"""A classroom explorer: move a slider and watch a community change."""

import html
import io
import warnings
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from ..groups.community_of import community_of
from ..networks.network import MultilayerNetwork, check_network
from ..profiles.community import Community, main_layers, walk_of
from ..profiles.cuts import conductance
from ..profiles.profile import Profile
from ..profiles.sampling import local_ncp
from ..support import checks
from ..support.display import first_few
from ..walks import WALKS
from . import communities, ncp

MOST_LISTED = 3000  # nodes in the seed menu
ALL_LAYERS = -1
GROUP = "the seed's group"
PROFILE = "a set of the profile"


def explore(
    net: MultilayerNetwork, seed: Any = None, *, walk: str = "relaxed", omega: float = 1.0, r: float = 0.1
) -> "Explorer":
    """Controls for the walk, coupling, seed and size, above the local profile and the community.

    It opens on the seed's own group. A change of walk, coupling or size shows a set of the profile instead.
    The arguments say where it starts; ``seed`` is a node or a ``(node, layer)`` pair. Where widgets cannot
    run, a picture of that start is shown. The result's ``profile`` and ``community`` follow the controls.
    """
    check_network(net)
    return Explorer(
        net, seed, checks.choice("walk", walk, WALKS), checks.number("omega", omega), checks.number("r", r, 0, 1)
    )


class Explorer:
    profile: Profile
    community: Community

    def __init__(self, net: MultilayerNetwork, seed: Any, kind: str, omega: float, r: float) -> None:
        self.net = net
        index = net.index
        arriving = net.edges.within.sum(axis=0)
        busiest = np.argsort(-np.bincount(index.node_of, arriving), kind="stable")[:MOST_LISTED]
        start = np.flatnonzero(index.node_of == busiest[0]) if seed is None else index.copies(seed)
        menu = sorted((str(index.nodes[i]), int(i)) for i in {*busiest, index.node_of[start[0]]})
        self.walk = widgets.Dropdown(options=list(WALKS), value=kind, description="walk")
        self.couplings = {"classical": _slider("ω", omega, -2, 2), "relaxed": _slider("r", r, -3, 0)}
        self.node = widgets.Dropdown(options=menu, value=int(index.node_of[start[0]]), description="seed")
        self.layer = widgets.Dropdown(description="in layer")
        self.show = widgets.Dropdown(options=[GROUP, PROFILE], description="show")
        self.size = widgets.IntSlider(min=1, description="size", continuous_update=False)
        self.status = widgets.HTML()
        self.picture = widgets.Image(format="png", layout={"max_width": "100%"})
        self.status.add_class("mathjax_ignore")
        top = [self.walk, *self.couplings.values(), self.size]
        second = [self.node, self.layer, self.show]
        self.box = widgets.VBox([widgets.HBox(top), widgets.HBox(second), self.status, self.picture])
        self._walk = lru_cache(4)(lambda kind, coupling: WALKS[kind](net, coupling))
        self._updating = False
        self._list_layers(int(index.layer_of[start[0]]) if len(start) == 1 else ALL_LAYERS)
        for control in (*top, *second):
            control.observe(self._update, "value")
        self._update({"owner": self.layer})

    def _list_layers(self, wanted: int) -> None:
        index = self.net.index
        layers = index.layer_of[index.first[self.node.value] : index.first[self.node.value + 1]].tolist()
        self.layer.options = [("all (a physical node)", ALL_LAYERS), *((str(index.layers[i]), i) for i in layers)]
        self.layer.value = wanted if wanted in layers else ALL_LAYERS

    def _update(self, change: dict[str, Any]) -> None:
        if self._updating:  # the change is one that this method made
            return
        self._updating = True
        try:
            with warnings.catch_warnings(record=True, action="always", category=UserWarning) as notes:
                if change["owner"] is self.node:
                    self._list_layers(self.layer.value)
                if change["owner"] in (self.walk, self.size, *self.couplings.values()):
                    self.show.value = PROFILE
                if change["owner"] is not self.size:
                    self._sample()
                self._draw()
            found = self.community
            nodes = [*dict.fromkeys(node for node, _ in found)]
            text = f"{communities.headline(found)}, in {main_layers(found)}. Its nodes: {first_few(nodes, 40)}."
            self.status.value = html.escape(" ".join([text, *(str(note.message) for note in notes[:1])]))
        except ValueError as error:  # such as a seed that is left out of the walk
            self.status.value = f"<b>{html.escape(str(error))}</b>"
            self.picture.value = b""
        finally:
            self._updating = False

    def _sample(self) -> None:
        for kind, slider in self.couplings.items():
            slider.layout.display = None if kind == self.walk.value else "none"
        self.size.disabled = True
        index = self.net.index
        node = index.nodes[self.node.value]
        self.seed = seed = node if self.layer.value == ALL_LAYERS else (node, index.layers[self.layer.value])
        self.profile = local_ncp(
            self._walk(self.walk.value, self.couplings[self.walk.value].value), [seed], progress=False
        )
        best = len(self.profile.best())
        self.size.max = int(self.profile.sizes[-1])
        self.size.value = best
        self.size.disabled = False

    def _draw(self) -> None:
        group = community_of(self.net, [self.seed]) if self.show.value == GROUP else None
        self.community = group if group and len(group) > len(group.seed) else self.profile.nearest(self.size.value)
        self.size.value = len(self.community)
        figure = Figure(figsize=(14, 4.6), layout="constrained")
        grid = figure.add_gridspec(1, 2, width_ratios=[1, 2.6])
        left = figure.add_subfigure(grid[0])
        right = figure.add_subfigure(grid[1])
        ax = ncp.profiles(self.profile, left.subplots())
        ax.plot(len(self.community), conductance(walk_of(self.profile), self.community) or np.nan, "ko")
        ax.set_title("local NCP (● the set shown)")
        communities.community(self.community, panels=3, figure=right)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=75)
        self.picture.value = image.getvalue()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"image/png": bytes(self.picture.value)} if self.picture.value else {}
        return {**self.box._repr_mimebundle_(**options), **still, "text/plain": html.unescape(self.status.value)}


def _slider(name: str, value: float, low: int, high: int) -> Any:
    round_values = [round(m * 10.0**e, 6) for e in range(low, high) for m in (1, 2, 5)]
    stops = sorted({value, 10.0**high, *round_values})
    return widgets.SelectionSlider(
        options=[(f"{stop:g}", stop) for stop in stops], value=value, description=name, continuous_update=False
    )
