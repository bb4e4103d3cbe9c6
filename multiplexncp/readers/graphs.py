"""GraphML, GEXF and GML files, which NetworkX parses."""

import io
import re
from collections.abc import Mapping
from typing import Any, NamedTuple
from xml.etree import ElementTree

import pandas as pd

from ..support import checks
from .collector import Collector, typed
from .columns import find_columns, unused_columns
from .keys import Listing
from .text import TextFile, bad_row

NAMESPACES = {"graphml": "http://graphml.graphdrawing.org/xmlns", "gexf": "http://www.gexf.net/1.2draft"}
BOOKKEEPING = {"id", "key", "key_in_networkx", "source", "target"}


class Link(NamedTuple):
    source: Any
    target: Any
    directed: bool
    attributes: dict[str, Any]


def graph_format(file: TextFile) -> str | None:
    """``"xml"`` or ``"gml"``, if the file begins as those do."""
    start = file.opening()
    if re.match(r"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)", start):
        return "xml"
    return "gml" if file.suffix == ".gml" or re.search(r"^[ \t]*graph\s*\[\s", start, re.MULTILINE) else None


def read_graph(file: TextFile, edges: Collector, named: Mapping[str, Any]) -> None:
    """Add a graph's edges. Their attributes play the part of a table's columns."""
    text, kind = file.text(), graph_format(file)
    try:
        nodes, links = _parse_gml(text) if kind == "gml" else _parse_xml(text)
    except Exception as error:  # damage makes NetworkX raise errors of every type
        raise ValueError(
            f"{file.path} cannot be read as {'GML' if kind == 'gml' else 'GraphML or GEXF'} ({error}). "
            "Export it again, or save its edges as CSV."
        ) from None
    if not links:
        return
    names = dict.fromkeys(name for link in links for name in link.attributes)
    header = ["source", "target", *(name for name in names if name not in BOOKKEEPING or name in named.values())]
    sample = [["", "", *(_text(link.attributes.get(name)) for name in header[2:])] for link in links[:1000]]
    places = find_columns(header, named, sample, edges.one_layer)
    edges.unused = unused_columns(header, places)
    for source, target, directed, attributes in links:
        cell = {role: _text(attributes.get(header[i])) for role, i in places.items()}
        place, layer = f"the edge from {source!r} to {target!r}", cell.get("layer", "1")
        if isinstance(attributes.get(header[places.get("layer", 0)]), list):
            raise bad_row(file.path, place, "the layer has several values. List the edge once for each.")
        arc = edges.is_arc(place, cell["direction"]) if "direction" in cell else directed
        edges.add(place, _text(source), layer, _text(target), cell.get("target_layer", ""), cell.get("weight", ""), arc)
    edges.nodes.listing = _listing(file, nodes)


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _listing(file: TextFile, nodes: dict[Any, dict[str, Any]]) -> Listing:
    """Where ids only count the nodes, ``name`` or ``label`` names them. Otherwise those are attributes like others."""
    ids = [_text(node) for node in nodes]
    names = dict.fromkeys(k for data in nodes.values() for k, v in data.items() if not isinstance(v, dict | list))
    columns = {name: [_text(data.get(name)) for data in nodes.values()] for name in names}
    naming = [name for name in ("label", "Label", "name", "Name") if name in columns]
    labels = None
    if naming and (graph_format(file) == "gml" or all(re.fullmatch(r"n?\d+", each) for each in ids)):
        if distinct := [name for name in naming if len(set(columns[name])) > len(ids) / 2]:
            labels = columns.pop(distinct[0])
        else:
            checks.warn(f"{file.path}: many nodes share a {naming[0]}, so ids name them. To use it, make it unique.")
    return Listing(pd.DataFrame({k: typed(v) for k, v in columns.items() if v != ids}, index=ids), labels)


def _parse_gml(text: str) -> tuple[dict[Any, Any], list[Link]]:
    import networkx as nx

    # Only NetworkX declares that edges may repeat, and it would misread 1e-05, which lacks a point.
    text = re.sub(r'"[^"]*"|(?<=\s)([+-]?\d+)([eE][+-]?\d+)\b', lambda m: f"{m[1]}.0{m[2]}" if m[1] else m[0], text)

    def parse(flags: str) -> Any:
        flagged = re.sub(r"(?m)^([^#\"\n]*?\bgraph\s*\[)", rf"\1 {flags} ", text, count=1)
        return nx.parse_gml(flagged.split("\n"), label=None)

    graph = parse("multigraph 1")
    directed = graph.is_directed()
    if not directed and re.search(r'(?i)directed\s+(1|"true")|"directed"', text):
        graph = parse("multigraph 1 directed 1")  # single edges are directed, so their ends must keep their order
    return dict(graph.nodes), [Link(a, b, directed, data) for a, b, data in graph.edges(data=True)]


def _parse_xml(text: str) -> tuple[dict[Any, Any], list[Link]]:
    import networkx as nx
    from defusedxml.ElementTree import fromstring

    root = fromstring(text.lstrip())  # it refuses entities, and opens no other file
    own, _, kind = root.tag.rpartition("}")
    if kind not in NAMESPACES:
        raise ValueError(f"it is XML, but of the kind <{kind}>")
    for element in root.iter():  # every version reads as the one that NetworkX knows
        if element.tag.rpartition("}")[0] in (own, ""):
            element.tag = f"{{{NAMESPACES[kind]}}}{element.tag.rpartition('}')[2]}"
    written = _number_edges(root, kind)
    content = io.BytesIO(ElementTree.tostring(root))
    graph = nx.read_graphml(content, force_multigraph=True) if kind == "graphml" else nx.read_gexf(content)
    if graph.number_of_edges() != len(written):
        raise ValueError("it holds several graphs, or graphs within nodes; give each layer a file")
    found = graph.edges(keys=True, data=True) if kind == "graphml" else graph.edges(data=True)
    for edge in found:
        link = written[int(edge[2] if kind == "graphml" else edge[2]["id"])]
        link.attributes.update(graph.graph.get("edge_default", {}) | edge[-1])
    return {node: graph.graph.get("node_default", {}) | data for node, data in graph.nodes.items()}, written


def _number_edges(root: ElementTree.Element, kind: str) -> list[Link]:
    """Note what NetworkX refuses or drops (mixed directions, Gephi's kind), and number the edges to find them again."""
    default, own = ("edgedefault", "directed") if kind == "graphml" else ("defaultedgetype", "type")
    links: list[Link] = []
    for graph in root.findall(".//{*}graph"):
        usual = graph.get(default, "undirected")
        graph.set(default, "directed")
        for edge in graph.findall("{*}edge") + graph.findall("{*}edges/{*}edge"):
            directed = edge.attrib.pop(own, usual).lower() in ("directed", "true", "1")
            extra = {name: edge.attrib.pop(name) for name in ("kind", "start", "end", "timestamp") if edge.get(name)}
            edge.set("id", str(len(links)))
            links.append(Link(edge.attrib["source"], edge.attrib["target"], directed, extra))
    if any(root.find(f".//{{*}}edge//*[@{time}]") is not None for time in ("start", "end", "timestamp")):
        checks.warn("The file's edges change over time, and those times are not used. Export each period as a layer.")
    for key in root.findall(".//{*}attribute"):
        if key.get("title") == "networkx_key":  # edges that share one would replace each other
            key.set("title", "key_in_networkx")
    return links
