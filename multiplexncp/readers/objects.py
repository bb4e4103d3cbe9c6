"""Networks from NetworkX graphs that are already in memory."""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from ..networks.network import MultilayerNetwork
from ..support import checks
from ..support.display import first_few
from .columns import WAYS, hinting
from .frames import from_pandas
from .text import to_number


def from_networkx(graph: Any, *, layer: str | None = "layer", weight: str | None = "weight") -> MultilayerNetwork:
    """A network from NetworkX, in any of three forms.

    A dict or list of graphs, one for each layer; one graph or multigraph whose edges have a ``layer`` attribute;
    or a graph on ``(node, layer)`` pairs, as ``to_networkx`` makes. Node attributes carry over. ``layer=None``
    says that there is one layer, and ``weight=None`` that every weight is 1.
    """
    several = isinstance(graph, Mapping | list | tuple)
    graphs = dict(graph if isinstance(graph, Mapping) else enumerate(graph)) if several else {"1": graph}
    directed = any(part.is_directed() for part in graphs.values())
    records = [data for part in graphs.values() for *_, data in part.edges(data=True)]
    labelled = not several and any(layer in data for data in records)
    pairs = not (several or layer is None) and all(isinstance(n, tuple) and len(n) == 2 for n in graph)
    on_pairs = pairs and not labelled
    _check_attributes(records, layer, weight, several or labelled or on_pairs)
    if several and layer not in ("layer", None):
        raise ValueError(f"Each of the graphs is a layer, so layer={layer!r} has no use. Leave it out.")
    if on_pairs and "layers" not in graph.graph and all(isinstance(part, Real) for node in graph for part in node):
        checks.warn("The nodes are pairs of numbers, and are read as (node, layer). If they are not, pass layer=None.")
    elif on_pairs and "layers" not in graph.graph and len({n[0] for n in graph}) < len({n[1] for n in graph}):
        checks.warn("The nodes are read as (node, layer), with more layers than nodes. If the layer comes first, swap.")
    elif pairs and labelled and any(tail[1] == own for tail, _, own in graph.edges(data=layer)):
        checks.warn(f"Each pair is a node of its own. To read them as (node, layer), delete the edges' {layer!r}.")
    elif several and layer and any(len({str(x) for *_, x in g.edges(data=layer)}) > 1 for g in graphs.values()):
        checks.warn(
            "Each graph is one layer, though its edges have several values of 'layer'. Pass it alone to use them."
        )
    if layer and not (labelled or on_pairs) and (keys := [key for part in graphs.values() for key in _keys(part)]):
        checks.warn(
            f"The edge keys ({first_few(keys)}) are not used, and parallel edges add up. If keys name layers, call "
            "nx.set_edge_attributes(graph, {e: e[2] for e in graph.edges}, 'layer') and pass that graph alone. "
            "Otherwise pass layer=None."
        )
    rows: list[tuple[Any, ...]] = []
    attributes: dict[Hashable, dict[str, Any]] = {}
    for name, part in graphs.items():
        for node, data in part.nodes(data=True):
            attributes.setdefault(node[0] if on_pairs else node, {}).update(data)
        for tail, head, data in part.edges(data=True):
            where = data.get(layer) if labelled else name
            if where is None:
                raise ValueError(f"The edge from {tail!r} to {head!r} has no {layer!r}. Give every edge its layer.")
            a, b = (tail, head) if on_pairs else ((tail, where), (head, where))
            rows.append((*a, *b, data.get(weight, 1.0)))
            if directed and not part.is_directed() and a != b:
                rows.append((*b, *a, data.get(weight, 1.0)))
    edges = pd.DataFrame(rows, columns=["source", "layer", "target", "target_layer", "weight"], dtype=object)
    nodes = pd.DataFrame(list(attributes.values()), index=pd.Index(list(attributes), tupleize_cols=False))
    order = list(graphs) if several else graph.graph.get("layers")
    layers = pd.DataFrame(index=order) if order else None
    return from_pandas(edges, directed, nodes=nodes, layers=layers, state_nodes=graph if on_pairs else ())


def _keys(graph: Any) -> list[str]:
    """A multigraph's edge keys, if they differ and do more than count parallel edges."""
    if not graph.is_multigraph() or all(key in range(len(graph[a][b])) for a, b, key in graph.edges):
        return []
    keys = list(dict.fromkeys(repr(key) for *_, key in graph.edges))
    return keys if len(keys) > 1 else []


def _check_attributes(records: list[dict[Any, Any]], layer: str | None, weight: str | None, layered: bool) -> None:
    """Refuse the name of an attribute that no edge has, and warn of attributes that could have changed the network."""
    examples = {name: value for data in records for name, value in data.items()}
    for role, name in (("layer", layer), ("weight", weight)):
        if name not in (role, None) and name not in examples:
            hint = checks.suggest(name, examples) if examples else "They have no attributes."
            raise ValueError(f"No edge has the attribute {name!r} to use as {role}. {hint}")
    if records and not layered and layer is not None:
        checks.warn(
            f"No edge has the attribute 'layer', so all are in one layer. If one of {list(examples)} names the layer, "
            "pass it as layer=; otherwise pass layer=None."
        )
    unused = {name: str(value) for name, value in examples.items() if name not in (layer, weight, "layer", "id", "key")}
    numeric = [name for name, text in unused.items() if isinstance(examples[name], Real) or to_number(text) is not None]
    settled = {"source": None, "weight": weight}
    if hinted := [name for name, text in unused.items() if text.casefold() in WAYS or hinting([name], settled)]:
        checks.warn(f"The edge attributes {hinted} are not used. If they should be, use from_pandas with columns=.")
    if weight is not None and weight not in examples and numeric:
        checks.warn(f"The edge attributes {numeric} are not used. If one holds weights, pass it as weight=.")
    elif weight in examples and not all(weight in data for data in records):
        checks.warn(f"Some edges have no {weight!r}. Missing weights count as 1.")
