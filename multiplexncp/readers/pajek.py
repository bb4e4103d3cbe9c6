"""Pajek files with several relations, and Infomap's multilayer files, which grew out of them."""

import re

import pandas as pd

from ..networks.network import MultilayerNetwork
from ..support import checks
from .collector import Collector, typed
from .text import COMMENT, TextFile, bad_row, split, to_number

MAX_VERTICES = 10**8
# Where an Infomap row has its source, layer, target and target layer; the weight comes last.
INFOMAP = {"intra": (1, 0, 2, 0), "inter": (1, 0, 1, 2), "multilayer": (1, 0, 3, 2), "multiplex": (1, 0, 3, 2)}
LINKS = {"arcs", "edges", "links", "arcslist", "edgeslist", "matrix"}
SKIPPED = {"network", "permutation", "cluster", "hierarchy"}
STYLES = {"c", "w", "p", "s", "a", "l", "lp", "lr", "lc", "la", "fos", "font", "ap", "h1", "h2"}


def is_pajek(file: TextFile) -> bool:
    sections = "|".join([*INFOMAP, *LINKS, "vertices", "network"])
    return any(re.match(rf"\s*\*({sections})\b", line, re.IGNORECASE) for _, line in file.head[:20])


def read_pajek(file: TextFile, directed: bool | None) -> MultilayerNetwork:
    reader = _Reader(file)
    for number, line in file.lines():
        fields = split(line, None)
        if not fields or line.lstrip().startswith(COMMENT):
            continue
        if not line.lstrip().startswith("*"):
            reader.row(number, fields)
        elif fields[0].lower() == "*network" and reader.edges.weights:
            checks.warn(f"{file.path}, line {number}: a second network begins. Only the first was read.")
            break
        else:
            reader.heading(number, fields[0][1:].lower(), fields[1:])
    return reader.network(directed)


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self.path, self.edges = file.path, Collector(file.path)
        self.section, self.relation, self.declared, self.matrix_row, self.infomap = "", "1", 0, 0, False
        self.vertices: dict[str, list[str]] = {}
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
        self.section, self.matrix_row = name, 0
        self.infomap |= name in INFOMAP or name == "links"
        if name == "vertices" and rest:
            if not rest[0].isdecimal() or len(rest[0]) > 18 or int(rest[0]) > MAX_VERTICES:
                raise bad_row(
                    self.path,
                    number,
                    f"*Vertices needs a count within the limit of {MAX_VERTICES:,}, not {rest[0][:30]!r}.",
                )
            self.declared = int(rest[0])
        elif name in ("partition", "vector"):
            self.values = self.attributes[re.sub(r"\.(clu|vec)$", "", " ".join(rest)) or name] = []
        elif name in LINKS:
            relation = re.match(r":\s*(\d+)\s*(.*)", " ".join(rest))
            self.relation = relation[1] if relation else "1"
            if relation and relation[2]:
                self.relations[relation[1]] = relation[2]

    def row(self, number: int, fields: list[str]) -> None:
        if self.section == "vertices":
            self.vertices[fields[0]] = fields[1:]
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
            self.edges.add(number, source, layer, target, target_layer, "".join(fields[needed:]))
        elif self.section in LINKS:
            self.links(number, fields)

    def links(self, number: int, fields: list[str]) -> None:
        prefixed = re.fullmatch(r"(\d+):(.*)", fields[0])
        relation, fields = (
            (prefixed[1], [*filter(None, [prefixed[2]]), *fields[1:]]) if prefixed else (self.relation, fields)
        )
        if self.section == "matrix":
            self.matrix_row += 1
            found = [
                (str(self.matrix_row), str(i), weight) for i, weight in enumerate(fields, 1) if to_number(weight) != 0
            ]
        elif self.section.endswith("list"):
            found = [(fields[0], target, "1") for target in fields[1:]]
        else:
            source, target, weight = [*fields, "", "", ""][:3]
            found = [(source, target, "" if weight.lower() in STYLES or weight.startswith("[") else weight)]
        for source, target, weight in found:
            for end in (source, target):
                known = end in self.vertices or not self.declared or self.infomap or not end
                if not known and not (end.isdecimal() and len(end) < 19 and int(end) <= self.declared):
                    raise bad_row(
                        self.path,
                        number,
                        f"{end!r} is not one of the {self.declared} vertices. Correct it, or the count.",
                    )
            self.edges.add(
                number, source, relation, target, relation, weight, self.section in ("arcs", "arcslist", "matrix")
            )

    def network(self, directed: bool | None) -> MultilayerNetwork:
        ids = list(self.vertices) or [str(i) for i in range(1, max(map(len, self.attributes.values()), default=0) + 1)]
        rows = [[*self.vertices.get(each, []), "", "", ""] for each in ids]
        nodes = pd.DataFrame({"label": [row[0] for row in rows]} if self.vertices else {}, index=ids)
        if rows and not self.infomap and all(to_number(value) is not None for row in rows for value in row[1:3]):
            nodes["x"], nodes["y"] = (typed([row[i] for row in rows]) for i in (1, 2))
        for name, values in self.attributes.items():
            nodes[name] = pd.Series(typed(values), index=[str(i) for i in range(1, len(values) + 1)])
        if self.infomap and directed is None:  # Infomap takes direction from a flag, not from the file
            ends = self.edges.ends
            links = set(zip(ends[0::4], ends[1::4], ends[2::4], ends[3::4]))
            directed = any(a != b and alpha == beta and (b, beta, a, alpha) in links for a, alpha, b, beta in links)
            checks.warn(
                f"{self.path} does not say whether its links are directed. "
                f"{'Some' if directed else 'None'} are listed "
                f"both ways, so directed={directed} was assumed. Pass directed= to confirm or correct that."
            )
        layers = pd.DataFrame({"label": self.relations}) if self.relations else None
        return self.edges.network(directed, nodes, layers)
