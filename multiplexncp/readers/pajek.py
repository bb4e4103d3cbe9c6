"""Pajek files with several relations, and Infomap's multilayer files, which grew out of them."""

import re

import pandas as pd

from ..support import checks
from .collector import Collector, typed
from .keys import Listing
from .text import COMMENT, MAX_VERTICES, TextFile, bad_row, split, to_number

# Where an Infomap row has its source, layer, target and target layer; the weight comes last.
INFOMAP = {"intra": (1, 0, 2, 0), "inter": (1, 0, 1, 2), "multilayer": (1, 0, 3, 2), "multiplex": (1, 0, 3, 2)}
LINKS = {"arcs", "edges", "links", "arcslist", "edgeslist", "matrix"}
SKIPPED = {"network", "permutation", "cluster", "hierarchy"}
STYLES = {"c", "w", "p", "s", "a", "l", "lp", "lr", "lc", "la", "fos", "font", "ap", "h1", "h2"}


def is_pajek(file: TextFile) -> bool:
    """Whether one of the first lines, comments aside, opens a section."""
    sections = "|".join([*INFOMAP, *LINKS, "vertices", "network"])
    lines = [line for _, line in file.head if not line.lstrip().startswith(COMMENT)]
    return any(re.match(rf"\s*\*({sections})\b", line, re.IGNORECASE) for line in lines[:20])


def read_pajek(file: TextFile, edges: Collector) -> None:
    """Add the first network of a Pajek or Infomap file."""
    reader = _Reader(edges)
    for number, line in file.lines():
        fields = _fields(line, reader.section == "vertices")
        if not fields or line.lstrip().startswith(COMMENT):
            continue
        if not line.lstrip().startswith("*"):
            reader.row(number, fields)
        elif fields[0].lower() == "*network" and edges.weights:
            checks.warn(f"{file.path}, line {number}: a second network begins. Only the first was read.")
            break
        else:
            name, colon, relation = fields[0][1:].lower().partition(":")
            reader.heading(number, name, [colon + relation] * bool(colon) + fields[1:])
    reader.finish()


def _fields(line: str, vertex: bool) -> list[str]:
    """The fields of a line, less any remark at its end. A vertex's label may hold quotes, as it may in Infomap."""
    nested = vertex and re.fullmatch(r'\s*(\S+)\s+"(.*".*)"((?:\s+[^"]*)?)', line)
    if nested and '""' not in nested[2].rstrip('"') and not re.search(r'"\s+(-?[\d.]+\s|\w+ \w+ "|[#%])', nested[2]):
        return [nested[1], nested[2].replace('\\"', '"'), *nested[3].split()]
    if "#" in line or "%" in line:
        remark = r'"[^"]*"|(\s[#%](?:\s.*|$))' if vertex else r'"[^"]*"|(\s[#%].*)'
        line = re.sub(remark, lambda found: "" if found[1] else found[0], line)
    return split(line, None)


class _Reader:
    def __init__(self, edges: Collector) -> None:
        self.path, self.edges = edges.path, edges
        self.section, self.relation, self.infomap = "", "1", False
        self.declared = self.first_mode = 0  # vertices in all, and of the first kind in a two-mode network
        self.matrices = self.entries = 0  # how many have begun, and how far the last has come
        self.vertices: dict[str, list[str]] = {}
        self.ids: dict[str, str | None] = {}  # by label; None where vertices share one
        self.relations: dict[str, str] = {}
        self.attributes: dict[str, list[str]] = {}
        self.values: list[str] = []

    def heading(self, number: int, name: str, rest: list[str]) -> None:
        if name == "vertices" and self.section in ("partition", "vector", *SKIPPED - {"network"}):
            return
        if name not in {*INFOMAP, *LINKS, *SKIPPED, "vertices", "partition", "vector"}:
            raise bad_row(
                self.path,
                number,
                f"the section *{name} is not one that can be read. Export the network as arcs, edges or intra links.",
            )
        self.end_matrix()
        self.section, self.entries = name, 0
        self.matrices += name == "matrix"
        self.infomap |= name in INFOMAP or name == "links"
        if name == "vertices" and rest:
            if not rest[0].isdecimal() or len(rest[0]) > 18 or int(rest[0]) > MAX_VERTICES:
                raise bad_row(
                    self.path,
                    number,
                    f"*Vertices needs a count within the limit of {MAX_VERTICES:,}, not {rest[0][:30]!r}.",
                )
            self.declared = int(rest[0])
            self.first_mode = int(rest[1]) if re.fullmatch(r"\d{1,9}", "".join(rest[1:2])) else 0
        elif name in ("partition", "vector"):
            self.values = self.attributes[re.sub(r"\.(clu|vec)$", "", " ".join(rest)) or name] = []
        elif name in LINKS:
            relation = re.match(r":\s*(\d+)\s*(.*)", " ".join(rest))
            self.relation = relation[1] if relation else str(self.matrices) if name == "matrix" else "1"
            if relation and relation[2]:
                self.relations[relation[1]] = relation[2]

    def row(self, number: int, fields: list[str]) -> None:
        if self.section == "vertices":
            if self.vertices.setdefault(fields[0], fields[1:]) != fields[1:]:
                raise bad_row(self.path, number, f"the vertex {fields[0]} is listed twice. Keep one row for it.")
            for label in fields[1:2]:
                self.ids[label] = None if label in self.ids else fields[0]
        elif self.section in ("partition", "vector"):
            self.values += fields
        elif self.section in INFOMAP:
            needed = max(INFOMAP[self.section]) + 1
            if not needed <= len(fields) <= needed + 1:
                raise bad_row(
                    self.path,
                    number,
                    f"a row of *{self.section} needs {needed} fields and a weight, but has {len(fields)}.",
                )
            source, layer, target, target_layer = (fields[i] for i in INFOMAP[self.section])
            source, target = self.vertex(number, source), self.vertex(number, target)
            self.edges.add(number, source, layer, target, target_layer, "".join(fields[needed:]))
        elif self.section in LINKS:
            self.links(number, fields)

    def links(self, number: int, fields: list[str]) -> None:
        prefixed = re.fullmatch(r"(\d+):(.*)", fields[0])
        relation, fields = (
            (prefixed[1], [*filter(None, [prefixed[2]]), *fields[1:]]) if prefixed else (self.relation, fields)
        )
        if self.section == "matrix":
            found = self.matrix_entries(number, fields)
        elif self.section.endswith("list"):  # Pajek ignores a minus sign here
            source, *targets = (re.sub(r"^-(?=\d+$)", "", field) for field in fields or [""])
            found = [(source, target, "1") for target in targets]
        else:
            source, target, weight = [*fields, "", "", ""][:3]
            found = [(source, target, "" if weight.lower() in STYLES or weight.startswith("[") else weight)]
            if any(re.match(r"\[\d", field) for field in fields[2:]):
                message = "times in brackets are not used. To keep them apart, make each a relation."
                self.edges.warn_once("times", f"{self.path}, line {number}: {message}")
            if {"l", "label", "layer"} & set(fields[2:]):
                message = "an edge's label or layer is not used. To keep layers apart, make each a relation."
                self.edges.warn_once("labels", f"{self.path}, line {number}: {message}")
        arc = self.section in ("arcs", "arcslist") or (self.section == "matrix" and not self.first_mode)
        for source, target, weight in found:
            source, target = self.vertex(number, source), self.vertex(number, target)
            self.edges.add(number, source, relation, target, relation, weight, arc)

    def vertex(self, number: int, end: str) -> str:
        """The id of a vertex that is given by its id or its label."""
        counted = end.isdecimal() and len(end) < 19 and int(end) <= self.declared
        if end in self.vertices or counted or not end:
            return end
        if by_label := self.ids.get(end):
            return by_label
        if end in self.ids:
            raise bad_row(self.path, number, f"several vertices are called {end!r}. Give the number of one.")
        if self.declared and not self.infomap:
            cause = f"{end!r} is not one of the {self.declared} vertices. Correct it, or the count."
            raise bad_row(self.path, number, cause)
        return end

    def matrix_entries(self, number: int, fields: list[str]) -> list[tuple[str, str, str]]:
        """The edges in a line of a matrix, whose rows may wrap. Two modes have one in rows and one in columns."""
        width = max(self.declared - self.first_mode, 0) or len(fields)
        if self.entries % width + len(fields) > width and len(fields) % width:
            raise bad_row(self.path, number, f"a row of the matrix needs {width} entries. Correct it, or the count.")
        places = (divmod(self.entries + k, width) for k in range(len(fields)))
        found = [
            (str(i + 1), str(self.first_mode + j + 1), cell) for (i, j), cell in zip(places, fields) if cell != "0"
        ]
        self.entries += len(fields)
        return found

    def end_matrix(self) -> None:
        needed = (self.first_mode or self.declared) * (self.declared - self.first_mode)
        if self.section == "matrix" and needed and self.entries != needed:
            raise ValueError(
                f"{self.path}: a matrix has {self.entries} entries, not {needed}. Correct it, or the count."
            )

    def finish(self) -> None:
        self.end_matrix()
        ids = list(self.vertices) or [str(i) for i in range(1, max(map(len, self.attributes.values()), default=0) + 1)]
        rows = [[*self.vertices.get(each, []), "", "", ""] for each in ids]
        nodes = pd.DataFrame(index=ids)
        spread = len({tuple(row[1:3]) for row in rows}) > 1  # NetworkX writes 0 0 where it has no positions
        if spread and not self.infomap and all(to_number(value) is not None for row in rows for value in row[1:3]):
            nodes["x"], nodes["y"] = (typed([row[i] for row in rows]) for i in (1, 2))
        for name, values in self.attributes.items():
            nodes[name] = pd.Series(typed(values), index=[str(i) for i in range(1, len(values) + 1)])
        if self.infomap and self.edges.directed is None:  # Infomap takes direction from a flag, not from the file
            ends = self.edges.ends
            links = set(zip(ends[0::4], ends[1::4], ends[2::4], ends[3::4]))
            directed = any(a != b and alpha == beta and (b, beta, a, alpha) in links for a, alpha, b, beta in links)
            checks.warn(
                f"{self.path} does not say whether its links are directed. "
                f"{'Some' if directed else 'None'} are listed "
                f"both ways, so directed={directed} was assumed. Pass directed= to confirm or correct that."
            )
            self.edges.directed = directed
        self.edges.nodes.listing = Listing(nodes, [row[0] for row in rows] if self.vertices else None)
        if self.relations:
            self.edges.layers.listing = Listing(pd.DataFrame(index=list(self.relations)), list(self.relations.values()))
