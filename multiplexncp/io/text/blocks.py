"""The fast path for edge tables: a whole block of regular rows at once, which pandas splits.

It only takes what is beyond doubt. Any other block is read row by row, and all messages come from there.
"""

import io
import re

import numpy as np
import pandas as pd

from ..collector import Collector
from ..keys import Keys
from .fields import ARCS
from .layout import Layout


def add_block(line: int, block: str, layout: Layout, edges: Collector) -> bool:
    """Add a block of full and regular rows that begins at ``line``, or return False."""
    # A row can only be the header again if it has the header's name for the target.
    header = layout.header[layout.places["target"] - layout.width] if layout.header else ""
    try:
        fields = _fields(block.strip("\n"), layout)
        weights = _weights(fields["weight"], edges) if "weight" in fields else edges.weight(line, "")
        arcs = "direction" in fields and _arcs(fields["direction"])
        source, target = _keys(edges.nodes, header, fields["source"], fields["target"])
        named = [fields[role] for role in ("layer", "target_layer") if role in fields]
        layers = _keys(edges.layers, header, *named) if named else [edges.layers[layout.layer]]
    except (LookupError, ValueError):
        return False
    edges.weighted |= "weight" in fields
    edges.add_many([source, layers[0], target, layers[-1]], weights, arcs)
    return True


def _fields(block: str, layout: Layout) -> dict[str, np.ndarray]:
    """The fields of each role as strings of bytes, if each line is one row and none is or has a comment."""
    has_odd_spaces = not (layout.delimiter or block.isascii()) and re.search(r"[^\S\n\t ]", block)
    has_remark = not layout.delimiter and " # " in block
    for width in (32, 136):  # of a field, which is cut short if it is longer
        text = io.BytesIO(block.encode())
        sep = layout.delimiter or r"\s+"
        table = pd.read_csv(text, sep=sep, header=None, dtype=f"S{width}", skipinitialspace=True, na_filter=False)
        has_comment = np.isin(table[0].to_numpy("S1"), [b"#", b"%", b"/", b"`", b"\t"]).any()
        is_ragged = len(table) <= block.count("\n") or table.shape[1] > layout.width
        if has_odd_spaces or has_remark or has_comment or is_ragged or block.count('"') % 2:
            break
        fields = {
            role: table[i].to_numpy(f"S{width}") for role, i in layout.places.items() if i in table or role != "weight"
        }
        lengths = {role: np.strings.str_len(column).max() for role, column in fields.items()}
        if max(lengths.values()) < width:
            return {role: fields[role].astype(f"S{length // 8 * 8 + 8}") for role, length in lengths.items()}
    raise ValueError("The rows are not regular.")


def _keys(keys: Keys, header: str, *columns: np.ndarray) -> np.ndarray:
    """The keys of some columns, which are met row by row. Python need only see the fields that are new."""
    n_known = len(keys.fields)
    codes, distinct = _factorize(np.concatenate([keys.fields, np.column_stack(columns).ravel()]))
    ids = [field.decode().strip() for field in distinct[n_known:].tolist()]
    if "" in ids or header in ids:
        raise ValueError("A field is blank, or the header may stand here again.")
    keys.fields = distinct
    keys.field_keys = np.concatenate([keys.field_keys, keys.of(ids)])
    return keys.field_keys[codes[n_known:]].reshape(-1, len(columns)).T


def _arcs(fields: np.ndarray) -> np.ndarray:
    codes, words = _factorize(fields)
    return np.array([ARCS[word.decode().casefold()] for word in words])[codes]


def _weights(fields: np.ndarray, edges: Collector) -> np.ndarray:
    """Plain numbers only. Commas need a closer look, and so does the first point that could separate thousands."""
    codes, distinct = _factorize(fields)
    written = b" ".join(distinct.tolist())
    if written.translate(None, b"0123456789.eE+- "):
        raise ValueError("A weight is not a plain number.")
    if "." not in edges.doubts and re.search(rb" [1-9]\d{0,2}\.\d{3} ", b" %b " % written):
        raise ValueError("A weight may have a mark for thousands.")
    weights = distinct.astype(float)
    is_refused = weights.min() < 0 and edges.negative != "drop"
    if is_refused or np.isinf(weights).any():
        raise ValueError("A weight is negative or not finite.")
    return weights[codes]


def _factorize(fields: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The place of each field among the distinct ones, and those in order of appearance, at the speed of numbers."""
    words = fields.view(np.uint64).reshape(len(fields), -1)  # fields are padded to whole words
    codes, digests = pd.factorize(_digests(words))
    example = np.empty(len(digests), int)
    example[codes] = np.arange(len(codes))
    if not np.array_equal(words[example][codes], words):
        raise ValueError("Two fields share a digest.")
    return codes, fields[example]


def _digests(words: np.ndarray) -> np.ndarray:
    """A number for each row, by multiplicative hashing. Different rows seldom share one."""
    digests = np.zeros(len(words), np.uint64)
    for word in words.T:
        digests ^= word
        digests *= 0x9E3779B97F4A7C15
        digests ^= digests >> 29
    return digests
