"""The fast paths for edge tables: a whole block of regular rows at once."""

import io
import warnings

import numpy as np

from .collector import Collector
from .layout import Layout
from .text import split


def add_block(line: int, block: str, layout: Layout, edges: Collector, layer: str) -> bool:
    """The fast path: add a block that holds nothing but full rows of plain numbers, or return False."""
    if not block.strip() or not block.isascii() or block.encode().translate(None, b"0123456789.\n\t ,;|"):
        return False
    text = np.frombuffer(f"\n{block}".encode(), np.uint8)
    digit = (text >= ord("0")) & (text <= ord("9"))
    if (~digit[:-2] & (text[:-2] != ord(".")) & (text[1:-1] == ord("0")) & digit[2:]).any():
        return False  # 007 is not 7
    width = len(split(block.lstrip().partition("\n")[0], layout.delimiter))
    kinds = [(str(i), float if i == layout.places.get("weight") else np.int64) for i in range(width)]
    places = {role: str(i) for role, i in layout.places.items() if i < width}
    try:
        with warnings.catch_warnings(action="error"):
            table = np.loadtxt(io.StringIO(block), kinds, delimiter=layout.delimiter, ndmin=1)
        ends = [table[places["source"]], table[places["layer"]] if "layer" in layout.places else edges.layers[layer]]
        ends += [table[places["target"]], table[places["target_layer"]] if "target_layer" in places else ends[1]]
    except (ValueError, KeyError, Warning):
        return False
    keys, weights = (
        np.stack(np.broadcast_arrays(*ends), axis=1),
        table[places["weight"]] if "weight" in places else None,
    )
    if width > layout.width or keys.max() >= 10**18 or (weights is not None and not np.isfinite(weights).all()):
        return False
    edges.weighted |= weights is not None
    edges.add_many(*keys.T, edges.weight(line, "") if weights is None else weights)
    return True
