"""GraphML, as igraph, NetworkX, Gephi, Cytoscape and yEd write it."""

import re
from collections.abc import Iterator
from typing import Any

from ...networks.network import MARK
from ..collector import Collector
from ..graph import Attributes, Graph, Link, add_graph
from ..text import xml
from ..text.file import TextFile


def recognises(file: TextFile) -> Any:
    return re.match(xml.START + "graphml", file.opening)


def read(file: TextFile, edges: Collector) -> None:
    """Add the edges of all the graphs in a file, also of those within nodes."""
    root = xml.parse(file, "GraphML")
    graphs = root.findall("graph")
    links = []
    for graph in root.iter("graph"):
        own = {"graph": graph.get("id")} if len(graphs) > 1 else {}  # a column, which may be named as the layer
        for edge, attributes in _described(root, "edge", graph.findall("edge")):
            is_arc = edge.get("directed", graph.get("edgedefault")) in ("directed", "true", "True", "1")
            links.append(
                Link(edge.get("source"), edge.get("target"), is_arc, {"id": edge.get("id"), **own, **attributes})
            )
    ids = [str(link.attributes["id"]) for link in links]
    numbered = {each for each in ids if re.search(r"\d", each)}
    if len(numbered) < len(ids):  # ids that repeat, or are words, are the keys of a multigraph from NetworkX
        for link in links:
            link.attributes.setdefault("key", link.attributes["id"] or 0)
    if root.findall(".//hyperedge"):
        edges.note("its hyperedges are left out.", "To keep one, write an edge for each pair of its ends.")
    vertices = {node.get("id"): attributes for node, attributes in _described(root, "node", root.iter("node"))}
    manifest = next((own.get(MARK) for _, own in _described(root, "graph", graphs)), "")
    add_graph(edges, Graph(vertices, links, manifest))


def _described(root: Any, tag: str, elements: Any) -> Iterator[tuple[Any, Attributes]]:
    """Each of some elements of one kind, with its attributes. Of yEd's drawings only the label counts."""
    keys = [key for key in root.findall("key") if key.get("for", "all") in (tag, "all")]
    declared = xml.Declared(keys, "attr.name", "attr.type")
    for element in elements:
        given = [(data.get("key"), data.text) for data in element.findall("data") if not len(data)]
        given += [("label", label.text) for label in element.findall("data//NodeLabel")[:1]]
        yield element, declared.values(given)
