"""Networks from what is already in memory: an edge table, matrices or NetworkX graphs."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..networks.assembly import Edges, assemble
from ..networks.labels import StateNode
from ..networks.network import MultilayerNetwork
from .columns import find_columns


def from_pandas(
    edges: pd.DataFrame | Iterable[tuple[Any, ...]],
    directed: bool = False,
    *,
    columns: Mapping[str, str] | None = None,
    nodes: pd.DataFrame | None = None,
    layers: pd.DataFrame | None = None,
    state_nodes: Iterable[StateNode] = (),
) -> MultilayerNetwork:
    """A network from a table with a row for each edge.

    Parameters
    ----------
    edges
        A data frame, or ``(source, target, layer)`` tuples with a weight as an optional fourth item.
    columns
        The columns that hold ``source``, ``target``, ``layer``, ``weight`` and (for edges between layers)
        ``target_layer``, where they do not go by the usual names.
    nodes, layers
        Attributes, indexed by label. Their order becomes the network's.
    state_nodes
        ``(node, layer)`` pairs that exist even without an edge.
    """
    if not isinstance(edges, pd.DataFrame):
        rows = [(*row, 1.0) if len(row) == 3 else row for row in edges]
        edges = pd.DataFrame(rows, columns=["source", "target", "layer", "weight"], dtype=object)
    table = {role: edges.iloc[:, i] for role, i in find_columns(list(edges.columns), columns).items()}
    table.setdefault("layer", pd.Series("1", index=edges.index))
    given = table.get("target_layer", table["layer"])
    table["target_layer"] = given.where(given.notna(), table["layer"])
    for role in ("source", "target", "layer"):
        if table[role].isna().any():
            raise ValueError(f"Row {table[role].isna().idxmax()!r} has no {role}. Fill it in or drop the row.")
    try:
        weight = table["weight"].to_numpy(float, na_value=np.nan) if "weight" in table else np.ones(len(edges))
    except ValueError as error:
        raise ValueError(f"Every weight must be a number: {error}.") from None

    declared = pd.DataFrame(list(state_nodes), columns=["node", "layer"], dtype=object)
    node_labels, node = _number("node", nodes, table["source"], table["target"], declared["node"])
    layer_labels, layer = _number("layer", layers, table["layer"], table["target_layer"], declared["layer"])
    numbered = Edges(node[0], layer[0], node[1], layer[1], weight)
    return assemble(node_labels, layer_labels, numbered, directed, (node[2], layer[2]), nodes, layers)


def _number(kind: str, listed: pd.DataFrame | None, *columns: pd.Series) -> tuple[list[Any], list[np.ndarray]]:
    """Labels, and each column as positions among them. Unlisted labels are sorted if all are numbers."""
    first = pd.Series([] if listed is None else listed.index.tolist(), dtype=object)
    if first.duplicated().any():
        raise ValueError(f"The {kind} {first[first.duplicated()].iloc[0]!r} is listed twice. Keep one of them.")
    parts = [first, *(column.astype(object) for column in columns)]
    values = np.concatenate([part.to_numpy() for part in parts])
    in_order = listed is None and pd.api.types.infer_dtype(values) in ("integer", "floating", "datetime", "date")
    codes, labels = pd.factorize(values, sort=in_order)
    return labels.tolist(), np.split(codes, np.cumsum([len(part) for part in parts]))[1:-1]


def from_matrices(
    matrices: Mapping[Hashable, Any] | Sequence[Any], directed: bool = False, *, nodes: Sequence[Hashable] | None = None
) -> MultilayerNetwork:
    """A network from a square matrix for each layer, dense or sparse; entry ``[i, j]`` goes from i to j.

    ``matrices`` maps layer labels to matrices, or is a list. ``nodes`` labels the rows (by default 0, 1, ...).
    """
    named = dict(matrices) if isinstance(matrices, Mapping) else dict(enumerate(matrices))
    parts = [sparse.coo_array(matrix, dtype=float) for matrix in named.values()]
    if not parts:
        raise ValueError("There are no matrices, so the network is empty. Give one for each layer.")
    labels: list[Hashable] = list(range(parts[0].shape[0]) if nodes is None else nodes)
    if len(set(labels)) < len(labels):
        raise ValueError("nodes repeats a label. Give each row its own.")
    for name, part in zip(named, parts):
        if part.shape != (len(labels),) * 2:
            raise ValueError(
                f"Layer {name!r} has shape {part.shape}. "
                f"Give it a row and a column for each of the {len(labels)} nodes."
            )
    layer = np.repeat(np.arange(len(parts)), [part.nnz for part in parts])
    source, target, weight = (np.concatenate([getattr(p, field) for p in parts]) for field in ("row", "col", "data"))
    return assemble(labels, list(named), Edges(source, layer, target, layer, weight), directed)


def from_networkx(graph: Any, *, layer: str = "layer", weight: str = "weight") -> MultilayerNetwork:
    """A network from NetworkX, in any of three forms.

    A dict of graphs, one for each layer; one graph or multigraph whose edges have a ``layer`` attribute; or a
    graph on ``(node, layer)`` pairs, as ``to_networkx`` makes. Node attributes carry over.
    """
    graphs = dict(graph) if isinstance(graph, Mapping) else {"1": graph}
    directed = any(part.is_directed() for part in graphs.values())
    labelled = isinstance(graph, Mapping) or any(layer in data for *_, data in graph.edges(data=True))
    on_pairs = not labelled and all(isinstance(node, tuple) and len(node) == 2 for node in graph)
    rows: list[tuple[Any, ...]] = []
    attributes: dict[Hashable, dict[str, Any]] = {}
    for name, part in graphs.items():
        for node, data in part.nodes(data=True):
            attributes.setdefault(node[0] if on_pairs else node, {}).update(data)
        for tail, head, data in part.edges(data=True):
            where = data.get(layer) if labelled and part is graph else name
            a, b = (tail, head) if on_pairs else ((tail, where), (head, where))
            rows.append((*a, *b, data.get(weight, 1.0)))
            if directed and not part.is_directed() and a != b:
                rows.append((*b, *a, data.get(weight, 1.0)))
    edges = pd.DataFrame(rows, columns=["source", "layer", "target", "target_layer", "weight"], dtype=object)
    nodes = pd.DataFrame(list(attributes.values()), index=pd.Index(list(attributes), tupleize_cols=False))
    order = list(graph) if isinstance(graph, Mapping) else graph.graph.get("layers")
    layers = pd.DataFrame(index=order) if order else None
    return from_pandas(edges, directed, nodes=nodes, layers=layers, state_nodes=graph if on_pairs else ())
