"""GEXF, the format of Gephi, in versions 1.1 to 1.3."""

import re
from collections.abc import Iterator
from typing import Any

from ...networks.network import MARK
from ..collector import Collector
from ..graph import Attributes, Graph, Link, add_graph
from ..text import xml
from ..text.file import TextFile

OWN = ["label", "weight", "kind", "start", "end", "timestamp"]  # what a node or an edge says in its own tag
RENAMED = {"Weight": "weight", "networkx_key": "key"}


def recognises(file: TextFile) -> Any:
    return re.match(xml.START + "gexf", file.opening)


def read(file: TextFile, edges: Collector) -> None:
    """Add a graph's edges. With ``window``, an edge that comes and goes counts once each time that it comes."""
    root = xml.parse(file, "GEXF")
    vertices = {node.get("id"): attributes for node, attributes in _described(root, "node", edges)}
    usual = "directed" if root.findall("graph[@defaultedgetype='directed']") else "undirected"
    links = []
    for edge, attributes in _described(root, "edge", edges):
        attributes = {RENAMED.get(name, name): value for name, value in attributes.items()}
        is_arc = edge.get("type", usual) == "directed"
        for moment in _moments(edge, edges) or [{}]:
            links.append(Link(edge.get("source"), edge.get("target"), is_arc, attributes | moment))
    if any("weight" in link.attributes for link in links):
        for link in links:
            link.attributes.setdefault("weight", 1)  # the format's default, which Gephi does not write out
    add_graph(edges, Graph(vertices, links, root.findtext(f"meta[creator='{MARK}']/description")))


def _described(root: Any, tag: str, edges: Collector) -> Iterator[tuple[Any, Attributes]]:
    """Each node, or each edge, with its attributes."""
    declared = xml.Declared(root.findall(f"graph/attributes[@class='{tag}']/attribute"), "title", "type")
    for element in root.iter(tag):
        given = [(each.get("for"), each.get("value")) for each in element.findall("attvalues/attvalue")]
        for key, value in set(given) - dict(given).items():
            if not (edges.window and key == "weight"):
                edges.note(
                    f"the values of {key!r} change over time. The last was kept, since each {tag} has only one.",
                    "To keep each weight at its time, pass window=; for other values, export each period as a layer.",
                    f"{tag} {element.get('id')!r}, which keeps {dict(given)[key]} and not {value}",
                )
        own = [(name, value) for name, value in element.items() if name in OWN]
        yield element, declared.values(own + given)


def _moments(edge: Any, edges: Collector) -> list[Attributes]:
    """With ``window``, each time at which an edge's weight is set, or else at which it comes."""
    starts = [_start(spell) for spell in edge.findall("spells/spell")]
    starts += re.findall(r"[\[,] *([^,\]]+)", edge.get("timestamps", ""))  # <[1, 2]>
    starts += re.findall(r"[\[(] *([^,]+)", edge.get("intervals", ""))  # <[1, 2]; [4, 5]>
    if not edges.window:
        if starts:
            edges.note("its edges change over time, and those times are not used.", "For layers in time, pass window=.")
        return []
    if any(each.get("end", each.get("intervals")) for each in edge.iter()):
        edges.note(
            "an edge that lasts for a while counts only in the window in which it starts.",
            "To count it in others too, give it a timestamp in each.",
        )
    weights = filter(_start, edge.findall("attvalues/attvalue[@for='weight']"))
    return [{"time": _start(each), "weight": each.get("value")} for each in weights] or [{"time": at} for at in starts]


def _start(element: Any) -> str | None:
    return element.get("timestamp") or element.get("start") or element.get("startopen")
