"""The files that label nodes and layers (CoMuNe, muxViz), and the muxViz configs that list them."""

import filecmp
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ..support import checks
from .collector import Collector, typed
from .columns import plain
from .guess import EXTENDED
from .keys import Listing
from .table import read_text
from .text import COMMENT, DELIMITERS, Row, TextFile, bad_row, rows, split, stem, to_number

RENAMED = {"name": "label", "long": "longitude", "lon": "longitude", "lng": "longitude", "lat": "latitude"}
IDS = ["id", "index", "node", "layer", "vertex", "actor"]  # names of the column that edges refer to


def beside(path: Path, *kinds: str) -> Path | None:
    """For ``X.edges`` or ``X_multiplex.edges``, the file ``X_<kind>.txt`` in the same folder, if there is one."""
    stem = re.fullmatch(r"(.*?)(_multiplex)?\.edges(\.gz)?", path.name, re.IGNORECASE)
    if not stem:
        return None
    present = {each.name.casefold(): each for each in path.parent.iterdir()}
    names = (
        f"{start}_{kind}.txt{end}".casefold()
        for start in (stem[1] + (stem[2] or ""), stem[1])
        for kind in kinds
        for end in ("", ".gz")
    )
    return next((present[name] for name in names if name in present), None)


def attach(edges: Collector, files: list[Path | None], encoding: str | None) -> None:
    """Give the nodes and the layers the labels and attributes in these two files, where there is one."""
    for keys, path in zip((edges.nodes, edges.layers), files):
        if path:
            keys.listing = _read_labels(path, encoding)


def _table_lines(path: Path, encoding: str | None) -> list[tuple[int, str]]:
    """The lines from the header on, less comments. The header itself may be one."""
    every = list(TextFile(path, encoding).lines())
    lines = [(n, line) for n, line in every if not line.lstrip().startswith(COMMENT)]
    if not lines:
        raise ValueError(f"{path} is empty. Give it a row for each id, or remove it.")
    for k, (_, line) in enumerate(lines[:20]):  # skip any title
        if re.match(r"\W*((node|layer)\W?_?(id|label)|id)\b", line, re.IGNORECASE):
            return lines[k:]
    delimiter = _delimiter(lines[0][1])
    first = split(lines[0][1], delimiter)
    if {*IDS, "label"} & set(_header(first)):
        return lines
    for number, line in reversed([each for each in every if each[0] < lines[0][0]]):
        bare = line.lstrip("#%/ \t")
        names = _header(split(bare, delimiter))
        known = [name in (*IDS, "label") for name in names]
        if any(known) and (len(names) == len(first) or all(known) or (delimiter and len(names) > len(first))):
            return [(number, bare), *lines]
    return lines


def _delimiter(line: str) -> str | None:
    return next((d for d in DELIMITERS if len(split(line, d)) > 1), None)


def _header(fields: list[str]) -> list[str]:
    """The names of the columns, with ours in place of nodeID, nodeLabel, lat and the like."""
    prefix = r"^(node|layer)(?=[A-Z_]|(?i: ?(id|label|name)|lat|long?)$)[_ ]?(?P<first>.)"
    header = [re.sub(prefix, lambda found: found["first"].lower(), name) for name in fields]
    usual = ("label", *RENAMED.values())
    header = [RENAMED.get(plain(name), plain(name) if plain(name) in usual else name) for name in header]
    ids = {"nodeid": "id", "layerid": "id", "nodelabel": "label", "layerlabel": "label"} | {name: name for name in IDS}
    return [ids.get(plain(name), name) for name in header]


def _read_labels(path: Path, encoding: str | None) -> Listing:
    """A table whose column ``id`` (or else the first) is what edges refer to. A ``label`` column gives names."""
    lines = _table_lines(path, encoding)
    delimiter = _delimiter(lines[0][1])
    found = list(rows(path, lines, delimiter))
    if to_number(found[0][1][0]) is None:
        written = found.pop(0)[1]
        header = _header(written)
        key = header.index("id") if "id" in header and header[0] not in IDS else 0
        named = [i for i, name in enumerate(header) if name == "label" and i != key]
        header = [written[i] if name in IDS else name for i, name in enumerate(header)]
        header = ["name" if i in named[1:] else name for i, name in enumerate(header)]
    elif all(re.match(r"-?\d+\.\d+$|[\[(]|array\(", "".join(fields[1:2])) for _, fields in found):
        raise ValueError(f"{path} has no header, and its second column holds no labels. Add one, such as id,x,y.")
    else:
        header, key = ["id", "label"], 0
    records, seen = [], set()
    for number, fields in found:
        extra = len(fields) - len(header)
        if extra > 0 and "label" in header and delimiter is None:  # the label holds spaces
            at = header.index("label")
            fields[at : at + extra + 1] = [" ".join(fields[at : at + extra + 1])]
        elif extra > 0:
            raise bad_row(
                path,
                number,
                f"the row has {len(fields)} fields, not {len(header)}. Quote any value that holds the separator.",
            )
        fields += [""] * (len(header) - len(fields))
        if fields[key] in seen:
            raise bad_row(path, number, f"the id {fields[key]!r} is listed twice. Keep one row for it.")
        seen.add(fields[key])
        records.append(fields)
    columns = {name: [record[i] for record in records] for i, name in enumerate(header) if i != key and name}
    labels = columns.pop("label", None)
    values = {name: typed(column) for name, column in columns.items()}
    return Listing(pd.DataFrame(values, index=[record[key] for record in records]), labels)


def is_config(file: TextFile) -> bool:
    """Whether the lines read ``edge file;layer;layout file``."""
    found = [fields for _, fields in _entries(file, file.head)]
    shaped = bool(found) and all(len(fields) <= 3 and re.search(r"\.[A-Za-z]+$", fields[0]) for fields in found)
    return shaped and ("config" in file.path.name.lower() or _locate(file.path, found[0][0]) is not None)


def _entries(file: TextFile, lines: Iterable[tuple[int, str]]) -> list[Row]:
    """The fields of a config's lines. One that is called a config may have a title, or tabs or commas."""
    kept = [(n, line) for n, line in lines if not line.lstrip().startswith(COMMENT) and line.strip(";,\t -=")]
    called = "config" in file.path.name.lower()
    for delimiter in ";\t," if called else ";":
        found = [(n, split(line, delimiter) or [""]) for n, line in kept]
        start = next((k for k, (_, fields) in enumerate(found[:5]) if called and _locate(file.path, fields[0])), None)
        if (start is not None or delimiter == ";") and all(delimiter in line for _, line in kept[start:1000]):
            titled = not any(re.search(r"\.[A-Za-z]+$", fields[0]) for _, fields in found[: start or 0])
            return found[start:] if titled else found
    return []


def read_config(file: TextFile, edges: Collector) -> list[Path | None]:
    """Add the edges that a muxViz config lists, and return its files of node and layer labels."""

    def locate(line: int, name: str) -> Path:
        if found := _locate(file.path, name):
            return found
        raise FileNotFoundError(f"{file.path}, line {line}: cannot find {name}. Put it beside the config file.")

    nodes = layers = None
    entries = [(n, [*fields, "", ""]) for n, fields in _entries(file, file.lines())]
    names = []
    for line, (edge_file, second, layout, *_) in entries:
        listed = TextFile(locate(line, edge_file), file.encoding)
        if listed.head and re.search(r"\bnodeLabel\b", listed.head[0][1]):
            raise bad_row(file.path, line, f"{edge_file} lists nodes. Give the edge file first, and the layout last.")
        if len(entries) == 1 and (second.lower().endswith(".txt") or _locate(file.path, second)):
            layers = locate(line, second)
            read_text(listed, edges, EXTENDED)
        elif listed.head:
            name = second or stem(listed.path)
            if name in names and second:
                checks.warn(f"{file.path}, line {line}: {name!r} is named again, and is one layer. Rename it if not.")
            names.append(f"{name} (line {line})" if name in names and not second else name)
            read_text(listed, edges, ["source", "target", "weight"], names[-1])
        if layout and not nodes:
            nodes = locate(line, layout)
        elif layout and nodes and (other := _locate(file.path, layout)) and not filecmp.cmp(nodes, other, False):
            message = f"only the first layout file is used, not {layout}. Give a node the same id in every layer."
            edges.warn_once("layouts", f"{file.path}, line {line}: {message}")
    return [nodes, layers]


def _locate(config: Path, name: str) -> Path | None:
    """muxViz writes paths from its own folder, which is some way above the config's."""
    given = Path(name.replace("\\", "/"))
    places = [
        config.parent / given,
        *(folder / given for folder in config.resolve().parents),
        config.parent / given.name,
        given,
    ]
    return next((place for place in places if len(name) < 250 and place.is_file()), None)
