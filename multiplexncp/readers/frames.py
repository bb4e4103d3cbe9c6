"""Networks from edge tables that are already in memory."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..networks.assembly import Edges, assemble, oriented
from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork
from ..networks.order import natural_order
from ..support import checks
from ..support.display import first_few
from .columns import ARCS, find_columns, match_columns, unused_columns
from .keys import warn_of_doubtful


class _Unsaid(int):
    """The default of ``directed``: False, unless the input says otherwise."""

    def __repr__(self) -> str:
        return "False"


UNSAID: Any = _Unsaid()


def from_pandas(
    edges: pd.DataFrame | Iterable[tuple[Any, ...]],
    directed: bool = UNSAID,
    *,
    columns: Mapping[str, str | None] | None = None,
    nodes: pd.DataFrame | None = None,
    layers: pd.DataFrame | None = None,
    state_nodes: Iterable[StateNode] = (),
) -> MultilayerNetwork:
    """A network from a table with a row for each edge.

    Parameters
    ----------
    edges
        A data frame, or ``(source, target, layer)`` tuples with a weight as an optional fourth item.
    directed
        If it is not given, a column of ``Directed`` and ``Undirected``, as Gephi writes, decides.
    columns
        The columns that hold ``source``, ``target``, ``layer``, ``weight`` and (for edges between layers)
        ``target_layer``, where they do not go by the usual names.
    nodes, layers
        Attributes, indexed by label. Their order becomes the network's.
    state_nodes
        ``(node, layer)`` pairs that exist even without an edge.
    """
    said = said_direction(directed)
    if isinstance(edges, Mapping) and all(isinstance(name, str) for name in edges):
        edges = pd.DataFrame(edges)
    if not isinstance(edges, pd.DataFrame):
        given_rows = list(edges)
        if any(
            len(row) == 3 and isinstance(row[2], float) and not (isinstance(row[0], float) and row[2].is_integer())
            for row in given_rows
        ):
            checks.warn("An edge's third item is read as its layer. If it is a weight, put a layer before it.")
        if odd := [row for row in given_rows if isinstance(row, str) or len(row) not in (3, 4)]:
            raise ValueError(f"The edge {odd[0]!r} needs a source, a target, a layer and, if you like, a weight.")
        rows = [(*row, 1.0)[:4] for row in given_rows]
        edges = pd.DataFrame(rows, columns=["source", "target", "layer", "weight"], dtype=object)
    levels = [name for name in edges.index.names if name is not None and name not in edges.columns]
    header = [*edges.columns, *levels]
    if used := [header[i] for i in match_columns(header, columns).values() if i >= edges.shape[1]]:
        edges = edges.reset_index(used)  # as groupby leaves them
    header = list(edges.columns)
    places = find_columns(header, columns, edges.head(1000).to_numpy(object).tolist())
    table = {role: edges.iloc[:, i] for role, i in places.items()}
    table.setdefault("layer", pd.Series("1", index=edges.index))
    if layers is None and isinstance(table["layer"].dtype, pd.CategoricalDtype) and table["layer"].cat.ordered:
        layers = pd.DataFrame(index=table["layer"].cat.remove_unused_categories().cat.categories.tolist())
    given = table.get("target_layer", table["layer"]).astype(object)
    table["target_layer"] = given.where(given.notna() & ~given.isin([""]), table["layer"].astype(object))
    for role in ("source", "target", "layer"):
        if (missing := table[role].isna() | table[role].isin([""])).any():
            raise ValueError(f"Row {missing.idxmax()!r} has no {role}. Fill it in or drop the row.")
    weight = _weights(table["weight"]) if "weight" in table else np.ones(len(edges))
    arcs = _arcs(table["direction"]) if "direction" in table else np.zeros(len(edges), bool)

    declared = pd.DataFrame(list(state_nodes), columns=["node", "layer"], dtype=object)
    node_labels, node = _number("node", nodes, table["source"], table["target"], declared["node"])
    layer_labels, layer = _number("layer", layers, table["layer"], table["target_layer"], declared["layer"])
    numbered, one_way = oriented(Edges(node[0], layer[0], node[1], layer[1], weight), arcs, said, len(layer_labels))
    states, unused = (node[2], layer[2]), unused_columns(header, places)
    return assemble(node_labels, layer_labels, numbered, one_way, states, nodes, layers, unused=unused)


def said_direction(directed: Any) -> bool | None:
    """The caller's word on direction, if there is one."""
    if directed not in (None, True, False):
        raise ValueError(f"directed must be True or False, not {directed!r}.")
    return None if directed is UNSAID or directed is None else bool(directed)


def _weights(column: pd.Series) -> np.ndarray:
    try:
        if column.dtype.kind in "cmM":
            raise TypeError(f"the column {column.name!r} holds {column.dtype}")
        return column.to_numpy(float, na_value=np.nan)
    except (ValueError, TypeError) as error:
        raise ValueError(f"Every weight must be a number: {error}.") from None


def _arcs(column: pd.Series) -> np.ndarray:
    arcs = column.astype(str).str.strip().str.casefold().map(ARCS)
    if arcs.isna().any():
        raise ValueError(
            f"Row {arcs.isna().idxmax()!r} is neither Directed nor Undirected in {column.name!r}. "
            "Correct it, or pass columns={'direction': None}."
        )
    return arcs.to_numpy(bool)


def _number(kind: str, listed: pd.DataFrame | None, *columns: pd.Series) -> tuple[list[Any], list[np.ndarray]]:
    """Labels, and each column as positions among them. Unlisted numbers are sorted, and layers in natural order."""
    first = pd.Series([] if listed is None else listed.index.tolist(), dtype=object)
    if first.duplicated().any():
        raise ValueError(f"The {kind} {first[first.duplicated()].iloc[0]!r} is listed twice. Keep one of them.")
    parts = [first, *(column.astype(object) for column in columns)]
    values = np.concatenate([part.to_numpy() for part in parts])
    types = pd.api.types.infer_dtype(values)
    if types.startswith("mixed") and {bool, np.bool_} & set(map(type, values)) or (types, kind) == ("boolean", "node"):
        raise ValueError(f"True or False stands where a {kind}'s label should. Check the columns, or make it text.")
    if types.startswith("mixed") and (odd := [value for value in values if not isinstance(value, Hashable)]):
        raise ValueError(f"{odd[0]!r} cannot be a {kind}. Give each edge one label there, such as a text or a number.")
    codes, found = pd.factorize(values, sort=listed is None and types in ("integer", "floating", "datetime", "date"))
    labels = found.tolist()
    if kind == "layer" and listed is None and types not in ("integer", "floating") and (order := natural_order(labels)):
        codes, labels = np.argsort(order)[codes], [labels[i] for i in order]
    if types != "integer":
        warn_of_doubtful(labels, kind, "The edge list")
    if len(first) < len(codes) and codes[len(first) :].min() >= len(first) > 0:
        checks.warn(
            f"No edge names any {kind} in the index of {kind}s= ({first_few(first.tolist())}), so that table is not "
            "used. Index it by label, with set_index."
        )
    return labels, np.split(codes, np.cumsum([len(part) for part in parts]))[1:-1]
