"""One look for all figures."""

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex

from ..walks.walk import Walk

# Blues for the classical walk and oranges for the relaxed one, darker with stronger coupling. Readers with
# any common colour blindness can tell both the hues and the shades apart.
SHADES = {
    "classical": (LinearSegmentedColormap.from_list("classical", ["#56B4E9", "#0072B2", "#1B1B5E"]), -1),
    "relaxed": (LinearSegmentedColormap.from_list("relaxed", ["#F0B000", "#D55E00", "#6B1A0E"]), -2),
}
NEUTRAL = "#555555"
OTHERS = ["#000000", "#009E73", "#CC79A7", "#999999", "#DDCC77", "#882255"]  # for curves that share a walk
RANKS = LinearSegmentedColormap.from_list("rank", ["#67000D", "#CB181D", "#FB6A4A", "#FDB863"])
# For groups: Paul Tol's muted and light sets, which were made for colour-blind readers.
GROUPS = ["#332288", "#DDCC77", "#117733", "#CC6677", "#88CCEE", "#882255", "#44AA99", "#EE8866", "#AA4499", "#999933"]
NO_GROUP = "#DDDDDD"
# matplotlib's own font has no Chinese, Japanese or Korean, so it falls back on those of these that are installed.
FALLBACKS = ["Noto Sans CJK JP", "Noto Sans CJK SC", "PingFang SC", "Hiragino Sans", "Arial Unicode MS"]
FALLBACKS += ["Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "WenQuanYi Zen Hei", "Droid Sans Fallback"]


def theme() -> None:
    """Switch matplotlib to the notebooks' theme."""
    import seaborn
    from matplotlib import font_manager, rcParams

    own = {"figure.constrained_layout.use": True, "figure.dpi": 80, "legend.frameon": False}
    seaborn.set_theme(context="notebook", style="ticks", palette="colorblind", font_scale=1.1, rc=own)
    installed = font_manager.get_font_names()
    rcParams["font.family"] = ["sans-serif", *(name for name in FALLBACKS if name in installed)]


def colour(kind: str, coupling: float | None = None) -> str:
    """The colour of a walk: ``colour("relaxed", 0.1)``. Without a coupling it is grey."""
    if kind not in SHADES or coupling is None:
        return NEUTRAL
    shades, lightest = SHADES[kind]
    decades = np.log10(max(coupling, 1e-9)) - lightest
    return to_hex(shades(float(np.clip(decades / 2, 0, 1))))


def walk_colour(walk: Walk) -> str:
    """As ``colour``, for a walk that is at hand."""
    return colour(walk.kind, walk.parameters.get("omega", walk.parameters.get("r")))


def literal(label: object) -> str:
    """A user's label, which matplotlib must not take for mathematics or hide for its leading underscore."""
    text = str(label).replace("$", r"\$")
    return " " + text if text.startswith("_") else text
