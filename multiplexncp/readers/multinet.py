"""The ``.mpx`` files of the multinet library."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..support import checks
from .collector import Collector, typed
from .keys import Listing
from .text import Row, TextFile, bad_row, split, tidy

SECTIONS = "VERSION|TYPE|LAYERS|ACTORS|VERTICES|NODES|EDGES|(?:ACTOR|VERTEX|NODE|EDGE) ATTRIBUTES"
HEADING = rf"\s*#\s*({SECTIONS})(?:\s+(multiplex|multilayer|[\d.]+))?[\s,]*"


def is_multinet(file: TextFile) -> bool:
    """Whether the file has multinet's extension or its headings."""
    headings = [line for _, line in file.head if re.fullmatch(HEADING, line) and not line.startswith("# ")]
    return bool(re.search(r"\.mpx(\.gz)?$", file.path.name, re.IGNORECASE)) or len(headings) > 1


def read_multinet(file: TextFile, edges: Collector, named: Mapping[str, Any]) -> None:
    """Add a multinet network. ``named`` may say which edge attribute is the weight."""
    sections: dict[str, list[Row]] = {"EDGES": []}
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

    attributes, weight_name = listed("EDGE ATTRIBUTES"), _weight_name(file, listed("EDGE ATTRIBUTES"), named)
    width, latest = 4 if general else 3, dict[Any, tuple[Any, ...]]()
    for number, fields in sections["EDGES"]:
        if len(fields) < width:
            shape = "actor,layer,actor,layer" if general else "actor,actor,layer"
            raise bad_row(file.path, number, f"an edge needs the fields {shape}, but has {len(fields)}.")
        source, layer, target, target_layer = fields[:4] if general else (fields[0], fields[2], fields[1], fields[2])
        # The values of the layers' own attributes come first, then those of all layers.
        names = [each[-2] for each in attributes if len(each) > 2 and {each[0], each[-3]} == {layer, target_layer}]
        names += [each[0] for each in attributes if len(each) <= 2]
        if len(fields) > width + len(names):
            message = "a value is not used, since #EDGE ATTRIBUTES does not declare it. Add weight,NUMERIC there."
            edges.warn_once("undeclared", f"{file.path}, line {number}: {message}")
        weight = dict(zip((name.lower() for name in names), fields[width:])).get(weight_name, "")
        arc, ends = (layer, target_layer) in arcs, ((tidy(source), layer), (tidy(target), target_layer))
        key = ends if arc or edges.directed else frozenset(ends)
        if weight or key not in latest:  # multinet has no repeated edges: the last weight wins
            latest[key] = number, source, layer, target, target_layer, weight, arc
    for row in latest.values():
        edges.add(*row)
    states = [fields for fields in listed("VERTICES", "NODES") if len(fields) > 1]
    edges.declare(edges.nodes.of([each[0] for each in states]), edges.layers.of([each[1] for each in states]))

    actors = {fields[0]: fields[1:] for fields in listed("ACTORS")}
    nodes = pd.DataFrame(index=list(actors))
    for i, (name, *kind) in enumerate(listed("ACTOR ATTRIBUTES")):
        values = ["".join(fields[i : i + 1]) for fields in actors.values()]
        nodes[name] = values if kind and kind[0].upper() in ("STRING", "TEXT") else typed(values)
    edges.nodes.listing, edges.layers.listing = Listing(nodes), Listing(pd.DataFrame(index=list(layers)))


def _weight_name(file: TextFile, attributes: list[list[str]], named: Mapping[str, Any]) -> str:
    """The edge attribute that is the weight, in lower case, with a warning of numbers that are left out."""
    declared = [(tuple(each[:-2]), each[-2:][0], each[-1].upper()) for each in attributes]
    names = [name for _, name, _ in declared]
    if "weight" in named:
        wanted = named["weight"]
        if wanted is not None and str(wanted).lower() not in map(str.lower, names):
            hint = checks.suggest(wanted, names) if names else "It declares none."
            raise ValueError(f"{file.path} has no edge attribute {wanted!r} to use as weight. {hint}")
        return str(wanted or "").lower()
    weighted = {layers for layers, name, _ in declared if name.lower() == "weight"}
    unused = [name for layers, name, kind in declared if kind not in ("STRING", "TEXT") and not {layers, ()} & weighted]
    if unused:
        checks.warn(
            f"{file.path}: the edge attributes {list(dict.fromkeys(unused))} are not used. "
            "If one holds weights, pass columns={'weight': ...}."
        )
    return "weight"
