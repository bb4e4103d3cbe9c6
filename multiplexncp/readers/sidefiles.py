"""The files that label nodes and layers (CoMuNe, muxViz), and the muxViz configs that list them."""

import re
from pathlib import Path

import pandas as pd

from .collector import Collector, typed
from .columns import plain
from .layout import EXTENDED
from .table import read_text
from .text import COMMENT, DELIMITERS, TextFile, bad_row, rows, split, to_number

RENAMED = {"name": "label", "long": "longitude", "lon": "longitude", "lng": "longitude", "lat": "latitude"}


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


def read_labels(path: Path, encoding: str | None) -> pd.DataFrame:
    """A table indexed by its first column, the id. A ``label`` column gives names; the rest are attributes."""
    lines = [(n, line) for n, line in TextFile(path, encoding).lines() if not line.lstrip().startswith(COMMENT)]
    for k, (_, line) in enumerate(lines[:20]):  # skip any title
        if re.match(r"\W*((node|layer)\W?_?(id|label)|id)\b", line, re.IGNORECASE):
            lines = lines[k:]
            break
    if not lines:
        raise ValueError(f"{path} is empty. Give it a row for each id, or remove it.")
    delimiter = next((d for d in DELIMITERS if len(split(lines[0][1], d)) > 1), None)
    found = list(rows(path, lines, delimiter))
    if to_number(found[0][1][0]) is None:
        header = [
            re.sub(r"^(node|layer)(?=[A-Z_]|(?i:label|lat|long?)$)_?(.)", lambda m: m[2].lower(), name)
            for name in found.pop(0)[1]
        ]
        header = [
            RENAMED.get(plain(name), plain(name) if plain(name) in ("label", *RENAMED.values()) else name)
            for name in header
        ]
        header = ["name" if name == "label" and "label" in header[1:i] else name for i, name in enumerate(header)]
    else:
        header = ["id", "label"]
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
        if fields[0] in seen:
            raise bad_row(path, number, f"the id {fields[0]!r} is listed twice. Keep one row for it.")
        seen.add(fields[0])
        records.append(fields + [""] * (len(header) - len(fields)))
    columns = {name: [record[i] for record in records] for i, name in enumerate(header) if i}
    values = {name: column if name == "label" else typed(column) for name, column in columns.items()}
    return pd.DataFrame(values, index=[record[0] for record in records])


def is_config(file: TextFile) -> bool:
    """Whether the lines read ``edge file;layer;layout file``."""
    found = [split(line, ";") for _, line in file.head if not line.lstrip().startswith(COMMENT)]
    shaped = bool(found) and all(2 <= len(fields) <= 3 and re.search(r"\.[A-Za-z]+$", fields[0]) for fields in found)
    return shaped and ("config" in file.path.name.lower() or _locate(file.path, found[0][0]) is not None)


def read_config(file: TextFile, edges: Collector) -> tuple[Path | None, Path | None]:
    """Add the edges that a muxViz config lists, and return its files of node and layer labels."""

    def locate(line: int, name: str) -> Path:
        if found := _locate(file.path, name):
            return found
        raise FileNotFoundError(f"{file.path}, line {line}: cannot find {name}. Put it beside the config file.")

    nodes = layers = None
    entries = [(n, split(line, ";")) for n, line in file.lines() if not line.lstrip().startswith(COMMENT)]
    for line, (edge_file, second, *layout) in entries:
        listed = TextFile(locate(line, edge_file), file.encoding)
        if len(entries) == 1 and (second.lower().endswith(".txt") or _locate(file.path, second)):
            layers = locate(line, second)
            read_text(listed, edges, EXTENDED)
        elif listed.head:
            read_text(listed, edges, ["source", "target", "weight"], second)
        nodes = locate(line, layout[0]) if layout and not nodes else nodes
    return nodes, layers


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
