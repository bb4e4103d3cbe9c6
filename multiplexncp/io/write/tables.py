"""What every written file holds, as tables of plain values, and the way in which many edges become text."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...networks.network import MultilayerNetwork, own_names
from ...support import checks

CHUNK = 2**16  # edges that are held as text at once


class Tables(NamedTuple):
    net: MultilayerNetwork
    nodes: pd.DataFrame  # attributes, indexed by the label as text
    layers: pd.DataFrame
    states: pd.DataFrame  # a row a state node: its node, layer and label, and its groups if there are any
    own: dict[str, str]  # the name in the file of each column of states, which is none that an attribute has


def describe(net: MultilayerNetwork, groups: Any) -> Tables:
    nodes = _plain(net.nodes, "node")
    layers = _plain(net.layers, "layer")
    states = pd.DataFrame({"node": nodes.index[net.index.node_of], "layer": layers.index[net.index.layer_of]})
    states["label"] = states["node"] + " (" + states["layer"] + ")" if net.n_layers > 1 else states["node"]
    if groups is not None:
        states["community"], states["communities"] = _memberships(net, groups)
    own = own_names(list(states), nodes)
    if own.get("community", "community") != "community":
        checks.warn(f"The nodes have an attribute called community, so the groups are written as {own['community']}.")
    return Tables(net, nodes, layers, states, own)


def _plain(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    """A table whose labels and names are text, and each of whose columns holds numbers, truth values or text."""
    labels = pd.Index(list(map(str, table.index)), dtype=object)
    names = pd.Index(list(map(str, table)), dtype=object)
    for what, texts in ((f"{kind}s", labels), (f"attributes of the {kind}s", names)):
        if texts.has_duplicates:
            raise ValueError(f"Two {what} are both {texts[texts.duplicated()][0]!r} as text. Rename one of them.")
    columns = {}
    for name, (_, column) in zip(names, table.items()):
        values = column.astype(object).where(column.notna(), None)
        convert = {"boolean": bool, "long": int, "double": float, "string": str}[type_of(values)]
        columns[name] = pd.Series([None if each is None else convert(each) for each in values], labels, object)
    return pd.DataFrame(columns, labels)


def type_of(column: pd.Series) -> str:
    """The name that GraphML and GEXF both have for the type of a column."""
    names = {"boolean": "boolean", "integer": "long", "floating": "double", "mixed-integer-float": "double"}
    return names.get(pd.api.types.infer_dtype(column), "string")


def _memberships(net: MultilayerNetwork, cover: Any) -> tuple[np.ndarray, list[str]]:
    """For each state node, the number of its likeliest group (-1 for none), and a text that lists all of its groups."""
    if not hasattr(cover, "partition"):
        raise ValueError(f"groups must be a cover, from mx.cover(net), not {type(cover).__name__}.")
    places = {state: place for place, state in enumerate(net.state_nodes)}
    partition = cover.partition()
    if not places.keys() >= set(partition.index):
        raise ValueError("groups is a cover of another network. Write cover.network, or pass mx.cover(net).")
    likeliest = np.full(len(places), -1)
    likeliest[[places[state] for state in partition.index]] = partition
    every: list[list[str]] = [[] for _ in places]
    for number, group in enumerate(cover):
        for state in group:
            every[places[state]].append(str(number))
    return likeliest, ["; ".join(numbers) for numbers in every]


def edge_text(*parts: tuple[Any, np.ndarray] | np.ndarray) -> Iterator[str]:
    """The text of many edges, a chunk at a time.

    Each part gives a piece of every edge's text: a list of texts with the place of each edge's own, or numbers.
    """
    pieces = [(np.array(part[0], object), part[1]) if isinstance(part, tuple) else (None, part) for part in parts]
    for start in range(0, len(pieces[0][1]), CHUNK):
        chunks = [(texts, values[start : start + CHUNK]) for texts, values in pieces]
        columns = [_as_text(values) if texts is None else texts[values] for texts, values in chunks]
        yield "".join(np.stack(columns, axis=1).ravel().tolist())


def _as_text(numbers: np.ndarray) -> np.ndarray:
    """Numbers in the fewest digits that give them back. Weights often repeat, and each is then spelt only once."""
    places, distinct = pd.factorize(numbers)
    return np.array([repr(number).removesuffix(".0") for number in distinct.tolist()], object)[places]
