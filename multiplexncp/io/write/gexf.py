"""Writes GEXF 1.2, which both Gephi and NetworkX read."""

from pathlib import Path

import numpy as np

from ...networks.network import MARK
from . import xml
from .tables import Tables, edge_text, type_of


def write_gexf(tables: Tables, path: Path) -> None:
    vertices = xml.vertices(tables)
    labels = vertices.pop(tables.own["label"])
    declared = [
        f'<attribute id="v{k}" title="{xml.escaped(name)}" type="{type_of(column)}"/>\n'
        for k, (name, column) in enumerate(vertices.items())
    ]
    head = [
        '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n',
        f"<meta><creator>{MARK}</creator><description>{xml.manifest(tables)}</description></meta>\n",
        f'<graph mode="static" defaultedgetype="{"directed" if tables.net.directed else "undirected"}">\n',
        '<attributes class="node">\n',
        *declared,
        "</attributes>\n",
        '<attributes class="edge"><attribute id="layer" title="layer" type="string"/></attributes>\n',
        "<nodes>\n",
    ]
    values = xml.spelt(vertices, '<attvalue for="v{}" value="{}"/>')
    nodes = (
        f'<node id="n{i}" label="{xml.escaped(label)}"><attvalues>{values[i]}</attvalues></node>\n'
        for i, label in enumerate(labels)
    )

    tail, target, weight, layer = xml.edges(tables)
    sources = [f'<edge source="n{i}" ' for i in vertices.index]
    targets = [f'target="n{i}" id="' for i in vertices.index]
    ends = [
        f'"><attvalues><attvalue for="layer" value="{xml.escaped(name)}"/></attvalues></edge>\n'
        for name in tables.layers.index
    ]
    between = ['" weight="'], np.zeros(len(tail), int)
    edges = edge_text(
        (sources, tail), (targets, target), np.arange(len(tail)), between, weight, ([*ends, '"/>\n'], layer)
    )
    xml.save(path, head, nodes, ["</nodes>\n<edges>\n"], edges, ["</edges>\n</graph>\n</gexf>\n"])
