"""The configs of muxViz, whose lines read ``edge file;layer;layout file``."""

import filecmp
import re
from collections.abc import Iterable
from pathlib import Path

from ..collector import ROLES, Collector
from ..text.fields import HEAD, Line, Row, is_comment, located, split
from ..text.file import TextFile, stem
from . import edge_table, side_tables

FILE_NAME = re.compile(r".*\.[A-Za-z]+$")


def recognises(file: TextFile) -> object:
    found = [fields for _, fields in _entries(file, file.head)]
    is_shaped = found and all(len(fields) <= 3 and FILE_NAME.match(fields[0]) for fields in found)
    return is_shaped and ("config" in file.name or _locate(file.path, found[0][0]))


def _entries(file: TextFile, lines: Iterable[Line]) -> list[Row]:
    """The fields of a config's lines. One that is called a config may have a title, or tabs or commas."""
    kept = [(n, line) for n, line in lines if not is_comment(line) and line.strip(";,\t -=")]
    called = "config" in file.name
    for delimiter in ";\t," if called else ";":
        found = [(n, split(line, delimiter) or [""]) for n, line in kept]
        start = next((k for k, (_, fields) in enumerate(found[:5]) if called and _locate(file.path, fields[0])), None)
        if (start is not None or delimiter == ";") and all(delimiter in line for _, line in kept[start:HEAD]):
            is_title = not any(FILE_NAME.match(fields[0]) for _, fields in found[: start or 0])
            return found[start:] if is_title else found
    return []


def read(file: TextFile, edges: Collector) -> None:
    """Add the edges that a config lists, with its files of node and layer labels."""

    def locate(name: str) -> Path:
        if found := _locate(file.path, name):
            return found
        raise FileNotFoundError(f"{located(file.path, line)}: cannot find {name}. Put it beside the config file.")

    nodes = layers = None
    entries = _entries(file, file.lines())
    names = []
    for line, fields in entries:
        edge_file, second, layout, *_ = fields + ["", ""]
        listed = TextFile(locate(edge_file), file.encoding)
        if re.match(r"\s*.*\bnodeLabel\b", listed.opening):
            raise edges.error(line, f"{edge_file} lists nodes. Give the edge file first, and the layout last.")
        if layout and not nodes:
            nodes = locate(layout)
        elif nodes and (other := _locate(file.path, layout)) and not filecmp.cmp(nodes, other, False):
            edges.note("only the first layout file is used.", "Give a node the same id in every layer.", line)
        name = second or stem(listed.path)
        edges.columns = ["source", "target", "weight"]
        names_a_file = second.lower().endswith(".txt") or _locate(file.path, second)
        if len(entries) == 1 and names_a_file:
            layers = locate(second)
            edges.columns = ROLES
        elif name in names and second:
            edges.note(f"{name!r} is named again, and is one layer.", "Rename it if not.", line)
        elif name in names:
            name += f" (line {line})"
        names.append(name)
        if listed.head:
            edges.path = listed.path
            edge_table.read(listed, edges, name)
            edges.path = file.path
    side_tables.attach(edges, [nodes, layers], file.encoding)


def _locate(config: Path, name: str) -> Path | None:
    """muxViz writes paths from its own folder, which is some way above the config's."""
    given = Path(name.replace("\\", "/"))
    above = [folder / given for folder in [config.parent, *config.resolve().parents]]
    places = [*above, config.parent / given.name, given]
    return next((place for place in places if len(name) < 250 and place.is_file()), None)
