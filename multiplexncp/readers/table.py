"""Edge tables and matrices as text."""

import re
from ast import literal_eval
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

from ..support import checks
from .blocks import add_block
from .collector import Collector
from .columns import find_columns, unused_columns
from .layout import Columns, Layout, find_header, find_layout
from .matrices import add_grid, find_grid
from .text import COMMENT, DELIMITERS, Row, TextFile, bad_row, numbered, rows, split

ROLES = ["source", "layer", "target", "target_layer", "weight"]
REMARK = re.compile(r"\s*(#|%|//)(\s|$)")
WITH_DICT = re.compile(r"^([^{]+)([ \t,;|])(\{(?:'.*)?\})\s*$")


def read_text(file: TextFile, edges: Collector, columns: Columns, layer: str = "1") -> None:
    """Add the edges of a text table or matrix. ``layer`` is theirs if no column gives one."""
    readings = {d: [(n, fields) for n, line in file.head if (fields := split(line, d))] for d in DELIMITERS}
    edges.path = file.path
    if columns is None and file.suffix == ".sif" and not find_header(readings, None):
        _add_interactions(file, edges)
    elif not isinstance(columns, Sequence) and _has_dicts(file):
        _add_dicts(file, edges, columns, layer)
    elif columns is None and (grid := find_grid(readings)):
        add_grid(rows(file.path, file.lines(), grid.delimiter), grid, edges, layer)
    else:
        layout = find_layout(file.path, readings, columns, edges.one_layer, file.sample())
        _add_table(file, readings[layout.delimiter], layout, edges, layer)


def _add_interactions(file: TextFile, edges: Collector) -> None:
    """Cytoscape's SIF: a source, a kind of interaction, and any number of targets. Tabs let names hold spaces."""
    delimiter = "\t" if any("\t" in block for _, block in file.blocks()) else None
    lines = ((number, line) for number, line in file.lines() if not REMARK.match(line))
    for number, (source, *rest) in rows(file.path, lines, delimiter):
        if len(rest) == 1:
            raise bad_row(file.path, number, "the row has 2 fields. Give a source, an interaction and a target.")
        if re.fullmatch(r"(?i)interaction.?(type)?|type|relation(ship)?", "".join(rest[:1])) and not edges.weights:
            edges.warn_once("header", f"{file.path}, line {number} is read as an edge. If it is a header, delete it.")
        if len(rest) > 2 and re.fullmatch(r"\d*\.\d+", rest[-1]):
            cause = f"{rest[-1]} is read as a node. If it is a weight, give the order with columns=[...]."
            edges.warn_once("score", f"{file.path}, line {number}: {cause}")
        for target in filter(None, rest[1:]):
            edges.add(number, source, rest[0], target, "", "")


def _has_dicts(file: TextFile) -> bool:
    return bool(WITH_DICT.fullmatch(next((line for _, line in file.head if not line.startswith(COMMENT)), "")))


def _add_dicts(file: TextFile, edges: Collector, named: Mapping[str, Any] | None, layer: str) -> None:
    """What NetworkX's ``write_edgelist`` writes: two nodes and a dict, whose keys play the part of columns."""
    found = []
    for number, line in (each for each in file.lines() if not REMARK.match(each[1])):
        try:
            ends, delimiter, written = WITH_DICT.findall(line)[0]
            source, target = split(ends, delimiter.strip(" ") or None)
            data = {**literal_eval(re.sub(r"(?<=: )np\.\w+(?=\()", "", written))}  # np.float64(2.0) is (2.0)
        except (IndexError, ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            cause = "the row is not two nodes and a dict of plain values. Save nx.to_pandas_edgelist(graph) as CSV."
            raise bad_row(file.path, number, cause) from None
        found.append((number, [source, target], {k: str(v).strip() for k, v in data.items() if v is not None}))
    header = ["source", "target", *dict.fromkeys(name for *_, data in found for name in data)]
    table = [(number, pair + [data.get(name, "") for name in header[2:]]) for number, pair, data in found]
    places = find_columns(header, named, [fields for _, fields in table[:1000]], edges.one_layer)
    add_rows(table, Layout(None, places, len(header), 0, unused=unused_columns(header, places)), edges, layer)


def _add_table(file: TextFile, head: list[Row], layout: Layout, edges: Collector, layer: str) -> None:
    remarks = " ".join(line for n, line in file.head if n <= layout.skip and line.lstrip().startswith(COMMENT))
    unsaid = edges.directed is None and "direction" not in layout.places
    if unsaid and re.search(r"% asym\b|# Directed graph", remarks):  # as KONECT and SNAP write
        checks.warn(f"{file.path} is read as undirected, but a comment calls it directed. Pass directed=True if it is.")
    # Where labels such as #hashtag stand in later columns, a line may begin with one too.
    hashtags = any(re.match(r"#\w", field) for n, fields in head if n > layout.skip for field in fields[1:2])

    def data(first: int, block: str) -> Iterator[tuple[int, str]]:
        for number, line in numbered(first, block):
            if line.lstrip().startswith(COMMENT):
                like_edge = re.match(r"\s*[#%/]+\w", line) and len(split(line, layout.delimiter)) == layout.width
                if not (like_edge and hashtags):
                    if like_edge and number > layout.skip:
                        edges.warn_once(
                            "comment",
                            f"{file.path}, line {number} was skipped as a comment. "
                            "If it is an edge, quote its first label.",
                        )
                    continue
            if number > layout.skip:
                yield number, line if layout.delimiter else line.partition(" # ")[0]

    def lines() -> Iterator[tuple[int, str]]:
        for first, block in file.blocks():
            if first <= layout.skip:  # cut off the header, which would keep the block from the fast path
                first, block = (
                    layout.skip + 1,
                    "".join(block.split("\n", layout.skip + 1 - first)[layout.skip + 1 - first :]),
                )
            if not add_block(first, block, layout, edges, layer):
                yield from data(first, block)

    add_rows(rows(file.path, lines(), layout.delimiter), layout, edges, layer)


def add_rows(found: Iterable[Row], layout: Layout, edges: Collector, layer: str) -> None:
    """Add an edge for each row. ``layer`` is theirs if no column gives one."""
    edges.unused = layout.unused
    edges.weighted |= layout.header is not None and "weight" in layout.places
    direction = layout.places.get("direction")
    # Each row is padded with empty fields and then the default layer, so that every role has a place.
    pick = itemgetter(*(layout.places.get(role, -1 if role == "layer" else -2) for role in ROLES))
    padding = [""] * (layout.width + 1) + [layer]
    for line, fields in found:
        if fields == layout.header:  # again, as where files were joined
            continue
        if len(fields) > layout.width:
            cause = (
                f"the row has {len(fields)} fields, not {layout.width}. "
                "Quote any label or number that holds the separator."
            )
            raise bad_row(edges.path, line, cause)
        padded = fields + padding
        source, own_layer, target, target_layer, weight = pick(padded)
        arc = direction is not None and edges.is_arc(line, padded[direction])
        edges.add(line, source, own_layer, target, target_layer, weight, arc)
