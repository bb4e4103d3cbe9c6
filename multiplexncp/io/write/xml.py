"""What GraphML and GEXF share: a vertex for each state node, and a manifest of what a plain graph cannot hold."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...support.files import atomic
from .tables import Tables

# White space stands as references, since XML would tidy it.
ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)
FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(value: Any) -> str:
    """A plain value as XML spells it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).replace("inf", "INF")
    if FORBIDDEN.search(str(value)):
        raise ValueError(f"{value!r} holds a control character, which XML cannot. Remove it, or write a .csv file.")
    return str(value).translate(ESCAPES).replace("\ufeff", "&#xFEFF;")


def vertices(tables: Tables) -> pd.DataFrame:
    """A row for each state node, with its own columns and then its node's attributes."""
    attributes = tables.nodes.iloc[tables.net.index.node_of].reset_index(drop=True)
    return tables.states.astype(object).rename(columns=tables.own).join(attributes)


def spelt(table: pd.DataFrame, template: str) -> list[str]:
    """For each row, the template filled in with the place and the value of each column that has a value."""
    rows = table.itertuples(index=False, name=None)
    return [
        "".join(template.format(k, escaped(value)) for k, value in enumerate(row) if value is not None) for row in rows
    ]


def edges(tables: Tables) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The ends, weight and layer of each edge. An interlayer edge has the number after that of the last layer.

    NetworkX refuses a graph with edges of both kinds, so among directed edges an undirected one stands both ways.
    """
    net = tables.net
    entries = net.supra_adjacency().tocoo()
    keep = net.directed | (entries.row <= entries.col)
    tail = entries.row[keep]
    head = entries.col[keep]
    layer = net.index.layer_of[tail]
    return tail, head, entries.data[keep], np.where(layer == net.index.layer_of[head], layer, net.n_layers)


def manifest(tables: Tables) -> str:
    """What ``read`` needs to give the same network back, as JSON."""
    layers = tables.layers
    said = {
        "own": tables.own,
        "attributes": list(tables.nodes),
        "layers": layers.index.tolist(),
        "layer attributes": layers.to_dict("list"),
        "undirected": layers.index[~tables.net.edges.directed_layers].tolist(),
    }
    return escaped(json.dumps(said))


def save(path: Path, *parts: Iterable[str]) -> None:
    with atomic(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        for part in parts:
            file.writelines(part)
