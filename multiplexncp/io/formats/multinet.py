"""The ``.mpx`` files of the multinet library."""

import re
from collections import defaultdict

from ..collector import Collector
from ..graph import Link, add_links, find_roles
from ..text.fields import split, tidy, typed
from ..text.file import TextFile

TEXT = ("STRING", "TEXT")
SECTIONS = "VERSION|TYPE|LAYERS|ACTORS|VERTICES|NODES|EDGES|(?:ACTOR|VERTEX|NODE|EDGE) ATTRIBUTES"
HEADING = rf"\s*#\s*({SECTIONS})((?:\s+(?:multiplex|multilayer|[\d.]+))?)[\s,]*$"


def recognises(file: TextFile) -> bool:
    """Whether the file has multinet's extension or its headings."""
    headings = [line for _, line in file.head if re.match(HEADING, line) and not line.startswith("# ")]
    return file.name.endswith(".mpx") or len(headings) > 1


def read(file: TextFile, edges: Collector) -> None:
    listed = defaultdict(list)
    edge_rows = []
    for first, name, rest, lines in file.sections(HEADING):
        for number, line in [(first, rest), *lines]:
            if not line.lstrip().startswith(("--", "# ")) and (fields := split(line, ",")):
                if name in ("", "edges"):
                    edge_rows.append((number, fields))
                listed[name].append(fields)

    arcs = set()
    layers = []
    for fields in listed["layers"]:
        names = [field for field in fields[:2] if field.upper() not in ("DIRECTED", "UNDIRECTED")]
        layers += names
        if "DIRECTED" in map(str.upper, fields):
            arcs.add(frozenset(names))
    general = any(fields[0].lower() == "multilayer" for fields in listed["type"])
    places = (0, 1, 2, 3) if general else (0, 2, 1, 2)
    latest = {}
    for number, fields in edge_rows:
        if len(fields) <= places[3]:
            shape = "actor,layer,actor,layer" if general else "actor,actor,layer"
            raise edges.error(number, f"an edge needs the fields {shape}, but has {len(fields)}.")
        source, layer, target, target_layer = (tidy(fields[i]) for i in places)
        values = _numbers(edges, number, fields[places[3] + 1 :], {layer, target_layer}, listed["edge attributes"])
        arc = {layer, target_layer} in arcs
        ends = (source, layer), (target, target_layer)
        key = ends if arc or edges.directed else frozenset(ends)
        if values or key not in latest:  # multinet has no repeated edges: the last weight wins
            latest[key] = Link(source, target, arc, {"layer": layer, "target_layer": target_layer} | values, number)
    links = list(latest.values())
    add_links(edges, links, find_roles(edges, links))
    edges.declare(fields[:2] for fields in listed["vertices"] + listed["nodes"] if len(fields) > 1)

    actors = {fields[0]: fields[1:] for fields in listed["actors"]}
    columns = {}
    for i, fields in enumerate(listed["actor attributes"]):
        texts = ["".join(own[i : i + 1]) for own in actors.values()]
        columns[fields[0]] = texts if fields[-1].upper() in TEXT else typed(texts)
    edges.nodes.list_ids(actors, columns)
    edges.layers.list_ids(dict.fromkeys(layers))


def _numbers(edges: Collector, line: int, values: list[str], layers: set[str], declared: list[list[str]]) -> dict:
    """An edge's values that could be weights, by name. Those of its layers' own attributes come before the others."""
    own = [each[-2:] for each in declared if len(each) > 2 and {each[0], each[-3]} == layers]
    own += [each for each in declared if len(each) <= 2]
    if len(values) > len(own):
        fact = "a value is not used, since #EDGE ATTRIBUTES does not declare it."
        edges.note(fact, "Add weight,NUMERIC there.", line)
    wanted = str(edges.named.get("weight", "weight")).lower()
    kinds = {each[0].lower(): each[-1].upper() for each in own}
    return {name: value for name, value in zip(kinds, values) if kinds[name] not in TEXT or name == wanted}
