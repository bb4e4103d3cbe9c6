"""One file for each layer: which files those are, and how their networks become one."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..networks.assembly import EmptyNetwork
from ..networks.network import MultilayerNetwork
from ..networks.order import natural_order
from ..support import checks
from ..support.display import first_few
from .collector import Collector
from .keys import Listing
from .text import stem

PAPERWORK = r"(?i)[.~].*|(readme|licen[cs]e|sha256sums)\b.*|thumbs\.db|desktop\.ini|__macosx"
SIDE_FILES = r"(.*[_. -])?(nodes|vertices|layers|layout|config)[_. -].*"
NOT_LAYERS = rf"(?i){SIDE_FILES}|.*\.(md|pdf|png|jpe?g|svg|html|docx?|py|r|m|ipynb|zip|bak|log)"


def layer_files(given: Any, side_files: list[Path]) -> dict[str, Path]:
    """The file of each layer, from a folder, a list of paths, or a dict of them by layer."""
    if isinstance(given, Mapping):
        files = {str(name): Path(path).expanduser() for name, path in given.items()}
    else:
        paths = _in_folder(given, side_files) if isinstance(given, Path) else [Path(p).expanduser() for p in given]
        names = [stem(path) for path in paths]
        if len(set(names)) < len(names):  # as in 2020/edges.csv and 2021/edges.csv
            names = [f"{path.absolute().parent.name}/{stem(path)}" for path in paths]
        files = dict(zip(names, paths))
        if len(files) < len(paths):
            twins = [path for name, path in zip(names, paths) if names.count(name) > 1]
            raise ValueError(f"{first_few(twins)} would give one layer. Keep one, or pass a dict of paths by layer.")
    if not files:
        raise ValueError(f"There are no files of edges in {given}. Give one for each layer.")
    return files


def _in_folder(folder: Path, side_files: list[Path]) -> list[Path]:
    used = {path.resolve() for path in side_files}
    present = [p for p in sorted(folder.iterdir()) if not re.fullmatch(PAPERWORK, p.name) and p.resolve() not in used]
    paths = [path for path in present if path.is_file() and not re.fullmatch(NOT_LAYERS, path.name)]
    if left := [path.name for path in present if path not in paths]:
        checks.warn(
            f"{folder}: {first_few(left)} gave no layer. Pass a list of paths to choose the files, "
            "and nodes= for a table of nodes."
        )
    return [paths[i] for i in natural_order([stem(path) for path in paths]) or range(len(paths))]


def read_several(files: dict[str, Path], read_one: Callable[[Path], MultilayerNetwork], edges: Collector) -> None:
    """Add the network of each file. Nodes are matched by label, since ids may differ from file to file."""
    parts = _read_all(files, read_one)
    if own := [files[name].name for name, net in parts.items() if net.n_layers > 1]:
        checks.warn(
            f"There are several layers in {first_few(own)}, so they keep their names, and those of one name are "
            "joined. For a layer a file, pass columns={'layer': None}."
        )
    order: list[Any] = []
    for name, net in parts.items():
        layers = net.index.layers if own and net.index.layers != ["1"] else [name]
        _add_network(net, layers, edges)
        order += layers
    if not own:
        edges.layers.listing = Listing(pd.DataFrame(index=order))
    if tables := [net.nodes for net in parts.values() if len(net.nodes.columns)]:
        edges.nodes.listing = Listing(pd.concat(tables).groupby(level=0, sort=False).first())


def _read_all(files: dict[str, Path], read_one: Callable[[Path], MultilayerNetwork]) -> dict[str, MultilayerNetwork]:
    """The networks that have edges. A warning that many files share is given once."""
    parts, said = {}, dict[str, list[str]]()
    for name, path in files.items():
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                parts[name] = read_one(path)
            except EmptyNetwork:
                checks.warn(f"{path} has no edges, and gives no layer. Check that the export worked.")
        for message in dict.fromkeys(str(each.message) for each in caught):
            said.setdefault(message.replace(str(path), ""), []).append(message)
    for first, *others in said.values():
        checks.warn(first + (f" The same goes for {len(others)} more of the files." if others else ""))
    return parts


def _add_network(net: MultilayerNetwork, layers: Iterable[Any], edges: Collector) -> None:
    entries, layer_of = net.supra_adjacency().tocoo(), net.index.layer_of
    node, layer = edges.nodes.of(net.index.nodes)[net.index.node_of], edges.layers.of(list(layers))[layer_of]
    tail, head = entries.row, entries.col
    arcs = net.edges.directed_layers[layer_of[tail]] | (net.directed & (layer_of[tail] != layer_of[head]))
    edges.add_many(node[tail], layer[tail], node[head], layer[head], entries.data, arcs)
    edges.declare(node, layer)
