"""The multilayer network: state nodes, the edges within layers and the edges between them."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..support import checks
from ..support.display import Summarised, first_few
from .labels import StateIndex, StateNode

MARK = "multiplexncp"  # the name under which a graph or a file holds what is needed to read it back


class EdgeMatrices(NamedTuple):
    """A network's weights, from the row's state node to the column's."""

    within: sparse.csr_array  # undirected edges stand both ways, self-loops once
    between: sparse.csr_array
    directed_layers: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class MultilayerNetwork(Summarised):
    """Labelled nodes, labelled layers, and weighted edges between state nodes (a node in a layer).

    Get one from ``mx.read``, ``mx.from_pandas``, ``mx.from_matrices``, ``mx.from_networkx`` or ``mx.from_igraph``.

    Attributes
    ----------
    nodes, layers : pandas.DataFrame
        Attributes, indexed by label.

    Examples
    --------
    >>> import multiplexncp as mx
    >>> net = mx.from_pandas([("a", "b", "bus"), ("b", "c", "bus"), ("a", "b", "rail")])
    >>> net.n_nodes, net.n_layers, net.n_state_nodes, net.n_edges
    (3, 2, 5, 3)
    """

    nodes: pd.DataFrame
    layers: pd.DataFrame
    index: StateIndex  # this and the next two are for the package's own use
    edges: EdgeMatrices
    is_reweighted: bool = False  # whether `reweight` gave its layers different factors

    @property
    def directed(self) -> bool:
        """Whether any layer is directed. The edges between layers are then directed too."""
        return bool(self.edges.directed_layers.any())

    @property
    def n_nodes(self) -> int:
        return len(self.index.nodes)

    @property
    def n_layers(self) -> int:
        return len(self.index.layers)

    @property
    def n_state_nodes(self) -> int:
        return len(self.index)

    @property
    def n_edges(self) -> int:
        """Edges within and between layers; an undirected edge counts once."""
        both_ways = ~self.edges.directed_layers[self.index.layer_of]
        within = self.edges.within
        neighbours = np.diff(within.indptr) - (within.diagonal() > 0)
        n_mirrored = neighbours[both_ways].sum() // 2
        return int(within.nnz - n_mirrored) + self.n_interlayer_edges

    @property
    def n_interlayer_edges(self) -> int:
        return self.edges.between.nnz // (1 if self.directed else 2)

    @property
    def state_nodes(self) -> list[StateNode]:
        """``(node, layer)`` labels, in the order of the supra-adjacency matrix."""
        return self.index.labels(np.arange(self.n_state_nodes))

    def layer(self, label: Hashable) -> list[StateNode]:
        """The state nodes of one layer."""
        return self.index.labels(np.flatnonzero(self.index.layer_of == self.index.place("layer", label)))

    def supra_adjacency(self, omega: float | None = None, coupling: str = "categorical") -> sparse.csr_array:
        """Edge weights, from the row's state node to the column's.

        With ``omega``, the network's own edges between layers give way to edges of that weight between all
        the copies of a node (``"categorical"``) or between its copies in consecutive layers (``"ordinal"``).
        """
        checks.choice("coupling", coupling, ["categorical", "ordinal"])
        if omega is None:
            return self.edges.within + self.edges.between
        if coupling == "ordinal":
            follows = (np.diff(self.index.node_of) == 0) & (np.diff(self.index.layer_of) == 1)
            upward = sparse.diags_array(follows.astype(float), offsets=1, shape=self.edges.within.shape)
        else:
            copy_of = self.index.copy_of()
            upward = sparse.triu(copy_of @ copy_of.T, k=1)
        return sparse.csr_array(self.edges.within + checks.number("omega", omega) * (upward + upward.T))

    def adjacency_tensor(self, omega: float | None = None, coupling: str = "categorical") -> sparse.coo_array:
        """The sparse tensor ``A[i, alpha, j, beta]``: the weight from i in layer alpha to j in layer beta."""
        edges = self.supra_adjacency(omega, coupling).tocoo()
        node = self.index.node_of
        layer = self.index.layer_of
        where = node[edges.row], layer[edges.row], node[edges.col], layer[edges.col]
        return sparse.coo_array((edges.data, where), shape=(self.n_nodes, self.n_layers) * 2)

    def aggregate(self) -> "MultilayerNetwork":
        """The one-layer network whose weights are the sums of the weights within the layers."""
        copy_of = self.index.copy_of()
        summed = sparse.csr_array(copy_of.T @ self.edges.within @ copy_of)
        edges = EdgeMatrices(summed, sparse.csr_array(summed.shape), np.array([self.directed]))
        node_of = np.arange(self.n_nodes, dtype=np.int32)
        index = replace(self.index, layers=["aggregate"], node_of=node_of, layer_of=np.zeros_like(node_of))
        return MultilayerNetwork(self.nodes.copy(), attribute_table(index.layers, "layer"), index, edges)

    def reverse(self) -> "MultilayerNetwork":
        """The same network with every edge turned round."""
        edges = self.edges._replace(within=self.edges.within.T.tocsr(), between=self.edges.between.T.tocsr())
        return MultilayerNetwork(self.nodes.copy(), self.layers.copy(), self.index, edges)

    def largest_component(self) -> "MultilayerNetwork":
        """The weakly connected part with the most state nodes. The copies of a node count as connected."""
        part = components(self.supra_adjacency(), self.index.node_of)
        largest = np.bincount(part).argmax()
        return self._part(np.flatnonzero(part == largest), np.arange(self.n_layers))

    def reweight(self, factors: Mapping[Any, float] | str) -> "MultilayerNetwork":
        """The network with the weights within each layer multiplied by a factor.

        ``factors`` maps layers to numbers; a layer that it leaves out keeps its weights. A factor of 0 drops the
        layer, with its state nodes and their edges. ``"equal"`` gives all layers the same total weight, which is the
        mean of their totals. Edges between the remaining layers keep their weights.

        Examples
        --------
        >>> import multiplexncp as mx
        >>> net = mx.from_pandas([("a", "b", "rail"), ("b", "c", "road")])
        >>> net.reweight({"rail": 2, "road": 0}).to_pandas().values.tolist()
        [['a', 'b', 'rail', 2.0]]
        """
        scale = np.ones(self.n_layers)
        layer_of = self.index.layer_of
        if isinstance(factors, str) and factors == "equal":
            totals = np.bincount(layer_of, self.edges.within.sum(axis=1), self.n_layers)
            mean_total = totals.sum() / max(np.count_nonzero(totals), 1)
            np.divide(mean_total, totals, out=scale, where=totals > 0)
        elif isinstance(factors, Mapping | pd.Series):
            for label, factor in factors.items():
                scale[self.index.place("layer", label)] = checks.number(f"The factor of layer {label!r}", factor)
        else:
            raise ValueError(f"factors must be 'equal' or a dict such as {{'rail': 2, 'road': 0}}, not {factors!r}.")
        within = sparse.csr_array(sparse.diags_array(scale[layer_of]) @ self.edges.within).sorted_indices()
        if not np.isfinite(within.data.sum()):
            raise ValueError("The weights add up to more than a float can hold. Use smaller factors.")
        scaled = replace(self, edges=self.edges._replace(within=within))
        net = scaled._part(np.flatnonzero(scale[layer_of]), np.flatnonzero(scale))
        if not net.n_edges:
            raise ValueError("These factors drop every edge, so the network is empty. Keep a layer that has some.")
        return replace(net, is_reweighted=bool(np.ptp(scale[scale > 0])))

    def _part(self, keep: np.ndarray, layers: np.ndarray) -> "MultilayerNetwork":
        """The network on these state nodes, all of which lie in these layers."""
        kept_nodes, node_of = np.unique(self.index.node_of[keep], return_inverse=True)
        labels = [self.index.nodes[i] for i in kept_nodes]
        layer_of = np.searchsorted(layers, self.index.layer_of[keep]).astype(np.int32)
        layer_labels = [self.index.layers[i] for i in layers]
        index = StateIndex(labels, layer_labels, node_of.astype(np.int32), layer_of, self.index.edgeless)
        within, between, directed = self.edges
        between = between[keep][:, keep]
        if not directed[layers].any() and self.directed and (between != between.T).nnz:
            directed = np.ones_like(directed)  # arcs between layers need a directed network
        edges = EdgeMatrices(within[keep][:, keep], between, directed[layers])
        return MultilayerNetwork(self.nodes.iloc[kept_nodes].copy(), self.layers.iloc[layers].copy(), index, edges)

    def edge_list(self, all_directed: bool = False) -> tuple[np.ndarray, ...]:
        """For the package's own use: each edge once, as its two state nodes, its weight and whether it is directed.

        With ``all_directed``, an undirected edge stands as an arc each way.
        """
        entries = self.supra_adjacency().tocoo()
        layer = self.index.layer_of[entries.row]
        is_interlayer = layer != self.index.layer_of[entries.col]
        is_arc = self.edges.directed_layers[layer] | (is_interlayer & self.directed) | all_directed
        keep = is_arc | (entries.row <= entries.col)
        return entries.row[keep], entries.col[keep], entries.data[keep], is_arc[keep]

    def to_pandas(self) -> pd.DataFrame:
        """A row an edge: ``source, target, layer, weight``, and ``target_layer`` if edges join layers.

        In a directed network, an edge of an undirected layer gets a row for each direction.
        """
        tail, head, weight, _ = self.edge_list(self.directed)
        node = self.nodes.index[self.index.node_of]
        layer = self.layers.index[self.index.layer_of]
        table = {"source": node[tail], "target": node[head], "layer": layer[tail]}
        if self.n_interlayer_edges:
            table["target_layer"] = layer[head]
        return pd.DataFrame(table | {"weight": weight})

    def to_networkx(self) -> Any:
        """A NetworkX graph on the ``(node, layer)`` pairs, with edge weights.

        A vertex has its node's attributes, and as text its ``node`` and ``layer``.
        """
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        own = own_names(["node", "layer"], self.nodes)
        manifest = {"own": own, "layers": list(map(str, self.index.layers))}
        graph.graph[MARK] = json.dumps(manifest)  # a list cannot be written
        attributes = self.nodes.fillna(np.nan).to_dict("index")  # nor can None
        states = self.state_nodes
        for node, layer in states:
            described = {own["node"]: str(node), own["layer"]: str(layer)}
            graph.add_nodes_from([((node, layer), described | attributes.get(node, {}))])
        tails, heads, weights, _ = self.edge_list(self.directed)
        rows = zip(tails, heads, weights.tolist())
        graph.add_weighted_edges_from((states[tail], states[head], weight) for tail, head, weight in rows)
        return graph

    def _summary(self) -> dict[str, object]:
        between = f", {self.n_interlayer_edges} between layers" if self.edges.between.nnz else ""
        return {
            "nodes": self.n_nodes,
            "layers": f"{self.n_layers} ({first_few(self.index.layers)})",
            "state nodes": self.n_state_nodes,
            "edges": f"{self.n_edges} ({'directed' if self.directed else 'undirected'}{between})",
        }


def check_network(net: Any) -> None:
    """Refuse anything but a network, and name the function that makes one of a graph from igraph."""
    checks.refuse_igraph(net)
    if not isinstance(net, MultilayerNetwork):
        raise ValueError(f"The first argument, net, must be a network, as from mx.read, not {type(net).__name__}.")


def attribute_table(labels: list[Hashable], kind: str, given: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each label, with the attributes that ``given`` has for it."""
    index = pd.Index(labels, dtype=object, name=kind, tupleize_cols=False)
    return pd.DataFrame(index=index) if given is None else given.reindex(index)


def own_names(wanted: list[str], attributes: pd.DataFrame) -> dict[str, str]:
    """A name for each of some new columns. One that an attribute has taken, in either case, gets a number."""
    taken = {str(name).casefold() for name in attributes}
    numbered = {name: chain([name], map(f"{name}_{{}}".format, count(2))) for name in wanted}
    return {name: next(each for each in numbered[name] if each.casefold() not in taken) for name in wanted}


def components(edges: sparse.csr_array, node_of: np.ndarray | None = None) -> np.ndarray:
    """The weak component of each state node; with ``node_of``, the copies of a node are joined too."""

    def merged(part: np.ndarray, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
        joins = sparse.coo_array((np.ones(len(tail)), (tail, head)), shape=(part.max() + 1,) * 2)
        return connected_components(joins, directed=False)[1][part]

    # A search along all edges would jump about in memory. Three edges for each state node join most of what can
    # be joined, and a pass in storage order then finds the few edges that still matter.
    degree = np.diff(edges.indptr)
    part = np.arange(len(degree)) if node_of is None else node_of
    rows = np.flatnonzero(degree)
    for place in (0, degree[rows] // 2, degree[rows] - 1):
        part = merged(part, part[rows], part[edges.indices[edges.indptr[rows] + place]])
    if not part.any():
        return part
    tail = np.repeat(part, degree)
    head = part[edges.indices]
    crosses = tail != head
    return merged(part, tail[crosses], head[crosses])
