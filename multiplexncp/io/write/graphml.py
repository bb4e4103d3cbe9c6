"""Writes GraphML."""

from pathlib import Path

from ...networks.network import MARK
from . import xml
from .tables import Tables, edge_text, type_of


def write_graphml(tables: Tables, path: Path) -> None:
    vertices = xml.vertices(tables)
    keys = [
        f'<key id="v{k}" for="node" attr.name="{xml.escaped(name)}" attr.type="{type_of(column)}"/>\n'
        for k, (name, column) in enumerate(vertices.items())
    ]
    head = [
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n',
        f'<key id="{MARK}" for="graph" attr.name="{MARK}" attr.type="string"/>\n',
        *keys,
        '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n',
        '<key id="layer" for="edge" attr.name="layer" attr.type="string"/>\n',
        f'<graph edgedefault="{"directed" if tables.net.directed else "undirected"}">\n',
        f'<data key="{MARK}">{xml.manifest(tables)}</data>\n',
    ]
    nodes = (
        f'<node id="n{i}">{data}</node>\n' for i, data in enumerate(xml.spelt(vertices, '<data key="v{}">{}</data>'))
    )

    tail, target, weight, layer = xml.edges(tables)
    sources = [f'<edge source="n{i}" ' for i in vertices.index]
    targets = [f'target="n{i}"><data key="weight">' for i in vertices.index]
    ends = [f'</data><data key="layer">{xml.escaped(name)}</data></edge>\n' for name in tables.layers.index]
    edges = edge_text((sources, tail), (targets, target), weight, ([*ends, "</data></edge>\n"], layer))
    xml.save(path, head, nodes, edges, ["</graph>\n</graphml>\n"])
