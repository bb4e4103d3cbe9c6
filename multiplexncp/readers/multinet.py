"""The ``.mpx`` files of the multinet library."""

import re

import pandas as pd

from ..networks.network import MultilayerNetwork
from .collector import Collector, typed
from .text import TextFile, bad_row, split

SECTIONS = "VERSION|TYPE|LAYERS|ACTORS|VERTICES|NODES|EDGES|(?:ACTOR|VERTEX|NODE|EDGE) ATTRIBUTES"
HEADING = rf"\s*#\s*({SECTIONS})(?:\s+(multiplex|multilayer|[\d.]+))?[\s,]*"


def is_multinet(file: TextFile) -> bool:
    headings = [line for _, line in file.head if re.fullmatch(HEADING, line) and not line.startswith("# ")]
    return bool(re.search(r"\.mpx(\.gz)?$", file.path.name, re.IGNORECASE)) or len(headings) > 1


def read_multinet(file: TextFile, directed: bool | None) -> MultilayerNetwork:
    sections: dict[str, list[tuple[int, list[str]]]] = {"EDGES": []}
    current = sections["EDGES"]
    for number, line in file.lines():
        if heading := re.fullmatch(HEADING, line, re.IGNORECASE):
            current = sections.setdefault(heading[1].upper(), [])
            current += [(number, [heading[2]])] if heading[2] else []
        elif not line.lstrip().startswith(("--", "# ")) and (fields := split(line, ",")):
            current.append((number, fields))

    def listed(*names: str) -> list[list[str]]:
        return [fields for name in names for _, fields in sections.get(name, [])]

    general = any(fields[0].lower() == "multilayer" for fields in listed("TYPE"))
    arcs, layers = set(), {}
    for fields in listed("LAYERS"):
        names = [field for field in fields[:2] if field.upper() not in ("DIRECTED", "UNDIRECTED")]
        layers.update(dict.fromkeys(names))
        if names and "DIRECTED" in (field.upper() for field in fields):
            arcs |= {(names[0], names[-1]), (names[-1], names[0])}

    edges, width, attributes = Collector(file.path), 4 if general else 3, listed("EDGE ATTRIBUTES")
    for number, fields in sections["EDGES"]:
        if len(fields) < width:
            shape = "actor,layer,actor,layer" if general else "actor,actor,layer"
            raise bad_row(file.path, number, f"an edge needs the fields {shape}, but has {len(fields)}.")
        source, layer, target, target_layer = fields[:4] if general else (fields[0], fields[2], fields[1], fields[2])
        # The values of the layer's own attributes come first, then those of all layers.
        names = [each[-2] for each in attributes if len(each) > 2 and (each[0], each[-3]) == (layer, target_layer)]
        names += [each[0] for each in attributes if len(each) <= 2]
        weight = dict(zip((name.lower() for name in names), fields[width:])).get("weight", "")
        edges.add(number, source, layer, target, target_layer, weight, (layer, target_layer) in arcs)
    for fields in listed("VERTICES", "NODES"):
        if len(fields) > 1:
            edges.declare(fields[0], fields[1])

    actors = {fields[0]: fields[1:] for fields in listed("ACTORS")}
    nodes = pd.DataFrame(index=list(actors))
    for i, (name, *kind) in enumerate(listed("ACTOR ATTRIBUTES")):
        values = ["".join(fields[i : i + 1]) for fields in actors.values()]
        nodes[name] = values if kind and kind[0].upper() in ("STRING", "TEXT") else typed(values)
    return edges.network(directed, nodes, pd.DataFrame(index=list(layers)))
