"""Networks from the graphs of NetworkX and igraph."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from ...networks.network import MARK, MultilayerNetwork
from ...support.checks import is_igraph, refuse_igraph, suggest
from ..collector import Collector
from ..graph import Attributes, Graph, Link, add_links, find_state_nodes, links_of, move_to_nodes, note_keys
from ..text.columns import hinting
from ..text.fields import WAYS, is_number

KEYS_CURE = (
    "call nx.set_edge_attributes(graph, {e: e[2] for e in graph.edges}, 'layer') and pass that graph alone. "
    "Otherwise pass layer=None."
)


def from_networkx(
    graph: Any, *, layer: str | None = "layer", weight: str | None = "weight", negative: str = "error"
) -> MultilayerNetwork:
    """A network from NetworkX, in any of three forms.

    A dict or list of graphs, one for each layer; one graph or multigraph whose edges have a ``layer`` attribute;
    or a graph on state nodes, as ``to_networkx`` and ``mx.write`` make. Node attributes carry over. ``layer=None``
    says that there is one layer, and ``weight=None`` that every weight is 1. ``negative="drop"`` leaves out the edges
    of negative weight, which are otherwise an error.
    """
    return _from_graphs(graph, _of_networkx, layer, weight, negative)


def from_igraph(
    graph: Any, *, layer: str | None = "layer", weight: str | None = "weight", negative: str = "error"
) -> MultilayerNetwork:
    """A network from igraph: a graph whose edges have a ``layer`` attribute, or a dict or list of graphs, one a layer.

    Vertices go by their ``name``, or else by their number. The arguments are those of ``from_networkx``.
    """
    return _from_graphs(graph, _of_igraph, layer, weight, negative)


def _of_networkx(given: Any) -> Graph:
    refuse_igraph(given)
    graph = Graph(given.nodes, links_of(given), given.graph.get(MARK))
    if "layers" in given.graph:
        graph.manifest["layers"] = list(map(str, given.graph["layers"]))
    return graph


def _of_igraph(given: Any) -> Graph:
    if not is_igraph(given):
        raise ValueError(f"from_igraph needs graphs from igraph, not {type(given).__name__}. See also from_networkx.")
    attributes = list(map(_attributes, given.vs))
    names = [i if "node" in data else data.pop("name", i) for i, data in enumerate(attributes)]  # copies share names
    if len(set(names)) < len(names):
        raise ValueError("Several vertices have the same name. Give each its own, or delete the attribute 'name'.")
    links = [Link(names[edge.source], names[edge.target], given.is_directed(), _attributes(edge)) for edge in given.es]
    return Graph(dict(zip(names, attributes)), links, given[MARK] if MARK in given.attributes() else None)


def _attributes(element: Any) -> Attributes:
    """Those that a vertex or an edge has. igraph reads whole numbers as floats, so 10.0 becomes 10."""
    given = element.attributes().items()
    return {name: int(v) if isinstance(v, float) and v.is_integer() else v for name, v in given if v is not None}


def _from_graphs(given: Any, convert: Any, layer: Any, weight: Any, negative: str) -> MultilayerNetwork:
    edges = Collector("The graph", negative=negative, verbatim=True)
    edges.parallel = True
    states = {}
    if isinstance(given, list | tuple):
        given = dict(enumerate(given))
    if isinstance(given, Mapping):
        graph = _merge(edges, {name: convert(each) for name, each in given.items()}, layer)
        layer = "layer"
    else:
        graph = convert(given)
        states = _state_nodes(edges, graph, layer) if layer else {}
    if states:
        move_to_nodes(edges, graph, states)
    else:
        edges.nodes.list_ids(graph.vertices, [*graph.vertices.values()])
        edges.directed = any(link.directed for link in graph.links)
    roles = _roles(edges, graph.links, {"layer": layer, "weight": weight, "target_layer": states and "target_layer"})
    add_links(edges, graph.links, roles)
    return edges.network()


def _merge(edges: Collector, graphs: dict[Any, Graph], layer: Any) -> Graph:
    """One graph from those of the layers. With ``layer=None``, nothing in them is expected to name layers."""
    if layer not in ("layer", None):
        raise ValueError(f"Each of the graphs is a layer, so layer={layer!r} has no use. Leave it out.")
    edges.layers.list_ids(graphs)
    merged = Graph({}, [])
    for name, graph in graphs.items():
        for vertex, data in graph.vertices.items():
            merged.vertices.setdefault(vertex, {}).update(data)
        if layer:
            note_keys(edges, graph.links, KEYS_CURE)
        if len({str(link.attributes.get(layer)) for link in graph.links}) > 1:
            edges.note("each is one layer, though its edges have several values of 'layer'.", "Pass it alone instead.")
        for link in graph.links:
            link.attributes["layer"] = name
        merged.links += graph.links
    return merged


def _state_nodes(edges: Collector, graph: Graph, layer: str) -> dict[Any, Any]:
    """The state node of each vertex, if that is what they are, with a note if pairs may be meant otherwise."""
    pairs = graph.vertices
    are_pairs = {isinstance(vertex, tuple) and len(vertex) == 2 for vertex in pairs}
    if are_pairs != {True}:
        return find_state_nodes(edges, graph) if layer == "layer" else {}
    if matches := [link.source[1] == link.attributes[layer] for link in graph.links if layer in link.attributes]:
        if any(matches):
            edges.note(
                "each pair is a node of its own.", f"To read them as (node, layer), delete the edges' {layer!r}."
            )
        return {}
    nodes, layers = map(set, zip(*pairs))
    if not graph.manifest and all(isinstance(part, Real) for part in nodes | layers):
        edges.note("the nodes are pairs of numbers, and are read as (node, layer).", "If not, pass layer=None.")
    elif not graph.manifest and len(nodes) < len(layers):
        edges.note(
            "the pairs are read as (node, layer), with more layers than nodes.", "If the layer comes first, swap."
        )
    return dict(zip(pairs, pairs))


def _roles(edges: Collector, links: list[Link], wanted: dict[str, Any]) -> dict[str, Any]:
    """The wanted attributes that edges have, by role. An unknown one is an error, and some left over get a note."""
    examples = {name: str(value) for link in links for name, value in link.attributes.items()}
    wanted = {role: name for role, name in wanted.items() if name}
    for role, name in wanted.items():
        if name not in (role, *examples):
            hint = suggest(name, examples) if examples else "They have no attributes."
            raise ValueError(f"No edge has the attribute {name!r} to use as {role}. {hint}")
    found = {role: name for role, name in wanted.items() if name in examples}
    lacking = wanted.keys() - found
    unused = [name for name in examples if name not in (*wanted.values(), "layer", "weight", "id", "key")]
    if "layer" in lacking and links:
        cure = f"If one of {unused} names the layer, pass it as layer=; otherwise pass layer=None."
        edges.note("no edge has the attribute 'layer', so all are in one layer.", cure)
        note_keys(edges, links, KEYS_CURE)
    if hinted := hinting(unused, ["source", "weight"]) + [name for name in unused if examples[name].casefold() in WAYS]:
        edges.note(f"the edge attributes {hinted} are not used.", "If they should be, use from_pandas with columns=.")
    if "weight" in lacking and (numeric := [name for name in unused if is_number(examples[name])]):
        edges.note(f"the edge attributes {numeric} are not used.", "If one holds weights, pass it as weight=.")
    return found
