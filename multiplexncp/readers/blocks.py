"""The fast paths for edge tables: a whole block of regular rows at once.

They only take what is beyond doubt. Any other block is read row by row, and all messages come from there.
"""

import io
import re
import warnings

import numpy as np

from .collector import Collector
from .columns import ARCS
from .interning import factorize
from .keys import Keys
from .layout import Layout
from .text import split

ENDS = ["source", "layer", "target", "target_layer"]
WIDEST = 128  # bytes in a field
NEWLINE, QUOTE, SPACE = b'\n" '


def add_block(line: int, block: str, layout: Layout, edges: Collector, layer: str) -> bool:
    """Add a block of full and regular rows that begins at ``line``, or return False."""
    if not block.strip():
        return False
    columns = _plain_numbers(block, layout) or _plain_text(block, layout, edges)
    if not columns or any(role not in columns for role in layout.places.keys() - {"weight", "target_layer"}):
        return False
    own = columns["layer"] if "layer" in columns else edges.layers[layer]
    edges.weighted |= "weight" in columns
    weights = columns["weight"] if "weight" in columns else edges.weight(line, "")
    ends = columns["source"], own, columns["target"], columns.get("target_layer", own)
    edges.add_many(*ends, weights, columns.get("direction", False))
    return True


def _plain_numbers(block: str, layout: Layout) -> dict[str, np.ndarray] | None:
    """The keys and weights in a block that holds nothing but plain numbers."""
    if "direction" in layout.places or not block.isascii() or block.encode().translate(None, b"0123456789.\n\t ,;|"):
        return None
    text = np.frombuffer(f"\n{block}".encode(), np.uint8)
    digit = (text >= ord("0")) & (text <= ord("9"))
    if (~digit[:-2] & (text[:-2] != ord(".")) & (text[1:-1] == ord("0")) & digit[2:]).any():
        return None  # 007 is not 7
    width = len(split(block.lstrip().partition("\n")[0], layout.delimiter))
    kinds = [(str(i), float if i == layout.places.get("weight") else np.int64) for i in range(width)]
    try:
        with warnings.catch_warnings(action="error"):
            table = np.loadtxt(io.StringIO(block), kinds, delimiter=layout.delimiter, ndmin=1)
    except (ValueError, Warning):
        return None
    columns = {role: table[str(i)] for role, i in layout.places.items() if i < width}
    usable = all(column.max() < (np.inf if role == "weight" else 10**18) for role, column in columns.items())
    return columns if usable and width <= layout.width else None


def _plain_text(block: str, layout: Layout, edges: Collector) -> dict[str, np.ndarray] | None:
    """The keys, weights and directions in a block of text."""
    text = np.frombuffer(block.rstrip("\n").encode() + b"\n" + bytes(WIDEST), np.uint8)
    bounds = _bounds(text[:-WIDEST], block, layout.delimiter)
    if bounds is None or bounds[0].shape[1] > layout.width:
        return None
    starts, lengths = bounds
    places = {role: i for role, i in layout.places.items() if i < starts.shape[1]}
    used = lengths[:, list(places.values())]
    if not {"source", "target"} <= places.keys() or not 0 < used.min() <= used.max() <= WIDEST:
        return None

    def fields(*roles: str) -> np.ndarray:
        """Those of these roles, row by row, as strings of bytes."""
        at = [places[role] for role in roles]
        sizes = lengths[:, at].ravel()
        width = -(-sizes.max() // 8) * 8
        windows = np.lib.stride_tricks.sliding_window_view(text, width)[starts[:, at].ravel()]
        windows *= np.tri(width + 1, width, -1, np.uint8)[sizes]
        return windows.view(f"S{width}").ravel()

    # A row can only be the header again if it has the header's name for the target.
    header = [] if layout.header is None else [layout.header[places["target"] - layout.width]]
    columns = {}
    try:
        if "direction" in places:
            codes, words = factorize(fields("direction"))
            columns["direction"] = np.array([ARCS[word.decode().casefold()] for word in words])[codes]
        if "weight" in places:
            columns["weight"] = _weights(fields("weight"), edges)
        for keys, roles in ((edges.nodes, ENDS[::2]), (edges.layers, ENDS[1::2])):
            if present := [role for role in roles if role in places]:
                columns.update(zip(present, _keys(fields(*present), keys, header).reshape(-1, len(present)).T))
    except (KeyError, ValueError):
        return None
    return columns


def _bounds(text: np.ndarray, block: str, delimiter: str | None) -> tuple[np.ndarray, np.ndarray] | None:
    """Where each field starts and how long it is, less quotes and padding, if all rows are alike and none a comment."""
    if delimiter is None and not block.isascii() and re.search(r"[^\S\n\t ]", block):
        return None
    if ((text < SPACE) & (text != NEWLINE) & (text != ord("\t"))).any() or (delimiter is None and " # " in block):
        return None
    breaks = text <= SPACE if delimiter is None else (text == ord(delimiter)) | (text == NEWLINE)
    if '"' in block:
        inside = np.logical_xor.accumulate(text == QUOTE)
        if inside[text == NEWLINE].any():
            return None
        breaks &= ~inside
    ends = np.flatnonzero(breaks)
    starts = np.r_[0, ends[:-1] + 1]
    line_ends = text[ends] == NEWLINE
    if delimiter is None and (filled := ends > starts).mean() < 1:  # runs of white space
        line_of = (np.cumsum(line_ends) - line_ends)[filled]
        starts, ends, line_ends = starts[filled], ends[filled], np.diff(line_of, append=-1) != 0
    width = int(line_ends.argmax()) + 1
    if len(ends) != width * np.count_nonzero(line_ends) or not line_ends[width - 1 :: width].all():
        return None
    if (ends[width - 1 :: width] - starts[::width]).max() > 100_000:
        return None
    while (padded := (text[starts] == SPACE) & (starts < ends)).any():
        starts = starts + padded
    if np.isin(text[starts[::width]], list(b"#%/`\t")).any():
        return None
    if '"' in block:
        quoted = (text[starts] == QUOTE) & (text[ends - 1] == QUOTE) & (ends - starts > 1)
        if 2 * np.count_nonzero(quoted) != np.count_nonzero(text == QUOTE):
            return None
        starts, ends = starts + quoted, ends - quoted
    return starts.reshape(-1, width), (ends - starts).reshape(-1, width)


def _keys(fields: np.ndarray, keys: Keys, header: list[str]) -> np.ndarray:
    def new_keys(distinct: np.ndarray) -> np.ndarray:
        ids = [field.strip() for field in b"\n".join(distinct.tolist()).decode().split("\n")]
        if not {"", *header}.isdisjoint(ids):
            raise ValueError("A field is blank, or the header may stand here again.")
        return keys.of(ids)

    return keys.interned.look_up(fields, new_keys)


def _weights(fields: np.ndarray, edges: Collector) -> np.ndarray:
    """Plain numbers only. Commas need a closer look, and so does the first point that could separate thousands."""
    codes, distinct = factorize(fields)
    written = b" ".join(distinct.tolist())
    if written.translate(None, b"0123456789.eE+- "):
        raise ValueError("A weight is not a plain number.")
    if "." not in edges.notes and re.search(rb" [1-9]\d{0,2}\.\d{3} ", b" %b " % written):
        raise ValueError("A weight may have a mark for thousands.")
    weights = distinct.astype(float)
    if not (weights.min() >= 0 and weights.max() < np.inf):
        raise ValueError("A weight is negative or not finite.")
    return weights[codes]
